// Recognises Tpetra's types at run time, so that the public headers need none of Tpetra's.
#pragma once

#include <Teuchos_Comm.hpp>

#include <any>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/EPIC_BlockAlgebra.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"
#include "precond/EPIC_PreconditionerSettings.hpp"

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

/// The ranks of a problem in equal groups, of which each holds all of A and M. Rank g is the first of group
/// g.
class RankGroups {
 public:
  virtual ~RankGroups() = default;

  virtual const Teuchos::Comm<int>& allRanks() const = 0;
  virtual const Teuchos::Comm<int>& ownGroup() const = 0;
  virtual int count() const = 0;
  /// On the ranks of the own group.
  virtual const ErasedProblem& problem() const = 0;
  /// Collective over all. Copies an RCP<MV> that the group holds into one with the caller's rows.
  virtual void collect(int group, const std::any& vectors, const std::any& target) const = 0;
};

/// This class itself is for types that are not served, and gives nothing.
template <class Scalar>
class TpetraBinding {
 public:
  /// The one for the problem's types.
  static const TpetraBinding& of(const ErasedProblem& problem);

  virtual ~TpetraBinding() = default;

  /// Those who use Tpetra expect all that goes with it.
  void warnIfUnserved(const ErasedProblem& problem, std::vector<std::string>& warnings) const;

  virtual const Teuchos::Comm<int>* commOf(const ErasedProblem& /*problem*/) const { return nullptr; }
  virtual int threadsOfNode() const { return 1; }

  /// Both are an RCP<const MV>.
  virtual bool haveSameRows(const std::any& /*one*/, const std::any& /*other*/) const { return false; }
  /// M·A as an RCP<const OP>, if both are matrices.
  virtual std::any massTimesOperator(const ErasedProblem& /*problem*/) const { return {}; }

  /// `kept` is the last solve's, or empty. It is returned if it can serve, and freed first if not.
  virtual BuiltPreconditioner buildPreconditioner(const ErasedProblem& problem,
                                                  const PreconditionerSettings& settings,
                                                  const PreconditionerTarget& target,
                                                  BuiltPreconditioner&& kept,
                                                  std::vector<std::string>& warnings) const;

  /// Throws std::invalid_argument if there are constraints and the types are not served.
  virtual BuiltProjector buildProjector(const ErasedProblem& problem, const Teuchos::any& constraints) const;

  /// A VectorAlgebra<Scalar, MV>.
  virtual std::unique_ptr<BlockAlgebra<Scalar>> makeAlgebra(const ErasedProblem& /*problem*/,
                                                            bool /*isOwnT*/) const {
    return nullptr;
  }

  /// Collective. Null unless A and M are plain matrices.
  virtual std::unique_ptr<RankGroups> makeGroups(const ErasedProblem& /*problem*/, int /*count*/) const {
    return nullptr;
  }

  /// Throws std::invalid_argument unless the types and the rows suit a real form.
  virtual void requireRealForm(const ErasedProblem& problem) const;
  /// After that, a VectorAlgebra<std::complex<double>, MV>.
  virtual std::unique_ptr<BlockAlgebra<std::complex<double>>> makeComplexAlgebra(
      const ErasedProblem& /*problem*/, bool /*isOwnT*/) const {
    return nullptr;
  }
};

}  // namespace epic::detail
