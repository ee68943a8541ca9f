#include "EPIC_Reports.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace epic::detail {
namespace {

template <class Value>
void keep(std::vector<Value>& values, const std::vector<int>& indices) {
  std::vector<Value> kept;
  for (const int index : indices) kept.push_back(values[index]);
  values = std::move(kept);
}

template <class Value>
void extend(std::vector<Value>& values, const std::vector<Value>& more) {
  values.insert(values.end(), more.begin(), more.end());
}

}  // namespace

void keepPairs(Anasazi::EPICReport& report, const std::vector<int>& pairs) {
  for (auto* values :
       {&report.eigenvalues, &report.residuals, &report.residualNorms, &report.errorEstimates}) {
    keep(*values, pairs);
  }
  keep(report.converged, pairs);
}

std::vector<int> ascendingOrder(const std::vector<double>& values) {
  std::vector<int> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int i, int j) { return values[i] < values[j]; });
  return order;
}

Anasazi::EPICProgress continued(const Anasazi::EPICReport& whole, Anasazi::EPICProgress step) {
  step.step += whole.steps;
  step.iterations += whole.iterations;
  step.preconditionerApplications += whole.preconditionerApplications;
  return step;
}

void append(Anasazi::EPICReport& whole, const Anasazi::EPICReport& part) {
  for (const Anasazi::EPICProgress& step : part.history) whole.history.push_back(continued(whole, step));
  whole.stopReason = part.stopReason;
  whole.message = part.message;
  whole.guard = part.guard;
  whole.preconditioner = part.preconditioner;
  whole.preconditionerReason = part.preconditionerReason;
  whole.shift = part.shift;
  whole.threads = part.threads;
  whole.certificate = part.certificate;
  extend(whole.eigenvalues, part.eigenvalues);
  extend(whole.residuals, part.residuals);
  extend(whole.residualNorms, part.residualNorms);
  extend(whole.errorEstimates, part.errorEstimates);
  extend(whole.converged, part.converged);
  for (const std::string& warning : part.warnings) {
    if (std::count(whole.warnings.begin(), whole.warnings.end(), warning) == 0)
      whole.warnings.push_back(warning);
  }
  whole.iterations += part.iterations;
  whole.steps += part.steps;
  whole.preconditionerApplications += part.preconditionerApplications;
  whole.operatorApplications += part.operatorApplications;
  whole.massApplications += part.massApplications;
  whole.setupSeconds += part.setupSeconds;
  whole.solveSeconds += part.solveSeconds;
  whole.preconditionerSeconds += part.preconditionerSeconds;
  whole.preconditionerRebuildSeconds += part.preconditionerRebuildSeconds;
  whole.operatorSeconds += part.operatorSeconds;
}

void toLoadFactors(std::vector<double>& values) {
  for (double& value : values) value = -1 / value;
}

// Ax + λ K_G x = λ (K_G x − μ A x)
void toLoadFactors(Anasazi::EPICReport& report) {
  toLoadFactors(report.eigenvalues);
  for (std::size_t j = 0; j < report.eigenvalues.size(); ++j) {
    const double factor = report.eigenvalues[j];
    report.residualNorms[j] *= factor;
    report.errorEstimates[j] *= factor * factor;
  }
  for (Anasazi::EPICProgress& step : report.history) toLoadFactors(step.eigenvalues);
  std::swap(report.operatorApplications, report.massApplications);
}

}  // namespace epic::detail
