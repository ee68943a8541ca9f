#include "EPIC_TpetraAlgebra.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_TypeNameTraits.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <sstream>
#include <utility>

#include "EPIC_LocalMatrix.hpp"
#include "EPIC_TpetraColumns.hpp"
#include "kernels/dense/EPIC_DenseKernels.hpp"
#include "kernels/dense/EPIC_RowWeights.hpp"
#include "kernels/dense/EPIC_WideRangeSum.hpp"
#include "kernels/sparse/EPIC_RowSampling.hpp"
#include "kernels/sparse/EPIC_RowSizes.hpp"
#include "kernels/sparse/EPIC_SparseOperator.hpp"
#include "support/EPIC_FailureWatch.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

RowNumbers rowNumbersOf(const tpetra::Map& map) {
  if (map.isContiguous() || localSize(map) == 0) return {map.getMinGlobalIndex(), {}};
  const auto numbers = localElements(map);
  return {0, toDevice("EPIC::rowNumbers", std::vector<std::int64_t>(numbers.begin(), numbers.end()))};
}

// By name, since MueLu's headers would double the time to compile this file.
template <class Operator>
bool isMueLu(const Operator& op) {
  return Teuchos::typeName(op).rfind("MueLu::", 0) == 0;
}

/// On a real form, the dense kernels read the columns as complex, and all else as twice as many real rows.
template <class Scalar, class Stored>
class TpetraAlgebra final : public VectorAlgebra<Scalar, tpetra::MultiVector<Stored>> {
 public:
  using MultiVector = tpetra::MultiVector<Stored>;
  using Number = Real<Scalar>;

  TpetraAlgebra(const Teuchos::RCP<const tpetra::Map>& map, TpetraOperands<Stored> operators, bool isOwnT,
                RowMove<Stored> move)
      : map_(map),
        comm_(map->getComm()),
        rowNumbers_(rowNumbersOf(*map)),
        operators_(std::move(operators)),
        isOwnT_(isOwnT),
        move_(std::move(move)),
        caller_(map) {
    for (const Operand operand : {Operand::A, Operand::M}) {
      const auto* matrix = plainMatrix(operators_[index(operand)].get(), *map_);
      if (matrix == nullptr) continue;
      const LocalMatrix<Stored>& local = onHost_[index(operand)].emplace(*matrix, Owner::Caller);
      ghostRows_ = std::max(ghostRows_, sparse_[index(operand)].emplace(local.rows, local.plan).ghostRows());
      if (operand == Operand::M) massDefect_ = describe(findIndefiniteEntry(local.rows, local.plan));
    }
    if (isForeign(Operand::A) || isForeign(Operand::M) || isForeign(Operand::T)) {
      caller_.reserve(Caller::usualWidth);
    }
  }

  std::int64_t globalRows() const override {
    return static_cast<std::int64_t>(map_->getGlobalNumElements()) / parts;
  }
  bool has(Operand operand) const override { return !operators_[index(operand)].is_null(); }
  bool isForeign(Operand operand) const override {
    return has(operand) &&
           (operand == Operand::T ? !isOwnT_ : operand < Operand::T && !sparse_[index(operand)]);
  }
  std::string massDefect() override { return massDefect_; }

  double bytesPerRow(Operand operand) const override {
    const auto& sparse = sparse_[index(operand)];
    if (!sparse) return std::numeric_limits<double>::max();
    return sparse->cost() / static_cast<double>(std::max<std::int64_t>(globalRows(), 1));
  }

  Columns allocate(int columns, const std::string& label) override {
    auto slot =
        std::find_if(blocks_.begin(), blocks_.end(), [](const auto& b) { return b.all().stride == 0; });
    if (slot == blocks_.end()) slot = blocks_.emplace(slot);
    together("allocating vectors", [&] {
      *slot = TallBlock<Value>(label, static_cast<int>(localSize(*map_)) / parts,
                               (ghostRows_ + parts - 1) / parts, columns);
      kernels_.reserve(slot->all().rows, columns);
    });
    return {static_cast<int>(slot - blocks_.begin()), 0, columns};
  }

  void release(Columns block) override { blocks_[block.block] = {}; }

  void randomize(Columns target, std::uint64_t seed) override {
    DenseKernels<StoredValue>::randomize(stored(target), seed, rowNumbers_);
    clearComplexPadding(target);
  }

  void copy(Columns source, Columns target) override {
    Kernels::copy(at(source).readOnly(), at(target));
    Kernels::clearPadding(at(target));
  }

