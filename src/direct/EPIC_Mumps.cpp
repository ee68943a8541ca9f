#include "EPIC_Mumps.hpp"

#include <stdexcept>

#ifdef EPIC_HAVE_MUMPS
#include <dmumps_c.h>
#include <smumps_c.h>

#include <algorithm>
#include <initializer_list>
#include <new>
#include <numeric>
#include <string>
#include <type_traits>

#include "EPIC_Factorization.hpp"
#include "direct/numeric/EPIC_SingleRange.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_RawComm.hpp"

namespace epic::detail {
namespace {

enum class Job { End = -2, Start = -1, Analyse = 1, Factor = 2, Solve = 3 };

/// Numbers in ICNTL, as in MUMPS' guide.
enum class Control {
  ErrorStream = 1,
  DiagnosticStream = 2,
  InformationStream = 3,
  PrintLevel = 4,
  ColumnPermutation = 6,
  Ordering = 7,
  Scaling = 8,
  SymmetricOrdering = 12,
  SequentialRoot = 13,
  ExtraWorkspacePercent = 14,
  MatrixDistribution = 18,
  RightHandSideFormat = 20,
  SolutionDistribution = 21,
  SolveBlocking = 27,
  AnalysisKind = 28
};

/// Numbers in INFOG, INFO and RINFOG.
constexpr int infogStatus = 1;
constexpr int infogDetail = 2;
constexpr int infogNegativePivots = 12;
constexpr int infogMegabytesOnFullestRank = 16;
constexpr int infoOwnPivots = 23;
constexpr int rinfogLeastPivot = 19;

/// Values of INFOG(1).
constexpr std::initializer_list<int> workspaceErrors{-8, -9, -11, -12, -14, -15, -17, -20};
constexpr std::initializer_list<int> allocationErrors{-5, -7, -13, -19};
constexpr std::initializer_list<int> pivotErrors{-6, -10, -40};

/// Room for delayed pivots, which is doubled while it is too small.
constexpr int firstExtraPercent = 20;
/// By then the workspace is 100,000 times the estimate.
constexpr int mostRetries = 20;
/// A scaled diagonal entry is below this.
constexpr double largestDiagonal = 4;

MUMPS_INT fortranComm([[maybe_unused]] const Ranks& ranks) {
#ifdef HAVE_TEUCHOS_MPI
  return MPI_Comm_c2f(rawComm(ranks.comm()));
#else
  constexpr MUMPS_INT useCommWorld = -987654;
  return useCommWorld;
#endif
}

template <class T>
class MumpsFactor final : public Factor {
  using Instance = std::conditional_t<std::is_same_v<T, float>, SMUMPS_STRUC_C, DMUMPS_STRUC_C>;

 public:
  MumpsFactor(const Ranks& ranks, bool definite) : ranks_(ranks) {
    mumps_.comm_fortran = fortranComm(ranks);
    mumps_.par = 1;
    mumps_.sym = definite ? 1 : 2;
    run(Job::Start);
    throwOnError();
    for (const Control off : {Control::ErrorStream, Control::DiagnosticStream, Control::InformationStream,
                              Control::PrintLevel, Control::ColumnPermutation, Control::Scaling}) {
      control(off) = 0;
    }
    control(Control::Ordering) = 1;           // Given.
    control(Control::AnalysisKind) = 1;       // On the root.
    control(Control::SymmetricOrdering) = 1;  // Unchanged.
    control(Control::SequentialRoot) = 1;     // ScaLAPACK would not count its pivots.
    control(Control::ExtraWorkspacePercent) = firstExtraPercent;
    control(Control::MatrixDistribution) = 3;    // Entries on any rank.
    control(Control::RightHandSideFormat) = 10;  // Rows on any rank.
    control(Control::SolutionDistribution) = 1;  // Left with the pivots.
    control(Control::SolveBlocking) = widestSolve;
  }

  ~MumpsFactor() override {
    // The copy of the ranks keeps their communicator alive.
    if (canRunMumps())
      cleanUpTogether([instance = mumps_, ranks = ranks_]() mutable { run(instance, Job::End); });
  }

