// How much a file may claim before it is refused unread.
#pragma once

#include <cstdint>
#include <limits>

namespace epic::io {

struct SizeLimits {
  std::int64_t rows = 100'000'000;
  std::int64_t entries = 2'000'000'000;
  std::int64_t bytes = 100'000'000'000;  ///< Once unpacked.
  /// The bytes that a rank can still take.
  double memory = std::numeric_limits<double>::infinity();

  /// All three in their default proportions, so that one number can raise or lower them.
  static SizeLimits forRows(std::int64_t rows) {
    const auto times = [rows](std::int64_t factor) {
      return rows > INT64_MAX / factor ? INT64_MAX : rows * factor;
    };
    return {rows, times(20), times(1000)};
  }
};

}  // namespace epic::io
