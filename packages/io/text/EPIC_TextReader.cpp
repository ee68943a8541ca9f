#include "EPIC_TextReader.hpp"

#include <algorithm>
#include <cmath>

#include "EPIC_FileError.hpp"
#include "EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr std::size_t blockSize = std::size_t{1} << 16;

std::string hintFor(std::string_view word) {
  if (word.find_first_of(",;") != std::string_view::npos) {
    return "; numbers are separated by blanks, and the decimal mark is a point";
  }
  const bool ascii = std::all_of(word.begin(), word.end(), [](char c) { return c >= ' ' && c <= '~'; });
  return ascii ? "" : "; it holds a character that is not plain ASCII";
}

}  // namespace

std::optional<std::string_view> TextReader::nextLine() {
  std::string_view text = buffered();
  if (text.empty()) return std::nullopt;
  text = text.substr(0, text.find('\n'));
  passLine(text.data() + text.size());
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<std::string_view> TextReader::nextFilledLine() {
  auto text = nextLine();
  while (text && text->empty()) text = nextLine();
  return text;
}

void TextReader::refill() {
  if (addedLineEnd_) return;
  std::char_traits<char>::move(buffer_.data(), buffer_.data() + next_, filled_ - next_);
  filled_ -= next_;
  next_ = wholeLines_ = 0;
  while (wholeLines_ == 0) {
    if (filled_ > longestLine_) {
      throw FileError(name(), line_ + 1, "the line is over " + std::to_string(longestLine_) + " bytes long");
    }
    const std::size_t count = readBlock();
    if (count == 0) {
      addedLineEnd_ = filled_ > 0;
      if (addedLineEnd_) buffer_[filled_++] = '\n';
      wholeLines_ = filled_;
      return;
    }
    const std::size_t lastEnd = std::string_view(&buffer_[filled_], count).rfind('\n');
    if (lastEnd != std::string_view::npos) wholeLines_ = filled_ + lastEnd + 1;
    filled_ += count;
  }
}

/// Appends a block in which CRLF has become a blank and LF, and a lone CR has become LF.
std::size_t TextReader::readBlock() {
  buffer_.resize(std::max(buffer_.size(), filled_ + blockSize));
  char* block = &buffer_[filled_];
  const std::string_view text(block, source_->read(block, blockSize));
  for (auto at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    const std::string_view following = at + 1 < text.size() ? text.substr(at + 1, 1) : source_->peek(1);
    block[at] = following == "\n" ? ' ' : '\n';
  }
  return text.size();
}

void TextReader::fail(const std::string& cause) const {
  throw FileError(name(), line_, cause);
}

double TextReader::real(std::string_view word) const {
  const auto value = toReal(word);
  if (!value) fail(inQuotes(word) + " is not a number" + hintFor(word));
  if (std::isnan(*value)) fail("the value " + inQuotes(word) + " is NaN");
  if (std::isinf(*value)) fail("the value " + inQuotes(word) + " is infinite in double precision");
  return *value;
}

std::int64_t TextReader::integer(std::string_view word, std::string_view what) const {
  const auto value = toInteger(word);
  if (value && std::abs(*value) != INT64_MAX) return *value;
  fail("the " + std::string(what) + " " + inQuotes(word) +
       (value ? " is too large" : " is not a whole number"));
}

std::int64_t TextReader::count(std::string_view word, std::string_view what) const {
  const auto value = toInteger(word);
  if (value && *value >= 0) return *value;
  fail("the " + std::string(what) + " " + inQuotes(word) +
       (value ? " is negative" : " is not a whole number" + hintFor(word)));
}

int TextReader::index(std::string_view word, std::string_view what, std::int64_t size) const {
  const auto value = toInteger(word);
  if (value && *value >= 1 && *value <= size) return static_cast<int>(*value - 1);
  const std::string subject = "the " + std::string(what) + " ";
  if (!value) fail(subject + inQuotes(word) + " is not a whole number" + hintFor(word));
  fail(subject + printable(word) + " is out of range 1 to " + std::to_string(size) +
       (*value == 0 ? "; this format counts from 1" : ""));
}

}  // namespace epic::io
