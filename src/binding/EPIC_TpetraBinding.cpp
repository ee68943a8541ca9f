#include "EPIC_TpetraBinding.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "../kernels/EPIC_TpetraAlgebra.hpp"
#include "../precond/EPIC_AutomaticPreconditioner.hpp"
#include "../precond/EPIC_Projector.hpp"
#include "../support/EPIC_TrilinosVersion.hpp"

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
         problem.operands.front().type() == typeid(OperatorPointer<Scalar>);
}

template <class Scalar>
OperatorPointer<Scalar> operatorIn(const ErasedProblem& problem, Operand operand) {
  return std::any_cast<OperatorPointer<Scalar>>(problem.operands[static_cast<int>(operand)]);
}

}  // namespace

template <class Scalar>
BuiltPreconditioner TpetraBinding<Scalar>::buildPreconditioner(const ErasedProblem& problem,
                                                               const PreconditionerSettings& settings,
                                                               const PreconditionerTarget& target,
                                                               std::vector<std::string>& warnings) {
  if constexpr (tpetraHas<Scalar>) {
    if (isTpetra<Scalar>(problem)) {
      const auto built = makeAutomaticPreconditioner<Scalar>(operatorIn<Scalar>(problem, Operand::A),
                                                             operatorIn<Scalar>(problem, Operand::M),
                                                             settings, target, warnings);
      if (built.is_null()) return {};
      return {OperatorPointer<Scalar>(built), built.get()};
    }
  }
  if (settings.type != PreconditionerType::Automatic && settings.type != PreconditionerType::None &&
      !target.isDeferred) {
    warnings.push_back("There is no preconditioner: " + toString(settings.type) +
                       " needs Tpetra with its default ordinals and node.");
  }
  return {};
}

template <class Scalar>
BuiltProjector TpetraBinding<Scalar>::buildProjector([[maybe_unused]] const ErasedProblem& problem,
                                                     const Teuchos::any& constraints) {
  if constexpr (tpetraHas<Scalar>) {
    if (isTpetra<Scalar>(problem)) {
      const Projector<Scalar> built = makeProjector<Scalar>(
          operatorIn<Scalar>(problem, Operand::A), operatorIn<Scalar>(problem, Operand::M), constraints);
      const auto addMultipliers = [add = built.addMultipliers](const std::any& vectors, const auto& values) {
        if (add) add(*std::any_cast<Teuchos::RCP<Tpetra::MultiVector<Scalar>>>(vectors), values);
      };
      return {built.ofVectors, built.ofResiduals, built.removesNullSpace, built.removedNullModes,
              addMultipliers};
    }
  }
  if (hasValue(constraints)) {
    throw std::invalid_argument(
        "EPIC: \"Sparse Constraints\" need Tpetra with its default ordinals and node.");
  }
  return {};
}

template <class Scalar>
std::unique_ptr<BlockAlgebra<Scalar>> TpetraBinding<Scalar>::makeAlgebra(
    [[maybe_unused]] const ErasedProblem& problem, [[maybe_unused]] bool isOwnT) {
  if constexpr (tpetraHas<Scalar>) {
    if (isTpetra<Scalar>(problem)) {
      TpetraOperands<Scalar> operands;
      for (int k = 0; k < operandCount; ++k)
        operands[k] = operatorIn<Scalar>(problem, static_cast<Operand>(k));
      return makeTpetraAlgebra<Scalar>(std::any_cast<VectorPointer<Scalar>>(problem.model)->getMap(),
                                       operands, isOwnT);
    }
  }
  return nullptr;
}

EPIC_INSTANTIATE_CLASS(TpetraBinding);

}  // namespace epic::detail
