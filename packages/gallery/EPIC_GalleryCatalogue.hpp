// The names of the gallery's problems, and what is known of them without building a matrix.
#pragma once

#include <string>
#include <vector>

namespace epic::gallery {

struct CatalogueEntry {
  std::string name;
  /// What "name:N" builds.
  std::string description;
};

std::vector<CatalogueEntry> catalogue();

struct Size {
  long long rows;
  /// Of A and M together.
  double entries;
};

/// From a sample of the rows. Throws as exactEigenvalues() does.
Size estimateSize(const std::string& specification);

/// The `count` smallest eigenvalues of "name:N", ascending, or all where it has fewer. Empty where there is
/// no closed form. An unknown name or a size out of range throws std::invalid_argument.
std::vector<double> exactEigenvalues(const std::string& specification, int count);

}  // namespace epic::gallery
