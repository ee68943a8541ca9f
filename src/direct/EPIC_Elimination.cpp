#include "EPIC_Elimination.hpp"

#include <trilinos_amd.h>

#include <algorithm>
#include <array>
#include <limits>
#include <new>
#include <utility>

namespace epic::detail {
namespace {

/// Walks the columns once. The last supernode stays open, and takes the next column if that adds few zeros.
class SupernodeFinder {
 public:
  SupernodeFinder(const CsrPattern& pattern, const std::vector<int>& order, const std::vector<int>& position)
      : pattern_(pattern),
        order_(order),
        position_(position),
        owner_(order.size(), -1),
        seen_(order.size(), -1),
        waiting_(order.size()) {}

  std::vector<Panel> run() && {
    for (int column = 0; column < pattern_.rows(); ++column) {
      const bool follows = column > 0 && owner_[column] == open();
      collectRows(column, follows);
      if (!follows || !canWiden()) startSupernode(column, follows);
      takeColumn(column);
    }
    if (!nodes_.empty()) close();
    return std::move(nodes_);
  }

 private:
  /// Wider panels would store too much of their empty upper triangle.
  static constexpr int widest = 128;

  int open() const { return static_cast<int>(nodes_.size()) - 1; }

  /// The rows below the diagonal in this column, but for those that it inherits from the open supernode.
  void collectRows(int column, bool follows) {
    fresh_.clear();
    const auto note = [&](int row) {
      if (row <= column || seen_[row] == column || (follows && owner_[row] == open())) return;
      seen_[row] = column;
      fresh_.push_back(row);
    };
    const int original = order_[column];
    for (std::size_t k = pattern_.start[original]; k < pattern_.start[original + 1]; ++k) {
      note(position_[pattern_.column[k]]);
    }
    for (const int child : waiting_[column]) {
      for (const int row : nodes_[child].below) note(row);
    }
  }

  bool canWiden() const {
    const Panel& node = nodes_.back();
    if (node.width >= widest) return false;
    const double zeros = zeros_ + static_cast<double>(fresh_.size()) * node.width;
    const double stored = (node.width + 1.0) * static_cast<double>(node.below.size() + fresh_.size() + 1);
    return zeros <= (node.width < 8 ? 0.3 : 0.05) * stored;
  }

  void startSupernode(int column, bool follows) {
    if (!nodes_.empty()) close();
    if (follows) fresh_.insert(fresh_.end(), nodes_.back().below.begin() + 1, nodes_.back().below.end());
    nodes_.push_back({column, 0, {}, {}});
    zeros_ = 0;
  }

  void takeColumn(int column) {
    Panel& node = nodes_.back();
    zeros_ += static_cast<double>(fresh_.size()) * node.width;
    ++node.width;
    for (const int row : fresh_) owner_[row] = open();
    node.below.insert(node.below.end(), fresh_.begin(), fresh_.end());
    const std::vector<int> children = std::move(waiting_[column]);
    node.children.insert(node.children.end(), children.begin(), children.end());
  }

  /// Drops the rows that have since become its own columns, and hands it to its parent.
  void close() {
    Panel& node = nodes_.back();
    std::sort(node.below.begin(), node.below.end());
    node.below.erase(node.below.begin(),
                     std::lower_bound(node.below.begin(), node.below.end(), node.first + node.width));
    node.below.shrink_to_fit();
    if (!node.below.empty()) waiting_[node.below.front()].push_back(open());
  }

  const CsrPattern& pattern_;
  const std::vector<int>& order_;
  const std::vector<int>& position_;
  std::vector<Panel> nodes_;
  /// For each row, the last supernode that holds it, and the last column that met it.
  std::vector<int> owner_;
  std::vector<int> seen_;
  /// For each column, the closed supernodes that it is the parent of.
  std::vector<std::vector<int>> waiting_;
  std::vector<int> fresh_;
  double zeros_ = 0;
};

}  // namespace

Ordering minimumDegreeOrdering(const CsrPattern& pattern) {
  Ordering result;
  if (pattern.rows() == 0) return result;
  // AMD indexes its workspace, up to three times the entries, with int.
  if (pattern.entries() > static_cast<std::size_t>(std::numeric_limits<int>::max() / 3))
    throw std::bad_alloc();
  const std::vector<int> start(pattern.start.begin(), pattern.start.end());
  const int noEntry = 0;
  std::array<double, TRILINOS_AMD_INFO> info{};
  result.order.resize(pattern.rows());
  const int status =
      trilinos_amd_order(pattern.rows(), start.data(), pattern.entries() > 0 ? pattern.column : &noEntry,
                         result.order.data(), nullptr, info.data());
  if (status < TRILINOS_AMD_OK) throw std::bad_alloc();
  result.size = {info[TRILINOS_AMD_LNZ] + pattern.rows(), info[TRILINOS_AMD_NMULTSUBS_LDL],
                 info[TRILINOS_AMD_DMAX]};
  return result;
}

std::vector<Panel> findSupernodes(const CsrPattern& pattern, const std::vector<int>& order,
                                  const std::vector<int>& position) {
  return SupernodeFinder(pattern, order, position).run();
}

}  // namespace epic::detail
