// Words and numbers in a line of text. Nothing here depends on the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/EPIC_Spelling.hpp"

namespace epic::io {

inline bool isDigit(char c) {
  return c >= '0' && c <= '9';
}

/// With the form feed of a printer listing and the end-of-file mark of DOS.
inline bool isBlank(char c) {
  return c == ' ' || c == '\t' || c == '\f' || c == '\x1a';
}

inline bool startsWith(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

inline bool endsWith(std::string_view text, std::string_view suffix) {
  return text.size() >= suffix.size() && text.substr(text.size() - suffix.size()) == suffix;
}

using detail::lowerCase;
using detail::trimmed;
std::string upperCase(std::string_view text);
void splitWords(std::string_view line, std::vector<std::string_view>& words);

/// With U+FFFD for each byte that is not UTF-8 and for each control character, as a file name may hold.
std::string wellFormed(std::string_view text);
/// Of a faulty word in a message: short, and with all but ASCII as codes, since a minus or a space may only
/// look like one.
std::string printable(std::string_view text);
std::string inQuotes(std::string_view text);
/// "a, b, c".
std::string joined(const std::vector<std::string>& words);
/// "26.1 GB" or "410 MB".
std::string inBytes(double bytes);
/// "(3, 1)" for row 2 and column 0, since files count from 1.
std::string entryName(int row, int column);

/// A number as C or Fortran writes it: "+1.5", "1.5D-3", "1.5-103". Too large a one is infinite.
std::optional<double> toReal(std::string_view word);
/// Also "3.0e+00", as a table of reals has it. Too large a one is INT64_MAX.
std::optional<std::int64_t> toInteger(std::string_view word);

/// Whether `word` is nothing but digits.
bool isDigits(std::string_view word);

/// The fewest digits that read back as `value`.
void appendNumber(std::string& text, double value);

/// Three lower-case letters such as "rsa": the values, the symmetry, and assembled or elemental.
bool isHarwellBoeingType(std::string_view word);

}  // namespace epic::io
