#include "EPIC_ScaledRows.hpp"

#include <algorithm>
#include <cmath>

namespace epic::detail {
namespace {

/// A sweep halves the exponent of the worst row, and a double's exponent has 11 bits.
constexpr int mostSweeps = 12;
/// A row is balanced if its largest entry is within this factor of 1.
constexpr double balanced = 8;

/// The power of two d with d²·size in [1, 4).
double inverseRoot(double size) {
  return std::ldexp(1.0, -static_cast<int>(std::floor(std::ilogb(size) / 2.0)));
}

std::vector<double> diagonalOf(const Ranks& ranks, const ScaledRows& matrix) {
  std::vector<double> diagonal;
  ranks.together([&] { diagonal.resize(matrix.rows()); });
  for (int row = 0; row < matrix.rows(); ++row) {
    const std::size_t k = matrix.pattern->findDiagonal(row);
    if (k == matrix.pattern->start[row + 1]) continue;
    diagonal[row] = matrix.value[k] + (matrix.added != nullptr ? matrix.added[row] : 0);
  }
  return diagonal;
}

bool rowsAreFiniteAndNonzero(const ScaledRows& matrix) {
  for (int row = 0; row < matrix.rows(); ++row) {
    bool finite = true;
    bool nonzero = false;
    matrix.forEachUnscaled(row, [&](int /*column*/, double entry) {
      finite = finite && std::isfinite(entry);
      nonzero = nonzero || entry != 0;
    });
    if (!finite || !nonzero) return false;
  }
  return true;
}

/// maxⱼ |aᵢⱼ|dⱼ, where dⱼ is zero for a row that has no scale yet.
double largestCoupling(const ScaledRows& matrix, int row) {
  double largest = 0;
  matrix.forEachUnscaled(row, [&](int column, double entry) {
    largest = std::max(largest, std::abs(entry) * matrix.scale[column]);
  });
  return largest;
}

/// How much a diagonal entry says of its row's scale, from most to least. A multiplier's says nothing: it is
/// zero, or negative, or dwarfed, which is when aᵢⱼ² > |aᵢᵢaⱼⱼ| for every nonzero aᵢⱼ beside it.
enum Trust { Positive, Negative, DwarfedPositive, DwarfedNegative, Zero };

std::vector<Trust> trustInDiagonal(const Ranks& ranks, const ScaledRows& matrix,
                                   const std::vector<double>& diagonal) {
  std::vector<Trust> trust;
  std::vector<double> roots;
  ranks.together([&] { trust.resize(diagonal.size()); });
  ranks.shareRows(diagonal, roots);
  for (double& root : roots) root = std::sqrt(std::abs(root));
  for (int row = 0; row < matrix.rows(); ++row) {
    const int own = matrix.globalColumn[row];
    bool dwarfed = true;
    matrix.forEachUnscaled(row, [&](int column, double entry) {
      dwarfed = dwarfed && (column == own || entry == 0 || std::abs(entry) > roots[own] * roots[column]);
    });
    if (diagonal[row] > 0) {
      trust[row] = dwarfed ? DwarfedPositive : Positive;
    } else {
      trust[row] = diagonal[row] == 0 ? Zero : dwarfed ? DwarfedNegative : Negative;
    }
  }
  return trust;
}

/// A start that follows any diagonal scaling of the matrix. Rows are taken in the order of their trust, and
/// each is fitted to its diagonal entry and to the rows before it.
void scaleOutwardFromTrustedRows(const Ranks& ranks, ScaledRows& matrix, std::vector<double>& own) {
  const std::vector<double> diagonal = diagonalOf(ranks, matrix);
  const std::vector<Trust> trust = trustInDiagonal(ranks, matrix, diagonal);
  ranks.shareRows(own, matrix.scale);
  for (int sweep = Positive; sweep < Zero + mostSweeps; ++sweep) {
    bool changed = false;
    for (int row = 0; row < matrix.rows(); ++row) {
      if (own[row] > 0 || trust[row] > sweep) continue;
      const double coupling = sweep == Positive ? 0 : largestCoupling(matrix, row);
      const double size = std::max(std::sqrt(std::abs(diagonal[row])), coupling);
      if (!std::isnormal(size)) continue;
      own[row] = std::ldexp(1.0, -std::ilogb(size));
      changed = true;
    }
    if (!ranks.all(!changed)) {
      ranks.shareRows(own, matrix.scale);
    } else if (sweep >= Zero) {
      break;
    }
  }
  std::replace(own.begin(), own.end(), 0.0, 1.0);
}

}  // namespace

bool scaleToUnitDiagonal(const Ranks& ranks, ScaledRows& matrix) {
  std::vector<double> own = diagonalOf(ranks, matrix);
  const auto isPositive = [](double entry) { return entry > 0 && std::isfinite(entry); };
  if (!ranks.all(std::all_of(own.begin(), own.end(), isPositive))) return false;
  std::transform(own.begin(), own.end(), own.begin(), inverseRoot);
  ranks.shareRows(own, matrix.scale);
  return true;
}

bool equilibrate(const Ranks& ranks, ScaledRows& matrix) {
  if (!ranks.all(rowsAreFiniteAndNonzero(matrix))) return false;
  std::vector<double> own;
  ranks.together([&] { own.resize(matrix.rows()); });
  scaleOutwardFromTrustedRows(ranks, matrix, own);
  ranks.shareRows(own, matrix.scale);
  // Ruiz's iteration: dᵢ ← dᵢ / √(maxⱼ |dᵢaᵢⱼdⱼ|).
  for (int sweep = 0; sweep < mostSweeps; ++sweep) {
    bool changed = false;
    for (int row = 0; row < matrix.rows(); ++row) {
      const double largest = own[row] * largestCoupling(matrix, row);
      if (!std::isnormal(largest) || (largest < balanced && largest > 1 / balanced)) continue;
      own[row] *= inverseRoot(largest);
      changed = true;
    }
    if (ranks.all(!changed)) break;
    ranks.shareRows(own, matrix.scale);
  }
  return true;
}

}  // namespace epic::detail
