#include "EPIC_Cholesky.hpp"

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>

#include <algorithm>
#include <array>
#include <utility>

#include "../support/EPIC_Scalar.hpp"

namespace epic::detail {
namespace {

/// Y = op(panel)·X, with X and Y packed.
template <class Scalar>
void multiply(Teuchos::ETransp op, int height, int width, const Scalar* panel, int columns, const Scalar* x,
              Scalar* y) {
  const Teuchos::BLAS<int, Scalar> blas;
  if (columns == 1) {
    blas.GEMV(op, height, width, Scalar(1), panel, height, x, 1, Scalar(0), y, 1);
    return;
  }
  const int rows = op == Teuchos::NO_TRANS ? height : width;
  const int inner = op == Teuchos::NO_TRANS ? width : height;
  blas.GEMM(op, Teuchos::NO_TRANS, rows, columns, inner, Scalar(1), panel, height, x, inner, Scalar(0), y,
            rows);
}

/// Most supernodes are no wider than this, and for them a call of BLAS costs more than the product.
constexpr int narrow = 6;

/// One sweep of a solve over a narrow supernode, for `Count` of the columns of x, whose rows are `stride`
/// apart.
template <bool Forward, int Count, class Scalar>
void sweepNarrow(const Panel& node, const Scalar* panel, Scalar* x, std::size_t stride) {
  using Row = std::array<Scalar, Count>;
  const auto at = [&](int row) { return x + row * stride; };
  const int height = node.height();
  // The top of the panel is lower triangular, so this order reads each row of x₁ before it changes.
  for (int step = 0; step < node.width; ++step) {
    const int c = Forward ? node.width - 1 - step : step;
    const Scalar* column = panel + static_cast<std::size_t>(c) * height;
    Row own;
    std::copy_n(at(node.first + c), Count, own.begin());
    Row result;
    for (int j = 0; j < Count; ++j) result[j] = column[c] * own[j];
    for (int i = c + 1; i < height; ++i) {
      Scalar* other = at(node.row(i));
      const Scalar entry = column[i];
      for (int j = 0; j < Count; ++j) {
        if constexpr (Forward) {
          other[j] += entry * own[j];
        } else {
          result[j] += conjugate(entry) * other[j];
        }
      }
    }
    std::copy_n(result.begin(), Count, at(node.first + c));
  }
}

template <bool Forward, class Scalar>
void sweepNarrow(const Panel& node, const Scalar* panel, Scalar* x, int columns) {
  int j = 0;
  for (; j + 4 <= columns; j += 4) sweepNarrow<Forward, 4>(node, panel, x + j, columns);
  for (; j + 2 <= columns; j += 2) sweepNarrow<Forward, 2>(node, panel, x + j, columns);
  if (j < columns) sweepNarrow<Forward, 1>(node, panel, x + j, columns);
}

}  // namespace

template <class Scalar>
struct Cholesky<Scalar>::Front {
  const Panel* node = nullptr;
  Scalar* panel = nullptr;
  /// The lower triangle of a square over the rows below.
  std::vector<Scalar> update;
  /// Where each row of the matrix lies in this front.
  std::vector<int> slot;
  std::vector<double> diagonal;
};

template <class Scalar>
Cholesky<Scalar>::Cholesky(const CsrPattern& pattern, std::vector<int> order)
    : order_(std::move(order)), position_(order_.size()), panelStart_{0} {
  for (int k = 0; k < pattern.rows(); ++k) position_[order_[k]] = k;
  nodes_ = findSupernodes(pattern, order_, position_);
  for (const Panel& node : nodes_) {
    panelStart_.push_back(panelStart_.back() + static_cast<std::size_t>(node.height()) * node.width);
    tallest_ = std::max(tallest_, node.height());
  }
}

template <class Scalar>
bool Cholesky<Scalar>::factor(const CsrRows<Scalar>& matrix, double leastPivot, double boost) {
  panels_.assign(panelStart_.back(), Scalar(0));
  std::vector<std::vector<Scalar>> updates(nodes_.size());
  Front front;
  front.slot.resize(order_.size());
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    const Panel& node = nodes_[index];
    front.node = &node;
    front.panel = panels_.data() + panelStart_[index];
    front.update = std::vector<Scalar>(node.below.size() * node.below.size());
    for (int i = 0; i < node.height(); ++i) front.slot[node.row(i)] = i;
    addEntries(front, matrix, boost);
    for (const int child : node.children) addUpdate(front, nodes_[child], std::exchange(updates[child], {}));
    if (!eliminate(front, leastPivot)) return false;
    updates[index].swap(front.update);
  }
  return true;
}

template <class Scalar>
void Cholesky<Scalar>::addEntries(Front& front, const CsrRows<Scalar>& matrix, double boost) const {
  const Panel& node = *front.node;
  front.diagonal.resize(node.width);
  for (int j = 0; j < node.width; ++j) {
    Scalar* column = front.panel + static_cast<std::size_t>(j) * node.height();
    const int original = order_[node.first + j];
    for (std::size_t k = matrix.start[original]; k < matrix.start[original + 1]; ++k) {
      const int row = position_[matrix.column[k]];
      if (row >= node.first + j) column[front.slot[row]] += conjugate(matrix.value[k]);
    }
    column[j] *= static_cast<Real<Scalar>>(1 + boost);
    front.diagonal[j] = std::real(column[j]);
  }
}

