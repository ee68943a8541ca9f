#include "EPIC_RowSizes.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "EPIC_SparseOperator.hpp"
#include "support/EPIC_Quantile.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

/// A row is weighed by its mass until it is this much stiffer than a typical one, and then by its stiffness.
constexpr double stiffRow = 100;
/// A row is pinned if it is this much stiffer, and its couplings are this small beside its diagonal. Each
/// sweep of relaxation then gains four digits on it.
constexpr double pinnedRow = 1e4;
constexpr double pinnedCoupling = 1e-2;
/// Weights within this factor of each other are taken as equal, which saves the passes that apply them.
constexpr double evenSpread = 4;

template <class T>
double sizeOf(T value) {
  return std::abs(value);
}
template <class T>
double sizeOf(Kokkos::complex<T> value) {
  return std::hypot(value.real(), value.imag());
}

double inverseRoot(double value) {
  return value > 0 ? 1 / std::sqrt(value) : 0;
}

double greatestOverRanks(const Teuchos::Comm<int>& comm, double local) {
  double greatest = local;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 1, &local, &greatest);
  return greatest;
}

/// The greatest weight if all are nearly the same. A NaN leaves its row out.
template <class Function>
std::optional<double> commonWeight(int rows, const Function& weightOf, const Teuchos::Comm<int>& comm) {
  // A value and its negative give the greatest and the least.
  using Ends = std::array<double, 2>;
  const Ends local = reduceIndices(
      rows, Ends{0, -std::numeric_limits<double>::max()},
      [](Ends a, Ends b) {
        return Ends{std::max(a[0], b[0]), std::max(a[1], b[1])};
      },
      [&](std::ptrdiff_t row) {
        const double weight = weightOf(row);
        return Ends{weight, -weight};
      });
  Ends all{};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 2, local.data(), all.data());
  return all[0] <= evenSpread * -all[1] ? std::optional(all[0]) : std::nullopt;
}

template <class Scalar>
class RowSurvey {
 public:
  RowSurvey(const SparseRows<Scalar>& a, const HaloPlan& plan, std::vector<double> mass,
            const RowRequest& request, const std::vector<bool>& mayBePinned)
      : a_(a),
        plan_(plan),
        rows_(a.rows()),
        diagonal_(diagonalOf(a)),
        mass_(std::move(mass)),
        request_(request),
        mayBePinned_(mayBePinned) {
    forEachIndex(rows_, [&](std::ptrdiff_t row) { mass_[row] = std::abs(mass_[row]); });
    findTypicalRatio();
    findSizes();
  }

