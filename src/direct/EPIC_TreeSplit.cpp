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
  Splitter(const NodeGraph& graph, const EliminationTree& tree, int ranks)
      : tree_(tree), ranks_(ranks), entries_(graph.nodes()), work_(graph.nodes()), first_(graph.nodes()) {
    std::iota(first_.begin(), first_.end(), 0);
    for (int step = 0; step < graph.nodes(); ++step) {
      const double width = graph.weight(tree.order[step]);
      const double meanHeight = tree.height[step] - (width - 1) / 2;
      entries_[step] = width * meanHeight;
      work_[step] += entries_[step] * (meanHeight / 2 + multiplyAddsPerEntry);
      if (const int parent = tree.parent[step]; parent >= 0) {
        work_[parent] += work_[step];
        first_[parent] = std::min(first_[parent], first_[step]);
      } else {
        wholeTrees_.emplace(work_[step], step);
        allWork_ += work_[step];
      }
    }
  }

  TreeSplit run() const {
    const auto [moves, time] = bestMoves();
    Subtrees subtrees = wholeTrees_;
    for (int move = 0; move < moves; ++move) moveToTop(subtrees);
    TreeSplit split;
    split.owner.assign(work_.size(), topOfTree);
    deal(subtrees, subtrees.size(), ranks_, [&](int last, int rank) {
      std::fill(split.owner.begin() + first_[last], split.owner.begin() + last + 1, rank);
    });
    std::vector<double> held(ranks_);
    for (std::size_t step = 0; step < entries_.size(); ++step)
      held[std::max(split.owner[step], 0)] += entries_[step];
    split.largestShare =
        std::max(time / allWork_, *std::max_element(held.begin(), held.end()) / tree_.size.entries);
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
        const double time = top + std::max(heavy, (allWork_ - top) / ranks_);
        if (time < best.second) best = {moves, time};
        ++branchings;
      }
      const std::size_t before = subtrees.size();
      top += moveToTop(subtrees);
      branched = subtrees.size() > before;
    }
    return best;
  }

  const EliminationTree& tree_;
  int ranks_;
  /// For each step: its own entries, the work in its subtree, and the first step of that.
  std::vector<double> entries_, work_;
  std::vector<int> first_;
  Subtrees wholeTrees_;
  double allWork_ = 0;
};

}  // namespace

TreeSplit splitTree(const NodeGraph& graph, const EliminationTree& tree, int ranks) {
  const int used = static_cast<int>(std::min<double>(ranks, tree.size.entries / leastEntriesPerRank));
  if (used <= 1) return {std::vector<int>(graph.nodes(), 0), 1};
  return Splitter(graph, tree, used).run();
}

}  // namespace epic::detail
