// Seeded draws that are the same with every standard library, as its distributions are not.
#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <random>

#include "Dense.hpp"

namespace epic::test {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
  }

  /// Both ends included.
  int integer(int low, int high) { return low + static_cast<int>(uniform(0, high - low + 1)); }

  bool chance(double probability) { return uniform(0, 1) < probability; }

  template <class T>
  T oneOf(std::initializer_list<T> choices) {
    return *(choices.begin() + integer(0, static_cast<int>(choices.size()) - 1));
  }

  Dense matrix(int rows, int cols, bool complex = false) {
    Dense result(rows, cols);
    for (int j = 0; j < cols; ++j) {
      for (int i = 0; i < rows; ++i) result(i, j) = Complex{uniform(-1, 1), complex ? uniform(-1, 1) : 0};
    }
    return result;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace epic::test
