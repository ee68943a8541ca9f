#include "EPIC_Text.hpp"

#include <iomanip>
#include <map>
#include <sstream>

namespace epic::cli {
namespace {

std::string formatted(double value, std::ios_base& (*notation)(std::ios_base&), int precision) {
  std::ostringstream text;
  text << notation << std::setprecision(precision) << value;
  return text.str();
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

std::string xmlText(const std::string& text) {
  static const std::map<char, std::string> entities{
      {'<', "&lt;"}, {'>', "&gt;"}, {'&', "&amp;"}, {'"', "&quot;"}};
  std::string xml;
  for (const char c : wellFormed(text)) {
    const auto entity = entities.find(c);
    xml += entity == entities.end() ? std::string(1, c) : entity->second;
  }
  return xml;
}

}  // namespace epic::cli
