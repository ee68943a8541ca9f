#include "EPIC_RowSizes.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "../support/EPIC_Quantile.hpp"
#include "EPIC_SparseOperator.hpp"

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

template <class Function>
std::vector<double> forEachRow(int rows, const Function& valueOf) {
  std::vector<double> values(rows);
  for (int row = 0; row < rows; ++row) values[row] = valueOf(row);
  return values;
}

double greatestOverRanks(const Teuchos::Comm<int>& comm, double local) {
  double greatest = local;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 1, &local, &greatest);
  return greatest;
}

HostWeights constantIfEven(std::vector<double> weights, const Teuchos::Comm<int>& comm) {
  std::array<double, 2> local{0, -std::numeric_limits<double>::max()};
  for (const double weight : weights) local = {std::max(local[0], weight), std::max(local[1], -weight)};
  std::array<double, 2> all{};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 2, local.data(), all.data());
  if (all[0] <= evenSpread * -all[1]) return {{}, all[0]};
  return {std::move(weights), 0};
}

template <class Scalar>
class RowSurvey {
 public:
  RowSurvey(const SparseRows<Scalar>& a, const HaloPlan& plan, const std::vector<double>& mass,
            const RowRequest& request, const std::vector<bool>& mayBePinned)
      : a_(a),
        plan_(plan),
        rows_(a.rows()),
        diagonal_(realDiagonal(a)),
        mass_(mass),
        request_(request),
        mayBePinned_(mayBePinned) {
    for (double& entry : mass_) entry = std::abs(entry);
    findTypicalRatio();
    findSizes();
  }

  RowSizes weigh() const {
    const Teuchos::Comm<int>& comm = *plan_.comm;
    RowSizes result;
    const auto isBad = [&](int row) { return std::isfinite(size_[row] + mass_[row]) ? 0 : 1; };
    if (count(isBad) > 0) return result;

    const auto set = [&](RowWeight kind, const auto& weightOf) {
      result.weights[static_cast<int>(kind)] = constantIfEven(forEachRow(rows_, weightOf), comm);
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
    double discount = 1;
    double sizes = 0;
    std::vector<double> masses;
    for (int row = 0; row < rows_; ++row) {
      if (mass_[row] == 0) continue;
      masses.push_back(std::sqrt(mass_[row]));
      if (!isFree(row)) continue;
      discount = std::max(discount, weighingMass(row) / mass_[row]);
      sizes += size_[row] / mass_[row];
    }
    Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, 1, &sizes, &facts.meanSize);
    facts.meanSize /= static_cast<double>(std::max(1LL, count(isFree)));
    facts.leastShare = inverseRoot(greatestOverRanks(comm, discount));
    facts.massIsEven = constantIfEven(std::move(masses), comm).constant > 0;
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
    long long local = 0;
    for (int row = 0; row < rows_; ++row) local += holds(row) ? 1 : 0;
    long long all = 0;
    Teuchos::reduceAll(*plan_.comm, Teuchos::REDUCE_SUM, 1, &local, &all);
    return all;
  }

  // |aᵢᵢ| / mᵢᵢ. Where A is indefinite the diagonal may say nothing, so what a coupling has beyond
  // √|aᵢᵢaⱼⱼ| counts too.
  void findTypicalRatio() {
    const auto roots =
        withGhosts(forEachRow(rows_, [&](int row) { return std::sqrt(std::abs(diagonal_[row])); }), plan_);
    const auto toUnitMass =
        withGhosts(forEachRow(rows_, [&](int row) { return inverseRoot(mass_[row]); }), plan_);
    ExponentCounts ratios;
    for (int row = 0; row < rows_; ++row) {
      double excess = 0;
      forEachCoupling(row, [&](int column, double entry) {
        excess = std::max(excess, (entry - roots[row] * roots[column]) * toUnitMass[column]);
      });
      ratios.add((std::abs(diagonal_[row]) * toUnitMass[row] + excess) * toUnitMass[row]);
    }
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
        forEachRow(rows_,
                   [&](int row) { return inverseRoot(std::abs(diagonal_[row]) + typical_ * mass_[row]); }),
        plan_);
    size_ = forEachRow(rows_, [&](int row) {
      double sum = 0;
      forEachCoupling(row, [&](int column, double entry) { sum += entry * inverses[column]; });
      if (inverses[row] == 0) return sum * sum;
      const double size = std::abs(diagonal_[row]) + sum / inverses[row];
      return size == 0 ? typical_ * mass_[row] : size;
    });
  }

  bool isVoid(int row) const { return size_[row] == 0; }

  bool isPinned(int row) const {
    return request_.avoidsStiffRows && (mayBePinned_.empty() || mayBePinned_[row]) &&
           diagonal_[row] > pinnedRow * typical_ * mass_[row] &&
           size_[row] < (1 + pinnedCoupling) * diagonal_[row];
  }

  double weighingMass(int row) const {
    if (mass_[row] == 0) return size_[row] / typical_;
    return request_.avoidsStiffRows ? std::max(mass_[row], diagonal_[row] / (stiffRow * typical_))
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
RowSizes measureRows(const SparseRows<Scalar>& a, const HaloPlan& plan, const std::vector<double>& mass,
                     const RowRequest& request, const std::vector<bool>& mayBePinned) {
  return RowSurvey<Scalar>(a, plan, mass, request, mayBePinned).weigh();
}

#define EPIC_INSTANTIATE(Scalar)                                                                        \
  template RowSizes measureRows(const SparseRows<Scalar>&, const HaloPlan&, const std::vector<double>&, \
                                const RowRequest&, const std::vector<bool>&)
EPIC_INSTANTIATE(float);
EPIC_INSTANTIATE(double);
EPIC_INSTANTIATE(Kokkos::complex<float>);
EPIC_INSTANTIATE(Kokkos::complex<double>);

}  // namespace epic::detail::EPIC_NODE
