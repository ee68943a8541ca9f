// Small pieces of text handling that several parts of the command share.
#pragma once

#include "EPIC_Messages.hpp"
#include "text/EPIC_Words.hpp"

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace epic::cli {

using driver::causeOf;
using driver::closestMatch;
using driver::lowerCase;
using driver::trimmed;
using driver::withoutLibraryPrefix;
using io::wellFormed;

/// Teuchos copies and frees nested lists by recursion, so a deep one would overflow the stack.
inline constexpr int deepestList = 32;

/// Empty unless the whole text is one number of that type.
template <class Number>
std::optional<Number> parseNumber(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
    text.remove_prefix(1);
  }
  Number value{};
  const char* const end = text.data() + text.size();
  const std::from_chars_result parsed = std::from_chars(text.data(), end, value);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

std::string scientific(double value, int decimals);
std::string fixed(double value, int decimals);
/// As printf's %#g.
std::string significant(double value, int digits);

/// "12,000", and "1 rank" or "12,000 rows".
std::string grouped(long long count);
std::string counted(long long count, const std::string& noun);

/// Printable, and safe between tags or between double quotes.
std::string xmlText(const std::string& text);

}  // namespace epic::cli
