#include "EPIC_NodeBinding.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "../kernels/EPIC_TpetraAlgebra.hpp"
#include "../precond/EPIC_AutomaticPreconditioner.hpp"
#include "../precond/EPIC_Projector.hpp"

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

  BuiltPreconditioner buildPreconditioner(const ErasedProblem& problem,
                                          const PreconditionerSettings& settings,
                                          const PreconditionerTarget& target,
                                          std::vector<std::string>& warnings) const override {
    const auto built = makeAutomaticPreconditioner<Scalar>(
        operatorIn(problem, Operand::A), operatorIn(problem, Operand::M), settings, target, warnings);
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
