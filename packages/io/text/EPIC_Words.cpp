#include "EPIC_Words.hpp"

#include <fast_float/fast_float.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace epic::io {
namespace {

/// Old versions of fast_float return infinity or zero for a number out of range; new ones flag it as well.
std::optional<double> wholeAsDouble(std::string_view word) {
  double value = 0;
  const char* end = word.data() + word.size();
  const auto result = fast_float::from_chars(word.data(), end, value);
  if (result.ec == std::errc::invalid_argument || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace

std::string upperCase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return result;
}

void splitWords(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  for (std::size_t i = 0; i < line.size(); ++i) {
    const std::size_t start = i;
    while (i < line.size() && !isBlank(line[i])) ++i;
    if (i > start) words.push_back(line.substr(start, i - start));
  }
}

std::string wellFormed(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    utf8proc_int32_t character = 0;
    const utf8proc_ssize_t length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                                     static_cast<utf8proc_ssize_t>(text.size()), &character);
    // XML forbids the last two.
    const bool isSafe = length > 0 && utf8proc_category(character) != UTF8PROC_CATEGORY_CC &&
                        character != 0xfffe && character != 0xffff;
    const std::size_t bytes = std::max<utf8proc_ssize_t>(length, 1);
    result += isSafe ? text.substr(0, bytes) : "\ufffd";
    text.remove_prefix(bytes);
  }
  return result;
}

std::string printable(std::string_view text) {
  constexpr std::size_t longest = 80;
  constexpr std::string_view hexDigits = "0123456789abcdef";
  std::string result;
  for (const char c : text.substr(0, longest)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= ' ' && byte <= '~') {
      result += c;
    } else {
      result += {'\\', 'x', hexDigits[byte / 16], hexDigits[byte % 16]};
    }
  }
  return text.size() > longest ? result + "..." : result;
}

std::string inQuotes(std::string_view text) {
  return "'" + printable(text) + "'";
}

std::string joined(const std::vector<std::string>& words) {
  std::string list;
  for (const std::string& word : words) list.append(&word == words.data() ? "" : ", ").append(word);
  return list;
}

std::string inBytes(double bytes) {
  constexpr double giga = 1e9;
  constexpr double mega = 1e6;
  std::array<char, 32> digits{};
  const bool large = bytes >= giga;
  char* end = std::to_chars(digits.data(), digits.data() + digits.size(), bytes / (large ? giga : mega),
                            std::chars_format::fixed, large ? 1 : 0)
                  .ptr;
  return std::string(digits.data(), end) + (large ? " GB" : " MB");
}

std::string entryName(int row, int column) {
  return "(" + std::to_string(row + 1) + ", " + std::to_string(column + 1) + ")";
}

std::optional<double> toReal(std::string_view word) {
  if (startsWith(word, "+") && !startsWith(word, "+-")) word.remove_prefix(1);
  if (const auto value = wholeAsDouble(word)) return value;

  const std::size_t mark = word.find_first_not_of("0123456789.", startsWith(word, "-") ? 1 : 0);
  if (mark == std::string_view::npos) return std::nullopt;
  const bool hasLetter = std::string_view("eEdDqQ").find(word[mark]) != std::string_view::npos;
  const bool signAlone = (word[mark] == '+' || word[mark] == '-') && word.find('.') < mark;
  if (!hasLetter && !signAlone) return std::nullopt;
  std::string_view exponent = word.substr(hasLetter ? mark + 1 : mark);
  if (startsWith(exponent, " ")) exponent.remove_prefix(1);  // Fortran 66 wrote E+05 as "E 05".
  std::string inC(word.substr(0, mark));
  return wholeAsDouble(inC.append("e").append(exponent));
}

std::optional<std::int64_t> toInteger(std::string_view word) {
  const auto value = toReal(word);
  if (!value || !std::isfinite(*value) || *value != std::floor(*value)) return std::nullopt;
  constexpr double exactBelow = 0x1p53;
  if (std::abs(*value) >= exactBelow) return *value > 0 ? INT64_MAX : -INT64_MAX;
  return static_cast<std::int64_t>(*value);
}

bool isDigits(std::string_view word) {
  return !word.empty() && std::all_of(word.begin(), word.end(), isDigit);
}

void appendNumber(std::string& text, double value) {
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  text.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

bool isHarwellBoeingType(std::string_view word) {
  const auto among = [](char c, std::string_view set) { return set.find(c) != std::string_view::npos; };
  return word.size() == 3 && among(word[0], "rcipq") && among(word[1], "suhzr") && among(word[2], "ae");
}

}  // namespace epic::io
