#include "EPIC_FortranFields.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "EPIC_Words.hpp"

namespace epic::io {
namespace {

bool take(std::string_view& text, std::string_view prefix) {
  const bool found = startsWith(text, prefix);
  if (found) text.remove_prefix(prefix.size());
  return found;
}

std::size_t takeNumber(std::string_view& text, std::size_t absent) {
  constexpr std::size_t mostDigits = 4;
  std::size_t value = 0;
  std::size_t digits = 0;
  for (; digits < std::min(text.size(), mostDigits) && isDigit(text[digits]); ++digits) {
    value = 10 * value + static_cast<std::size_t>(text[digits] - '0');
  }
  text.remove_prefix(digits);
  return digits > 0 ? value : absent;
}

/// Two words in one field mean that the columns are not where the format says, unless they are "1.0E 05".
bool isOneNumber(std::string_view field) {
  return !field.empty() && (field.find(' ') == std::string_view::npos || toReal(field));
}

}  // namespace

FortranFormat FortranFormat::parse(std::string_view text) {
  std::string compact;
  std::copy_if(text.begin(), text.end(), std::back_inserter(compact),
               [](char c) { return !isBlank(c) && c != '(' && c != ')'; });
  std::string_view rest = compact;

  int scale = 0;
  const bool negative = take(rest, "-");
  FortranFormat format;
  format.perLine = takeNumber(rest, 1);
  if (take(rest, "p")) {
    constexpr std::size_t largestScale = 99;
    scale = static_cast<int>(std::min(format.perLine, largestScale));
    take(rest, ",");
    format.perLine = takeNumber(rest, 1);
  }
  if (take(rest, "f")) {
    format.scale = negative ? -scale : scale;
  } else if (!(take(rest, "i") || take(rest, "es") || take(rest, "en") || take(rest, "e") ||
               take(rest, "d") || take(rest, "g"))) {
    return {};
  }
  format.width = takeNumber(rest, 0);
  if (take(rest, ".")) takeNumber(rest, 0);
  if (take(rest, "e")) takeNumber(rest, 0);
  return rest.empty() && format.width > 0 ? format : FortranFormat{};
}

FortranFields::FortranFields(TextReader& text, const FortranFormat& format, std::int64_t count,
                             std::string what)
    : text_(text),
      format_(format),
      divisor_(std::pow(10.0, format.scale)),
      count_(count),
      what_(std::move(what)) {}

void FortranFields::readLine() {
  const auto line = text_.nextFilledLine();
  if (!line) failAsTruncated();
  const auto remaining = static_cast<std::size_t>(count_ - read_);
  const std::size_t expected = std::min(format_.perLine, remaining);
  const std::size_t length = expected * format_.width;
  if (keepsColumns_ && line->size() < length && text_.lineIsUnfinished()) failAsTruncated();

  keepsColumns_ = line->size() == length && cutByColumn(*line, expected);
  if (!keepsColumns_) {
    splitWords(*line, fields_);
    const bool fits = expected > 0 ? fields_.size() == expected : fields_.size() <= remaining;
    // Punched cards carry a sequence number behind their last field, from column 73 on.
    constexpr std::size_t cardColumns = 72;
    const bool numberedCard =
        expected > 0 && line->size() > std::max(length, cardColumns) &&
        trimmed(line->substr(length, cardColumns - std::min(length, cardColumns))).empty();
    if (!fits && !(numberedCard && isBlank((*line)[length]) && cutByColumn(*line, expected))) {
      if (text_.lineIsUnfinished() && line->size() < length) failAsTruncated();
      text_.fail("expected " + std::to_string(expected > 0 ? expected : remaining) + " " + what_ +
                 (expected > 0 ? " of " + std::to_string(format_.width) + " characters each" : " at most") +
                 ", but found " + inQuotes(*line));
    }
  }
  read_ += static_cast<std::int64_t>(fields_.size());
  used_ = 0;
}

bool FortranFields::cutByColumn(std::string_view line, std::size_t count) {
  if (line.find('\t') != std::string_view::npos) return false;
  fields_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    fields_.push_back(trimmed(line.substr(i * format_.width, format_.width)));
    if (!isOneNumber(fields_.back())) return false;
  }
  return true;
}

void FortranFields::failAsTruncated() const {
  text_.fail("truncated: the file ends after " + std::to_string(read_) + " of " + std::to_string(count_) +
             " " + what_);
}

}  // namespace epic::io
