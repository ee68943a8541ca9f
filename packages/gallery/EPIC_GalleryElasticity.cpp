// Linear elasticity of a steel block of 1 m × 1 m × 2 m, on cubic trilinear elements, in SI units.
#include "EPIC_GalleryModel.hpp"

#include <algorithm>
#include <cmath>

namespace epic::gallery {
namespace {

constexpr double youngsModulus = 210e9;
constexpr double poissonsRatio = 0.3;
constexpr double density = 7850;
constexpr double shearModulus = youngsModulus / (2 * (1 + poissonsRatio));
constexpr double lameLambda = 2 * shearModulus * poissonsRatio / (1 - 2 * poissonsRatio);

constexpr int noAxis = -1;

using Node = std::array<Index, 3>;

/// ∫ uv along one axis of the mesh, for the hat functions u of a node and v of the node `offset` further on.
class HatIntegrals {
 public:
  HatIntegrals(Index node, Index elements, double h)
      : before_(node > 0 ? 1 : 0), after_(node < elements ? 1 : 0), h_(h) {}

  double operator()(Index offset, bool deriveU, bool deriveV) const {
    if (deriveU && deriveV) {
      return offset == 0 ? (before_ + after_) / h_ : -1 / h_;
    }
    if (!deriveU && !deriveV) {
      return offset == 0 ? (before_ + after_) * h_ / 3 : h_ / 6;
    }
    if (offset == 0) {
      return (before_ - after_) / 2;
    }
    return static_cast<double>(deriveU ? -offset : offset) / 2;
  }

 private:
  double before_;
  double after_;
  double h_;
};

/// ∫ ∂u/∂x_i · ∂v/∂x_j over the block, which factors by axis.
double integral(const std::array<HatIntegrals, 3>& hats, const Node& offset, int i, int j) {
  return hats[0](offset[0], i == 0, j == 0) * hats[1](offset[1], i == 1, j == 1) *
         hats[2](offset[2], i == 2, j == 2);
}

/// K(ui, vj) = λ ∫ ∂ᵢu ∂ⱼv + μ ∫ ∂ⱼu ∂ᵢv + μ δᵢⱼ ∫ ∇u·∇v.
double stiffness(const std::array<HatIntegrals, 3>& hats, const Node& offset, int i, int j) {
  double value = lameLambda * integral(hats, offset, i, j) + shearModulus * integral(hats, offset, j, i);
  for (int axis = 0; i == j && axis < 3; ++axis) {
    value += shearModulus * integral(hats, offset, axis, axis);
  }
  return value;
}

double mass(const std::array<HatIntegrals, 3>& hats, const Node& offset, int i, int j) {
  return i == j ? density * integral(hats, offset, noAxis, noAxis) : 0;
}

class Block {
 public:
  /// Clamping removes the nodes of the layer z = 0.
  Block(Index across, bool clamped) : across_(across), firstLayer_(clamped ? 1 : 0) {}

  Index nodes() const { return number({0, 0, 2 * across_ + 1}); }

  Point position(Index number) const {
    const Node at = node(number);
    return {static_cast<double>(at[0]) * h(), static_cast<double>(at[1]) * h(),
            static_cast<double>(at[2]) * h()};
  }

  template <class Form>
  void appendRow(Form form, Index row, std::vector<Entry>& entries) const {
    const Node here = node(row / 3);
    const std::array hats{HatIntegrals(here[0], across_, h()), HatIntegrals(here[1], across_, h()),
                          HatIntegrals(here[2], 2 * across_, h())};
    for (Index corner = 0; corner < 27; ++corner) {
      const Node offset{corner % 3 - 1, corner / 3 % 3 - 1, corner / 9 - 1};
      const Node there{here[0] + offset[0], here[1] + offset[1], here[2] + offset[2]};
      for (int component = 0; component < 3 && contains(there); ++component) {
        const double value = form(hats, offset, static_cast<int>(row % 3), component);
        if (value != 0) {
          entries.push_back({3 * number(there) + component, value});
        }
      }
    }
  }

 private:
  double h() const { return 1 / static_cast<double>(across_); }
  Index side() const { return across_ + 1; }
  Index number(const Node& at) const { return at[0] + side() * (at[1] + side() * (at[2] - firstLayer_)); }
  Node node(Index number) const {
    return {number % side(), number / side() % side(), number / (side() * side()) + firstLayer_};
  }
  bool contains(const Node& at) const {
    return std::min(at[0], at[1]) >= 0 && std::max(at[0], at[1]) <= across_ && at[2] >= firstLayer_ &&
           at[2] <= 2 * across_;
  }

  Index across_;
  Index firstLayer_;
};

Model blockModel(Index across, bool clamped) {
  const Block block(across, clamped);
  Model model;
  model.nodes = block.nodes();
  model.unknownsPerNode = 3;
  model.dimension = 3;
  model.nullModes = clamped ? 0 : 6;
  model.a = [block](Index row, std::vector<Entry>& entries) { block.appendRow(stiffness, row, entries); };
  model.m = [block](Index row, std::vector<Entry>& entries) { block.appendRow(mass, row, entries); };
  model.position = [block](Index node) { return block.position(node); };
  return model;
}

}  // namespace

Model clampedBlock(Index elementsAcross) {
  return blockModel(elementsAcross, true);
}
Model freeBlock(Index elementsAcross) {
  return blockModel(elementsAcross, false);
}

}  // namespace epic::gallery
