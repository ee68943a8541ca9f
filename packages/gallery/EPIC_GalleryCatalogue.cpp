#include "EPIC_GalleryCatalogue.hpp"

#include "EPIC_GalleryModel.hpp"

#include <charconv>
#include <stdexcept>

namespace epic::gallery {
namespace {

struct Family {
  const char* name;
  Model (*make)(Index);
  /// Keeps every row index far inside 64 bits.
  Index largestSize;
  const char* description;
};

constexpr Index million = 1'000'000;

constexpr std::array families{
    Family{"laplace2d", laplace2d, million, "5-point stencil (4, -1) on N x N points"},
    Family{"laplace3d", laplace3d, 10'000, "7-point stencil (6, -1) on N x N x N points"},
    Family{"anisotropic2d", anisotropic2d, million, "diffusion 100 times weaker along y, N x N points"},
    Family{"jump2d", jump2d, million, "diffusion of 1 and 1e4 on a chequerboard, N x N cells"},
    Family{"fem2d", fem2d, million, "bilinear elements with a mass matrix, N x N nodes"},
    Family{"fem3d", fem3d, 10'000, "the same with trilinear elements, N x N x N nodes"},
    Family{"elasticity3d", clampedBlock, 5'000, "steel block clamped at one end, N x N x 2N elements"},
    Family{"elasticity3d-free", freeBlock, 5'000, "the same block unsupported: six rigid-body modes"},
    Family{"graph", randomGraph, 1'000'000'000'000, "Laplacian of an irregular graph with N vertices"},
    Family{"diagonal", diagonalTest, million, "the paper's test, with its T of condition number N^2"},
};

Family findFamily(const std::string& name) {
  std::string names;
  for (const Family& family : families) {
    if (name == family.name) {
      return family;
    }
    names += (names.empty() ? "" : ", ") + std::string(family.name);
  }
  throw std::invalid_argument("the gallery has no \"" + name + "\"; it has " + names);
}

}  // namespace

Model makeModel(const std::string& specification) {
  const std::size_t colon = specification.find(':');
  const Family family = findFamily(specification.substr(0, colon));
  const std::string digits = colon == std::string::npos ? "" : specification.substr(colon + 1);
  const char* const end = digits.data() + digits.size();
  Index size = 0;
  if (std::from_chars(digits.data(), end, size).ptr != end || size < 1 || size > family.largestSize) {
    throw std::invalid_argument("the gallery problem \"" + specification + "\" must be written " +
                                family.name + ":N, with N from 1 to " + std::to_string(family.largestSize));
  }
  return family.make(size);
}

std::vector<CatalogueEntry> catalogue() {
  std::vector<CatalogueEntry> entries;
  entries.reserve(families.size());
  for (const Family& family : families) {
    entries.push_back({family.name, family.description});
  }
  return entries;
}

Size estimateSize(const std::string& specification) {
  // A prime, so that the sample does not keep to one face of a grid.
  constexpr Index samples = 101;
  const Model model = makeModel(specification);
  const Index rows = model.nodes * model.unknownsPerNode;
  std::size_t sampled = 0;
  for (Index k = 0; k < samples; ++k) {
    for (const RowFormula* formula : {&model.a, &model.m}) {
      std::vector<Entry> entries;
      if (*formula) {
        (*formula)(k * rows / samples, entries);
      }
      sampled += entries.size();
    }
  }
  return {rows, static_cast<double>(sampled) / samples * static_cast<double>(rows)};
}

std::vector<double> exactEigenvalues(const std::string& specification, int count) {
  const Model model = makeModel(specification);
  return model.smallestEigenvalues && count > 0 ? model.smallestEigenvalues(count) : std::vector<double>();
}

}  // namespace epic::gallery
