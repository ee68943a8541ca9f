#include "EPIC_TpetraBinding.hpp"

#include <Teuchos_TypeNameTraits.hpp>

#include <stdexcept>

#include "EPIC_NodeBinding.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail {

template <class Scalar>
const TpetraBinding<Scalar>& TpetraBinding<Scalar>::of(const ErasedProblem& problem) {
  const TpetraBinding* binding = default_node::bindingFor<Scalar>(problem);
#ifdef EPIC_HAVE_OPENMP_NODE
  if (binding == nullptr) binding = openmp_node::bindingFor<Scalar>(problem);
#endif
#ifdef EPIC_HAVE_THREADS_NODE
  if (binding == nullptr) binding = threads_node::bindingFor<Scalar>(problem);
#endif
#ifdef EPIC_HAVE_SERIAL_NODE
  if (binding == nullptr) binding = serial_node::bindingFor<Scalar>(problem);
#endif
  static const TpetraBinding none;
  return binding != nullptr ? *binding : none;
}

template <class Scalar>
void TpetraBinding<Scalar>::warnIfUnserved(const ErasedProblem& problem,
                                           std::vector<std::string>& warnings) const {
  const std::string vectors = Teuchos::demangleName(problem.model.type().name());
  if (commOf(problem) != nullptr || vectors.rfind("Teuchos::RCP<Tpetra::MultiVector<", 0) != 0) return;
  warnings.push_back(
      "The automatic preconditioner and the tuned kernels are off. They need a Tpetra::Operator and a "
      "Tpetra::MultiVector of types that this Tpetra instantiates, but these are " +
      Teuchos::demangleName(problem.operands.front().type().name()) + " and " + vectors + ".");
}

template <class Scalar>
BuiltPreconditioner TpetraBinding<Scalar>::buildPreconditioner(const ErasedProblem& /*problem*/,
                                                               const PreconditionerSettings& settings,
                                                               const PreconditionerTarget& target,
                                                               BuiltPreconditioner&& /*kept*/,
                                                               std::vector<std::string>& warnings) const {
  if (settings.type != PreconditionerType::Automatic && settings.type != PreconditionerType::None &&
      !target.isDeferred) {
    warnings.push_back("There is no preconditioner: " + toString(settings.type) +
                       " needs Tpetra, with types that it instantiates.");
  }
  return {};
}

template <class Scalar>
BuiltProjector TpetraBinding<Scalar>::buildProjector(const ErasedProblem& /*problem*/,
                                                     const Teuchos::any& constraints) const {
  if (hasValue(constraints)) {
    throw std::invalid_argument("EPIC: \"Sparse Constraints\" need Tpetra, with types that it instantiates.");
  }
  return {};
}

template <class Scalar>
void TpetraBinding<Scalar>::requireRealForm(const ErasedProblem& /*problem*/) const {
  throw std::invalid_argument("EPIC: \"Real Form\" needs Tpetra's vectors and operators of double.");
}

EPIC_INSTANTIATE_CLASS(TpetraBinding);

}  // namespace epic::detail
