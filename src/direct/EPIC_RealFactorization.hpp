// Factorization for real matrices in double precision, to which every other scalar is brought.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "EPIC_BackEnd.hpp"
#include "EPIC_Factor.hpp"
#include "EPIC_Factorization.hpp"
#include "direct/symbolic/EPIC_EliminationTree.hpp"
#include "direct/symbolic/EPIC_Supernodes.hpp"

namespace epic::detail {

/// The calls are those of Factorization, but throw std::bad_alloc, on all ranks, when memory runs out.
class RealFactorization {
 public:
  /// Each row and column of the numbering stands for `parts` consecutive ones.
  RealFactorization(const RowNumbering& numbering, int ownRows, int parts);

  const Ranks& ranks() const { return ranks_; }
  const std::optional<FactorSize>& size() const { return size_; }

  void analyse(const CsrPattern& pattern);
  FactorOutcome factor(const CsrPattern& pattern, const double* values, const FactorRequest& request);
  void solve(int columns, const double* b, std::size_t strideOfB, double* x, std::size_t strideOfX);
  void release() { factor_.reset(); }

 private:
  struct Analysis {
    NodeGraph graph;
    EliminationTree tree;
    TreeSplit split;
  };

  FactorOutcome factorDefinite(ScaledRows& matrix, const FactorRequest& request);
  FactorOutcome factorIndefinite(ScaledRows& matrix, const FactorRequest& request);
  MadeFactor make(BackEnd backEnd, const ScaledRows& matrix, FactorKind kind);
  const Supernodes& supernodes();
  void keep(MadeFactor& made, ScaledRows& matrix);

  Ranks ranks_;
  /// The rows that stand for one unknown.
  int parts_;
  std::vector<int> globalColumns_;
  std::optional<FactorSize> size_;
  /// On the root: the unknown that is eliminated k-th, and what supernodes are made from, until they are.
  std::vector<int> order_;
  Analysis analysis_;
  /// On all ranks, once the multifrontal factorisation has needed them.
  std::optional<Supernodes> supernodes_;

  std::unique_ptr<Factor> factor_;
  std::vector<double> scale_;
};

}  // namespace epic::detail