  void load(const MultiVector& source, int first, Columns target) override {
    if (move_.fromCaller) {
      inMovedBlocks(target.count, [&](int j, int count, MultiVector& moved) {
        move_.fromCaller(*source.subView(Teuchos::Range1D(first + j, first + j + count - 1)), moved);
        loadColumns(moved, 0, stored(target.part(j, count)));
      });
    } else {
      loadColumns(source, first, stored(target));
    }
    clearComplexPadding(target);
  }

  void store(Columns source, MultiVector& target) override {
    if (!move_.toCaller) return storeColumns(stored(source), target);
    inMovedBlocks(source.count, [&](int j, int count, MultiVector& moved) {
      storeColumns(stored(source.part(j, count)), moved);
      move_.toCaller(moved, *target.subViewNonConst(Teuchos::Range1D(j, j + count - 1)));
    });
  }

  void combine(Columns source, const Matrix<Scalar>& coefficients, Columns target) override {
    kernels_.combine(at(source), valuesOf(coefficients), at(target));
  }

  void subtract(Columns source, const Matrix<Scalar>& coefficients, Columns target) override {
    kernels_.subtract(at(source), valuesOf(coefficients), at(target));
  }

  Matrix<Scalar> innerProducts(Columns left, const std::vector<Columns>& right) override {
    std::vector<Range> ranges;
    int count = 0;
    for (const Columns& columns : right) {
      ranges.push_back(at(columns));
      count += columns.count;
    }
    const std::vector<Value> local = kernels_.innerProducts(at(left), ranges);
    Matrix<Scalar> products(left.count, count);
    sumOverRanks(reinterpret_cast<const Number*>(local.data()), local.size() * (isComplex<Scalar> ? 2 : 1),
                 reinterpret_cast<Number*>(products.data()));
    return products;
  }

  ResidualNorms<Scalar> formResiduals(Columns ax, Columns mx, const std::vector<Number>& values) override {
    const std::vector<Number> squares = kernels_.formResiduals(at(ax), at(mx), values);
    std::vector<WideRangeSum<Number>> local;
    for (int k = 0; k < 2 * ax.count; ++k) {
      local.emplace_back(squares[k], [&](Number scale) {
        return kernels_.formResiduals(at(ax.part(k / 2, 1)), at(mx.part(k / 2, 1)), {0}, scale)[k % 2];
      });
    }
    const auto addWeighed = [&](RowWeight weight, Columns columns) {
      for (const double sum : weightsOf(weight).sumsOfSquares(stored(columns), scratch_)) {
        local.emplace_back(static_cast<Number>(sum),
                           [&](double s) { return static_cast<Number>(sum * s * s); });
      }
    };
    if (!rowFacts_.isEven) {
      addWeighed(RowWeight::Residual, ax);
      addWeighed(RowWeight::Residual, mx);
      if (rowFacts_.hasPinnedRows) addWeighed(RowWeight::Free, ax);
    }
    std::vector<WideRangeSum<Number>> sums(local.size());
    sumOverRanks(reinterpret_cast<const Number*>(local.data()), local.size() * WideRangeSum<Number>::parts,
                 reinterpret_cast<Number*>(sums.data()));
    ResidualNorms<Scalar> norms;
    const std::array weighed{&norms.weighedResidual, &norms.weighedMass, &norms.freeResidual};
    for (int k = 0; k < static_cast<int>(sums.size()); ++k) {
      auto* plain = k % 2 == 0 ? &norms.residual : &norms.mass;
      (k < 2 * ax.count ? plain : weighed[k / ax.count - 2])->push_back(sums[k].root());
    }
    return norms;
  }

  RowFacts weighRows(const RowRequest& wanted) override {
    RowRequest request = wanted;
    request.pairs *= parts;
    const auto a = takeRows(Operand::A);
    const auto m = takeRows(Operand::M);
    const bool isMassHidden = has(Operand::M) && !m;
    if ((!a || isMassHidden) && !request.samples) {
      weights_ = {};
      return rowFacts_ = {};
    }
    std::vector<double> mass = m              ? diagonalOf(m->rows)
                               : isMassHidden ? Sampling(*operators_[index(Operand::M)], map_).diagonal()
                                              : tabulate(localSize(*map_), [](int /*row*/) { return 1.0; });
    const RowSizes sizes =
        a ? measureRows(a->rows, a->plan, std::move(mass), request) : sampleRows(mass, request);
    for (int kind = 0; kind < rowWeightCount; ++kind) weights_[kind] = RowWeights(sizes.weights[kind]);
    rowFacts_ = sizes.facts;
    rowFacts_.voidRows /= parts;
    constexpr int sampled = Sampling::width * Sampling::rounds;
    rowFacts_.sampledColumns = {a ? 0 : sampled, isMassHidden ? sampled : 0};
    return rowFacts_;
  }

