#include "EPIC_Multifrontal.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <optional>
#include <utility>

#include "EPIC_FactorForest.hpp"
#include "EPIC_SingleRange.hpp"
#include "EPIC_Sweeps.hpp"
#include "direct/EPIC_Factorization.hpp"
#include "direct/EPIC_Memory.hpp"
#include "direct/symbolic/EPIC_RowRoutes.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// Rows are permuted at random, so each is asked for this many rows ahead.
constexpr std::size_t rowsAhead = 16;

template <class Entry>
class Multifrontal final : public Factor {
  using T = Real<Entry>;

 public:
  /// It does not communicate.
  Multifrontal(const Ranks& ranks, const Supernodes& shape)
      : ranks_(ranks),
        shape_(shape),
        routes_(findRoutes(ranks, shape)),
        subtrees_(shape, ranks.rank(), static_cast<int>(shape.order.size())) {
    const int blockRows = static_cast<int>(shape.order.size()) + subtrees_.spareRows();
    if (ranks.isRoot()) top_.emplace(shape, topOfTree, blockRows);
    for (const int row : routes_.staying) staying_.push_back(shape.position[ranks.firstRow() + row]);
    for (const Supernode& node : shape.nodes) {
      const int* rows = shape.rows.data() + node.firstRow;
      if (node.owner == topOfTree) topRows_.insert(topRows_.end(), rows, rows + node.width);
    }
    block_ =
        LargeArray<T>(static_cast<std::size_t>(blockRows + (top_ ? top_->spareRows() : 0)) * widestSolve);
    leaving_.resize(routes_.leaving.size() * widestSolve);
    packed_.resize(std::max(routes_.arriving.size(), 2 * topRows_.size()) * widestSolve);
  }

  /// False if a pivot is refused.
  bool factor(const ScaledRows& matrix, const FactorKind& kind) {
    const LowerColumns columns(ranks_, matrix, shape_, routes_);
    requireMemory();
    Updates<Entry> updates(shape_.nodes.size());
    bool done = true;
    interruptibly(ranks_, [&](InterruptCheck& interrupts) {
      done = subtrees_.factor(columns, kind, updates, interrupts);
    });
    if (!ranks_.all(done)) return false;
    if (topRows_.empty()) return true;
    const std::vector<Entry> gathered = gatherUpdates(updates);
    interruptibly(ranks_, [&](InterruptCheck& interrupts) {
      done = !top_ || top_->factor(columns, kind, updates, interrupts);
    });
    return ranks_.all(done);
  }

  long long negativePivots() const {
    const long long own = subtrees_.negativePivots() + (top_ ? top_->negativePivots() : 0);
    return static_cast<long long>(ranks_.sum(static_cast<double>(own)));
  }

  void solve(const SolveBlocks& blocks) override {
    constexpr int lanes = blockRowBytes / sizeof(T);
    columns_ = blocks.columns;
    width_ = (columns_ + lanes - 1) / lanes * lanes;
    const std::vector<double> units = columnUnits<T>(ranks_, blocks);
    const auto stayingRow = [&](std::size_t k) { return blockRow(staying_, k); };
    const auto leavingRow = [&](std::size_t k) { return leaving_.data() + k * columns_; };

    interleave(blocks, units, routes_.leaving, columns_, leavingRow);
    ranks_.exchange(routes_.traffic, leaving_.data(), packed_.data(), columns_);
    interleave(blocks, units, routes_.staying, width_, stayingRow);
    unpack(packed_.data(), routes_.arriving);
    solveInBlock();
    pack(routes_.arriving);
    ranks_.exchange(routes_.traffic.reversed(), packed_.data(), leaving_.data(), columns_);
    separate(blocks, units, routes_.staying, stayingRow);
    separate(blocks, units, routes_.leaving, leavingRow);
  }

 private:
  /// The system may grant more than it has, and kill the process later.
  void requireMemory() const {
    const double bytes =
        subtrees_.bytes() + (top_ ? top_->bytes() : 0) + static_cast<double>(block_.size() * sizeof(T));
    const double own = bytes / bytesPerMiB;
    bool fits = own <= memoryLeftToProcess();
    if (ranks_.size() > 1) {
      const double mean = ranks_.sum(own) / ranks_.size();
      fits = mean <= availableMemory(ranks_.comm()) && fits;
    }
    if (!ranks_.all(fits)) throw std::bad_alloc();
  }

  /// Brings those that the top takes to the root, where `updates` then points into the result.
  std::vector<Entry> gatherUpdates(Updates<Entry>& updates) {
    const auto forEachOf = [&](int rank, const auto& visit) {
      for (std::size_t index = 0; index < updates.size(); ++index) {
        const Supernode& node = shape_.nodes[index];
        if (node.feedsTop && node.owner == rank) visit(updates[index], updateSize<Entry>(node));
      }
    };
    std::vector<Entry> all;
    ranks_.together([&] {
      forEachOf(ranks_.rank(),
                [&](const Entry* update, std::size_t size) { all.insert(all.end(), update, update + size); });
    });
    subtrees_.dropUpdates();
    all = ranks_.gather(all.data(), all.size());
    const Entry* next = all.data();
    for (int rank = 0; top_ && rank < ranks_.size(); ++rank)
      forEachOf(rank,
                [&](const Entry*& update, std::size_t size) { update = std::exchange(next, next + size); });
    return all;
  }

