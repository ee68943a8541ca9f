// The way of entries into a front, and out of it into the factor and the update.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "EPIC_Front.hpp"
#include "EPIC_LargeArray.hpp"
#include "EPIC_Sweeps.hpp"
#include "direct/symbolic/EPIC_RowRoutes.hpp"
#include "direct/symbolic/EPIC_Supernodes.hpp"

namespace epic::detail {

/// Where column j of a packed triangle starts.
inline std::size_t startInTriangle(int j, int side) {
  return triangle(side) - triangle(side - j);
}

/// Forms one front after another, in the same memory. A complex column lies in memory as the first of its two
/// columns in the real form.
template <class T>
class FrontAssembler {
  static constexpr int parts = partsOf<T>;

 public:
  FrontAssembler(const Supernodes& shape, int tallest)
      : shape_(shape),
        values_(static_cast<std::size_t>(tallest) * tallest),
        slot_(shape.order.size() / parts),
        childSlots_(tallest) {}

  /// The front with the matrix's own entries alone.
  Front<T> start(const Supernode& node, int* rows, const LowerColumns& matrix) {
    const Front<T> front{values_.data(), node.width / parts, node.height / parts, rows};
    int* slot = slot_.data();
    for (int j = 0; j < front.height; ++j) slot[rows[j] / parts] = j;
    forEachRunOfColumns(front.height, front.height, [&](int first, int last) {
      for (int j = first; j < last; ++j) {
        T* column = front.column(j);
        std::fill(column + j, column + front.height, T(0));
        if (j >= front.width) continue;
        matrix.forEach(rows[j], [&](unsigned row, double entry) {
          reinterpret_cast<Real<T>*>(column + slot[row / parts])[row % parts] += static_cast<Real<T>>(entry);
        });
      }
    });
    return front;
  }

  void addUpdate(const Front<T>& front, const Supernode& child, const T* update) {
    const int size = child.below() / parts;
    const int* rows = shape_.rows.data() + child.firstRow + child.width;
    int* slots = childSlots_.data();
    for (int i = 0; i < size; ++i) slots[i] = slot_.data()[rows[std::ptrdiff_t{parts} * i] / parts];
    forEachRunOfColumns(size, size, [&](int first, int last) {
      const T* source = update + startInTriangle(first, size);
      for (int j = first; j < last; ++j) {
        T* column = front.column(slots[j]);
        for (int i = j; i < size; ++i) column[slots[i]] += *source++;
      }
    });
  }

 private:
  const Supernodes& shape_;
  LargeArray<T> values_;
  /// Where each row lies in the present front.
  LargeArray<int> slot_;
  std::vector<int> childSlots_;
};

template <class T>
void storeUpdate(const Front<T>& front, T* update) {
  forEachRunOfColumns(front.below(), front.below(), [&](int first, int last) {
    T* target = update + startInTriangle(first, front.below());
    for (int j = front.width + first; j < front.width + last; ++j)
      target = std::copy(front.column(j) + j, front.column(j + 1), target);
  });
}

template <class T>
void storeStrips(const Front<T>& front, T* strips) {
  forEachRunOfColumns(front.width, front.height, [&](int first, int last) {
    T* target = strips + storedEntries(first, front.height);
    for (; first < last; first += stripWidth) {
      const int columns = std::min(stripWidth, last - first);
      for (int i = first + 1; i < first + columns; ++i) {
        for (int j = first; j < i; ++j) *target++ = front.column(j)[i];
      }
      const std::size_t rows = front.height - first - columns;
      for (int c = 0; c < columns; ++c) {
        const T* source = front.column(first + c) + first + columns;
        for (std::size_t i = 0; i < rows; ++i) target[i * columns + c] = source[i];
      }
      target += rows * columns;
    }
  });
}

}  // namespace epic::detail