  double spreadOfRows(Columns pair) override {
    const std::vector<double> local = rowExtremes(stored(pair), scratch_);
    std::array<double, 2> all{};
    Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, 2, local.data(), all.data());
    return all[0] * all[1];
  }

  void scaleRows(RowWeight weight, Columns target) override { weightsOf(weight).scale(stored(target)); }

  std::vector<double> weighedNorms(RowWeight weight, Columns source) override {
    const std::vector<double> local = weightsOf(weight).sumsOfSquares(stored(source), scratch_);
    std::vector<double> norms(local.size());
    sumOverRanks(local.data(), local.size(), norms.data());
    for (double& norm : norms) norm = std::sqrt(norm);
    return norms;
  }

  void apply(Operand operand, Columns source, Columns target) override {
    const tpetra::Operator<Stored>& op = *operators_[index(operand)];
    const StoredRange x = stored(source);
    const StoredRange y = stored(target);
    if (auto& sparse = sparse_[index(operand)]) {
      sparse->apply(x, y);
      ExecutionSpace().fence();  // For the report's timers.
    } else if (!isForeign(operand)) {
      caller_.applyInPlace(op, x, y, /*zerosFirst=*/false);
    } else if (isMueLu(op)) {
      // Its Chebyshev smoother throws when the width changes, and it is faster one column at a time anyway.
      // Without a pre-smoother it may read its output.
      for (int j = 0; j < x.count; ++j)
        caller_.applyInPlace(op, x.part(j, 1), y.part(j, 1), /*zerosFirst=*/true);
    } else {
      const int step = operand == Operand::T ? x.count : Caller::usualWidth;
      for (int j = 0; j < x.count; j += step) {
        const int width = std::min(step, x.count - j);
        caller_.applyForeign(op, x.part(j, width), y.part(j, width));
      }
    }
    clearComplexPadding(source);
    clearComplexPadding(target);
  }

  void broadcast(void* bytes, std::size_t size) override {
    if (comm_->getSize() > 1) comm_->broadcast(0, static_cast<int>(size), static_cast<char*>(bytes));
  }

 private:
  static constexpr int parts = sizeof(Scalar) / sizeof(Stored);
  using Value = std::conditional_t<isComplex<Scalar>, Kokkos::complex<Number>, Scalar>;
  using StoredValue = KernelScalar<Stored>;
  using StoredRange = ColumnRange<StoredValue>;
  using Range = ColumnRange<Value>;
  using Kernels = DenseKernels<Value>;
  using Caller = OperatorCaller<Stored>;
  using Sampling = RowSampling<Stored>;

  static std::size_t index(Operand operand) { return static_cast<std::size_t>(operand); }
  static std::vector<Value> valuesOf(const Matrix<Scalar>& m) { return {m.data(), m.data() + m.size()}; }
  Range at(Columns columns) const { return blocks_[columns.block].part(columns.first, columns.count); }
  StoredRange stored(Columns columns) const { return realNumbersOf<StoredValue>(at(columns)); }

  // A tile of complex rows is longer than one of real rows. So it also covers the first ghosts.
  void clearComplexPadding(Columns columns) const {
    if (parts > 1) Kernels::clearPadding(at(columns));
  }

  /// Calls work(first, count, block) for a few columns at a time, which bounds the messages' buffers.
  template <class Work>
  void inMovedBlocks(int columns, const Work& work) const {
    for (int first = 0; first < columns; first += Caller::usualWidth) {
      const int count = std::min(Caller::usualWidth, columns - first);
      MultiVector block(map_, count, false);
      work(first, count, block);
    }
  }

  // The first call gets those that the constructor read, which saves a GPU a second copy to the host.
  std::optional<LocalMatrix<Stored>> takeRows(Operand operand) {
    if (!sparse_[index(operand)]) return std::nullopt;
    if (onHost_[index(operand)]) return std::exchange(onHost_[index(operand)], std::nullopt);
    return LocalMatrix<Stored>(dynamic_cast<const tpetra::CrsMatrix<Stored>&>(*operators_[index(operand)]),
                               Owner::Caller);
  }

  // A diagonal matrix of the rows' sizes stands in for A.
  RowSizes sampleRows(const std::vector<double>& mass, const RowRequest& request) const {
    const Sampling sampling(*operators_[index(Operand::A)], map_);
    std::vector<int> columns(mass.size());
    std::iota(columns.begin(), columns.end(), 0);
    SparseRows<double> rows;
    rows.starts.resize(mass.size() + 1);
    std::iota(rows.starts.begin(), rows.starts.end(), 0);
    rows.columns = columns.data();
    rows.values = sampling.diagonal().data();
    HaloPlan plan;
    plan.comm = comm_;
    plan.ownedRows = rows.rows();
    return measureRows(rows, plan, mass, request, sampling.isDominant());
  }

  const RowWeights& weightsOf(RowWeight weight) const { return weights_[static_cast<int>(weight)]; }

  // On a replicated map every rank has the whole sum already.
  template <class Summand>
  void sumOverRanks(const Summand* local, std::size_t count, Summand* sums) const {
    if (map_->isDistributed()) {
      Teuchos::reduceAll(*comm_, Teuchos::REDUCE_SUM, static_cast<int>(count), local, sums);
    } else {
      std::copy_n(local, count, sums);
    }
  }

  // In the words of the first rank that found one.
  std::string describe(const IndefiniteEntry& entry) const {
    int reporter = 0;
    const int candidate = entry.row >= 0 ? comm_->getRank() : comm_->getSize();
    Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MIN, 1, &candidate, &reporter);
    if (reporter == comm_->getSize()) return {};
    std::pair<long long, IndefiniteEntry> found{0, entry};
    if (entry.row >= 0) found.first = (map_->getGlobalElement(entry.row) - map_->getIndexBase()) / parts + 1;
    comm_->broadcast(reporter, sizeof(found), reinterpret_cast<char*>(&found));
    std::ostringstream text;
    text << "M is indefinite: its row " << found.first << ", counting from 1, has ";
    if (found.second.onDiagonal) {
      text << "the negative diagonal entry " << found.second.value << '.';
    } else {
      text << "an entry of size " << found.second.value << " that makes a 2 x 2 principal minor negative.";
    }
    return text.str();
  }

  Teuchos::RCP<const tpetra::Map> map_;
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  RowNumbers rowNumbers_;
  TpetraOperands<Stored> operators_;
  std::array<std::optional<SparseOperator<StoredValue>>, operandCount> sparse_;
  std::array<std::optional<LocalMatrix<Stored>>, operandCount> onHost_;
  bool isOwnT_;
  RowMove<Stored> move_;
  int ghostRows_ = 0;
  std::string massDefect_;
  RowFacts rowFacts_;
  std::array<RowWeights, rowWeightCount> weights_;
  std::vector<TallBlock<Value>> blocks_;
  Kernels kernels_;
  Workspace<double> scratch_{"EPIC::partialResults"};
  Caller caller_;
};

}  // namespace

