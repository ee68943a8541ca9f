// Which order an Anasazi::SortManager stands for.
#pragma once

#include <AnasaziSortManager.hpp>
#include <Teuchos_ParameterList.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>
#include <vector>

#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

/// Null if the list has none.
template <class Number>
Teuchos::RCP<Anasazi::SortManager<Number>> readSortManager(Teuchos::ParameterList& list) {
  if (!list.isParameter("Sort Manager")) return Teuchos::null;
  return list.get<Teuchos::RCP<Anasazi::SortManager<Number>>>("Sort Manager");
}

/// A sort manager does not say, so it is given values of both signs and of every size. One that sorts by the
/// distance from some target then fits none of the four orders.
template <class Number>
std::optional<Which> orderOf(const Anasazi::SortManager<Number>& sorter) {
  constexpr int reach = std::numeric_limits<Number>::max_exponent / 4;
  std::vector<Number> values;
  for (int exponent = -reach; exponent < reach; ++exponent) {
    values.insert(values.end(), {std::ldexp(Number(2), exponent), std::ldexp(Number(-3), exponent)});
  }
  try {
    sorter.sort(values);
  } catch (const Anasazi::SortManagerError&) {
    return std::nullopt;  // It orders by the imaginary parts.
  }
  for (const Which which : {Which::SR, Which::LR, Which::SM, Which::LM}) {
    const auto precedes = [&](Number a, Number b) { return rank(which, a) < rank(which, b); };
    if (std::is_sorted(values.begin(), values.end(), precedes)) return which;
  }
  return std::nullopt;
}

}  // namespace epic::detail
