#include "EPIC_Records.hpp"

#include <pybind11/stl.h>

#include <string>

namespace epic::python {

namespace py = pybind11;
using namespace py::literals;

Teuchos::ParameterList toList(const py::dict& parameters) {
  Teuchos::ParameterList list;
  for (const auto& [name, value] : parameters) {
    const auto key = name.cast<std::string>();
    if (py::isinstance<py::dict>(value)) {
      list.sublist(key).setParameters(toList(value.cast<py::dict>()));
    } else if (py::isinstance<py::bool_>(value)) {
      list.set(key, value.cast<bool>());
    } else if (py::isinstance<py::int_>(value)) {
      list.set(key, value.cast<int>());
    } else if (py::isinstance<py::float_>(value)) {
      list.set(key, value.cast<double>());
    } else {
      list.set(key, value.cast<std::string>());
    }
  }
  return list;
}

py::dict toDict(const Anasazi::EPICProgress& progress) {
  return py::dict("step"_a = progress.step, "iterations"_a = progress.iterations,
                  "preconditioner_applications"_a = progress.preconditionerApplications,
                  "num_converged"_a = progress.numConverged, "eigenvalues"_a = progress.eigenvalues,
                  "residuals"_a = progress.residuals);
}

py::dict toDict(const Anasazi::EPICReport& report) {
  py::list history;
  for (const Anasazi::EPICProgress& step : report.history) {
    history.append(toDict(step));
  }
  py::dict fields;
  fields["eigenvalues"] = report.eigenvalues;
  fields["residuals"] = report.residuals;
  fields["residual_norms"] = report.residualNorms;
  fields["error_estimates"] = report.errorEstimates;
  fields["converged"] = report.converged;
  fields["stop_reason"] = toString(report.stopReason);
  fields["message"] = report.message;
  fields["certificate"] = toString(report.certificate);
  fields["guard"] = toString(report.guard);
  fields["warnings"] = py::tuple(py::cast(report.warnings));
  fields["iterations"] = report.iterations;
  fields["steps"] = report.steps;
  fields["preconditioner_applications"] = report.preconditionerApplications;
  fields["operator_applications"] = report.operatorApplications;
  fields["mass_applications"] = report.massApplications;
  fields["preconditioner"] = report.preconditioner;
  fields["preconditioner_reason"] = report.preconditionerReason;
  fields["shift"] = report.shift;
  fields["setup_seconds"] = report.setupSeconds;
  fields["solve_seconds"] = report.solveSeconds;
  fields["preconditioner_seconds"] = report.preconditionerSeconds;
  fields["preconditioner_rebuild_seconds"] = report.preconditionerRebuildSeconds;
  fields["operator_seconds"] = report.operatorSeconds;
  fields["threads"] = report.threads;
  fields["predecessors"] = report.predecessors;
  fields["history"] = history;
  return fields;
}

}  // namespace epic::python
