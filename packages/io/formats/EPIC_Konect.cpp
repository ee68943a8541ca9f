// The networks of the KONECT collection: "% asym unweighted", the counts, then "from to [weight [time]]".
#include <algorithm>
#include <climits>

#include "input/EPIC_Formats.hpp"
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using Words = std::vector<std::string_view>;

/// Empty for a line that is no comment.
Words commentOn(std::string_view line) {
  Words words;
  if (startsWith(trimmed(line), "%")) splitWords(trimmed(line).substr(1), words);
  return words;
}

bool isBanner(const Words& words) {
  if (words.size() != 2) return false;
  const std::string kind = lowerCase(words[0]);
  return kind == "sym" || kind == "asym" || kind == "bip";
}

Fit fit(const Input& input) {
  for (const std::string& line : input.preview.lines) {
    if (isBanner(commentOn(line))) return Fit::certain;
    if (!line.empty() && !startsWith(trimmed(line), "%")) break;
  }
  return Fit::no;
}

/// A bipartite network numbers each side from 1, so the right side's vertices follow the left's.
class KonectParser : public SpooledParser {
 public:
  explicit KonectParser(Input& input) : SpooledParser(std::move(input.source), input.request.limits) {
    header_.edgeList = true;
    header_.symmetry = Symmetry::symmetric;
    while (const auto line = text_.nextFilledLine()) {
      if (startsWith(trimmed(*line), "%")) {
        readComment(commentOn(*line));
      } else {
        readEdge(*line);
      }
    }
    if (lines_ < announcedLines_) {
      text_.fail("truncated: the file ends after " + std::to_string(lines_) + " of " +
                 std::to_string(announcedLines_) + " edges");
    }
    const std::int64_t vertices = isBipartite_ ? left_ + right_ : std::max(left_, right_);
    setFoundSize(vertices, vertices);
    if (isBipartite_) shiftColumns(static_cast<int>(left_));
    if (!input.isFor(Purpose::graph)) noteAdjacency();
  }

 private:
  void readComment(const Words& words) {
    if (lines_ > 0) return;
    if (isBanner(words)) {
      const std::string weights = lowerCase(words[1]);
      if (weights == "dynamic")
        text_.fail("a dynamic network's edges come and go, so there is no single graph");
      isBipartite_ = lowerCase(words[0]) == "bip";
      isWeighted_ = weights != "unweighted";
    } else if (words.size() == 3 && std::all_of(words.begin(), words.end(), isDigits)) {
      announcedLines_ = text_.count(words[0], "number of edges");
      checkRowCount(left_ = text_.count(words[1], "number of vertices"));
      checkRowCount(right_ = text_.count(words[2], "number of vertices"));
      hasSizes_ = true;
    }
  }

  void readEdge(std::string_view line) {
    constexpr std::size_t withTime = 4;
    splitWords(line, words_);
    if (words_.size() < 2 || words_.size() > withTime) {
      text_.fail("expected two vertices, and perhaps a weight and a time, but found " + inQuotes(line));
    }
    const std::int64_t most = hasSizes_ ? std::max(left_, right_) : INT_MAX;
    const int from = text_.index(words_[0], "vertex", most);
    const int to = text_.index(words_[1], "vertex", most);
    checkRowCount(left_ = std::max<std::int64_t>(left_, from + 1));
    checkRowCount(right_ = std::max<std::int64_t>(right_, to + 1));
    const double weight = isWeighted_ && words_.size() > 2 ? text_.real(words_[2]) : 1;
    if (isBipartite_ || from != to) add(from, to, weight);
    ++lines_;
    noteUnfinishedLine();
  }

  bool isBipartite_ = false;
  bool isWeighted_ = true;
  bool hasSizes_ = false;
  std::int64_t announcedLines_ = 0;
  std::int64_t lines_ = 0;
  std::int64_t left_ = 0;
  std::int64_t right_ = 0;
  Words words_;
};

}  // namespace

const Format konectFormat{"konect", "a KONECT network", Format::text, fit, parseWith<KonectParser>};

}  // namespace epic::io
