#include "EPIC_FortranFields.hpp"

#include <algorithm>
#include <cmath>
#include <regex>
#include <utility>

#include "EPIC_Words.hpp"

namespace epic::io {
namespace {

/// Two words in one field mean that the columns are not where the format says, unless they are "1.0E 05".
bool isOneNumber(std::string_view field) {
  return !field.empty() && (field.find(' ') == std::string_view::npos || toReal(field));
}

}  // namespace

FortranFormat FortranFormat::parse(std::string_view text) {
  std::string compact;
  std::copy_if(text.begin(), text.end(), std::back_inserter(compact), [](char c) { return !isBlank(c); });
  // A scale factor may stand before a repeated group or inside it, as in (1P,4(E20.12)) and (4(1PE20.12)).
  static const std::regex form(R"(\(*(?:(-?\d{1,2})p,?)?(?:(\d{1,4})?\()?(?:(-?\d{1,2})p,?)?)"
                               R"((\d{1,4})?(f|i|es|en|e|d|g)(\d{1,4})(?:\.\d*)?(?:e\d*)?\)*)");
  enum Part { outerScale = 1, groups, innerScale, fields, letters, width };
  constexpr std::size_t longest = 80;
  std::smatch parts;
  if (compact.size() > longest || !std::regex_match(compact, parts, form)) return {};
  const auto number = [&](Part part, int absent) {
    return parts[part].matched ? std::stoi(parts[part]) : absent;
  };

  FortranFormat format;
  format.perLine = static_cast<std::size_t>(number(groups, 1)) * number(fields, 1);
  format.width = number(width, 0);
  if (parts[letters] == "f") format.scale = number(innerScale, number(outerScale, 0));
  return format.width > 0 ? format : FortranFormat{};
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
