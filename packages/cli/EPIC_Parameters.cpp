#include "EPIC_Parameters.hpp"

#include "EPIC_FileError.hpp"
#include "EPIC_SizeLimits.hpp"
#include "EPIC_Text.hpp"
#include "EPIC_Xml.hpp"
#include "EPIC_Yaml.hpp"
#include "bytes/EPIC_ByteSource.hpp"
#include "precond/EPIC_PreconditionerSettings.hpp"
#include "solver/EPIC_Settings.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

#include <algorithm>
#include <stdexcept>

namespace epic::cli {
namespace {

using detail::Parameter;
using detail::ParameterTable;
using driver::conform;
using driver::floorKey;
using driver::overlay;
using driver::toleranceKey;
using Teuchos::ParameterList;

constexpr const char* whereKeysAre = "--print-params";

std::string contentsOf(const std::string& file) {
  constexpr std::size_t limit = 1 << 20;
  const io::SourcePtr source = io::decoded(io::openFile(file, io::SizeLimits().bytes));
  const std::string_view text = source->peek(limit + 1);
  if (text.size() > limit) {
    throw io::FileError(file, "is over 1 MiB, too large for a parameter list");
  }
  // yaml-cpp takes a lone CR for no line end, so that a comment would run on to the end of the file.
  std::string lines(text);
  for (std::size_t at = lines.find('\r'); at != std::string::npos; at = lines.find('\r', at + 1)) {
    if (lines[at + 1] != '\n') {
      lines[at] = '\n';
    }
  }
  return lines;
}

ParameterList readFile(const std::string& file, const Comm& comm, std::vector<std::string>& warnings) {
  const std::string text = onRankZero(comm, [&file] { return contentsOf(file); });
  const ParameterList whole = trimmed(text).rfind('<', 0) == 0 ? parseXml(text, file) : parseYaml(text, file);
  // Trilinos's YAML files have the list's own name above its keys.
  const bool isWrapped = whole.numParams() == 1 && whole.begin()->second.isList() &&
                         driver::findKey(detail::solverParameters(), whole.begin()->first) == nullptr;
  ParameterList list = isWrapped ? whole.sublist(whole.begin()->first) : whole;
  try {
    const std::string prefix = file + ": ignored the ";
    for (const std::string& sentence : conform(list, whereKeysAre)) {
      warnings.push_back(prefix + sentence);
    }
  } catch (const std::logic_error& error) {
    throw io::FileError(file, causeOf(error));
  }
  return list;
}

void assign(ParameterList& list, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string value(trimmed(equals == std::string::npos ? "" : assignment.substr(equals + 1)));
  const std::size_t slash = assignment.find('/');
  const std::string key(trimmed(assignment.substr(0, std::min(slash, equals))));
  if (key.empty() || value.empty()) {
    throw std::invalid_argument("--set needs KEY=VALUE, in quotes if it has spaces, but got \"" + assignment +
                                "\"");
  }
  if (slash < equals) {
    assign(list.sublist(key), assignment.substr(slash + 1));
  } else {
    list.setEntry(key, parseValue(value));
  }
}

ParameterList readFlags(const std::vector<std::string>& assignments) {
  ParameterList list;
  for (const std::string& assignment : assignments) {
    const std::string path = assignment.substr(0, assignment.find('='));
    if (std::count(path.begin(), path.end(), '/') > deepestList) {
      throw std::invalid_argument("--set names lists that are nested more than " +
                                  std::to_string(deepestList) + " deep");
    }
    assign(list, assignment);
  }
  if (const std::vector<std::string> unknown = conform(list, whereKeysAre); !unknown.empty()) {
    throw std::invalid_argument(unknown.front());
  }
  return list;
}

ParameterList commandDefaults(Solver solver) {
  ParameterList list = driver::defaultParameters();
  if (solver == Solver::Lobpcg) {
    // LOBPCG notices neither a stall nor the rounding floor. The other keys are its fastest; see
    // docs/command.md.
    list.set("Maximum Iterations", 2000);
    list.set(floorKey, false);
    list.set("Full Ortho", false);
    list.set("Use Locking", true);
    list.sublist(preconditionerSublist).set("Block Cycle", false);
  }
  return list;
}

/// LOBPCG would ignore these keys, and answer another question.
void refuseWhatLobpcgLacks(const ParameterList& list) {
  for (const std::string key : {"Target", intervalLowKey, "Buckling", "Certify"}) {
    if (list.isParameter(key) && (!list.isType<bool>(key) || list.get<bool>(key))) {
      throw std::invalid_argument("--solver=lobpcg has no \"" + key + "\"; only EPIC does");
    }
  }
}

/// Singular values lie at an end, and effective masses add up from the lowest mode.
void refuseOtherValues(const Options& options, const ParameterList& list) {
  const std::string flag = options.singularValues ? "--svd" : "--mass-share";
  const std::string which = list.get<std::string>("Which");
  if (list.isParameter("Target") || list.isParameter(intervalLowKey)) {
    throw std::invalid_argument(flag + " cannot go with a target or an interval");
  }
  if (which != "SR" && !(which == "LR" && options.singularValues)) {
    throw std::invalid_argument(flag + " cannot go with " +
                                (which == "LR" ? "--largest" : "\"Which\" = " + which));
  }
}

void addFixedDefaults(const ParameterTable& table, ParameterList& list) {
  for (const Parameter& row : table) {
    if (!list.isParameter(row.key) && detail::hasValue(row.defaultValue) && row.defaultText.empty()) {
      Teuchos::ParameterEntry entry;
      entry.setAnyValue(row.defaultValue);
      list.setEntry(row.key, entry);
    }
  }
}

}  // namespace

ParameterList makeParameters(const Options& options, const Comm& comm, std::vector<std::string>& warnings) {
  ParameterList list = commandDefaults(options.solver);
  if (!options.parameterFile.empty()) {
    overlay(list, readFile(options.parameterFile, comm, warnings));
  }
  overlay(list, readFlags(options.assignments));
  if (options.solver == Solver::Lobpcg) {
    refuseWhatLobpcgLacks(list);
  }
  if (options.singularValues || options.massShare) {
    refuseOtherValues(options, list);
  }
  if (options.solver == Solver::Lobpcg && !list.isParameter("Locking Tolerance")) {
    list.set("Locking Tolerance", list.get<double>(toleranceKey));
  }
  return list;
}

std::string formatParameters(ParameterList list, ParameterFormat format) {
  addFixedDefaults(detail::solverParameters(), list);
  addFixedDefaults(detail::preconditionerParameters(), list.sublist(preconditionerSublist));
  return format == ParameterFormat::Xml ? formatXml(list) : formatYaml(list);
}

}  // namespace epic::cli
