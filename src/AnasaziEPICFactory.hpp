/// \file
/// Anasazi::EPICFactory, which lets a parameter file pick the solver.
#pragma once

#include <AnasaziFactory.hpp>
#include <Teuchos_StrUtils.hpp>

#include <string>

#include "AnasaziEPICKrylovSchurSolMgr.hpp"
#include "AnasaziEPICSolMgr.hpp"

namespace Anasazi {

/// Anasazi::Factory with two more names, "EPIC" and "EPIC Krylov Schur", in any letter case.
class EPICFactory {
 public:
  /// \throws std::invalid_argument if neither factory knows the name.
  template <class ScalarType, class MV, class OP>
  static Teuchos::RCP<SolverManager<ScalarType, MV, OP>> create(
      const std::string& solverType, const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem,
      Teuchos::ParameterList& pl) {
    const std::string name = Teuchos::StrUtils::allCaps(solverType);
    if (name == "EPIC") return Teuchos::rcp(new EPICSolMgr<ScalarType, MV, OP>(problem, pl));
    if (name == "EPIC KRYLOV SCHUR" || name == "EPIC_KRYLOV_SCHUR") {
      return Teuchos::rcp(new EPICKrylovSchurSolMgr<ScalarType, MV, OP>(problem, pl));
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