  void solveInBlock() {
    if (!top_) {
      for (std::size_t k = 0; k < topRows_.size(); ++k) std::fill_n(blockRow(topRows_, k), width_, T(0));
    }
    subtrees_.forward(block_.data(), width_);
    if (!topRows_.empty()) {
      const std::size_t count = topRows_.size() * columns_;
      pack(topRows_);
      ranks_.sumOfEach(packed_.data(), count, packed_.data() + count);
      if (top_) {
        unpack(packed_.data() + count, topRows_);
        top_->forward(block_.data(), width_);
        top_->backward(block_.data(), width_);
        pack(topRows_);
      }
      ranks_.broadcast(packed_.data(), count);
      unpack(packed_.data(), topRows_);
    }
    subtrees_.backward(block_.data(), width_);
  }

  T* blockRow(const std::vector<int>& positions, std::size_t k) const {
    const auto at = [&](std::size_t i) {
      return block_.data() + static_cast<std::size_t>(positions[i]) * width_;
    };
    const T* ahead = at(std::min(k + rowsAhead, positions.size() - 1));
    __builtin_prefetch(ahead);
    __builtin_prefetch(ahead + width_ - 1);
    return at(k);
  }

  void pack(const std::vector<int>& positions) {
    for (std::size_t k = 0; k < positions.size(); ++k) {
      std::copy_n(blockRow(positions, k), columns_, packed_.data() + k * columns_);
    }
  }

  void unpack(const T* packed, const std::vector<int>& positions) const {
    for (std::size_t k = 0; k < positions.size(); ++k) {
      std::fill_n(std::copy_n(packed + k * columns_, columns_, blockRow(positions, k)), width_ - columns_,
                  T(0));
    }
  }

  /// Writes the k-th of these rows of DB diag(units)⁻¹ to rowAt(k), with zeros up to the width.
  template <class RowAt>
  static void interleave(const SolveBlocks& blocks, const std::vector<double>& units,
                         const std::vector<int>& rows, int width, const RowAt& rowAt) {
    std::array<double, widestSolve> inverse{};
    std::transform(units.begin(), units.end(), inverse.begin(), [](double unit) { return 1 / unit; });
    forEachIndex(rows.size(), [&](std::size_t k) {
      T* row = rowAt(k);
      const double* b = blocks.b + rows[k];
      const double scale = blocks.scale[rows[k]];
      for (int j = 0; j < width; ++j) {
        row[j] = j < blocks.columns ? static_cast<T>(b[j * blocks.strideOfB] * scale * inverse[j]) : T(0);
      }
    });
  }

  template <class RowAt>
  static void separate(const SolveBlocks& blocks, const std::vector<double>& units,
                       const std::vector<int>& rows, const RowAt& rowAt) {
    forEachIndex(rows.size(), [&](std::size_t k) {
      const T* row = rowAt(k);
      double* x = blocks.x + rows[k];
      const double scale = blocks.scale[rows[k]];
      for (int j = 0; j < blocks.columns; ++j) x[j * blocks.strideOfX] = row[j] * units[j] * scale;
    });
  }

  const Ranks& ranks_;
  const Supernodes& shape_;
  RowRoutes routes_;
  /// Positions in the elimination.
  std::vector<int> staying_, topRows_;
  FactorForest<Entry> subtrees_;
  /// On the root.
  std::optional<FactorForest<Entry>> top_;

  /// The columns of the present solve, interleaved, in rows of `width_`. A rank uses only the rows that it
  /// meets.
  LargeArray<T> block_;
  int columns_ = 0;
  int width_ = 0;
  /// Rows of `columns_` on their way between ranks.
  std::vector<T> leaving_, packed_;
};

template <class T>
MadeFactor factorIn(const Ranks& ranks, const ScaledRows& matrix, const Supernodes& shape,
                    const FactorKind& kind) {
  std::unique_ptr<Multifrontal<T>> factor;
  ranks.together([&] { factor = std::make_unique<Multifrontal<T>>(ranks, shape); });
  if (!factor->factor(matrix, kind)) return {};
  const long long negative = factor->negativePivots();
  return {std::move(factor), negative};
}

}  // namespace

MadeFactor factorByFronts(const Ranks& ranks, const ScaledRows& matrix, const Supernodes& shape,
                          const FactorKind& kind) {
  if (kind.isComplex) {
    return kind.single ? factorIn<std::complex<float>>(ranks, matrix, shape, kind)
                       : factorIn<std::complex<double>>(ranks, matrix, shape, kind);
  }
  return kind.single ? factorIn<float>(ranks, matrix, shape, kind)
                     : factorIn<double>(ranks, matrix, shape, kind);
}

}  // namespace epic::detail
