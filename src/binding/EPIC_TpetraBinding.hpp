// Recognises Tpetra's types at run time, so that the public headers need none of Tpetra's.
#pragma once

#include <any>
#include <memory>
#include <string>
#include <vector>

#include "../kernels/EPIC_BlockAlgebra.hpp"
#include "../precond/EPIC_PreconditionerControl.hpp"
#include "../precond/EPIC_PreconditionerSettings.hpp"

namespace epic::detail {

/// An RCP<const MV> and three RCP<const OP>, of the caller's types.
struct ErasedProblem {
  std::any model;
  std::any a;
  std::any m;
  std::any t;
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

  /// A VectorAlgebra<Scalar, MV>.
  static std::unique_ptr<BlockAlgebra<Scalar>> makeAlgebra(const ErasedProblem& problem, bool isOwnT);
};

}  // namespace epic::detail
