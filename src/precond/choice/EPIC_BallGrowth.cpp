#include "EPIC_BallGrowth.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <cstdint>
#include <utility>
#include <vector>

#include "direct/EPIC_Ranks.hpp"
#include "support/EPIC_Sampling.hpp"

namespace epic::detail {
namespace {

/// One byte says which of the balls hold a row.
constexpr int ballCount = CHAR_BIT;
/// A ball is measured from this many rows on, and no further than to this multiple of them.
constexpr double leastBall = 40;
constexpr double mostGrowth = 20;

struct Ball {
  /// This rank's rows at the present radius.
  std::vector<int> rim;
  double size = 0;
  double innerSize = 0;
  int innerRadius = 0;

  /// Takes in the rim, which has so many rows on all ranks, and drops it once the ball is large enough.
  bool goesOn(int radius, double rimSize) {
    size += rimSize;
    if (innerSize == 0 && radius >= 2 && size >= leastBall) {
      innerSize = size;
      innerRadius = radius;
    }
    if (innerSize == 0 || (radius < 2 * innerRadius && size < mostGrowth * innerSize)) return rimSize > 0;
    rim.clear();
    return false;
  }
};

/// A ball has reached a row: global row · ballCount + ball.
using Visit = std::size_t;

/// Sends each visit to the rank that owns its row.
std::vector<Visit> delivered(std::vector<Visit> visits, const Ranks& ranks) {
  std::sort(visits.begin(), visits.end());
  visits.erase(std::unique(visits.begin(), visits.end()), visits.end());
  return ranks.deliver(visits, [&](Visit visit) { return ranks.ownerOf(visit / ballCount); });
}

class Balls {
 public:
  Balls(const CsrPattern& a, const Ranks& ranks) : a_(a), ranks_(ranks), holders_(a.rows()) {
    for (int ball = 0; ball < ballCount; ++ball) {
      const std::size_t seed = sampled(ball, ranks.allRows());
      if (ranks.firstRow() <= seed && seed < ranks.firstRow() + ranks.ownRows()) add(ball, localRow(seed));
    }
  }

  /// Collective, as is widen().
  bool anyGoesOn(int radius) {
    std::array<double, ballCount> own{};
    std::array<double, ballCount> all{};
    for (int ball = 0; ball < ballCount; ++ball) own[ball] = static_cast<double>(balls_[ball].rim.size());
    ranks_.sumOfEach(own.data(), own.size(), all.data());
    bool any = false;
    for (int ball = 0; ball < ballCount; ++ball) any = balls_[ball].goesOn(radius, all[ball]) || any;
    return any;
  }

  void widen(const std::function<long long(int)>& globalColumn) {
    std::vector<Visit> remote;
    for (int ball = 0; ball < ballCount; ++ball) {
      for (const int row : std::exchange(balls_[ball].rim, {})) {
        for (std::size_t k = a_.start[row]; k < a_.start[row + 1]; ++k) {
          if (a_.column[k] < a_.rows()) {
            add(ball, a_.column[k]);
          } else {
            remote.push_back(globalColumn(a_.column[k]) * ballCount + ball);
          }
        }
      }
    }
    for (const Visit visit : delivered(std::move(remote), ranks_))
      add(static_cast<int>(visit % ballCount), localRow(visit / ballCount));
  }

  double meanGrowth() const {
    double sum = 0;
    int measured = 0;
    for (const Ball& ball : balls_) {
      if (ball.innerSize == 0) continue;
      sum += std::min(ball.size / ball.innerSize, mostGrowth);
      ++measured;
    }
    return sum / std::max(measured, 1);
  }

 private:
  int localRow(std::size_t global) const { return static_cast<int>(global - ranks_.firstRow()); }

  void add(int ball, int row) {
    const auto bit = static_cast<std::uint8_t>(1 << ball);
    if ((holders_[row] & bit) == 0) balls_[ball].rim.push_back(row);
    holders_[row] |= bit;
  }

  const CsrPattern& a_;
  const Ranks& ranks_;
  std::array<Ball, ballCount> balls_;
  std::vector<std::uint8_t> holders_;
};

}  // namespace

double ballGrowth(const CsrPattern& a, const std::function<long long(int)>& globalColumn,
                  const Teuchos::Comm<int>& comm) {
  const Ranks ranks(Teuchos::rcpFromRef(comm), a.rows());
  Balls balls(a, ranks);
  for (int radius = 0; balls.anyGoesOn(radius); ++radius) balls.widen(globalColumn);
  return balls.meanGrowth();
}

}  // namespace epic::detail
