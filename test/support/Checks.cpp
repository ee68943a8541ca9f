#include "Checks.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "Random.hpp"

namespace epic::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionResult;
using testing::AssertionSuccess;

template <class T>
T setting(const Task& task, const std::string& key, const T& fallback) {
  return task.list.isParameter(key) ? task.list.get<T>(key) : fallback;
}

std::string which(const Task& task) {
  return setting<std::string>(task, "Which", "SR");
}

double massNorm(const Task& task) {
  return task.m ? rowSumNorm(*task.m) : 1;
}

double residualNorm(const Task& task, double value, const Dense& x) {
  const Dense r = residuals(task, {value}, x);
  if (setting<std::string>(task, "Convergence Norm", "2") == "2") return r.columnNorm(0);
  return std::sqrt(std::abs((r.adjoint() * massTimes(task, r))(0, 0)));
}

AssertionResult isOrthonormal(const Task& task, const Dense& x, double bound) {
  double longest = 0;
  for (int j = 0; j < x.cols(); ++j) longest = std::max(longest, x.columnNorm(j));
  const double limit = bound * std::max(1.0, massNorm(task) * longest * longest);
  const Dense mx = massTimes(task, x);
  const double error = (x.adjoint() * mx - Dense::identity(x.cols())).maxNorm();
  if (!(error <= limit)) return AssertionFailure() << "X'MX - I has an entry of " << error;
  for (int j = 0; j < task.constraints.cols(); ++j) {
    const Dense c = task.constraints.columns(j, 1);
    const double length = std::sqrt(std::abs((c.adjoint() * massTimes(task, c))(0, 0)));
    const double overlap = (c.adjoint() * mx).maxNorm() / length;
    if (!(overlap <= limit))
      return AssertionFailure() << "the overlap with constraint " << j << " is " << overlap;
  }
  return AssertionSuccess();
}

}  // namespace

Task makeTask(const Sparse& a, int nev) {
  Task task;
  task.a = a;
  task.nev = nev;
  task.start = Random(1).matrix(a.order, nev);
  task.list.set("Convergence Tolerance", 1e-8).set("Maximum Iterations", 5000);
  return task;
}

Dense massTimes(const Task& task, const Dense& x) {
  return task.m ? *task.m * x : x;
}

Dense residuals(const Task& task, const std::vector<double>& values, const Dense& x) {
  return task.a * x - massTimes(task, x) * Dense::diagonal(values);
}

Eigenpairs referenceEigenpairs(const Task& task) {
  if (!task.m && task.constraints.cols() == 0) return eigenpairs(toDense(task.a));
  return referenceEigenpairs(toDense(task.a), toDense(task.m.value_or(identity(task.a.order))),
                             task.constraints);
}

std::vector<double> wantedValues(const Task& task) {
  std::vector<double> values = sortedBy(which(task), referenceEigenpairs(task).values);
  values.resize(task.nev);
  return values;
}

double allowedResidual(const Task& task, double value, const Dense& x, double epsilon) {
  const double tolerance = setting(task, "Convergence Tolerance", 2 * epsilon);
  const bool scaleFree = setting<std::string>(task, "Convergence Measure", "Anasazi") == "Scale Free";
  const double stiffness = rowSumNorm(task.a);
  // The solver and this check each round when they form a residual.
  const double rounding = epsilon * (stiffness + std::abs(value) * massNorm(task)) * x.columnNorm(0);
  const bool nullMode = std::abs(value) * massTimes(task, x).columnNorm(0) < 1000 * rounding;
  if (scaleFree && nullMode) return std::max(tolerance * stiffness * x.columnNorm(0), 100 * rounding);

  double allowed = tolerance;
  if (value != 0 && setting(task, "Relative Convergence Tolerance", true)) allowed *= std::abs(value);
  if (scaleFree) allowed *= massTimes(task, x).columnNorm(0);
  return allowed + (setting(task, "Accept Rounding Floor", false) ? 100 : 2) * rounding;
}

AssertionResult isSound(const Task& task, const Outcome& outcome, double epsilon,
                        std::optional<double> orthonormality) {
  const int count = outcome.vectors.cols();
  if (!outcome.defect.empty()) return AssertionFailure() << outcome.defect;
  const bool havePassed =
      outcome.converged || outcome.report.stopReason == Anasazi::EPICStopReason::Unconfirmed;
  if (count > task.nev || havePassed != (count == task.nev)) {
    return AssertionFailure() << (outcome.converged ? "Converged" : "Unconverged") << " with " << count
                              << " of " << task.nev << " pairs. " << outcome.report.message;
  }
  if (count == 0) return AssertionSuccess();
  if (sortedBy(which(task), outcome.values) != outcome.values) {
    return AssertionFailure() << "out of order: " << testing::PrintToString(outcome.values);
  }
  for (int j = 0; j < count; ++j) {
    const Dense x = outcome.vectors.columns(j, 1);
    const double residual = residualNorm(task, outcome.values[j], x);
    const double allowed = allowedResidual(task, outcome.values[j], x, epsilon);
    if (!(residual <= allowed)) {
      return AssertionFailure() << "pair " << j << " (" << outcome.values[j] << ") has the residual "
                                << residual << ", above " << allowed;
    }
  }
  return isOrthonormal(task, outcome.vectors, orthonormality.value_or(1000 * epsilon));
}

AssertionResult isAnswer(const Task& task, const Outcome& outcome, double epsilon,
                         const std::vector<double>& expected, Accuracy accuracy) {
  if (!outcome.converged) {
    return AssertionFailure() << "Unconverged after " << outcome.iterations << " iterations. "
                              << outcome.report.message;
  }
  const AssertionResult sound = isSound(task, outcome, epsilon, accuracy.orthonormality);
  if (!sound) return sound;
  for (int j = 0; j < task.nev; ++j) {
    const double error = std::abs(outcome.values[j] - expected.at(j));
    if (!(error <= accuracy.relative * std::abs(expected[j]) + accuracy.absolute)) {
      return AssertionFailure() << "value " << j << " is " << outcome.values[j] << ", not " << expected[j];
    }
  }
  return AssertionSuccess();
}

AssertionResult stoppedFor(Anasazi::EPICStopReason reason, const Outcome& outcome) {
  const Anasazi::EPICReport& report = outcome.report;
  if (!outcome.converged && report.stopReason == reason && !report.message.empty()) return AssertionSuccess();
  return AssertionFailure() << "stopped for " << toString(report.stopReason) << ", not " << toString(reason)
                            << ". " << report.message;
}

std::vector<Driver> driversWhere(const std::function<bool(const Driver&)>& wanted) {
  std::vector<Driver> chosen;
  for (const Driver& driver : drivers()) {
    if (wanted(driver)) chosen.push_back(driver);
  }
  return chosen;
}

}  // namespace epic::test
