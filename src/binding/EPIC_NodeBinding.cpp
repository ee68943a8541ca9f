#include "EPIC_NodeBinding.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "kernels/tpetra/EPIC_TpetraAlgebra.hpp"
#include "precond/EPIC_AutomaticPreconditioner.hpp"
#include "precond/factor/EPIC_Projector.hpp"
#include "precond/matrix/EPIC_MatrixProduct.hpp"

namespace epic::detail::EPIC_NODE {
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
class NodeBinding final : public TpetraBinding<Scalar> {
 public:
  static bool serves(const ErasedProblem& problem) {
    return problem.model.type() == typeid(VectorPointer) &&
           problem.operands.front().type() == typeid(OperatorPointer);
  }

  const Teuchos::Comm<int>* commOf(const ErasedProblem& problem) const override {
    return mapOf(problem)->getComm().get();
  }

  int threadsOfNode() const override { return HostExecutionSpace().concurrency(); }

  bool haveSameRows(const std::any& one, const std::any& other) const override {
    return std::any_cast<VectorPointer>(one)->getMap()->isSameAs(
        *std::any_cast<VectorPointer>(other)->getMap());
  }

  std::any massTimesOperator(const ErasedProblem& problem) const override {
    const OperatorPointer product =
        productIfMatrices<Scalar>(operatorIn(problem, Operand::M), operatorIn(problem, Operand::A));
    return product.is_null() ? std::any() : product;
  }

  BuiltPreconditioner buildPreconditioner(const ErasedProblem& problem,
                                          const PreconditionerSettings& settings,
                                          const PreconditionerTarget& target, BuiltPreconditioner&& kept,
                                          std::vector<std::string>& warnings) const override {
    Teuchos::RCP<AutomaticPreconditioner<Scalar>> built;
    if (kept.control != nullptr) {
      built = Teuchos::rcp_const_cast<AutomaticPreconditioner<Scalar>>(
          Teuchos::rcp_dynamic_cast<const AutomaticPreconditioner<Scalar>>(
              std::any_cast<OperatorPointer>(std::exchange(kept, {}).op)));
    }
    built =
        makeAutomaticPreconditioner<Scalar>(operatorIn(problem, Operand::A), operatorIn(problem, Operand::M),
                                            settings, target, warnings, std::exchange(built, Teuchos::null));
    if (built.is_null()) return {};
    return {OperatorPointer(built), built.get()};
  }

  BuiltProjector buildProjector(const ErasedProblem& problem,
                                const Teuchos::any& constraints) const override {
    const Projector<Scalar> built =
        makeProjector<Scalar>(operatorIn(problem, Operand::A), operatorIn(problem, Operand::M), constraints);
    const auto addMultipliers = [add = built.addMultipliers](const std::any& vectors, const auto& values) {
      if (add) add(*std::any_cast<Teuchos::RCP<tpetra::MultiVector<Scalar>>>(vectors), values);
    };
    return {built.ofVectors, built.ofResiduals, built.removesNullSpace, built.removedNullModes,
            addMultipliers};
  }

  std::unique_ptr<BlockAlgebra<Scalar>> makeAlgebra(const ErasedProblem& problem,
                                                    bool isOwnT) const override {
    TpetraOperands<Scalar> operands;
    for (int k = 0; k < operandCount; ++k) operands[k] = operatorIn(problem, static_cast<Operand>(k));
    return makeTpetraAlgebra<Scalar>(mapOf(problem), operands, isOwnT);
  }

 private:
  using OperatorPointer = Teuchos::RCP<const tpetra::Operator<Scalar>>;
  using VectorPointer = Teuchos::RCP<const tpetra::MultiVector<Scalar>>;

  static Teuchos::RCP<const tpetra::Map> mapOf(const ErasedProblem& problem) {
    return std::any_cast<VectorPointer>(problem.model)->getMap();
  }

  static OperatorPointer operatorIn(const ErasedProblem& problem, Operand operand) {
    return std::any_cast<OperatorPointer>(problem.operands[static_cast<int>(operand)]);
  }
};

}  // namespace

template <class Scalar>
const TpetraBinding<Scalar>* bindingFor([[maybe_unused]] const ErasedProblem& problem) {
  if constexpr (tpetraHas<Scalar>) {
    static const NodeBinding<Scalar> binding;
    if (NodeBinding<Scalar>::serves(problem)) return &binding;
  }
  return nullptr;
}

template const TpetraBinding<float>* bindingFor(const ErasedProblem&);
template const TpetraBinding<double>* bindingFor(const ErasedProblem&);
template const TpetraBinding<std::complex<float>>* bindingFor(const ErasedProblem&);
template const TpetraBinding<std::complex<double>>* bindingFor(const ErasedProblem&);

}  // namespace epic::detail::EPIC_NODE
