#include "EPIC_RowRoutes.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>

namespace epic::detail {
namespace {

/// The traffic of the entries in rows that have these lengths.
std::vector<int> entryCounts(const std::vector<int>& rowCounts, const std::vector<int>& lengths) {
  if (std::accumulate(lengths.begin(), lengths.end(), 0LL) > std::numeric_limits<int>::max())
    throw std::bad_alloc();
  std::vector<int> counts;
  auto next = lengths.begin();
  for (const int rows : rowCounts) {
    counts.push_back(std::accumulate(next, next + rows, 0));
    next += rows;
  }
  return counts;
}

}  // namespace

RowRoutes findRoutes(const Ranks& ranks, const Supernodes& shape) {
  std::vector<int> rankAt;
  for (const Supernode& node : shape.nodes) rankAt.insert(rankAt.end(), node.width, std::max(node.owner, 0));
  const auto destination = [&](std::size_t row) { return rankAt[shape.position[row]]; };

  RowRoutes routes;
  routes.traffic.sent.resize(ranks.size());
  routes.traffic.received.resize(ranks.size());
  const std::size_t first = ranks.firstRow();
  for (int row = 0; row < static_cast<int>(ranks.ownRows()); ++row) {
    (destination(first + row) == ranks.rank() ? routes.staying : routes.leaving).push_back(row);
  }
  std::stable_sort(routes.leaving.begin(), routes.leaving.end(),
                   [&](int a, int b) { return destination(first + a) < destination(first + b); });
  for (const int row : routes.leaving) ++routes.traffic.sent[destination(first + row)];
  for (int source = 0; source < ranks.size(); ++source) {
    if (source == ranks.rank()) continue;
    for (std::size_t row = ranks.firstRow(source); row < ranks.firstRow(source + 1); ++row) {
      if (destination(row) != ranks.rank()) continue;
      routes.arriving.push_back(shape.position[row]);
      ++routes.traffic.received[source];
    }
  }
  return routes;
}

LowerColumns::LowerColumns(const Ranks& ranks, const ScaledRows& own, const Supernodes& shape,
                           const RowRoutes& routes)
    : own_(own), shape_(shape), firstRow_(static_cast<int>(ranks.firstRow())) {
  std::vector<int> leavingLengths;
  std::vector<int> arrivingLengths;
  std::vector<int> leavingRows;
  std::vector<double> leavingValues;
  ranks.together([&] {
    arrivingLengths.resize(routes.arriving.size());
    for (const int ownRow : routes.leaving) {
      const std::size_t before = leavingRows.size();
      forEachInOwn(ownRow, [&](int row, double entry) {
        leavingRows.push_back(row);
        leavingValues.push_back(entry);
      });
      leavingLengths.push_back(static_cast<int>(leavingRows.size() - before));
    }
  });
  ranks.exchange(routes.traffic, leavingLengths.data(), arrivingLengths.data());
  Traffic entries;
  ranks.together([&] {
    entries = {entryCounts(routes.traffic.sent, leavingLengths),
               entryCounts(routes.traffic.received, arrivingLengths)};
    arrivalOf_.assign(shape.order.size(), -1);
    for (std::size_t k = 0; k < routes.arriving.size(); ++k) {
      arrivalOf_[routes.arriving[k]] = static_cast<int>(k);
      start_.push_back(start_.back() + arrivingLengths[k]);
    }
    rows_.resize(start_.back());
    values_.resize(start_.back());
  });
  ranks.exchange(entries, leavingRows.data(), rows_.data());
  ranks.exchange(entries, leavingValues.data(), values_.data());
}

}  // namespace epic::detail
