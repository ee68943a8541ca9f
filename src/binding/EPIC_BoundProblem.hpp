// An Anasazi::Eigenproblem joined to the solver: its algebra, its T and the engine on them.
#pragma once

#include <AnasaziEigenproblem.hpp>
#include <AnasaziLOBPCG.hpp>

#include <memory>
#include <stdexcept>
#include <utility>

#include "../kernels/EPIC_TraitsAlgebra.hpp"
#include "../solver/EPIC_Engine.hpp"
#include "../solver/EPIC_Failure.hpp"
#include "EPIC_TpetraBinding.hpp"

namespace epic::detail {

template <class Scalar>
inline constexpr bool isSinglePrecision = std::is_same_v<Real<Scalar>, float>;

template <class Scalar, class MV, class OP>
void requireSolvable(const Teuchos::RCP<Anasazi::Eigenproblem<Scalar, MV, OP>>& problem) {
  const auto require = [](bool holds, const char* complaint) {
    if (!holds) throw std::invalid_argument(std::string("EPIC: ") + complaint);
  };
  require(!problem.is_null(), "the eigenproblem is null.");
  require(problem->isProblemSet(), "the eigenproblem is not set; call setProblem() and check its result.");
  require(problem->isHermitian(), "the eigenproblem is not marked Hermitian; call setHermitian(true).");
  require(!problem->getInitVec().is_null(), "the eigenproblem has no initial vector.");
  require(!problem->getOperator().is_null(), "the eigenproblem has no operator.");
  require(problem->getNEV() > 0, "the number of eigenpairs must be at least 1.");
}

/// The entry of that type, or null if there is none.
template <class Object>
Teuchos::RCP<Object> readObject(Teuchos::ParameterList& list, const std::string& key) {
  if (!list.isParameter(key)) return Teuchos::null;
  if (!list.isType<Teuchos::RCP<Object>>(key)) ParameterReader(solverParameters(), list).rejectType(key);
  return list.get<Teuchos::RCP<Object>>(key);
}

template <class Scalar, class MV, class OP>
class BoundProblem {
 public:
  using Vectors = Teuchos::RCP<const MV>;

  /// Builds T into `automatic` if the problem has none and that is empty. Adds to `warnings`.
  BoundProblem(const Anasazi::Eigenproblem<Scalar, MV, OP>& problem, const Settings& settings, int nev,
               const Teuchos::Array<Vectors>& constraints, BuiltPreconditioner& automatic,
               std::vector<std::string>& warnings)
      : model_(problem.getInitVec()) {
    if (const auto rows = MVT::GetGlobalLength(*model_); nev > rows) {
      throw std::invalid_argument(
          sentence("EPIC: ", nev, " eigenpairs were asked for, but the problem has order ", rows, "."));
    }
    const Teuchos::RCP<const OP> a = problem.getOperator();
    const Teuchos::RCP<const OP> m = problem.getM();
    Teuchos::RCP<const OP> t = problem.getPrec();
    if (!t.is_null()) {
      automatic = {};
    } else if (automatic.control == nullptr) {
      automatic = TpetraBinding<Scalar>::buildPreconditioner({model_, a, m, t}, settings.preconditioner,
                                                             {toString(settings.which), nev}, warnings);
    }
    if (automatic.control != nullptr) t = std::any_cast<Teuchos::RCP<const OP>>(automatic.op);

    if (settings.tunedKernels)
      algebra_ = TpetraBinding<Scalar>::makeAlgebra({model_, a, m, t}, automatic.control != nullptr);
    if (!algebra_) {
      algebra_ = std::make_unique<TraitsAlgebra<Scalar, MV, OP>>(model_, std::array{a, m, t});
    }
    std::vector<VectorSource> sources;
    for (const Vectors& vectors : constraints) sources.push_back(source(vectors));
    engine_ =
        std::make_unique<Engine<Scalar>>(*algebra_, automatic.control, settings, nev, std::move(sources));
  }

  Engine<Scalar>& engine() const { return *engine_; }

  VectorSource source(const Vectors& vectors) const {
    if (vectors.is_null()) return {};
    if (MVT::GetGlobalLength(*vectors) != algebra_->globalRows()) {
      throw std::invalid_argument(sentence("EPIC: initial or auxiliary vectors have ",
                                           MVT::GetGlobalLength(*vectors), " rows, but the problem has ",
                                           algebra_->globalRows(), "."));
    }
    return {MVT::GetNumberVecs(*vectors), [algebra = &vectorAlgebra(), vectors](int first, Columns to) {
              algebra->load(*vectors, first, to);
            }};
  }

  /// New vectors, or null if there are none.
  Teuchos::RCP<MV> ritzVectors(const std::vector<int>& pairs) const {
    if (pairs.empty()) return Teuchos::null;
    Teuchos::RCP<MV> vectors = MVT::Clone(*model_, static_cast<int>(pairs.size()));
    engine_->withRitzVectors(pairs, [&](Columns columns) { vectorAlgebra().store(columns, *vectors); });
    return vectors;
  }

  Teuchos::RCP<MV> leadingRitzVectors(int count) const {
    std::vector<int> pairs(count);
    std::iota(pairs.begin(), pairs.end(), 0);
    return ritzVectors(pairs);
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;

  VectorAlgebra<Scalar, MV>& vectorAlgebra() const {
    return static_cast<VectorAlgebra<Scalar, MV>&>(*algebra_);
  }

  Vectors model_;
  std::unique_ptr<BlockAlgebra<Scalar>> algebra_;
  std::unique_ptr<Engine<Scalar>> engine_;
};

}  // namespace epic::detail
