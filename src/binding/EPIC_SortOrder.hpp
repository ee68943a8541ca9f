// Which order an Anasazi::SortManager stands for.
#pragma once

#include <AnasaziSortManager.hpp>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "../support/EPIC_Wanted.hpp"

namespace epic::detail {

/// A sort manager does not say, so it is given values that each order arranges differently.
template <class Number>
Which orderOf(const Anasazi::SortManager<Number>& sorter) {
  std::vector<Number> values{2, -3, 4, -1};
  sorter.sort(values);
  for (const Which which : {Which::SR, Which::LR, Which::SM, Which::LM}) {
    const auto precedes = [&](Number a, Number b) { return rank(which, a) < rank(which, b); };
    if (std::is_sorted(values.begin(), values.end(), precedes)) return which;
  }
  throw std::invalid_argument("EPIC: the sort manager's order is none of SR, LR, SM and LM.");
}

}  // namespace epic::detail