template <class Scalar, class Stored>
std::unique_ptr<VectorAlgebra<Scalar, tpetra::MultiVector<Stored>>> makeTpetraAlgebra(
    Teuchos::RCP<const tpetra::Map> map, const TpetraOperands<Stored>& operands, bool isOwnT,
    RowMove<Stored> move) {
  return std::make_unique<TpetraAlgebra<Scalar, Stored>>(map, operands, isOwnT, std::move(move));
}

#define EPIC_INSTANTIATE(Scalar, Stored)                                                                  \
  template std::unique_ptr<VectorAlgebra<Scalar, tpetra::MultiVector<Stored>>>                            \
  makeTpetraAlgebra<Scalar, Stored>(Teuchos::RCP<const tpetra::Map>, const TpetraOperands<Stored>&, bool, \
                                    RowMove<Stored>)

#ifdef HAVE_TPETRA_INST_FLOAT
EPIC_INSTANTIATE(float, float);
#endif
#ifdef HAVE_TPETRA_INST_DOUBLE
EPIC_INSTANTIATE(double, double);
EPIC_INSTANTIATE(std::complex<double>, double);
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_FLOAT
EPIC_INSTANTIATE(std::complex<float>, std::complex<float>);
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
EPIC_INSTANTIATE(std::complex<double>, std::complex<double>);
#endif

}  // namespace epic::detail::EPIC_NODE