  /// False if a pivot is refused.
  bool factor(const ScaledRows& matrix, const std::vector<int>& order, const FactorKind& kind) {
    Input input;
    ranks_.together([&] { input = makeInput(matrix, order); });
    mumps_.n = static_cast<MUMPS_INT>(ranks_.allRows());
    mumps_.nnz_loc = static_cast<MUMPS_INT8>(input.value.size());
    mumps_.irn_loc = input.row.data();
    mumps_.jcn_loc = input.column.data();
    mumps_.a_loc = input.value.data();
    mumps_.perm_in = input.position.data();
    run(Job::Analyse);
    if (mumps_.infog[infogStatus - 1] >= 0) factorInEnoughWorkspace();
    mumps_.irn_loc = mumps_.jcn_loc = mumps_.perm_in = nullptr;
    mumps_.a_loc = nullptr;
    if (failedWith(pivotErrors)) return false;
    throwOnError();
    return !kind.definite ||
           (negativePivots() == 0 && ranks_.all(!ranks_.isRoot() || mumps_.rinfog[rinfogLeastPivot - 1] >=
                                                                        largestDiagonal * kind.leastPivot));
  }

  long long negativePivots() const { return mumps_.infog[infogNegativePivots - 1]; }

  void solve(const SolveBlocks& blocks) override {
    const std::size_t rows = ranks_.ownRows();
    prepareSolve(blocks.columns);
    const std::vector<double> units = columnUnits<T>(ranks_, blocks);
    for (int j = 0; j < blocks.columns; ++j) {
      const double inverse = 1 / units[j];
      for (std::size_t i = 0; i < rows; ++i) {
        own_[j * rows + i] = static_cast<T>(blocks.b[j * blocks.strideOfB + i] * blocks.scale[i] * inverse);
      }
    }
    run(Job::Solve);
    throwOnError();
    returnToOwners(blocks.columns);
    for (std::size_t k = 0; k < rows; ++k) {
      const std::size_t i = arrivingRow_[k];
      for (int j = 0; j < blocks.columns; ++j) {
        blocks.x[j * blocks.strideOfX + i] = own_[k * blocks.columns + j] * units[j] * blocks.scale[i];
      }
    }
  }

 private:
  /// The lower triangle, and the place of each unknown in the order. All count from 1.
  struct Input {
    std::vector<MUMPS_INT> row, column, position;
    std::vector<T> value;
  };

  static Input makeInput(const ScaledRows& matrix, const std::vector<int>& order) {
    Input input;
    std::size_t entries = 1;  // MUMPS takes a null array for a mistake, even an empty one.
    for (int row = 0; row < matrix.rows(); ++row) {
      matrix.forEachUnscaled(row, [&](int column, double) { entries += column <= matrix.globalColumn[row]; });
    }
    input.row.reserve(entries);
    input.column.reserve(entries);
    input.value.reserve(entries);
    for (int row = 0; row < matrix.rows(); ++row) {
      matrix.forEach(row, [&](int column, double entry) {
        if (column > matrix.globalColumn[row]) return;
        input.row.push_back(matrix.globalColumn[row] + 1);
        input.column.push_back(column + 1);
        input.value.push_back(static_cast<T>(entry));
      });
    }
    input.position.resize(order.size());
    for (std::size_t k = 0; k < order.size(); ++k) input.position[order[k]] = static_cast<MUMPS_INT>(k + 1);
    return input;
  }

  void factorInEnoughWorkspace() {
    // The system may grant more than it has, and kill the process later.
    const double available = availableMemory(ranks_.comm());
    const double perPercent = mumps_.infog[infogMegabytesOnFullestRank - 1] / (100.0 + firstExtraPercent);
    MUMPS_INT& extra = control(Control::ExtraWorkspacePercent);
    for (int retry = 0; retry < mostRetries; ++retry, extra *= 2) {
      if (perPercent * (100.0 + extra) > available) throw std::bad_alloc();
      run(Job::Factor);
      if (!failedWith(workspaceErrors)) return;
    }
  }

  void prepareSolve(int columns) {
    mumps_.nrhs = columns;
    if (columns <= preparedColumns_) return;
    const std::size_t rows = std::max<std::size_t>(ranks_.ownRows(), 1);
    const std::size_t pivots = std::max<std::size_t>(ownPivots(), 1);
    preparedColumns_ = 0;
    ranks_.together([&] {
      ownRow_.resize(rows);
      arrivingRow_.resize(rows);
      own_.resize(rows * columns);
      solvedRow_.resize(pivots);
      leavingRow_.resize(pivots);
      leavingPlace_.resize(pivots);
      solved_.resize(pivots * columns);
      leaving_.resize(pivots * columns);
    });
    preparedColumns_ = columns;
    std::iota(ownRow_.begin(), ownRow_.end(), static_cast<MUMPS_INT>(ranks_.firstRow() + 1));
    mumps_.nloc_rhs = static_cast<MUMPS_INT>(ranks_.ownRows());
    mumps_.lrhs_loc = static_cast<MUMPS_INT>(rows);
    mumps_.irhs_loc = ownRow_.data();
    mumps_.rhs_loc = own_.data();
    mumps_.lsol_loc = static_cast<MUMPS_INT>(pivots);
    mumps_.isol_loc = solvedRow_.data();
    mumps_.sol_loc = solved_.data();
  }

