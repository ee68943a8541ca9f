// The result as JSON. Within one format version keys are only ever added.
#include "EPIC_Result.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <ostream>

namespace epic::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr int formatVersion = 1;

Json nameOrNull(const std::string& name) {
  return name.empty() ? Json() : Json(name);
}

void addAnswer(Json& json, const Options& options, const Result& result) {
  const Anasazi::EPICReport& report = result.report;
  json["converged"] = result.converged();
  json["stop_reason"] = Anasazi::toString(report.stopReason);
  json["message"] = report.message;
  json["warnings"] = result.warnings;
  json["eigenvalues"] = report.eigenvalues;
  if (options.singularValues) {
    json["singular_values"] = report.eigenvalues;
  }
  if (options.hertz) {
    std::vector<double> frequencies(report.eigenvalues.size());
    std::transform(report.eigenvalues.begin(), report.eigenvalues.end(), frequencies.begin(), hertz);
    json["frequencies_hz"] = frequencies;
  }
  json["residuals"] = report.residuals;
  json["residual_norms"] = report.residualNorms;
  json["error_estimates"] = report.errorEstimates;
  json["pair_converged"] = report.converged;
  json["guard"] = Anasazi::toString(report.guard);
  json["certificate"] = Anasazi::toString(report.certificate);
  if (result.participation) {
    json["participation_factors"] = result.participation->factors;
    json["effective_masses"] = result.participation->effectiveMasses();
    json["total_masses"] = result.participation->totalMasses;
  }
}

void addProblem(Json& json, const Options& options, const Result& result) {
  json["matrix"] = nameOrNull(options.matrix);
  json["mass"] = nameOrNull(options.mass);
  json["buckling"] = nameOrNull(options.buckling);
  json["gallery"] = nameOrNull(options.gallery);
  json["rows"] = result.rows;
  if (result.columns) {
    json["columns"] = *result.columns;
  }
  json["nonzeros"] = result.nonzeros;
  json["nev"] = result.nev;
  json["which"] = result.which;
  json["tolerance"] = result.tolerance;
  json["solver"] = options.solver == Solver::Epic ? "epic" : "lobpcg";
}

void addCost(Json& json, const Result& result) {
  const Anasazi::EPICReport& report = result.report;
  json["preconditioner"] = report.preconditioner;
  json["preconditioner_reason"] = report.preconditionerReason;
  json["shift"] = report.shift;
  json["iterations"] = report.iterations;
  json["steps"] = report.steps;
  json["preconditioner_applications"] = report.preconditionerApplications;
  json["operator_applications"] = report.operatorApplications;
  json["mass_applications"] = report.massApplications;
  json["load_seconds"] = result.loadSeconds;
  json["setup_seconds"] = report.setupSeconds;
  json["solve_seconds"] = report.solveSeconds;
  json["preconditioner_seconds"] = report.preconditionerSeconds;
  json["preconditioner_rebuild_seconds"] = report.preconditionerRebuildSeconds;
  json["operator_seconds"] = report.operatorSeconds;
  json["execution_space"] = result.executionSpace;
  json["ranks"] = result.ranks;
  json["threads"] = result.threads;
}

Json historyOf(const Anasazi::EPICReport& report) {
  Json steps = Json::array();
  for (const Anasazi::EPICProgress& step : report.history) {
    steps.push_back(
        {{"preconditioner_applications", step.preconditionerApplications}, {"residuals", step.residuals}});
  }
  return steps;
}

}  // namespace

void writeJson(std::ostream& out, const Options& options, const Result& result) {
  Json json{{"format_version", formatVersion}, {"epic_version", EPIC_COMMAND_VERSION}};
  addAnswer(json, options, result);
  addProblem(json, options, result);
  addCost(json, result);
  json["history"] = historyOf(result.report);

  // One key a line keeps a long history from burying the rest.
  const char* separator = "{\n";
  for (const auto& item : json.items()) {
    out << separator << "  \"" << item.key()
        << "\": " << item.value().dump(-1, ' ', false, Json::error_handler_t::replace);
    separator = ",\n";
  }
  out << "\n}\n";
}

}  // namespace epic::cli
