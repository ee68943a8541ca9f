#include "EPIC_CostModel.hpp"

#include <algorithm>
#include <cmath>

namespace epic::detail {

// The longest column is the top separator: √n on a surface, n^⅔ in a solid, and a share of n in an expander.
FactorSize CostModel::guessFactor() const {
  const double rows = traits_.rows;
  const double reach = std::sqrt(std::max(1.0, traits_.entries / rows / 5));
  double separator = 1.5 * reach * std::sqrt(rows);
  if (!traits_.isSurfaceLike()) separator = reach * std::cbrt(rows * rows);
  if (traits_.isExpander()) separator = std::max(separator, rows / 8);
  separator = std::min(separator, rows);

  const double top = separator * separator;
  const double entries =
      traits_.isSurfaceLike() ? 0.8 * std::log2(rows + 1) * top : (traits_.isExpander() ? 0.5 : 5) * top;
  const double multiplyAdds = (traits_.isExpander() ? 0.17 : 2.5) * top * separator;
  return {std::min(entries, rows * rows / 2), std::min(multiplyAdds, rows * rows * rows / 6), separator};
}

}  // namespace epic::detail
