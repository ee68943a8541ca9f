#include "AwkwardCase.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "Checks.hpp"
#include "Random.hpp"
#include "RandomCase.hpp"
#include "direct/EPIC_Factorization.hpp"

namespace epic::test {
namespace {

class AwkwardDraw {
 public:
  AwkwardDraw(int seed, Question question)
      : random_(0x9e3779b97f4a7c15ULL * static_cast<std::uint64_t>(seed)), recipe_(drawRecipe(seed, true)) {
    constexpr int largestOrder = 40;
    recipe_.order = std::min(recipe_.order, largestOrder);
    recipe_.nullity = std::min(recipe_.nullity, recipe_.order / 2);
    recipe_.preconditioner = Preconditioner::None;
    recipe_.constraints = recipe_.basisSize = recipe_.stepWidth = 0;
    if (question != Question::End) recipe_.which = "SR";
    if (question == Question::Buckling || question == Question::Multipliers) {
      recipe_.order = std::max(recipe_.order, 6);
      recipe_.mass = Mass::Definite;
      recipe_.nullity = 0;
    }
    if (question == Question::Buckling && random_.chance(0.7)) recipe_.spectrum = Spectrum::Indefinite;
    recipe_.blockSize = recipe_.nev = std::min(recipe_.nev, recipe_.order - recipe_.nullity);
    task_ = makeCase(recipe_, std::numeric_limits<double>::epsilon()).task;
    result_.description = describe(recipe_);
    stiffness_ = std::ldexp(1.0, recipe_.stiffnessExponent);
    mass_ = std::ldexp(1.0, recipe_.massExponent);
    values_ = referenceEigenpairs(task_).values;
    const double largest = std::max({std::abs(values_.front()), std::abs(values_.back()), 30 * unit()});
    referenceError_ = 1000 * std::numeric_limits<double>::epsilon() * largest;

    ask(question);
    makeAwkward(question);
    chooseSettings(question == Question::End);
  }

  AwkwardCase take() { return std::move(result_); }

 private:
  double unit() const { return stiffness_ / mass_; }
  void note(const std::string& what) { result_.description += " " + what; }

  void expect(std::vector<double> values) {
    result_.referenceErrors.assign(values.size(), referenceError_);
    result_.expected = std::move(values);
  }

  /// An eigenvalue, a point between two, or one outside the spectrum.
  double drawPoint() {
    const double one = values_[random_.integer(0, static_cast<int>(values_.size()) - 1)];
    if (random_.chance(0.2)) return std::abs(one) < referenceError_ ? 0 : one;
    if (random_.chance(0.15))
      return random_.oneOf({values_.front(), values_.back()}) + random_.uniform(-99, 99) * unit();
    return one + random_.uniform(-1, 1) * unit();
  }

  void ask(Question question) {
    if (question == Question::Multipliers) addMultipliers();
    std::vector<double> wanted = sortedBy(recipe_.which, values_);
    if (question == Question::Target) wanted = askForTarget();
    if (question == Question::Interval) return expect(askForInterval());
    if (question == Question::Buckling) return askForBuckling();
    wanted.resize(task_.nev);
    if (question == Question::Target) std::sort(wanted.begin(), wanted.end());
    result_.comparesMagnitudes = recipe_.which[1] == 'M';
    expect(wanted);
  }

  /// Drawn again while the last value wanted ties with another on the far side.
  std::vector<double> askForTarget() {
    for (;;) {
      const double target = drawPoint();
      const auto distance = [&](double value) { return std::abs(value - target); };
      std::vector<double> nearest = values_;
      std::sort(nearest.begin(), nearest.end(),
                [&](double x, double y) { return distance(x) < distance(y); });
      const double last = nearest[task_.nev - 1];
      const double margin = 1e-4 * (std::abs(last) + unit());
      const auto ties = [&](double other) {
        return std::abs(distance(other) - distance(last)) < margin && std::abs(other - last) > 2 * margin;
      };
      if (std::any_of(nearest.begin(), nearest.end(), ties)) continue;
      task_.list.set("Target", target);
      note("target " + std::to_string(target / unit()));
      return nearest;
    }
  }

