// The members of RowAssembly that compare each entry with its mirror image.
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include "EPIC_RowAssembly.hpp"
#include "support/EPIC_Scalar.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using detail::conjugate;

template <class Scalar>
std::string inDigits(Scalar value) {
  std::string text;
  appendNumber(text, std::real(value));
  if (std::imag(value) == 0) return text;
  appendNumber(text += std::imag(value) > 0 ? "+" : "", std::imag(value));
  return text + "i";
}

bool precedes(int row, int column, const std::optional<Fault>& fault) {
  return !fault || placeOf(row, column) < placeOf(fault->row, fault->column);
}

}  // namespace

template <class Scalar>
template <class Visit>
void RowAssembly<Scalar>::forEachPair(Visit visit) const {
  // Going down the rows meets each column's entries in order, so one cursor a row finds all mirror images.
  // The diagonal entry stops it.
  std::vector<std::size_t> cursors(offsets_.begin(), offsets_.end() - 1);
  const auto passColumnsBefore = [&](int row, int column) {
    std::size_t& cursor = cursors[row];
    for (; columns_[cursor] < column; ++cursor) visit(row, columns_[cursor], cursor, absent);
    return cursor;
  };
  for (int j = 0; j < order_; ++j) {
    const std::size_t diagonal = passColumnsBefore(j, j);
    visit(j, j, diagonal, diagonal);
    for (std::size_t upper = diagonal + 1; upper < offsets_[j + 1]; ++upper) {
      const int i = columns_[upper];
      const bool paired = columns_[passColumnsBefore(i, j)] == j;
      visit(i, j, paired ? cursors[i]++ : absent, upper);
    }
  }
}

template <class Scalar>
std::optional<Fault> RowAssembly<Scalar>::findEntryInBothTriangles() {
  count(false);
  scatter(false);
  std::optional<Fault> fault = sortAndSum();
  forEachPair([&](int row, int column, std::size_t lower, std::size_t upper) {
    if (row == column || lower == absent || upper == absent) return;
    if (values_[lower] == Scalar(0) || values_[upper] == Scalar(0)) return;
    const int i = std::max(globalIndex(row), globalIndex(column));
    const int j = std::min(globalIndex(row), globalIndex(column));
    if (!precedes(i, j, fault)) return;
    fault = Fault{
        i, j,
        std::string("ambiguous: ") + (header_.typeLine > 0 ? "the header says that " : "elsewhere ") +
            "one triangle is stored, but " + entryName(i, j) + " and " + entryName(j, i) + " are both there" +
            (header_.typeLine > 0 ? "; declare the matrix general if the file holds all of it" : "")};
  });
  count(true);
  return fault;
}

template <class Scalar>
bool RowAssembly<Scalar>::needsSymmetrising() const {
  return header_.symmetry == Symmetry::general || header_.symmetry == Symmetry::skew ||
         header_.field == Field::complex;
}

template <class Scalar>
std::vector<double> RowAssembly<Scalar>::scales() const {
  std::vector<double> scales(own_.count);
  for (int row = 0; row < own_.count; ++row) {
    std::size_t k = offsets_[row];
    while (columns_[k] < row) ++k;
    scales[row] = std::abs(values_[k]);
    if (scales[row] > 0) continue;
    for (k = offsets_[row]; k < offsets_[row + 1]; ++k)
      scales[row] = std::max(scales[row], std::abs(values_[k]));
  }
  return scales;
}

template <class Scalar>
std::optional<Fault> RowAssembly<Scalar>::symmetrise(const std::vector<double>& scales) {
  std::optional<Fault> fault;
  std::vector<std::size_t> unpaired;
  forEachPair([&](int row, int column, std::size_t lower, std::size_t upper) {
    const Scalar a = lower != absent ? values_[lower] : Scalar(0);
    const Scalar b = upper != absent ? conjugate(values_[upper]) : Scalar(0);
    const bool paired = lower != absent && upper != absent;
    if (paired && a == b) return;
    const double scale =
        std::max({std::abs(a), std::abs(b), std::sqrt(scales[row]) * std::sqrt(scales[column])});
    if (std::abs(a - b) > header_.symmetryTolerance * scale) {
      if (precedes(globalIndex(row), globalIndex(column), fault))
        fault = unsymmetric(row, column, a, conjugate(b));
    } else if (paired) {
      values_[lower] = 0.5 * a + 0.5 * b;
      values_[upper] = conjugate(values_[lower]);
    } else {
      unpaired.push_back(std::min(lower, upper));
    }
  });
  for (const std::size_t k : unpaired) columns_[k] = -1;
  if (!unpaired.empty()) removeMarked();
  return fault;
}

template <class Scalar>
Fault RowAssembly<Scalar>::unsymmetric(int row, int column, Scalar lower, Scalar upper) const {
  int i = globalIndex(row);
  int j = globalIndex(column);
  if (i < j) {
    std::swap(i, j);
    std::swap(lower, upper);
  }
  std::string cause =
      header_.field == Field::complex ? "the matrix is not Hermitian" : "the matrix is not symmetric";
  cause += ": entry " + entryName(i, j) + " is " + inDigits(lower);
  if (i != j) cause += ", but " + entryName(j, i) + " is " + inDigits(upper);
  if (header_.symmetry == Symmetry::general && header_.typeLine > 0 &&
      (lower == Scalar(0) || upper == Scalar(0))) {
    cause += "; a file that holds one triangle must say so in its header";
  }
  return {i, j, cause};
}

template std::optional<Fault> RowAssembly<double>::findEntryInBothTriangles();
template bool RowAssembly<double>::needsSymmetrising() const;
template std::vector<double> RowAssembly<double>::scales() const;
template std::optional<Fault> RowAssembly<double>::symmetrise(const std::vector<double>&);

template std::optional<Fault> RowAssembly<std::complex<double>>::findEntryInBothTriangles();
template bool RowAssembly<std::complex<double>>::needsSymmetrising() const;
template std::vector<double> RowAssembly<std::complex<double>>::scales() const;
template std::optional<Fault> RowAssembly<std::complex<double>>::symmetrise(const std::vector<double>&);

}  // namespace epic::io
