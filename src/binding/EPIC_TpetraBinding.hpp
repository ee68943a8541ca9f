// Recognises Tpetra's types at run time, so that the public headers need none of Tpetra's.
#pragma once

#include <any>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "../kernels/EPIC_BlockAlgebra.hpp"
#include "../precond/EPIC_PreconditionerControl.hpp"
#include "../precond/EPIC_PreconditionerSettings.hpp"

namespace epic::detail {

/// An RCP<const MV>, and an RCP<const OP> for each Operand, of the caller's types.
struct ErasedProblem {
  std::any model;
  std::array<std::any, operandCount> operands;
};

/// See Projector.
struct BuiltProjector {
  /// Each an RCP<const OP>, or empty.
  std::any ofVectors;
  std::any ofResiduals;
  bool removesNullSpace = false;
  std::optional<long long> removedNullModes = 0;
  /// Takes an RCP<MV>.
  std::function<void(const std::any&, const std::vector<double>&)> addMultipliers;
};

struct BuiltPreconditioner {
  /// An RCP<const OP>, which owns the control; empty if there is no T.
  std::any op;
  PreconditionerControl* control = nullptr;
};

/// Each gives nothing unless the types are Tpetra's, with its default ordinals and node.
template <class Scalar>
class TpetraBinding {
 public:
  static BuiltPreconditioner buildPreconditioner(const ErasedProblem& problem,
                                                 const PreconditionerSettings& settings,
                                                 const PreconditionerTarget& target,
                                                 std::vector<std::string>& warnings);

  /// Throws std::invalid_argument if there are constraints and the types are others.
  static BuiltProjector buildProjector(const ErasedProblem& problem, const Teuchos::any& constraints);

  /// A VectorAlgebra<Scalar, MV>.
  static std::unique_ptr<BlockAlgebra<Scalar>> makeAlgebra(const ErasedProblem& problem, bool isOwnT);
};

}  // namespace epic::detail
