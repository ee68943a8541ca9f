/// \file
/// Anasazi::EPICFactory, which lets a parameter file pick the solver.
#pragma once

#include <AnasaziFactory.hpp>

#include <algorithm>
#include <cctype>
#include <string>

#include "AnasaziEPICSolMgr.hpp"

namespace Anasazi {

/// Anasazi::Factory with one more name, "EPIC", in any letter case.
class EPICFactory {
 public:
  /// \throws std::invalid_argument if neither factory knows the name.
  template <class ScalarType, class MV, class OP>
  static Teuchos::RCP<SolverManager<ScalarType, MV, OP>> create(
      const std::string& solverType, const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem,
      Teuchos::ParameterList& pl) {
    const std::string name = "epic";
    const auto sameLetter = [](unsigned char given, char own) { return std::tolower(given) == own; };
    if (std::equal(solverType.begin(), solverType.end(), name.begin(), name.end(), sameLetter)) {
      return Teuchos::rcp(new EPICSolMgr<ScalarType, MV, OP>(problem, pl));
    }
    return Factory::create(solverType, problem, pl);
  }

  template <class ScalarType, class MV, class OP>
  static Teuchos::RCP<SolverManager<ScalarType, MV, OP>> create(
      const std::string& solverType, const Teuchos::RCP<BasicEigenproblem<ScalarType, MV, OP>>& problem,
      Teuchos::ParameterList& pl) {
    return create(solverType, Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>(problem), pl);
  }
};

}  // namespace Anasazi
