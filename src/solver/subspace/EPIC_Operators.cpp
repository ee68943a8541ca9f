#include "EPIC_Operators.hpp"

#include <Teuchos_TimeMonitor.hpp>

#include <exception>
#include <utility>

#include "support/EPIC_FailureWatch.hpp"

namespace epic::detail {

template <class Scalar>
Operators<Scalar>::Operators(BlockAlgebra<Scalar>& algebra, int seed, bool massIsInnerProduct)
    : algebra_(algebra),
      timers_{Teuchos::TimeMonitor::getNewTimer("Anasazi: EPIC::Operation Op*x"),
              Teuchos::TimeMonitor::getNewTimer("Anasazi: EPIC::Operation M*x"),
              Teuchos::TimeMonitor::getNewTimer("Anasazi: EPIC::Operation Prec*x")},
      nextSeed_(static_cast<std::uint64_t>(seed) << 32U),
      massIsInnerProduct_(massIsInnerProduct && algebra.has(Operand::M)) {}

template <class Scalar>
void Operators<Scalar>::reportUsage(Anasazi::EPICReport& report) const {
  report.preconditionerApplications = usage(Operand::T).columns;
  report.operatorApplications = usage(Operand::A).columns;
  report.massApplications = usage(Operand::M).columns;
  report.preconditionerSeconds = usage(Operand::T).seconds;
  report.operatorSeconds = usage(Operand::A).seconds + usage(Operand::M).seconds;
}

template <class Scalar>
void Operators<Scalar>::apply(Operand operand, Columns source, Columns target) {
  Usage& usage = usage_[index(operand)];
  if (has(operand) || operand == Operand::T) usage.columns += source.count;
  if (!has(operand)) {
    algebra_.copy(source, target);
    // In the place of T, the weights squared take a residual to the scale of a vector.
    for (int pass = 0; pass < 2 && operand == Operand::T; ++pass) scaleRows(RowWeight::Residual, target);
    return;
  }
  const Teuchos::TimeMonitor monitor(*timers_[index(operand)]);
  const double start = Teuchos::Time::wallTime();
  if (!algebra_.isForeign(operand)) {
    algebra_.apply(operand, source, target);
  } else if (operand == Operand::T) {
    precondition(source, target);
  } else {
    together(operand == Operand::A ? "the operator A" : "the operator M",
             [&] { algebra_.apply(operand, source, target); });
  }
  usage.seconds += Teuchos::Time::wallTime() - start;
}

template <class Scalar>
void Operators<Scalar>::project(Operand projector, Columns target, Columns scratch) {
  if (!has(projector)) return;
  algebra_.apply(projector, target, scratch);
  algebra_.copy(scratch, target);
}

// MueLu's Chebyshev smoother throws when the block width changes, and it may hide inside any operator.
// Single columns always work. A fault of another kind is thrown again by the first of them.
template <class Scalar>
void Operators<Scalar>::precondition(Columns source, Columns target) {
  const char* task = "the preconditioner";
  if (preconditionsBlocks_ && source.count > 1) {
    const bool isNewWidth = std::exchange(lastBlockWidth_, source.count) != source.count;
    const std::exception_ptr failure = attempt(task, [&] { algebra_.apply(Operand::T, source, target); });
    if (!failure) return;
    try {
      std::rethrow_exception(failure);
    } catch (const std::exception&) {
      if (!isNewWidth) throw;
      preconditionsBlocks_ = false;
    }
  }
  together(task, [&] {
    for (int j = 0; j < source.count; ++j) algebra_.apply(Operand::T, source.part(j, 1), target.part(j, 1));
  });
}

EPIC_INSTANTIATE_CLASS(Operators);

}  // namespace epic::detail
