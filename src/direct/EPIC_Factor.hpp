// A factor of a scaled matrix, whichever code makes it.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "EPIC_Ranks.hpp"
#include "EPIC_ScaledRows.hpp"

namespace epic::detail {

/// No solve takes more columns at once, which bounds its workspace. More would be no faster.
inline constexpr int widestSolve = 16;

/// Column-major blocks of one rank's rows, for X = A⁻¹B = D(DAD)⁻¹DB. They may be the same.
struct SolveBlocks {
  int columns = 0;
  const double* b = nullptr;
  std::size_t strideOfB = 0;
  double* x = nullptr;
  std::size_t strideOfX = 0;
  /// The diagonal of D for these rows.
  const double* scale = nullptr;
};

/// Calls are collective, and throw std::bad_alloc on all ranks or on none.
class Factor {
 public:
  Factor() = default;
  Factor(const Factor&) = delete;
  Factor& operator=(const Factor&) = delete;
  virtual ~Factor() = default;

  virtual void solve(const SolveBlocks& blocks) = 0;
};

struct FactorKind {
  /// Without pivoting, and failing unless each pivot is above `leastPivot` times its diagonal entry.
  bool definite = true;
  bool single = false;
  double leastPivot = 0;
  /// The matrix is a real form, whose pairs of rows the order keeps together.
  bool isComplex = false;
};

struct MadeFactor {
  /// Null if a pivot was refused.
  std::unique_ptr<Factor> factor;
  long long negativePivots = 0;
};

}  // namespace epic::detail