  /// An end is an eigenvalue, or clear of all by more than the tolerance.
  std::vector<double> askForInterval() {
    const auto drawEnd = [&] {
      for (;;) {
        const double end = drawPoint();
        const auto isAmbiguous = [&](double value) {
          const double gap = std::abs(value - end);
          return gap > referenceError_ && gap < 1e-4 * (std::abs(end) + unit());
        };
        if (std::none_of(values_.begin(), values_.end(), isAmbiguous)) return end;
      }
    };
    const auto [low, high] = std::minmax({drawEnd(), drawEnd()});
    task_.list.set("Interval Lower Bound", low).set("Interval Upper Bound", high);
    note("interval " + std::to_string(low / unit()) + ":" + std::to_string(high / unit()));
    std::vector<double> inside;
    for (const double value : values_) {
      if (low - referenceError_ <= value && value <= high + referenceError_) inside.push_back(value);
    }
    return inside;
  }

  void askForBuckling() {
    std::swap(task_.a, *task_.m);
    task_.list.set("Buckling", true);
    for (const double value : values_) {
      if (value > -referenceError_ || static_cast<int>(result_.expected.size()) == task_.nev) break;
      result_.expected.push_back(-1 / value);
      result_.referenceErrors.push_back(referenceError_ / (value * value));
    }
  }

  /// Ties Cx = 0, of which some repeat or combine others.
  void addMultipliers() {
    const int order = task_.a.order;
    const int ties = random_.integer(1, std::min(4, order / 2));
    const Dense y = random_.matrix(order, ties);
    values_ = referenceEigenpairs(toDense(task_.a), toDense(*task_.m), y).values;
    task_.nev = std::min(task_.nev, order - ties);
    Dense columns = (1 / mass_) * massTimes(task_, y);
    if (random_.chance(0.3)) columns = sideBySide(columns, columns.columns(0, 1));
    if (random_.chance(0.3)) columns = sideBySide(columns, columns * random_.matrix(columns.cols(), 1));
    for (int j = 0; j < columns.cols(); ++j) {
      const int row = addRow(0, 0);
      for (int i = 0; i < order; ++i) couple(task_.a, row, i, columns(i, j).real());
    }
    note(std::to_string(columns.cols()) + " multipliers of rank " + std::to_string(ties));
  }

  int addRow(double stiffness, double mass) {
    if (!task_.m) task_.m = identity(task_.a.order);
    const int row = task_.a.order++;
    ++task_.m->order;
    if (stiffness != 0) task_.a.entries.push_back({row, row, stiffness});
    if (mass != 0) task_.m->entries.push_back({row, row, mass});
    return row;
  }

  static void couple(Sparse& matrix, int row, int col, double value) {
    matrix.entries.insert(matrix.entries.end(), {{row, col, value}, {col, row, value}});
  }

  /// A further unknown on a spring, which static condensation takes away again.
  void addCondensedRow(double stiffness, double mass) {
    const int other = random_.integer(0, recipe_.order - 1);
    const double coupling = random_.uniform(-1, 1) * stiffness_;
    couple(task_.a, addRow(stiffness, mass), other, coupling);
    task_.a.entries.push_back({other, other, coupling * (coupling / stiffness)});
  }

  /// A further basis function that the others span.
  void addDependentRow() {
    if (!task_.m) task_.m = identity(task_.a.order);
    const int order = task_.a.order;
    const Dense spanning = sideBySide(Dense::identity(order), random_.matrix(order, 1));
    task_.a = toSparse(congruent(toDense(task_.a), spanning));
    task_.m = toSparse(congruent(toDense(*task_.m), spanning));
    note("dependent row");
  }

