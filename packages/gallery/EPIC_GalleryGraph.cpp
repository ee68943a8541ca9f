// A random geometric graph whose rows can be generated one by one, in any order, on any rank.
#include "EPIC_GalleryModel.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace epic::gallery {
namespace {

/// One vertex lies in each cell of a square grid. Two are joined when either has the other within its reach,
/// which is long for a few. Each is also joined to one earlier neighbour, so the graph is connected.
class GeometricGraph {
 public:
  explicit GeometricGraph(Index vertices)
      : vertices_(vertices), side_(static_cast<Index>(std::ceil(std::sqrt(static_cast<double>(vertices))))) {}

  Point position(Index number) const {
    const Vertex at = vertex(number % side_, number / side_);
    return {at.x / static_cast<double>(side_), at.y / static_cast<double>(side_), 0};
  }

  void appendRow(Index row, std::vector<Entry>& entries) const {
    const Index x = row % side_;
    const Index y = row / side_;
    const Vertex here = vertex(x, y);
    double degree = 0;
    for (Index j = std::max<Index>(0, y - longestReach); j <= y + longestReach; ++j) {
      for (Index i = std::max<Index>(0, x - longestReach); i <= std::min(side_ - 1, x + longestReach); ++i) {
        const Vertex there = vertex(i, j);
        if (there.number != row && there.number < vertices_ && joined(here, there)) {
          entries.push_back({there.number, -1});
          ++degree;
        }
      }
    }
    entries.push_back({row, degree});
  }

 private:
  static constexpr Index longestReach = 3;

  struct Vertex {
    Index number;
    Index parent;
    double x;
    double y;
    double reach;
  };

  /// The output function of SplitMix64.
  static std::uint64_t randomBits(Index number) {
    std::uint64_t bits = (static_cast<std::uint64_t>(number) + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }

  Vertex vertex(Index x, Index y) const {
    const Index number = x + side_ * y;
    const std::uint64_t bits = randomBits(number);
    const auto uniform = [bits](unsigned field) {
      return static_cast<double>((bits >> (16 * field)) & 0xffffU) / 0x10000;
    };
    const bool parentIsBelow = x == 0 || (y > 0 && uniform(3) < 0.5);
    const double u = uniform(2);
    return {number, number - (parentIsBelow ? side_ : 1), static_cast<double>(x) + uniform(0),
            static_cast<double>(y) + uniform(1), 0.5 + (longestReach - 0.5) * u * u * u * u};
  }

  static bool joined(const Vertex& u, const Vertex& v) {
    const double reach = std::max(u.reach, v.reach);
    const double dx = u.x - v.x;
    const double dy = u.y - v.y;
    return dx * dx + dy * dy < reach * reach || u.parent == v.number || v.parent == u.number;
  }

  Index vertices_;
  Index side_;
};

}  // namespace

Model randomGraph(Index vertices) {
  const GeometricGraph graph(vertices);
  Model model;
  model.nodes = vertices;
  model.dimension = 2;
  model.nullModes = 1;
  model.a = [graph](Index row, std::vector<Entry>& entries) { graph.appendRow(row, entries); };
  model.position = [graph](Index node) { return graph.position(node); };
  return model;
}

}  // namespace epic::gallery
