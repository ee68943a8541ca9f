#include "EPIC_MueLu.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_DirectSolver.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_MultiVectorFactory.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>

#include <stdexcept>
#include <string>

#include "support/EPIC_CsrRows.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

using tpetra::Global;
using tpetra::Local;
using tpetra::Node;

/// MueLu keeps its verbosity in a global, which the user's own hierarchies read too.
class VerbosityGuard {
 public:
  VerbosityGuard() { MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None); }
  VerbosityGuard(const VerbosityGuard&) = delete;
  VerbosityGuard& operator=(const VerbosityGuard&) = delete;
  ~VerbosityGuard() { MueLu::VerboseObject::SetDefaultVerbLevel(level_); }

 private:
  MueLu::VerbLevel level_ = MueLu::VerboseObject::GetDefaultVerbLevel();
};

template <class Scalar>
Teuchos::RCP<MueLu::TpetraOperator<Scalar, Local, Global, Node>> setUp(const MueLuInput<Scalar>& input) {
  Teuchos::ParameterList parameters = input.parameters;
  if (input.nearNullSpace) parameters.sublist("user data").set("Nullspace", input.nearNullSpace);
  if (input.coordinates) parameters.sublist("user data").set("Coordinates", input.coordinates);
  // MueLu asks for a mutable matrix, but leaves the finest level as it is.
  const Teuchos::RCP<tpetra::Operator<Scalar>> matrix =
      Teuchos::rcp_const_cast<tpetra::CrsMatrix<Scalar>>(input.matrix);
  const VerbosityGuard guard;
  return MueLu::CreateTpetraPreconditioner<Scalar, Local, Global, Node>(matrix, parameters);
}

template <class Scalar>
Teuchos::RCP<const tpetra::CrsMatrix<Scalar>> matrixOf(MueLu::Level& level, const std::string& name) {
  if (!level.IsAvailable(name)) return Teuchos::null;
  using Wrap = Xpetra::CrsMatrixWrap<Scalar, Local, Global, Node>;
  using Wrapped = Xpetra::TpetraCrsMatrix<Scalar, Local, Global, Node>;
  const auto matrix = level.Get<Teuchos::RCP<Xpetra::Matrix<Scalar, Local, Global, Node>>>(name);
  if (!matrix) return Teuchos::null;
  const auto wrap = Teuchos::rcp_dynamic_cast<Wrap>(matrix, true);
  return Teuchos::rcp_dynamic_cast<Wrapped>(wrap->getCrsMatrix(), true)->getTpetra_CrsMatrix();
}

/// MueLu leaves this factorisation to the first cycle, where its failure would end the solve.
template <class Scalar>
bool factorsCoarsest(MueLu::Level& level) {
  if (!level.IsAvailable("PreSmoother") || !level.IsAvailable("A")) return true;
  const auto solver = Teuchos::rcp_dynamic_cast<MueLu::DirectSolver<Scalar, Local, Global, Node>>(
      level.Get<Teuchos::RCP<MueLu::SmootherBase<Scalar, Local, Global, Node>>>("PreSmoother"));
  const auto matrix = level.Get<Teuchos::RCP<Xpetra::Matrix<Scalar, Local, Global, Node>>>("A");
  if (!solver || !matrix) return true;
  using Factory = Xpetra::MultiVectorFactory<Scalar, Local, Global, Node>;
  try {
    solver->Apply(*Factory::Build(matrix->getDomainMap(), 1), *Factory::Build(matrix->getRangeMap(), 1),
                  true);
  } catch (const std::runtime_error&) {
    return false;
  }
  return true;
}

}  // namespace

template <class Scalar>
void MueLuBridge<Scalar>::validate(Teuchos::ParameterList parameters,
                                   const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  if (parameters.isParameter("parameterlist: syntax")) return;  // ML's syntax has no validator.
  parameters.remove("hierarchy label", false);
  parameters.remove("user data", false);
  if (!parameters.isSublist("Hierarchy")) parameters.get("verbosity", "none");
  const VerbosityGuard guard;
  try {
    const MueLu::ParameterListInterpreter<Scalar, Local, Global, Node> interpreter(parameters, comm);
  } catch (const std::exception& error) {
    throw std::invalid_argument(std::string("EPIC: MueLu refuses the sublist \"MueLu\": ") + error.what());
  }
}

template <class Scalar>
Teuchos::RCP<const tpetra::Operator<Scalar>> MueLuBridge<Scalar>::cycle(const MueLuInput<Scalar>& input) {
  const auto result = setUp(input);
  const auto hierarchy = result->GetHierarchy();
  const int here = factorsCoarsest<Scalar>(*hierarchy->GetLevel(hierarchy->GetNumLevels() - 1)) ? 1 : 0;
  int everywhere = 0;
  Teuchos::reduceAll(*input.matrix->getComm(), Teuchos::REDUCE_MIN, 1, &here, &everywhere);
  if (everywhere == 0) throw std::runtime_error("the coarsest level is singular.");
  return result;
}

template <class Scalar>
std::vector<MueLuLevel<Scalar>> MueLuBridge<Scalar>::levels(const MueLuInput<Scalar>& input) {
  const auto hierarchy = setUp(input)->GetHierarchy();
  std::vector<MueLuLevel<Scalar>> result(hierarchy->GetNumLevels());
  for (int i = 0; i < hierarchy->GetNumLevels(); ++i) {
    MueLu::Level& level = *hierarchy->GetLevel(i);
    result[i].a = matrixOf<Scalar>(level, "A");
    if (i > 0) result[i - 1].p = matrixOf<Scalar>(level, "P");
  }
  return result;
}

template <class Scalar>
bool MueLuBridge<Scalar>::canRebalance() {
#if defined(HAVE_MPI) && defined(HAVE_MUELU_ZOLTAN2)
  return true;
#else
  return false;
#endif
}

#define EPIC_INSTANTIATE(Scalar) template struct MueLuBridge<Scalar>;
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail::EPIC_NODE
