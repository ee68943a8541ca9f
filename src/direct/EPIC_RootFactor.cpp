#include "EPIC_RootFactor.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <utility>

#include "EPIC_Multifrontal.hpp"
#include "EPIC_SingleRange.hpp"
#include "EPIC_Sweeps.hpp"
#include "EPIC_WholeMatrix.hpp"

namespace epic::detail {
namespace {

/// Rows are permuted at random, so each is asked for this many rows ahead.
constexpr std::size_t rowsAhead = 16;

template <class T>
class RootFactor final : public Factor {
 public:
  RootFactor(const Ranks& ranks, const Supernodes& shape) : ranks_(ranks), shape_(shape) {}

  /// The number of negative pivots, or nothing if one was refused.
  std::optional<long long> factor(const ScaledRows& own, const FactorKind& kind) {
    const WholeMatrix whole(ranks_, own);
    long long negative = 0;
    bool done = true;
    ranks_.together([&] {
      if (ranks_.size() > 1) {
        inTransit_.resize((ranks_.isRoot() ? ranks_.allRows() : ranks_.ownRows()) * widestSolve);
      }
      if (!ranks_.isRoot()) return;
      multifrontal_.emplace(shape_);
      done = multifrontal_->factor(whole.get(), kind);
      negative = multifrontal_->negativePivots();
    });
    ranks_.broadcast(&negative, 1);
    return ranks_.all(done) ? std::optional(negative) : std::nullopt;
  }

  void solve(const SolveBlocks& blocks) override {
    constexpr int lanes = blockRowBytes / sizeof(T);
    const int columns = blocks.columns;
    const int width = (columns + lanes - 1) / lanes * lanes;
    const std::vector<double> units = columnUnits<T>(ranks_, blocks);
    const auto inTransit = [&](std::size_t i) { return inTransit_.data() + i * columns; };
    if (!ranks_.isRoot()) {
      interleave(blocks, units, columns, inTransit);
      ranks_.gatherRows(inTransit_.data(), columns);
      ranks_.scatterRows(inTransit_.data(), columns);
      return separate(blocks, units, inTransit);
    }
    const auto inBlock = [&, block = multifrontal_->block(), last = ranks_.allRows() - 1](std::size_t i) {
      const T* ahead =
          block + static_cast<std::size_t>(shape_.position[std::min(i + rowsAhead, last)]) * width;
      __builtin_prefetch(ahead);
      __builtin_prefetch(ahead + width - 1);
      return block + static_cast<std::size_t>(shape_.position[i]) * width;
    };
    interleave(blocks, units, width, inBlock);
    ranks_.gatherRows(inTransit_.data(), columns);
    for (std::size_t i = ranks_.ownRows(); i < ranks_.allRows(); ++i) {
      std::fill_n(std::copy_n(inTransit(i), columns, inBlock(i)), width - columns, T(0));
    }
    multifrontal_->solve(width);
    for (std::size_t i = ranks_.ownRows(); i < ranks_.allRows(); ++i)
      std::copy_n(inBlock(i), columns, inTransit(i));
    ranks_.scatterRows(inTransit_.data(), columns);
    separate(blocks, units, inBlock);
  }

 private:
  /// Writes row i of DB diag(units)⁻¹ to rowAt(i), with zeros up to the width.
  template <class RowAt>
  void interleave(const SolveBlocks& blocks, const std::vector<double>& units, int width,
                  const RowAt& rowAt) const {
    std::array<double, widestSolve> inverse{};
    std::transform(units.begin(), units.end(), inverse.begin(), [](double unit) { return 1 / unit; });
    for (std::size_t i = 0, rows = ranks_.ownRows(); i < rows; ++i) {
      T* row = rowAt(i);
      const double scale = blocks.scale[i];
      for (int j = 0; j < width; ++j) {
        row[j] = j < blocks.columns ? static_cast<T>(blocks.b[j * blocks.strideOfB + i] * scale * inverse[j])
                                    : T(0);
      }
    }
  }

  template <class RowAt>
  void separate(const SolveBlocks& blocks, const std::vector<double>& units, const RowAt& rowAt) const {
    for (std::size_t i = 0, rows = ranks_.ownRows(); i < rows; ++i) {
      const T* row = rowAt(i);
      const double scale = blocks.scale[i];
      for (int j = 0; j < blocks.columns; ++j) blocks.x[j * blocks.strideOfX + i] = row[j] * units[j] * scale;
    }
  }

  const Ranks& ranks_;
  const Supernodes& shape_;
  std::optional<Multifrontal<T>> multifrontal_;
  /// The interleaved rows that go to the root and come back.
  std::vector<T> inTransit_;
};

template <class T>
MadeFactor factorIn(const Ranks& ranks, const ScaledRows& matrix, const Supernodes& shape,
                    const FactorKind& kind) {
  auto factor = std::make_unique<RootFactor<T>>(ranks, shape);
  const std::optional<long long> negative = factor->factor(matrix, kind);
  if (!negative) return {};
  return {std::move(factor), *negative};
}

}  // namespace

MadeFactor factorOnRoot(const Ranks& ranks, const ScaledRows& matrix, const Supernodes& shape,
                        const FactorKind& kind) {
  return kind.single ? factorIn<float>(ranks, matrix, shape, kind)
                     : factorIn<double>(ranks, matrix, shape, kind);
}

}  // namespace epic::detail
