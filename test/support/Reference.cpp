#include "Reference.hpp"

#include <algorithm>
#include <cmath>

namespace epic::test {
namespace {

/// An orthonormal basis of all that is orthogonal to these independent columns.
Dense complement(const Dense& columns) {
  const Dense basis = orthonormalized(columns);
  return eigenpairs(basis * basis.adjoint()).vectors.columns(0, basis.rows() - basis.cols());
}

Dense inverse(const Dense& hermitian) {
  Eigenpairs pairs = eigenpairs(hermitian);
  for (double& value : pairs.values) value = 1 / value;
  return congruent(Dense::diagonal(pairs.values), pairs.vectors.adjoint());
}

/// An M-orthonormal basis of the space that the eigenvectors of the finite eigenvalues span.
Dense finiteSpace(const Dense& a, const Dense& m) {
  const Eigenpairs mass = eigenpairs(m);
  std::vector<double> scales;
  for (const double value : mass.values) {
    if (value > 1e-13 * mass.values.back()) scales.push_back(1 / std::sqrt(value));
  }
  const int rank = static_cast<int>(scales.size());
  const int nullity = m.rows() - rank;
  Dense range = mass.vectors.columns(nullity, rank) * Dense::diagonal(scales);
  if (nullity == 0) return range;
  // Static condensation: Nᴴ A x = λ Nᴴ M x = 0 fixes the part of x in the null space N of M.
  const Dense null = mass.vectors.columns(0, nullity);
  return range - null * (inverse(congruent(a, null)) * (null.adjoint() * (a * range)));
}

Eigenpairs finiteEigenpairs(const Dense& a, const Dense& m) {
  const Dense basis = finiteSpace(a, m);
  const Eigenpairs pairs = eigenpairs(congruent(a, basis));
  return {pairs.values, basis * pairs.vectors};
}

}  // namespace

Eigenpairs referenceEigenpairs(const Dense& a, const Dense& m, const Dense& constraints) {
  if (constraints.cols() == 0) return finiteEigenpairs(a, m);
  const Dense allowed = complement(m * constraints);
  const Eigenpairs pairs = finiteEigenpairs(congruent(a, allowed), congruent(m, allowed));
  return {pairs.values, allowed * pairs.vectors};
}

std::vector<double> sortedBy(const std::string& which, std::vector<double> values) {
  const double sign = which.at(0) == 'S' ? 1 : -1;
  const bool byMagnitude = which.at(1) == 'M';
  const auto key = [&](double value) { return sign * (byMagnitude ? std::abs(value) : value); };
  std::stable_sort(values.begin(), values.end(), [&](double x, double y) { return key(x) < key(y); });
  return values;
}

}  // namespace epic::test
