#include "EPIC_NodeBinding.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "EPIC_TpetraGroups.hpp"
#include "kernels/tpetra/EPIC_LocalMatrix.hpp"
#include "kernels/tpetra/EPIC_TpetraAlgebra.hpp"
#include "precond/EPIC_AutomaticPreconditioner.hpp"
#include "precond/factor/EPIC_Projector.hpp"
#include "precond/matrix/EPIC_MatrixProduct.hpp"
#include "precond/matrix/EPIC_TpetraRows.hpp"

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
    return algebraIn<Scalar>(problem, isOwnT);
  }

  std::unique_ptr<RankGroups> makeGroups(const ErasedProblem& problem, int count) const override {
    const auto entriesOf = [&](Operand operand) -> MatrixPointer<Scalar> {
      return Teuchos::rcp(plainMatrix(operatorIn(problem, operand).get(), *mapOf(problem)), false);
    };
    const MatrixPointer<Scalar> a = entriesOf(Operand::A);
    const MatrixPointer<Scalar> m = entriesOf(Operand::M);
    if (!a || (!m && operatorIn(problem, Operand::M))) return nullptr;
    return std::make_unique<TpetraGroups<Scalar>>(a, m, count);
  }

  void requireRealForm(const ErasedProblem& problem) const override {
    if (!std::is_same_v<Scalar, double>) TpetraBinding<Scalar>::requireRealForm(problem);
    if (!holdsOnAllRanks(*mapOf(problem), localSize(*mapOf(problem)) % 2 == 0))
      throw std::invalid_argument("EPIC: \"Real Form\" needs an even number of rows on each rank.");
  }

  std::unique_ptr<BlockAlgebra<std::complex<double>>> makeComplexAlgebra(const ErasedProblem& problem,
                                                                         bool isOwnT) const override {
    if constexpr (std::is_same_v<Scalar, double>) return algebraIn<std::complex<double>>(problem, isOwnT);
    return nullptr;
  }

 private:
  using OperatorPointer = Teuchos::RCP<const tpetra::Operator<Scalar>>;
  using VectorPointer = Teuchos::RCP<const tpetra::MultiVector<Scalar>>;

  template <class Arithmetic>
  static std::unique_ptr<BlockAlgebra<Arithmetic>> algebraIn(const ErasedProblem& problem, bool isOwnT) {
    TpetraOperands<Scalar> operands;
    for (int k = 0; k < operandCount; ++k) operands[k] = operatorIn(problem, static_cast<Operand>(k));
    if (const auto moved = isOwnT ? movedPencil(operands, *mapOf(problem)) : std::nullopt) {
      auto algebra = makeTpetraAlgebra<Arithmetic, Scalar>(moved->map, moved->operands, isOwnT, moved->rows);
      // The complaint must name the caller's own row.
      if (algebra->massDefect().empty()) return algebra;
    }
    return makeTpetraAlgebra<Arithmetic, Scalar>(mapOf(problem), operands, isOwnT);
  }

  /// Where T has moved the rows, the whole solve follows, unless an operand cannot.
  static std::optional<MovedPencil<Scalar>> movedPencil(const TpetraOperands<Scalar>& operands,
                                                        const tpetra::Map& rows) {
    const auto of = [&](Operand operand) { return operands[static_cast<int>(operand)].get(); };
    auto moved = dynamic_cast<const AutomaticPreconditioner<Scalar>&>(*of(Operand::T)).movedPencil();
    const auto isPlain = [&](Operand operand) { return !of(operand) || plainMatrix(of(operand), rows); };
    const bool follows = moved && !of(Operand::Projector) && isPlain(Operand::A) && isPlain(Operand::M);
    return follows ? moved : std::nullopt;
  }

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
