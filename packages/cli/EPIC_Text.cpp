#include "EPIC_Text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <iomanip>
#include <map>
#include <numeric>
#include <sstream>

namespace epic::cli {
namespace {

std::string formatted(double value, std::ios_base& (*notation)(std::ios_base&), int precision) {
  std::ostringstream text;
  text << notation << std::setprecision(precision) << value;
  return text.str();
}

/// The bytes of the character at the front of `text`; 0 unless it is well-formed UTF-8 that XML allows.
std::size_t printableLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  }
  std::size_t length = 0;
  while (((lead << length) & 0x80U) != 0) {
    ++length;
  }
  if (length < 2 || length > std::min<std::size_t>(4, text.size())) {
    return 0;
  }
  unsigned code = lead & (0x7fU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if ((next & 0xc0U) != 0x80) {
      return 0;
    }
    code = code << 6U | (next & 0x3fU);
  }
  constexpr std::array<unsigned, 5> leastCode{0, 0, 0xa0, 0x800, 0x10000};
  const bool reserved = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
  return code >= leastCode[length] && code <= 0x10ffff && !reserved ? length : 0;
}

}  // namespace

std::string scientific(double value, int decimals) {
  return formatted(value, std::scientific, decimals);
}
std::string fixed(double value, int decimals) {
  return formatted(value, std::fixed, decimals);
}
std::string significant(double value, int digits) {
  return formatted(value, std::showpoint, digits);
}

std::string grouped(long long count) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) {
    digits.insert(end - 3, ",");
  }
  return digits;
}

std::string counted(long long count, const std::string& noun) {
  return grouped(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string printable(const std::string& text) {
  std::string result;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t length = printableLength(rest);
    result += length > 0 ? rest.substr(0, length) : "\xef\xbf\xbd";
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string xmlText(const std::string& text) {
  static const std::map<char, std::string> entities{
      {'<', "&lt;"}, {'>', "&gt;"}, {'&', "&amp;"}, {'"', "&quot;"}};
  std::string xml;
  for (const char c : printable(text)) {
    const auto entity = entities.find(c);
    xml += entity == entities.end() ? std::string(1, c) : entity->second;
  }
  return xml;
}

}  // namespace epic::cli
