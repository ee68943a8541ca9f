#include "EPIC_TpetraBinding.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "../kernels/EPIC_TpetraAlgebra.hpp"
#include "../precond/EPIC_AutomaticPreconditioner.hpp"

namespace epic::detail {
namespace {

template <class Scalar>
constexpr bool tpetraHas = false;
#ifdef HAVE_TPETRA_INST_FLOAT
template <>
constexpr bool tpetraHas<float> = true;
#endif
#ifdef HAVE_TPETRA_INST_DOUBLE
template <>
constexpr bool tpetraHas<double> = true;
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_FLOAT
template <>
constexpr bool tpetraHas<std::complex<float>> = true;
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template <>
constexpr bool tpetraHas<std::complex<double>> = true;
#endif

template <class Scalar>
using OperatorPointer = Teuchos::RCP<const Tpetra::Operator<Scalar>>;
template <class Scalar>
using VectorPointer = Teuchos::RCP<const Tpetra::MultiVector<Scalar>>;

template <class Scalar>
bool isTpetra(const ErasedProblem& problem) {
  return problem.model.type() == typeid(VectorPointer<Scalar>) &&
         problem.a.type() == typeid(OperatorPointer<Scalar>);
}

template <class Scalar>
OperatorPointer<Scalar> operatorIn(const std::any& erased) {
  return std::any_cast<OperatorPointer<Scalar>>(erased);
}

}  // namespace

template <class Scalar>
BuiltPreconditioner TpetraBinding<Scalar>::buildPreconditioner(const ErasedProblem& problem,
                                                               const PreconditionerSettings& settings,
                                                               const PreconditionerTarget& target,
                                                               std::vector<std::string>& warnings) {
  if constexpr (tpetraHas<Scalar>) {
    if (isTpetra<Scalar>(problem)) {
      const auto built = makeAutomaticPreconditioner<Scalar>(
          operatorIn<Scalar>(problem.a), operatorIn<Scalar>(problem.m), settings, target, warnings);
      if (built.is_null()) return {};
      return {OperatorPointer<Scalar>(built), built.get()};
    }
  }
  if (settings.type != PreconditionerType::Automatic && settings.type != PreconditionerType::None) {
    warnings.push_back("There is no preconditioner: " + toString(settings.type) +
                       " needs Tpetra with its default ordinals and node.");
  }
  return {};
}

template <class Scalar>
std::unique_ptr<BlockAlgebra<Scalar>> TpetraBinding<Scalar>::makeAlgebra(
    [[maybe_unused]] const ErasedProblem& problem, [[maybe_unused]] bool isOwnT) {
  if constexpr (tpetraHas<Scalar>) {
    if (isTpetra<Scalar>(problem)) {
      return makeTpetraAlgebra<Scalar>(std::any_cast<VectorPointer<Scalar>>(problem.model)->getMap(),
                                       operatorIn<Scalar>(problem.a), operatorIn<Scalar>(problem.m),
                                       operatorIn<Scalar>(problem.t), isOwnT);
    }
  }
  return nullptr;
}

EPIC_INSTANTIATE_CLASS(TpetraBinding);

}  // namespace epic::detail