  /// The solution lies with the pivots, which stay where they are from one solve to the next.
  void planReturn() {
    std::iota(leavingPlace_.begin(), leavingPlace_.end(), 0);
    std::sort(leavingPlace_.begin(), leavingPlace_.end(),
              [&](int a, int b) { return solvedRow_[a] < solvedRow_[b]; });
    traffic_.sent.assign(ranks_.size(), 0);
    int owner = 0;
    for (std::size_t k = 0; k < ownPivots(); ++k) {
      const std::size_t row = solvedRow_[leavingPlace_[k]] - 1;
      while (row >= ranks_.firstRow(owner + 1)) ++owner;
      leavingRow_[k] = static_cast<int>(row - ranks_.firstRow(owner));
      ++traffic_.sent[owner];
    }
    traffic_.received.resize(ranks_.size());
    const std::vector<int> ones(ranks_.size(), 1);
    ranks_.exchange({ones, ones}, traffic_.sent.data(), traffic_.received.data());
    ranks_.exchange(traffic_, leavingRow_.data(), arrivingRow_.data());
  }

  /// Leaves the rows `arrivingRow_` of the solution in `own_`, interleaved.
  void returnToOwners(int columns) {
    if (traffic_.sent.empty()) planReturn();
    const std::size_t pivots = ownPivots();
    for (std::size_t k = 0; k < pivots; ++k) {
      for (int j = 0; j < columns; ++j) leaving_[k * columns + j] = solved_[j * pivots + leavingPlace_[k]];
    }
    ranks_.exchange(traffic_, leaving_.data(), own_.data(), columns);
  }

  void run(Job job) { run(mumps_, job); }

  static void run(Instance& instance, Job job) {
    const FlushSubnormals flush;
    instance.job = static_cast<MUMPS_INT>(job);
    if constexpr (std::is_same_v<T, float>) {
      smumps_c(&instance);
    } else {
      dmumps_c(&instance);
    }
  }

  MUMPS_INT& control(Control number) { return mumps_.icntl[static_cast<int>(number) - 1]; }
  std::size_t ownPivots() const { return mumps_.info[infoOwnPivots - 1]; }

  bool failedWith(std::initializer_list<int> errors) const {
    return std::find(errors.begin(), errors.end(), mumps_.infog[infogStatus - 1]) != errors.end();
  }

  void throwOnError() const {
    if (mumps_.infog[infogStatus - 1] >= 0) return;
    if (failedWith(allocationErrors) || failedWith(workspaceErrors)) throw std::bad_alloc();
    throw std::runtime_error(
        "MUMPS stopped with INFOG(1) = " + std::to_string(mumps_.infog[infogStatus - 1]) +
        " and INFOG(2) = " + std::to_string(mumps_.infog[infogDetail - 1]) + ".");
  }

  const Ranks& ranks_;
  Instance mumps_{};

  int preparedColumns_ = 0;
  std::vector<MUMPS_INT> ownRow_, solvedRow_;
  std::vector<T> own_, solved_, leaving_;
  /// For each row that is sent: where it is in `solved_`, and its number on its owner.
  std::vector<int> leavingPlace_, leavingRow_;
  std::vector<int> arrivingRow_;
  Traffic traffic_;
};

template <class T>
MadeFactor factorIn(const Ranks& ranks, const ScaledRows& matrix, const std::vector<int>& order,
                    const FactorKind& kind) {
  auto factor = std::make_unique<MumpsFactor<T>>(ranks, kind.definite);
  if (!factor->factor(matrix, order, kind)) return {};
  const long long negative = factor->negativePivots();
  return {std::move(factor), negative};
}

}  // namespace

bool canRunMumps() {
#ifdef HAVE_TEUCHOS_MPI
  return mpiIsRunning();
#else
  return true;
#endif
}

MadeFactor factorWithMumps(const Ranks& ranks, const ScaledRows& matrix, const std::vector<int>& order,
                           const FactorKind& kind) {
  return kind.single ? factorIn<float>(ranks, matrix, order, kind)
                     : factorIn<double>(ranks, matrix, order, kind);
}

}  // namespace epic::detail

#else

namespace epic::detail {

bool canRunMumps() {
  return false;
}

MadeFactor factorWithMumps(const Ranks& /*ranks*/, const ScaledRows& /*matrix*/,
                           const std::vector<int>& /*order*/, const FactorKind& /*kind*/) {
  throw std::runtime_error("EPIC was built without MUMPS.");
}

}  // namespace epic::detail

#endif