  void makeAwkward(Question question) {
    const bool isBuckling = question == Question::Buckling;
    const bool wantsLowEnd = recipe_.which[0] == 'S' && !isBuckling;
    if (question == Question::End && recipe_.which == "SR" && random_.chance(0.08)) addDependentRow();
    if (wantsLowEnd && random_.chance(0.4)) {
      const int decades = random_.integer(10, 36);
      for (int k = random_.integer(1, 12); k > 0; --k)
        addCondensedRow(std::pow(10, decades) * stiffness_, mass_);
      note("penalty 1e" + std::to_string(decades));
    }
    if (wantsLowEnd && random_.chance(0.25)) {
      const int decades = random_.integer(20, 40);
      for (int k = random_.integer(1, 6); k > 0; --k)
        addCondensedRow(stiffness_, std::pow(10, -decades) * mass_);
      note("mass 1e-" + std::to_string(decades));
    }
    if (random_.chance(0.2)) {
      for (int k = random_.integer(1, 3); k > 0; --k) addRow(0, 0);
      note("null rows");
    }
    scaleRows(random_.chance(0.7) ? random_.oneOf({4, 16, 40}) : 0);
  }

  /// A → DAD and M → DMD. The start is scaled to match, or left as a program would draw it.
  void scaleRows(int decades) {
    std::vector<double> factors(task_.a.order);
    for (double& factor : factors) factor = std::pow(10, decades * random_.uniform(-0.5, 0.5));
    if (decades > 0 && !task_.m) task_.m = identity(task_.a.order);
    for (Sparse* matrix : {&task_.a, task_.m ? &*task_.m : nullptr}) {
      if (matrix == nullptr) continue;
      for (Sparse::Entry& entry : matrix->entries) entry.value *= factors[entry.row] * factors[entry.col];
    }
    Dense start = random_.matrix(task_.a.order, task_.start.cols());
    const bool isKept = random_.chance(0.7);
    for (int j = 0; j < start.cols() && isKept; ++j) {
      for (int i = 0; i < start.rows(); ++i)
        start(i, j) = i < recipe_.order ? task_.start(i, j) / factors[i] : 0;
    }
    task_.start = start;
    note(std::to_string(decades) + " decades" + (isKept ? "" : ", raw start"));
  }

  void chooseSettings(bool mayHide) {
    const double tolerance = std::pow(10, -recipe_.digits);
    const bool scaleFree = random_.chance(0.85);
    const bool acceptsFloor = random_.chance(0.7);
    const std::string type =
        random_.chance(0.8) ? "Automatic" : random_.oneOf({"None", "Multigrid", "Amesos2"});
    task_.list.set("Convergence Tolerance", tolerance).set("Relative Convergence Tolerance", true);
    task_.list.set("Convergence Measure", scaleFree ? "Scale Free" : "Anasazi").set("Use Locking", false);
    task_.list.set("Accept Rounding Floor", acceptsFloor).set("Certify", random_.chance(0.3));
    task_.list.set("Maximum Iterations", 3000).sublist("Automatic Preconditioner").set("Type", type);
    note(type + (scaleFree ? " scale free" : " Anasazi") + (acceptsFloor ? " floor" : ""));
    result_.accuracy = 10 * std::max(tolerance, 1e-9);
    if (!scaleFree) result_.accuracy = 10 * std::sqrt(tolerance);
    const bool isHidden = mayHide && random_.chance(0.1);
    if (isHidden) {
      task_.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
      note("no entries");
    }
    const bool lacksCounts =
        task_.list.isParameter("Interval Lower Bound") && !detail::Factorization<double>::canCount();
    result_.shouldConverge = !isHidden && !lacksCounts && scaleFree && acceptsFloor && type == "Automatic";
  }

  Random random_;
  Recipe recipe_;
  AwkwardCase result_;
  Task& task_ = result_.task;
  double stiffness_ = 1;
  double mass_ = 1;
  /// All the finite ones, ascending.
  std::vector<double> values_;
  double referenceError_ = 0;
};

}  // namespace

AwkwardCase drawAwkwardCase(int seed, Question question) {
  return AwkwardDraw(seed, question).take();
}

}  // namespace epic::test
