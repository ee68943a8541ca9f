#include "EPIC_SolverList.hpp"

#include "EPIC_Messages.hpp"
#include "precond/EPIC_PreconditionerSettings.hpp"
#include "solver/EPIC_Settings.hpp"

#include <AnasaziTypes.hpp>
#include <Teuchos_FancyOStream.hpp>
#include <Teuchos_oblackholestream.hpp>

#include <algorithm>
#include <iostream>
#include <stdexcept>

namespace epic::driver {
namespace {

using detail::Parameter;
using detail::ParameterTable;
using Teuchos::ParameterList;

std::string unknownKey(const ParameterTable& table, const std::string& key, const std::string& whereKeysAre) {
  std::vector<std::string> keys;
  for (const Parameter& row : table) {
    keys.push_back(row.key);
  }
  std::string match = closestMatch(key, keys);
  if (findKey(detail::preconditionerParameters(), key) != nullptr) {
    match = preconditionerSublist + ("/" + key);
  }
  return "unknown parameter \"" + key + "\"; " +
         (match.empty() ? whereKeysAre + " lists the known ones" : "did you mean \"" + match + "\"?");
}

/// Text carries no types, so 1 may mean a double and 2 the choice "2". Throws if the value is not legal.
void conformValue(const Parameter& row, detail::ParameterReader& reader, ParameterList& list) {
  const std::string& key = row.key;
  switch (row.type) {
    case Parameter::Type::Bool:
      reader.boolean(key);
      break;
    case Parameter::Type::Int:
      reader.integer(key);
      break;
    case Parameter::Type::Real:
      list.set(key, reader.real(key));
      break;
    case Parameter::Type::Choice:
      for (const std::string& choice : row.choices) {
        if (lowerCase(choice) == lowerCase(Teuchos::toString(list.getEntry(key).getAny()))) {
          list.set(key, choice);
        }
      }
      reader.choice(key);
      break;
    case Parameter::Type::Sublist:
      reader.sublist(key);
      break;
    case Parameter::Type::Object:
      throw std::invalid_argument("the parameter \"" + key +
                                  "\" holds a C++ object and cannot be given as text");
  }
}

void conformKeys(const ParameterTable& table, ParameterList& list, const std::string& whereKeysAre,
                 std::vector<std::string>& unknown) {
  detail::ParameterReader reader(table, list);
  for (const auto& item : ParameterList(list)) {
    if (const Parameter* row = findKey(table, item.first)) {
      conformValue(*row, reader, list);
    } else {
      unknown.push_back(unknownKey(table, item.first, whereKeysAre));
      list.remove(item.first);
    }
  }
}

}  // namespace

const Parameter* findKey(const ParameterTable& table, const std::string& key) {
  const auto found =
      std::find_if(table.begin(), table.end(), [&key](const Parameter& row) { return row.key == key; });
  return found == table.end() ? nullptr : &*found;
}

ParameterList defaultParameters() {
  ParameterList list("EPIC");
  list.set("Which", "SR");
  list.set(toleranceKey, 1e-8);
  list.set(floorKey, true);
  list.set("Convergence Measure", "Scale Free");
  list.set("Maximum Iterations", 0);
  list.set("Verbosity", static_cast<int>(Anasazi::Warnings));
  return list;
}

std::vector<std::string> conform(ParameterList& list, const std::string& whereKeysAre) {
  std::vector<std::string> unknown;
  conformKeys(detail::solverParameters(), list, whereKeysAre, unknown);
  if (list.isSublist(preconditionerSublist)) {
    conformKeys(detail::preconditionerParameters(), list.sublist(preconditionerSublist), whereKeysAre,
                unknown);
  }
  return unknown;
}

void overlay(ParameterList& list, const ParameterList& layer) {
  if (layer.isParameter(toleranceKey)) {
    list.set(floorKey, false);
  }
  list.setParameters(layer);
}

void directLibraryOutput(ParameterList& list, int rank) {
  Teuchos::RCP<std::ostream> target = Teuchos::rcp(new Teuchos::oblackholestream);
  if (list.get<int>("Verbosity") > Anasazi::Warnings && rank == 0) {
    target = Teuchos::rcpFromRef(std::cerr);
  }
  list.set("Output Stream", Teuchos::fancyOStream(target));
}

}  // namespace epic::driver
