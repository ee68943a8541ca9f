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

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(d[0].begin(), d[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    d[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      d[i][j] =
          std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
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

std::string lowerCase(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::string trimmed(const std::string& text) {
  constexpr const char* blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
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

std::string closestMatch(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string typed = lowerCase(word);
  std::string best;
  std::size_t bestDistance = typed.size() / 3 + 1;
  for (const std::string& candidate : candidates) {
    const std::string known = lowerCase(candidate);
    std::size_t distance = editDistance(typed, known);
    if (typed.size() >= 3 && (known.find(typed) != std::string::npos || typed.rfind(known, 0) == 0)) {
      distance = std::min<std::size_t>(distance, 1);
    }
    if (distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

std::string withoutLibraryPrefix(const std::string& message) {
  const std::size_t colon = message.find(": ");
  const std::string prefix = message.substr(0, colon);
  const bool isOurs = colon != std::string::npos && (prefix == "EPIC" || prefix == "EPIC warning");
  return isOurs ? message.substr(colon + 2) : message;
}

std::string causeOf(const std::exception& error) {
  const std::string message = withoutLibraryPrefix(error.what());
  const std::size_t test = message.rfind("Throw test that evaluated to true");
  const std::size_t cause = message.find("\n\n", test);
  return trimmed(cause == std::string::npos ? message : message.substr(cause));
}

}  // namespace epic::cli
