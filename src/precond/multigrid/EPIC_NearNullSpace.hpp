// The vectors that multigrid's coarse levels must be able to represent.
#pragma once

#include <Teuchos_any.hpp>
#include <Tpetra_Import.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "precond/matrix/EPIC_TpetraRows.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail::EPIC_NODE {

[[noreturn]] inline void rejectVectors(const std::string& key, const std::string& complaint) {
  throw std::invalid_argument("EPIC: \"" + key + "\" in \"Automatic Preconditioner\" " + complaint + ".");
}

/// Null if none was given. Throws, on all ranks, for another type or for entries that are not finite.
template <class Scalar>
Teuchos::RCP<const tpetra::MultiVector<Scalar>> givenVectors(const Teuchos::any& given,
                                                             const std::string& key) {
  using Block = tpetra::MultiVector<Scalar>;
  Teuchos::RCP<const Block> result;
  if (given.type() == typeid(Teuchos::RCP<Block>)) {
    result = Teuchos::any_cast<Teuchos::RCP<Block>>(given);
  } else if (given.type() == typeid(Teuchos::RCP<const Block>)) {
    result = Teuchos::any_cast<Teuchos::RCP<const Block>>(given);
  } else if (hasValue(given)) {
    rejectVectors(key, "is a " + given.typeName() + ", but must be an RCP of a Tpetra::MultiVector of " +
                           Teuchos::TypeNameTraits<Scalar>::name());
  }
  if (!result) return result;
  result = forTrilinos(result);
  std::vector<typename Block::mag_type> norms(result->getNumVectors());
  result->norm1(Teuchos::arrayViewFromVector(norms));
  if (norms.empty() ||
      !std::all_of(norms.begin(), norms.end(), [](double norm) { return std::isfinite(norm); })) {
    rejectVectors(key, "has no columns, or entries that are not finite");
  }
  return result;
}

/// A copy with the nodes of this rank's rows. The nodes are taken in the order of the ranks that hold them.
template <class Coordinate>
Teuchos::RCP<tpetra::MultiVector<Coordinate>> coordinatesOfRows(
    const tpetra::MultiVector<Coordinate>& coordinates, const tpetra::Map& rows, int unknownsPerNode) {
  using Block = tpetra::MultiVector<Coordinate>;
  const MapPointer from =
      consecutiveMap(coordinates.getGlobalLength(), coordinates.getLocalLength(), rows.getComm());
  const MapPointer to =
      consecutiveMap(coordinates.getGlobalLength(), localSize(rows) / unknownsPerNode, rows.getComm());
  const auto result = Teuchos::rcp(new Block(to, coordinates.getNumVectors()));
  result->doImport(Block(coordinates, from), tpetra::Import(from, to), Tpetra::INSERT);
  return result;
}

/// Translations and rotations, for a solid in two or three dimensions or a shell with six unknowns a node.
/// Null for other nodes, whose unknowns the coordinates do not explain. Each unknown has `parts` rows.
template <class Scalar>
Teuchos::RCP<tpetra::MultiVector<Scalar>> rigidBodyModes(const tpetra::MultiVector<Real<Scalar>>& coordinates,
                                                         const MapPointer& rows, int unknownsPerNode,
                                                         int parts) {
  const int dimensions = static_cast<int>(coordinates.getNumVectors());
  const bool isShell = dimensions == 3 && unknownsPerNode == 6;
  if (dimensions < 2 || (unknownsPerNode != dimensions && !isShell)) return Teuchos::null;

  std::vector<Real<Scalar>> centre(dimensions);
  coordinates.meanValue(Teuchos::arrayViewFromVector(centre));
  const int rotations = dimensions == 2 ? 1 : 3;
  const auto result = Teuchos::rcp(new tpetra::MultiVector<Scalar>(rows, dimensions + rotations));
  const auto modes = result->getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto points = coordinates.getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t node = 0; node < points.extent(0); ++node) {
    const auto row = [&](int unknown) { return parts * (node * unknownsPerNode + unknown); };
    for (int i = 0; i < dimensions; ++i) modes(row(i), i) = 1;
    // Rotation r turns axis r towards the next one, about the third.
    for (int r = 0; r < rotations; ++r) {
      const int next = (r + 1) % dimensions;
      modes(row(r), dimensions + r) = centre[next] - points(node, next);
      modes(row(next), dimensions + r) = points(node, r) - centre[r];
      if (isShell) modes(row(3 + (r + 2) % 3), dimensions + r) = 1;
    }
  }
  return result;
}

/// For vectors of a real form: v and iv for each, which span what the complex ones do.
template <class Scalar>
Teuchos::RCP<tpetra::MultiVector<Scalar>> withMultiplesOfI(const tpetra::MultiVector<Scalar>& vectors) {
  const auto result =
      Teuchos::rcp(new tpetra::MultiVector<Scalar>(vectors.getMap(), 2 * vectors.getNumVectors()));
  const auto to = result->getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto from = vectors.getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t j = 0; j < from.extent(1); ++j) {
    for (std::size_t i = 0; i < from.extent(0); i += 2) {
      to(i, 2 * j) = to(i + 1, 2 * j + 1) = from(i, j);
      to(i + 1, 2 * j) = from(i + 1, j);
      to(i, 2 * j + 1) = -from(i + 1, j);
    }
  }
  return result;
}

/// MueLu throws, on one rank alone, for a vector that is zero on a whole aggregate.
template <class Scalar>
void liftZeros(tpetra::MultiVector<Scalar>& vectors) {
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j) {
    const Real<Scalar> size = vectors.getVector(j)->normInf();
    const Real<Scalar> tiny = epsilon<Scalar> * (size > 0 ? size : 1);
    for (Scalar& entry : vectors.getDataNonConst(j)) {
      if (std::abs(entry) < tiny) entry = tiny;
    }
  }
}

/// For a matrix that does not annihilate constants, such as one whose rows and columns were scaled: the
/// smoother of the constant and D^(−1/2), relaxed on Kx = 0. `jacobiBound` is above the spectrum of D⁻¹K.
template <class Scalar>
Teuchos::RCP<tpetra::MultiVector<Scalar>> relaxedConstant(const tpetra::CrsMatrix<Scalar>& matrix,
                                                          double jacobiBound) {
  using Vector = tpetra::Vector<Scalar>;
  const MapPointer map = matrix.getRowMap();
  Vector diagonal(map);
  Vector product(map);
  matrix.getLocalDiagCopy(diagonal);
  const auto roughness = [&](const Vector& x) {
    matrix.apply(x, product);
    const double energy = sizeOfDot(x, product);
    product.elementWiseMultiply(Scalar(1), diagonal, x, Scalar(0));
    return energy / sizeOfDot(x, product);
  };
  const auto constant = Teuchos::rcp(new Vector(map));
  constant->putScalar(Scalar(1));
  const auto unscaled = Teuchos::rcp(new Vector(diagonal, Teuchos::Copy));
  for (Scalar& entry : unscaled->getDataNonConst()) entry = Scalar(1 / std::sqrt(std::abs(entry)));
  const auto x = roughness(*unscaled) < roughness(*constant) ? unscaled : constant;

  diagonal.reciprocal(diagonal);
  const auto damping = static_cast<Real<Scalar>>(1.3 / std::max(jacobiBound, 2.0));
  for (int sweep = 0; sweep < 12; ++sweep) {
    matrix.apply(*x, product);
    x->elementWiseMultiply(Scalar(-damping), diagonal, product, Scalar(1));
  }
  return x;
}

}  // namespace epic::detail::EPIC_NODE
