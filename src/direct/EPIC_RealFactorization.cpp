#include "EPIC_RealFactorization.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "EPIC_FactorCheck.hpp"
#include "EPIC_Mumps.hpp"
#include "direct/numeric/EPIC_Multifrontal.hpp"
#include "direct/ordering/EPIC_Ordering.hpp"
#include "direct/ordering/EPIC_WholePattern.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail {
namespace {

using Purpose = FactorRequest::Purpose;
using Status = FactorOutcome::Status;

FactorOutcome failure(Status status, std::string cause) {
  return {status, std::move(cause), {}, false};
}

bool isConsecutive(const RowNumbering& numbering, const Ranks& ranks, int parts) {
  const std::vector<long long>& columns = numbering.globalColumns;
  const std::size_t rows = ranks.ownRows() / parts;
  if (columns.size() < rows) return false;
  for (std::size_t row = 0; row < rows; ++row) {
    if (static_cast<std::size_t>(columns[row]) != ranks.firstRow() / parts + row) return false;
  }
  return std::all_of(columns.begin(), columns.end(), [&](long long column) {
    return static_cast<std::size_t>(column) < ranks.allRows() / parts;
  });
}

}  // namespace

RealFactorization::RealFactorization(const RowNumbering& numbering, int ownRows, int parts)
    : ranks_(numbering.comm, static_cast<std::size_t>(ownRows) * parts),
      parts_(numbering.isRealForm ? 2 : parts) {
  if (ranks_.allRows() >= static_cast<std::size_t>(std::numeric_limits<int>::max())) throw std::bad_alloc();
  if (!ranks_.all(isConsecutive(numbering, ranks_, parts))) {
    throw std::invalid_argument(
        "EPIC: the direct solver needs rows that are numbered consecutively from zero.");
  }
  ranks_.together([&] {
    for (const long long column : numbering.globalColumns) {
      for (int part = 0; part < parts; ++part)
        globalColumns_.push_back(static_cast<int>(column * parts + part));
    }
  });
}

void RealFactorization::analyse(const CsrPattern& pattern) {
  Analysis made;
  {
    const WholePattern whole(ranks_, pattern, globalColumns_.data());
    ranks_.together([&] { made.graph = nodeGraph(whole.get(), parts_); });
  }
  stopIfAsked(ranks_.comm());
  made.tree = chooseOrdering(made.graph, ranks_);
  ranks_.together([&] {
    made.split = splitTree(made.graph, made.tree, ranks_.size());
    order_ = orderOfUnknowns(made.graph, made.tree.order);
  });
  size_ = made.tree.size;
  size_->largestShare = made.split.largestShare;
  size_->parts = parts_;
  ranks_.broadcast(&*size_, 1);
  if (chooseBackEnd(*size_, ranks_.size()) == BackEnd::Multifrontal) analysis_ = std::move(made);
}

FactorOutcome RealFactorization::factor(const CsrPattern& pattern, const double* values,
                                        const FactorRequest& request) {
  if (request.purpose != Purpose::Definite && !canRunMumps()) {
    return failure(Status::Unsupported, "an indefinite matrix needs MUMPS, and MPI running for it.");
  }
  if (ranks_.allRows() == 0) return {Status::Done, "", 0, false};
  ScaledRows matrix{&pattern, values, globalColumns_.data(), request.addedDiagonal, {}};
  return request.purpose == Purpose::Definite ? factorDefinite(matrix, request)
                                              : factorIndefinite(matrix, request);
}

FactorOutcome RealFactorization::factorDefinite(ScaledRows& matrix, const FactorRequest& request) {
  MadeFactor made;
  if (scaleToUnitDiagonal(ranks_, matrix)) {
    made = make(chooseBackEnd(*size_, ranks_.size()), matrix, {true, request.single, request.leastPivot});
  }
  if (!made.factor) return failure(Status::NotDefinite, "the matrix is not positive definite.");
  keep(made, matrix);
  return {Status::Done, "", {}, request.single};
}

FactorOutcome RealFactorization::factorIndefinite(ScaledRows& matrix, const FactorRequest& request) {
  if (!equilibrate(ranks_, matrix))
    return failure(Status::Singular, "a row of the matrix is zero or not finite.");
  // From the fastest way to the surest, until one passes its check.
  const BackEnd preferred = chooseBackEnd(*size_, ranks_.size());
  std::vector<std::pair<BackEnd, bool>> ways;
  if (request.single && request.purpose != Purpose::Count) ways.emplace_back(preferred, true);
  ways.emplace_back(preferred, false);
  if (preferred != BackEnd::Mumps) ways.emplace_back(BackEnd::Mumps, false);

  for (const auto& [backEnd, single] : ways) {
    MadeFactor made = make(backEnd, matrix, {false, single, 0});
    if (!made.factor) continue;
    const FactorCheck check = checkFactor(ranks_, matrix, *made.factor);
    if (!check.isSound() || (backEnd == BackEnd::Multifrontal && !single && !check.isStable())) continue;
    if (request.purpose != Purpose::Count) keep(made, matrix);
    return {Status::Done, "", single ? std::nullopt : std::optional(made.negativePivots), single};
  }
  return failure(Status::Singular, "the matrix is singular to rounding.");
}

MadeFactor RealFactorization::make(BackEnd backEnd, const ScaledRows& matrix, FactorKind kind) {
  kind.isComplex = parts_ == 2;
  stopIfAsked(ranks_.comm());
  if (backEnd == BackEnd::Multifrontal) return factorByFronts(ranks_, matrix, supernodes(), kind);
  return factorWithMumps(ranks_, matrix, order_, kind);
}

const Supernodes& RealFactorization::supernodes() {
  if (supernodes_) return *supernodes_;
  Supernodes shape;
  ranks_.together([&] { shape = findSupernodes(analysis_.graph, analysis_.tree, analysis_.split); });
  ranks_.broadcast(shape.order);
  ranks_.broadcast(shape.position);
  ranks_.broadcast(shape.nodes);
  ranks_.broadcast(shape.rows);
  analysis_ = {};
  return supernodes_.emplace(std::move(shape));
}

void RealFactorization::keep(MadeFactor& made, ScaledRows& matrix) {
  factor_ = std::move(made.factor);
  scale_ = std::move(matrix.scale);
}

void RealFactorization::solve(int columns, const double* b, std::size_t strideOfB, double* x,
                              std::size_t strideOfX) {
  if (ranks_.allRows() == 0) return;
  if (!factor_) throw std::logic_error("EPIC: a solve was asked of a matrix that has no factor.");
  for (int first = 0; first < columns; first += widestSolve) {
    factor_->solve({std::min(widestSolve, columns - first), b + first * strideOfB, strideOfB,
                    x + first * strideOfX, strideOfX, scale_.data() + ranks_.firstRow()});
  }
}

}  // namespace epic::detail
