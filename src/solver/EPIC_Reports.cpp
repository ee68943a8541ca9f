#include "EPIC_Reports.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>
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

/// Sends or receives plain values, strings, and vectors of all these.
struct Broadcast {
  const Teuchos::Comm<int>& comm;
  int root;

  template <class... Values>
  void operator()(Values&... values) const {
    (share(values), ...);
  }

 private:
  void share(Anasazi::EPICProgress& step) const {
    (*this)(step.step, step.iterations, step.preconditionerApplications, step.numConverged, step.eigenvalues,
            step.residuals);
  }

  template <class Value>
  void share(Value& value) const {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      comm.broadcast(root, sizeof(Value), reinterpret_cast<char*>(&value));
    } else {
      using Item = typename Value::value_type;
      std::size_t size = value.size();
      share(size);
      value.resize(size);
      if constexpr (std::is_trivially_copyable_v<Item>) {
        if (size > 0)
          comm.broadcast(root, static_cast<int>(size * sizeof(Item)), reinterpret_cast<char*>(value.data()));
      } else {
        for (Item& item : value) share(item);
      }
    }
  }
};

}  // namespace

void broadcastReport(const Teuchos::Comm<int>& comm, int root, Anasazi::EPICReport& report) {
  std::vector<char> converged(report.converged.begin(), report.converged.end());
  const Broadcast share{comm, root};
  share(report.stopReason, report.message, report.guard, report.certificate, report.warnings);
  share(report.eigenvalues, report.residuals, report.residualNorms, report.errorEstimates, converged);
  share(report.iterations, report.steps, report.history);
  share(report.preconditionerApplications, report.operatorApplications, report.massApplications);
  share(report.preconditioner, report.preconditionerReason, report.shift);
  share(report.setupSeconds, report.solveSeconds, report.preconditionerSeconds,
        report.preconditionerRebuildSeconds, report.operatorSeconds);
  report.converged.assign(converged.begin(), converged.end());
}

void shareSeconds(std::vector<Anasazi::EPICReport>& reports, double seconds) {
  double sum = 0;
  for (const Anasazi::EPICReport& report : reports) sum += report.setupSeconds + report.solveSeconds;
  for (Anasazi::EPICReport& report : reports) {
    for (double* part : {&report.setupSeconds, &report.solveSeconds, &report.preconditionerSeconds,
                         &report.preconditionerRebuildSeconds, &report.operatorSeconds})
      *part *= sum > 0 ? seconds / sum : 0;
  }
}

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

double largestResidual(const Anasazi::EPICReport& report) {
  return report.residuals.empty() ? 0 : *std::max_element(report.residuals.begin(), report.residuals.end());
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

void supersede(Anasazi::EPICReport& whole, const Anasazi::EPICReport& later) {
  keepPairs(whole, {});
  append(whole, later);
}

void toReciprocals(std::vector<double>& values, int sign) {
  for (double& value : values) value = sign / value;
}

// Ax ∓ λMx = ∓λ (Mx − μAx)
void toReciprocals(Anasazi::EPICReport& report, int sign) {
  toReciprocals(report.eigenvalues, sign);
  for (std::size_t j = 0; j < report.eigenvalues.size(); ++j) {
    const double factor = std::abs(report.eigenvalues[j]);
    report.residualNorms[j] *= factor;
    report.errorEstimates[j] *= factor * factor;
  }
  for (Anasazi::EPICProgress& step : report.history) toReciprocals(step.eigenvalues, sign);
  std::swap(report.operatorApplications, report.massApplications);
}

void explainFailureOfBuckling(Anasazi::EPICReport& report) {
  if (report.stopReason != Anasazi::EPICStopReason::IndefiniteMass) return;
  report.message = "Buckling needs a positive definite A, which takes the place of M: " + report.message;
}

}  // namespace epic::detail
