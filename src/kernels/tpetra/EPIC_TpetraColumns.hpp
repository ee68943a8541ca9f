// Passes columns between the kernels' blocks and Tpetra's multivectors and operators.
#pragma once

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include <algorithm>
#include <utility>

#include "EPIC_TpetraTypes.hpp"
#include "kernels/dense/EPIC_DenseKernels.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
using KernelScalar = typename tpetra::MultiVector<Scalar>::impl_scalar_type;

/// The columns of a view from a multivector of constant stride.
template <class View>
ColumnRange<typename View::value_type> columnsOf(const View& view) {
  return {view.data(), static_cast<std::ptrdiff_t>(view.stride(1)), static_cast<int>(view.extent(0)),
          static_cast<int>(view.extent(1))};
}

/// Complex columns as twice as many real numbers.
template <class Number, class Value>
ColumnRange<Number> realNumbersOf(ColumnRange<Value> range) {
  constexpr int parts = sizeof(Value) / sizeof(Number);
  return {reinterpret_cast<Number*>(range.data), parts * range.stride, parts * range.rows, range.count};
}

template <class Scalar>
void loadColumns(const tpetra::MultiVector<Scalar>& source, int first,
                 ColumnRange<KernelScalar<Scalar>> target) {
  using Kernels = DenseKernels<KernelScalar<Scalar>>;
  if (source.isConstantStride()) {
    const auto view = source.getLocalViewDevice(Tpetra::Access::ReadOnly);
    Kernels::copy(columnsOf(view).part(first, target.count), target);
    Kernels::clearPadding(target);
    return;
  }
  for (int j = 0; j < target.count; ++j)
    loadColumns<Scalar>(*source.getVector(first + j), 0, target.part(j, 1));
}

template <class Scalar>
void storeColumns(ColumnRange<KernelScalar<Scalar>> source, tpetra::MultiVector<Scalar>& target) {
  if (target.isConstantStride()) {
    DenseKernels<KernelScalar<Scalar>>::copy(source.readOnly(),
                                             columnsOf(target.getLocalViewDevice(Tpetra::Access::ReadWrite)));
    ExecutionSpace().fence();
    return;
  }
  for (int j = 0; j < source.count; ++j)
    storeColumns<Scalar>(source.part(j, 1), *target.getVectorNonConst(j));
}

/// Applies any Tpetra::Operator to columns of the kernels' blocks.
template <class Scalar>
class OperatorCaller {
 public:
  using MultiVector = tpetra::MultiVector<Scalar>;
  using Range = ColumnRange<KernelScalar<Scalar>>;

  /// The widest block that needs no further allocation.
  static constexpr int usualWidth = 8;

  explicit OperatorCaller(Teuchos::RCP<const tpetra::Map> map) : map_(std::move(map)) {}

  /// Makes room for copies of that many columns.
  void reserve(int width) {
    if (!input_.is_null() && static_cast<int>(input_->getNumVectors()) >= width) return;
    input_ = Teuchos::rcp(new MultiVector(map_, width, false));
    output_ = Teuchos::rcp(new MultiVector(map_, width, false));
  }

  /// A user's operator may take it for granted that columns are adjacent in memory, and may scale its output
  /// by zero instead of overwriting it. So it gets copies, and an output of zeros.
  void applyForeign(const tpetra::Operator<Scalar>& op, Range x, Range y, bool zerosFirst = true) {
    reserve(x.count);
    const Teuchos::Range1D columns(0, x.count - 1);
    const auto input = input_->subViewNonConst(columns);
    const auto output = output_->subViewNonConst(columns);
    storeColumns(x, *input);
    if (zerosFirst) output->putScalar(Scalar(0));
    op.apply(*input, *output, Teuchos::NO_TRANS, Scalar(1), Scalar(0));
    loadColumns(*output, 0, y);
  }

  /// Without copies, unless the vectors would need a mirror on the host.
  void applyInPlace(const tpetra::Operator<Scalar>& op, Range x, Range y, bool zerosFirst) {
    if constexpr (runsOnHost) {
      if (!usesDevice()) {
        MultiVector output = wrap(y);
        if (zerosFirst) output.putScalar(Scalar(0));
        op.apply(wrap(x), output, Teuchos::NO_TRANS, Scalar(1), Scalar(0));
        return DenseKernels<KernelScalar<Scalar>>::clearPadding(y);
      }
    }
    applyForeign(op, x, y, zerosFirst);
  }

 private:
  using DualView = typename MultiVector::dual_view_type;

  MultiVector wrap(Range range) const {
    const typename DualView::t_dev whole(range.data, range.stride, range.count);
    const auto rows = Kokkos::subview(whole, std::make_pair(0, range.rows), Kokkos::ALL);
    return MultiVector(map_, DualView(rows, rows));
  }

  Teuchos::RCP<const tpetra::Map> map_;
  Teuchos::RCP<MultiVector> input_;
  Teuchos::RCP<MultiVector> output_;
};

}  // namespace epic::detail::EPIC_NODE
