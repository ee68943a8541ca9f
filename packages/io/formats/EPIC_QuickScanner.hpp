// The fast path of the formats whose files are largest.
#pragma once

#include <fast_float/fast_float.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "text/EPIC_Words.hpp"

namespace epic::io {

/// Reads plainly written numbers from a line that ends in '\n', and gives up on anything else.
class QuickScanner {
 public:
  explicit QuickScanner(std::string_view lines) : at_(lines.data()), end_(at_ + lines.size()) {}

  bool index(std::int64_t size, int& result) {
    skipBlanks();
    constexpr std::ptrdiff_t mostDigits = 10;
    const char* start = at_;
    std::uint64_t value = 0;
    for (; isDigit(*at_); ++at_) value = 10 * value + static_cast<std::uint64_t>(*at_ - '0');
    result = static_cast<int>(value - 1);
    return at_ - start <= mostDigits && value - 1 < static_cast<std::uint64_t>(size) && atSeparator();
  }

  bool real(double& result) {
    skipBlanks();
    const auto parsed = fast_float::from_chars(at_, end_, result);
    at_ = parsed.ptr;
    return parsed.ec == std::errc() && std::isfinite(result) && atSeparator();
  }

  /// Null if there is more on the line.
  const char* lineEnd() {
    skipBlanks();
    return *at_ == '\n' ? at_ : nullptr;
  }

 private:
  bool atSeparator() const { return *at_ == ' ' || *at_ == '\n' || *at_ == '\t'; }
  void skipBlanks() {
    while (*at_ == ' ' || *at_ == '\t') ++at_;
  }

  const char* at_;
  const char* end_;
};

}  // namespace epic::io
