// The direct solver for a distributed Hermitian matrix: analyse, factor, solve and count. It knows no Tpetra.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// What a factorisation will take, known before it is made.
struct FactorSize {
  double entries = 0;
  double multiplyAdds = 0;
  double longestColumn = 0;
  /// The part of the time and of the entries that falls to the fullest rank, unless MUMPS makes the factor.
  double largestShare = 1;
  /// 2 for a complex matrix. The figures above are then those of its real form, which only MUMPS factors as
  /// such. Complex arithmetic takes half of the memory and of the multiply-adds.
  int parts = 1;
};

/// The rows are numbered consecutively from zero across the ranks. Both triangles and the whole diagonal are
/// stored.
struct RowNumbering {
  Teuchos::RCP<const Teuchos::Comm<int>> comm;
  /// The global number of each local column. The first are those of the rank's own rows.
  std::vector<long long> globalColumns;
  /// The real matrix is the real form of a complex one, whose eigenvalues are then those that are counted.
  bool isRealForm = false;
};

struct FactorRequest {
  enum class Purpose {
    /// To solve with a matrix that should be positive definite; NotDefinite otherwise.
    Definite,
    /// To solve with any matrix, and to count its negative pivots where this build can.
    Indefinite,
    /// Only to count them. No factor is kept, and one made earlier stays.
    Count
  };

  Purpose purpose = Purpose::Definite;
  /// Factor in single precision where that is on offer. Such a factor gives no count.
  bool single = false;
  /// For Definite: every pivot must be above this multiple of its diagonal entry.
  double leastPivot = 0;
  /// Null, or a value to add to the diagonal entry of each local row.
  const double* addedDiagonal = nullptr;
};

struct FactorOutcome {
  enum class Status { Done, NotDefinite, Singular, OutOfMemory, Unsupported };

  Status status = Status::Done;
  /// Unless Done, the cause as a clause for the user.
  std::string cause;
  /// The number of negative eigenvalues. Never set where a pivot was too small for its sign to be sure; the
  /// status of a Count is then Singular.
  std::optional<long long> negativePivots;
  /// The factor is in single precision. An indefinite one that is useless so is made again in double.
  bool single = false;
};

/// Every call is collective, and ends alike on all ranks. The matrix is equilibrated first, so that no
/// diagonal scaling changes an outcome. Under a PhaseWatch, analyse() and factor() may throw Interruption.
template <class Scalar>
class Factorization {
 public:
  explicit Factorization(RowNumbering numbering);
  Factorization(const Factorization&) = delete;
  Factorization& operator=(const Factorization&) = delete;
  ~Factorization();

  /// This build can factor indefinite matrices of this scalar, and count.
  static bool canCount();

  /// Finds the ordering at the first call, and keeps it. Empty if the matrix is too large even for that.
  std::optional<FactorSize> analyse(const CsrPattern& pattern);

  /// In MiB, on the rank that needs most, for a factor of this size of a matrix with so many rows and
  /// entries.
  static double memory(const FactorSize& size, const FactorRequest& request, double rows, double entries,
                       int ranks);

  /// The rows have the pattern that was analysed, and are not needed afterwards.
  FactorOutcome factor(const CsrRows<Scalar>& rows, const FactorRequest& request);

  /// X = A⁻¹B on this rank's rows, for column-major blocks on the host, which may be the same.
  void solve(int columns, const Scalar* b, std::size_t strideOfB, Scalar* x, std::size_t strideOfX);

  /// Frees the factor, and keeps the ordering.
  void release();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

/// In MiB: the memory that one rank can still take, with that of a node shared among its ranks. It respects
/// control groups and resource limits. Collective, and the least over the ranks.
double availableMemory(const Teuchos::Comm<int>& comm);

}  // namespace epic::detail
