#include "EPIC_Driver.hpp"

#include "AnasaziEPICSolMgr.hpp"
#include "EPIC_AnasaziProblem.hpp"
#include "EPIC_Cores.hpp"
#include "EPIC_Messages.hpp"

#include <complex>

namespace epic::driver {

template <class Scalar>
Eigenpairs<Scalar> solve(const Pencil<Scalar>& pencil, Teuchos::ParameterList& list,
                         const Anasazi::EPICProgressCallback& onStep) {
  chooseThreads(list, *pencil.a->getDomainMap()->getComm());
  Anasazi::EPICSolMgr<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>> manager(
      makeAnasaziProblem(pencil), list);
  manager.setProgressCallback(onStep);
  manager.solve();
  Eigenpairs<Scalar> pairs{manager.getReport(), manager.getBestVectors()};
  for (std::string& warning : pairs.report.warnings) {
    warning = withoutLibraryPrefix(warning);
  }
  return pairs;
}

template Eigenpairs<double> solve(const Pencil<double>&, Teuchos::ParameterList&,
                                  const Anasazi::EPICProgressCallback&);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template Eigenpairs<std::complex<double>> solve(const Pencil<std::complex<double>>&, Teuchos::ParameterList&,
                                                const Anasazi::EPICProgressCallback&);
#endif

}  // namespace epic::driver