  RowSizes weigh() const {
    const Teuchos::Comm<int>& comm = *plan_.comm;
    RowSizes result;
    const auto isBad = [&](int row) { return std::isfinite(size_[row] + mass_[row]) ? 0 : 1; };
    if (count(isBad) > 0) return result;

    const auto set = [&](RowWeight kind, const auto& weightOf) {
      const std::optional<double> common = commonWeight(rows_, weightOf, comm);
      result.weights[static_cast<int>(kind)] =
          common ? HostWeights{{}, *common} : HostWeights{tabulate(rows_, weightOf), 0};
    };
    const auto isFree = [&](int row) { return !isPinned(row) && !isVoid(row); };
    set(RowWeight::Residual, [&](int row) { return inverseRoot(weighingMass(row)); });
    set(RowWeight::Start, [&](int row) { return isFree(row) ? inverseRoot(weighingMass(row)) : 0; });
    set(RowWeight::Energy, [&](int row) { return inverseRoot(size_[row] / typical_ + mass_[row]); });
    set(RowWeight::Size, [&](int row) { return std::sqrt(size_[row]); });
    set(RowWeight::Mass, [&](int row) { return std::sqrt(mass_[row]); });
    set(RowWeight::Free, [&](int row) { return isFree(row) ? 1.0 : 0.0; });
    set(RowWeight::Pinned, [&](int row) { return isPinned(row) ? 1 / diagonal_[row] : 0; });

    RowFacts& facts = result.facts;
    facts.hasEntries = true;
    facts.typicalValue = lowEnd_;
    facts.voidRows = count([&](int row) { return isVoid(row); });
    facts.hasPinnedRows = count([&](int row) { return isPinned(row); }) > 0;
    facts.isEven = result.weights[static_cast<int>(RowWeight::Start)].constant > 0;
    const auto perMass = [&](int row, double value) {
      return mass_[row] > 0 && isFree(row) ? value / mass_[row] : 0;
    };
    const double discount =
        greatestOver(rows_, 1.0, [&](int row) { return perMass(row, weighingMass(row)); });
    const double sizes = sumOver<double>(rows_, [&](int row) { return perMass(row, size_[row]); });
    Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, 1, &sizes, &facts.meanSize);
    facts.meanSize /= static_cast<double>(std::max(1LL, count(isFree)));
    facts.leastShare = inverseRoot(greatestOverRanks(comm, discount));
    const auto rootOfMass = [&](int row) { return mass_[row] > 0 ? std::sqrt(mass_[row]) : std::nan(""); };
    facts.massIsEven = commonWeight(rows_, rootOfMass, comm).value_or(0) > 0;
    return result;
  }

 private:
  template <class Visit>
  void forEachCoupling(int row, const Visit& visit) const {
    for (std::size_t k = a_.starts[row]; k < a_.starts[row + 1]; ++k) {
      if (const int column = a_.place(k); column != row) visit(column, sizeOf(a_.values[k]));
    }
  }

  template <class Test>
  long long count(const Test& holds) const {
    const long long local = countWhere(rows_, holds);
    long long all = 0;
    Teuchos::reduceAll(*plan_.comm, Teuchos::REDUCE_SUM, 1, &local, &all);
    return all;
  }

  // |aᵢᵢ| / mᵢᵢ. Where A is indefinite the diagonal may say nothing, so what a coupling has beyond
  // √|aᵢᵢaⱼⱼ| counts too.
  void findTypicalRatio() {
    const auto roots =
        withGhosts(tabulate(rows_, [&](int row) { return std::sqrt(std::abs(diagonal_[row])); }), plan_);
    const auto toUnitMass =
        withGhosts(tabulate(rows_, [&](int row) { return inverseRoot(mass_[row]); }), plan_);
    const auto countRatios = [&](IndexRange range) {
      ExponentCounts counts;
      for (auto row = static_cast<int>(range.first); row < range.last; ++row) {
        double excess = 0;
        forEachCoupling(row, [&](int column, double entry) {
          excess = std::max(excess, (entry - roots[row] * roots[column]) * toUnitMass[column]);
        });
        counts.add((std::abs(diagonal_[row]) * toUnitMass[row] + excess) * toUnitMass[row]);
      }
      return counts;
    };
    ExponentCounts ratios;
    for (const ExponentCounts& counts : mapRanges(rows_, countRatios)) ratios.add(counts);
    const ExponentCounts all = ratios.overRanks(*plan_.comm);
    const auto scaleOf = [&](long long pairs) {
      const double scale = std::max(all.lowestTenth(pairs), std::abs(request_.target));
      return scale > 0 ? scale : 1;
    };
    typical_ = scaleOf(request_.pairs);
    lowEnd_ = scaleOf(1);
  }

  // sᵢ = Σⱼ |aᵢⱼ| dᵢ/dⱼ with dᵢ² = |aᵢᵢ| + typical · mᵢᵢ, so that Σ sᵢ|xᵢ|² ≥ |x|ᵀ|A||x|. A multiplier's row
  // has no d, and gets its Schur complement. A row of zeros makes no rounding, and gets a typical size.
  void findSizes() {
    const auto inverses = withGhosts(
        tabulate(rows_,
                 [&](int row) { return inverseRoot(std::abs(diagonal_[row]) + typical_ * mass_[row]); }),
        plan_);
    size_ = tabulate(rows_, [&](int row) {
      double sum = 0;
      forEachCoupling(row, [&](int column, double entry) { sum += entry * inverses[column]; });
      if (inverses[row] == 0) return sum * sum;
      const double size = std::abs(diagonal_[row]) + sum / inverses[row];
      return size == 0 ? typical_ * mass_[row] : size;
    });
  }

  bool isVoid(int row) const { return size_[row] == 0; }

  double stiffness(int row) const {
    return request_.avoidsNegativeRows && mass_[row] > 0 ? std::abs(diagonal_[row]) : diagonal_[row];
  }

  bool isPinned(int row) const {
    return request_.avoidsStiffRows && (mayBePinned_.empty() || mayBePinned_[row]) &&
           mass_[row] * pinnedRow * typical_ < stiffness(row) &&
           size_[row] < (1 + pinnedCoupling) * stiffness(row);
  }

  double weighingMass(int row) const {
    if (mass_[row] == 0) return size_[row] / typical_;
    return request_.avoidsStiffRows ? std::max(mass_[row], stiffness(row) / (stiffRow * typical_))
                                    : mass_[row];
  }

  const SparseRows<Scalar>& a_;
  const HaloPlan& plan_;
  int rows_;
  std::vector<double> diagonal_;
  std::vector<double> mass_;
  RowRequest request_;
  const std::vector<bool>& mayBePinned_;
  double typical_ = 0;
  /// As `typical_`, but for one pair: wanted values that are null must not push it up among the stiff rows.
  double lowEnd_ = 0;
  std::vector<double> size_;
};

}  // namespace

template <class Scalar>
RowSizes measureRows(const SparseRows<Scalar>& a, const HaloPlan& plan, std::vector<double> mass,
                     const RowRequest& request, const std::vector<bool>& mayBePinned) {
  return RowSurvey<Scalar>(a, plan, std::move(mass), request, mayBePinned).weigh();
}

#define EPIC_INSTANTIATE(Scalar)                                                                 \
  template RowSizes measureRows(const SparseRows<Scalar>&, const HaloPlan&, std::vector<double>, \
                                const RowRequest&, const std::vector<bool>&)
EPIC_INSTANTIATE(float);
EPIC_INSTANTIATE(double);
EPIC_INSTANTIATE(Kokkos::complex<float>);
EPIC_INSTANTIATE(Kokkos::complex<double>);

}  // namespace epic::detail::EPIC_NODE