template <class Scalar>
void Cholesky<Scalar>::addUpdate(Front& front, const Panel& child, const std::vector<Scalar>& update) const {
  const Panel& node = *front.node;
  const std::size_t size = child.below.size();
  std::vector<int> slots(size);
  for (std::size_t i = 0; i < size; ++i) slots[i] = front.slot[child.below[i]];
  for (std::size_t j = 0; j < size; ++j) {
    const bool inPanel = slots[j] < node.width;
    const int skipped = inPanel ? 0 : node.width;
    Scalar* target = (inPanel ? front.panel : front.update.data()) +
                     static_cast<std::size_t>(slots[j] - skipped) * (node.height() - skipped);
    const Scalar* source = update.data() + j * size;
    for (std::size_t i = j; i < size; ++i) target[slots[i] - skipped] += source[i];
  }
}

template <class Scalar>
bool Cholesky<Scalar>::eliminate(Front& front, double leastPivot) const {
  const Teuchos::LAPACK<int, Scalar> lapack;
  const Teuchos::BLAS<int, Scalar> blas;
  const int width = front.node->width;
  const int height = front.node->height();
  Scalar* top = front.panel;
  int info = 0;
  lapack.POTRF('L', width, top, height, &info);
  if (info != 0) return false;
  for (int j = 0; j < width; ++j) {
    const double pivot = std::norm(top[static_cast<std::size_t>(j) * height + j]);
    if (!(pivot > leastPivot * front.diagonal[j])) return false;
  }
  if (const int below = height - width; below > 0) {
    Scalar* bottom = top + width;
    // L₂₁ = A₂₁L₁₁⁻ᴴ, U −= L₂₁L₂₁ᴴ, and then −L₂₁L₁₁⁻¹ in the place of L₂₁.
    blas.TRSM(Teuchos::RIGHT_SIDE, Teuchos::LOWER_TRI, Teuchos::CONJ_TRANS, Teuchos::NON_UNIT_DIAG, below,
              width, Scalar(1), top, height, bottom, height);
    blas.HERK(Teuchos::LOWER_TRI, Teuchos::NO_TRANS, below, width, Scalar(-1), bottom, height, Scalar(1),
              front.update.data(), below);
    blas.TRSM(Teuchos::RIGHT_SIDE, Teuchos::LOWER_TRI, Teuchos::NO_TRANS, Teuchos::NON_UNIT_DIAG, below,
              width, Scalar(-1), top, height, bottom, height);
  }
  lapack.TRTRI('L', 'N', width, top, height, &info);
  return info == 0;
}

template <class Scalar>
void Cholesky<Scalar>::solve(int columns, const Scalar* b, std::size_t strideOfB, Scalar* x,
                             std::size_t strideOfX) const {
  work_.resize(order_.size() * columns);
  in_.resize(static_cast<std::size_t>(tallest_) * columns);
  out_.resize(in_.size());
  for (std::size_t i = 0; i < order_.size(); ++i) {
    Scalar* row = work_.data() + static_cast<std::size_t>(position_[i]) * columns;
    for (int j = 0; j < columns; ++j) row[j] = b[j * strideOfB + i];
  }
  for (std::size_t index = 0; index < nodes_.size(); ++index) forward(index, columns);
  for (std::size_t index = nodes_.size(); index-- > 0;) backward(index, columns);
  for (std::size_t i = 0; i < order_.size(); ++i) {
    const Scalar* row = work_.data() + static_cast<std::size_t>(position_[i]) * columns;
    for (int j = 0; j < columns; ++j) x[j * strideOfX + i] = row[j];
  }
}

// [x₁; x₂] ← [0; x₂] + panel·x₁
template <class Scalar>
void Cholesky<Scalar>::forward(std::size_t index, int columns) const {
  const Panel& node = nodes_[index];
  const Scalar* panel = panels_.data() + panelStart_[index];
  if (node.width <= narrow) return sweepNarrow<true>(node, panel, work_.data(), columns);
  const int height = node.height();
  for (int i = 0; i < node.width; ++i) {
    Scalar* row = work_.data() + static_cast<std::size_t>(node.first + i) * columns;
    for (int j = 0; j < columns; ++j) in_[j * node.width + i] = std::exchange(row[j], Scalar(0));
  }
  multiply(Teuchos::NO_TRANS, height, node.width, panel, columns, in_.data(), out_.data());
  for (int i = 0; i < height; ++i) {
    Scalar* row = work_.data() + static_cast<std::size_t>(node.row(i)) * columns;
    for (int j = 0; j < columns; ++j) row[j] += out_[j * height + i];
  }
}

// x₁ ← panelᴴ·[x₁; x₂]
template <class Scalar>
void Cholesky<Scalar>::backward(std::size_t index, int columns) const {
  const Panel& node = nodes_[index];
  const Scalar* panel = panels_.data() + panelStart_[index];
  if (node.width <= narrow) return sweepNarrow<false>(node, panel, work_.data(), columns);
  const int height = node.height();
  for (int i = 0; i < height; ++i) {
    const Scalar* row = work_.data() + static_cast<std::size_t>(node.row(i)) * columns;
    for (int j = 0; j < columns; ++j) in_[j * height + i] = row[j];
  }
  multiply(Teuchos::CONJ_TRANS, height, node.width, panel, columns, in_.data(), out_.data());
  for (int i = 0; i < node.width; ++i) {
    Scalar* row = work_.data() + static_cast<std::size_t>(node.first + i) * columns;
    for (int j = 0; j < columns; ++j) row[j] = out_[j * node.width + i];
  }
}

#define EPIC_INSTANTIATE(Scalar) template class Cholesky<Scalar>;
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail
