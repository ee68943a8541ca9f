// Matrices whose graphs are not those of a scalar mesh.
#pragma once

#include <random>

#include "Sparse.hpp"

namespace epic::test {

inline void addEdge(Sparse& laplacian, int i, int j, double weight = 1) {
  laplacian.entries.insert(laplacian.entries.end(),
                           {{i, i, weight}, {j, j, weight}, {i, j, -weight}, {j, i, -weight}});
}

/// The Laplacian of a graph in which each vertex is joined to a few earlier ones at random.
inline Sparse randomGraph(int vertices, int edgesEach) {
  Sparse result{vertices, {}};
  std::mt19937 generator(1);
  for (int i = 1; i < vertices; ++i) {
    for (int k = 0; k < edgesEach; ++k) addEdge(result, i, static_cast<int>(generator() % i));
  }
  return result;
}

/// The Kronecker product with I + 11ᵀ/2, which couples so many unknowns at each node.
inline Sparse withUnknownsPerNode(const Sparse& matrix, int unknowns) {
  Sparse result{matrix.order * unknowns, {}};
  for (const Sparse::Entry& entry : matrix.entries) {
    for (int i = 0; i < unknowns; ++i) {
      for (int j = 0; j < unknowns; ++j) {
        result.entries.push_back(
            {entry.row * unknowns + i, entry.col * unknowns + j, entry.value * (i == j ? 1.5 : 0.5)});
      }
    }
  }
  return result;
}

}  // namespace epic::test
