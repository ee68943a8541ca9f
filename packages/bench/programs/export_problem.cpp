// Writes a problem of the gallery as raw arrays, which every solver program and the driver read.
#include "EPIC_GalleryModel.hpp"
#include "EPIC_Harness.hpp"

#include <algorithm>
#include <fstream>
#include <iostream>

namespace epic::bench {
namespace {

template <class Number>
void writeArray(const std::string& path, const std::vector<Number>& numbers) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(numbers.data()),
             static_cast<std::streamsize>(numbers.size() * sizeof(Number)));
  if (!file.flush()) throw std::runtime_error(path + " could not be written");
}

void writeMatrix(const std::string& stem, const gallery::RowFormula& formula, gallery::Index size) {
  SparseRows rows{{0}, {}, {}};
  std::vector<gallery::Entry> entries;
  for (gallery::Index row = 0; row < size; ++row) {
    entries.clear();
    formula(row, entries);
    std::sort(entries.begin(), entries.end(),
              [](const auto& x, const auto& y) { return x.column < y.column; });
    for (const gallery::Entry& entry : entries) {
      rows.columns.push_back(static_cast<int>(entry.column));
      rows.values.push_back(entry.value);
    }
    rows.offsets.push_back(static_cast<int>(rows.values.size()));
  }
  writeArray(stem + ".offsets", rows.offsets);
  writeArray(stem + ".columns", rows.columns);
  writeArray(stem + ".values", rows.values);
}

void writeCoordinates(const std::string& path, const gallery::Model& model) {
  std::vector<double> columns(model.nodes * model.dimension);
  for (gallery::Index node = 0; node < model.nodes; ++node) {
    const gallery::Point point = model.position(node);
    for (int axis = 0; axis < model.dimension; ++axis) columns[axis * model.nodes + node] = point[axis];
  }
  writeArray(path, columns);
}

Json exportProblem(const std::string& name, int pairs, const std::string& directory) {
  const gallery::Model model = gallery::makeModel(name);
  const gallery::Index rows = model.nodes * model.unknownsPerNode;
  writeMatrix(directory + "/a", model.a, rows);
  if (model.m) writeMatrix(directory + "/m", model.m, rows);
  if (model.unknownsPerNode > 1) writeCoordinates(directory + "/coordinates", model);
  return {
      {"unknowns_per_node", model.unknownsPerNode},
      {"null_modes", model.nullModes},
      {"eigenvalues", model.smallestEigenvalues ? model.smallestEigenvalues(pairs) : std::vector<double>()}};
}

}  // namespace
}  // namespace epic::bench

int main(int argc, char** argv) try {
  if (argc != 4) throw std::invalid_argument("the arguments are NAME:N PAIRS DIRECTORY");
  std::cout << epic::bench::exportProblem(argv[1], std::stoi(argv[2]), argv[3]) << '\n';
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
