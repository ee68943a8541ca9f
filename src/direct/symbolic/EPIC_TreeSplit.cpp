#include "EPIC_TreeSplit.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>
#include <utility>

namespace epic::detail {
namespace {

/// An entry of the factor, stored and then used in a few hundred solves, costs as much as so many
/// multiply-adds.
constexpr double multiplyAddsPerEntry = 700;
/// With fewer entries, a rank's part of a solve would take less time than its messages.
constexpr double leastEntriesPerRank = 1e5;
constexpr double leastEntriesPerThread = 5e4;
/// What a further thread adds to the speed within a front, where they wait for each other often.
constexpr double gainInFronts = 0.4;
/// For each rank: the branchings to try, and the subtrees that are heavy enough to spoil the balance.
constexpr int branchingsPerRank = 32;
constexpr int heavySubtreesPerRank = 4;

/// The work in a subtree and its last step, the heaviest first.
using Subtrees = std::set<std::pair<double, int>, std::greater<>>;

/// Gives each of the first subtrees to the rank that has least so far, and returns the largest load.
template <class Give>
double deal(const Subtrees& subtrees, std::size_t count, int ranks, const Give& give) {
  std::vector<double> load(ranks);
  for (auto subtree = subtrees.begin(); subtree != subtrees.end() && count-- > 0; ++subtree) {
    const auto least = std::min_element(load.begin(), load.end());
    *least += subtree->first;
    give(subtree->second, static_cast<int>(least - load.begin()));
  }
  return *std::max_element(load.begin(), load.end());
}

class Splitter {
 public:
  /// The top goes `topGain` times as fast as a subtree does.
  Splitter(const Forest& forest, int ranks, double topGain)
      : ranks_(ranks), topGain_(topGain), work_(forest.work), first_(work_.size()) {
    std::iota(first_.begin(), first_.end(), 0);
    for (int step = 0; step < static_cast<int>(work_.size()); ++step) {
      if (const int parent = forest.parent[step]; parent >= 0) {
        work_[parent] += work_[step];
        first_[parent] = std::min(first_[parent], first_[step]);
      } else {
        wholeTrees_.emplace(work_[step], step);
        allWork_ += work_[step];
      }
    }
  }

  /// Its largest share is that of the time alone.
  TreeSplit run() const {
    const auto [moves, time] = bestMoves();
    Subtrees subtrees = wholeTrees_;
    for (int move = 0; move < moves; ++move) moveToTop(subtrees);
    TreeSplit split{std::vector<int>(work_.size(), topOfTree), time / allWork_};
    deal(subtrees, subtrees.size(), ranks_, [&](int last, int rank) {
      std::fill(split.owner.begin() + first_[last], split.owner.begin() + last + 1, rank);
    });
    return split;
  }

 private:
  /// Replaces the heaviest subtree by those of its children, and returns the work that this moves to the top.
  double moveToTop(Subtrees& subtrees) const {
    auto [work, last] = *subtrees.begin();
    subtrees.erase(subtrees.begin());
    for (int child = last - 1; child >= first_[last]; child = first_[child] - 1) {
      subtrees.emplace(work_[child], child);
      work -= work_[child];
    }
    return work;
  }

  /// The number of moves after which the top and the fullest rank together take least, and that time.
  std::pair<int, double> bestMoves() const {
    Subtrees subtrees = wholeTrees_;
    std::pair<int, double> best{0, allWork_};
    double top = 0;
    bool branched = true;
    for (int moves = 0, branchings = 0; !subtrees.empty() && branchings < branchingsPerRank * ranks_;
         ++moves) {
      if (branched) {
        const double heavy =
            deal(subtrees, static_cast<std::size_t>(heavySubtreesPerRank) * ranks_, ranks_, [](int, int) {});
        const double time = top / topGain_ + std::max(heavy, (allWork_ - top) / ranks_);
        if (time < best.second) best = {moves, time};
        ++branchings;
      }
      const std::size_t before = subtrees.size();
      top += moveToTop(subtrees);
      branched = subtrees.size() > before;
    }
    return best;
  }

  int ranks_;
  double topGain_;
  /// For each step: the work in its subtree, and the first step of that.
  std::vector<double> work_;
  std::vector<int> first_;
  Subtrees wholeTrees_;
  double allWork_ = 0;
};

}  // namespace

void Forest::add(int parentStep, double width, double height) {
  const double meanHeight = height - (width - 1) / 2;
  parent.push_back(parentStep);
  entries.push_back(width * meanHeight);
  work.push_back(entries.back() * (meanHeight / 2 + multiplyAddsPerEntry));
}

TreeSplit splitTree(const NodeGraph& graph, const EliminationTree& tree, int ranks) {
  const int used = static_cast<int>(std::min<double>(ranks, tree.size.entries / leastEntriesPerRank));
  if (used <= 1) return {std::vector<int>(graph.nodes(), 0), 1};
  Forest forest;
  for (int step = 0; step < graph.nodes(); ++step)
    forest.add(tree.parent[step], graph.weight(tree.order[step]), tree.height[step]);
  TreeSplit split = Splitter(forest, used, 1).run();
  std::vector<double> held(used);
  for (int step = 0; step < graph.nodes(); ++step)
    held[std::max(split.owner[step], 0)] += forest.entries[step];
  split.largestShare =
      std::max(split.largestShare, *std::max_element(held.begin(), held.end()) / tree.size.entries);
  return split;
}

std::vector<int> splitAmongThreads(const Forest& forest, int threads) {
  const double entries = std::accumulate(forest.entries.begin(), forest.entries.end(), 0.0);
  const int used = static_cast<int>(std::min<double>(threads, entries / leastEntriesPerThread));
  if (used <= 1) return std::vector<int>(forest.parent.size(), topOfTree);
  return Splitter(forest, used, 1 + (used - 1) * gainInFronts).run().owner;
}

}  // namespace epic::detail
