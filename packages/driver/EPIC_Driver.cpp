#include "EPIC_Driver.hpp"

#include "AnasaziEPICSolMgr.hpp"
#include "EPIC_AnasaziProblem.hpp"
#include "EPIC_Cores.hpp"
#include "EPIC_Messages.hpp"

#include <complex>

namespace epic::driver {

template <class Scalar>
struct Sequence<Scalar>::State {
  Teuchos::RCP<AnasaziProblem<Scalar>> problem;
  Anasazi::EPICSolMgr<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>> manager;
};

template <class Scalar>
Sequence<Scalar>::Sequence(const Pencil<Scalar>& first, Teuchos::ParameterList& list) {
  chooseThreads(list, *first.a->getDomainMap()->getComm());
  const auto problem = makeAnasaziProblem(first);
  state_.reset(new State{problem, {problem, list}});
}

template <class Scalar>
Sequence<Scalar>::~Sequence() = default;

template <class Scalar>
Eigenpairs<Scalar> Sequence<Scalar>::solve(const Pencil<Scalar>& pencil,
                                           const Anasazi::EPICProgressCallback& onStep) {
  auto& [problem, manager] = *state_;
  if (!pencil.start.is_null()) {
    problem->setInitVec(pencil.start);
  }
  problem->setNEV(pencil.nev);
  manager.update(pencil.a, pencil.m);
  manager.setProgressCallback(onStep);
  manager.solve();
  manager.setProgressCallback(nullptr);
  Eigenpairs<Scalar> pairs{manager.getReport(), manager.getBestVectors()};
  for (std::string& warning : pairs.report.warnings) {
    warning = withoutLibraryPrefix(warning);
  }
  return pairs;
}

template class Sequence<double>;
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template class Sequence<std::complex<double>>;
#endif

}  // namespace epic::driver
