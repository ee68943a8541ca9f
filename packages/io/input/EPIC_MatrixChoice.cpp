#include "EPIC_MatrixChoice.hpp"

#include "EPIC_FileError.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {

bool MatrixChoice::offer(const std::string& name) {
  constexpr std::size_t mostMatrices = 10000;
  if (names_.size() == mostMatrices) {
    throw FileError(file_, "the file holds more than " + std::to_string(mostMatrices) + " matrices");
  }
  names_.push_back(name);
  const std::string numbered = name + "#" + std::to_string(++occurrences_[name]);
  return (wanted_.empty() || wanted_ == name || wanted_ == numbered) && ++matches_ == 1;
}

void MatrixChoice::settle() const {
  if (matches_ == 1) return;
  if (names_.empty()) throw FileError(file_, "the file holds no matrix");
  std::vector<std::string> choices;
  std::map<std::string, int> seen;
  for (const std::string& name : names_) {
    choices.push_back(printable(name) +
                      (occurrences_.at(name) > 1 ? "#" + std::to_string(++seen[name]) : ""));
  }
  const std::string example = file_ + ":" + choices.front();
  constexpr std::size_t mostShown = 100;
  if (choices.size() > mostShown) {
    choices.resize(mostShown);
    choices.emplace_back("...");
  }
  if (matches_ == 0) {
    throw FileError(file_, "the file has no matrix " + inQuotes(wanted_) + "; it holds " + joined(choices));
  }
  throw FileError(file_,
                  "the file holds several matrices (" + joined(choices) + "); choose one, as in " + example);
}

}  // namespace epic::io
