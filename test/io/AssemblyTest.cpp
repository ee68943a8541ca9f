#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <complex>
#include <random>

#include "Files.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_RowAssembly.hpp"

namespace epic::io::test {
namespace {

using Assembly = FileTest;
using std::to_string;

std::string entryLine(std::size_t row, std::size_t column, double value) {
  return to_string(row + 1) + " " + to_string(column + 1) + " " + to_string(value) + "\n";
}

TEST_F(Assembly, SumsRepeatedEntriesInAnyOrder) {
  constexpr std::size_t order = 40;
  constexpr std::size_t pairs = 3000;
  std::mt19937 random(1);
  Rows expected(order, std::vector<double>(order));
  std::string triangle = symmetricBanner + "40 40 " + to_string(pairs) + "\n";
  std::vector<std::string> lines;
  for (std::size_t k = 0; k < pairs; ++k) {
    const std::size_t row = random() % order;
    const std::size_t column = random() % (row + 1);
    const double value = static_cast<double>(random() % 19) - 9;
    expected[column][row] = expected[row][column] += value;
    triangle += lines.emplace_back(entryLine(row, column, value));
    if (row != column) lines.push_back(entryLine(column, row, value));
  }
  std::shuffle(lines.begin(), lines.end(), random);
  std::string whole = generalBanner + "40 40 " + to_string(lines.size()) + "\n";
  for (const std::string& line : lines) whole += line;
  EXPECT_EQ(read(triangle), expected);
  EXPECT_EQ(read(whole), expected);
}

TEST_F(Assembly, AveragesWhatRoundingHasMadeUnsymmetric) {
  const Rows mean = read(generalBanner + "2 2 2\n1 2 1.0000000000000004\n2 1 1\n");
  EXPECT_EQ(mean, (Rows{{0, 1.0000000000000002}, {1.0000000000000002, 0}}));
}

TEST_F(Assembly, JudgesCancellationByTheDiagonal) {
  const std::string noise = generalBanner + "3 3 6\n1 1 1e12\n2 2 1\n3 3 1\n3 1 1e-9\n1 3 -1e-9\n1 2 1e-9\n";
  EXPECT_EQ(read(noise), (Rows{{1e12, 0, 0}, {0, 1, 0}, {0, 0, 1}}));
  EXPECT_THAT(refusal(replaced(noise, "1 2 1e-9", "2 3 1e-9")),
              HasSubstr("not symmetric: entry (3, 2) is 0"));
}

TEST_F(Assembly, NamesTheFirstUnsymmetricPairAndItsLine) {
  EXPECT_EQ(refusal(generalBanner + "3 3 4\n3 2 5\n2 3 6\n1 3 2.000001\n3 1 2\n"),
            "matrix:6: the matrix is not symmetric: entry (3, 1) is 2, but (1, 3) is 2.000001");
  EXPECT_THAT(refusal(generalBanner + sampleEntries),
              HasSubstr("a file that holds one triangle must say so"));
  EXPECT_THAT(refusal("%%MatrixMarket matrix array real skew-symmetric\n2 2\n3\n"),
              HasSubstr("matrix:3: the matrix is not symmetric: entry (2, 1) is 3, but (1, 2) is -3"));
}

TEST_F(Assembly, RefusesBothTrianglesOfASymmetricFileAsAmbiguous) {
  EXPECT_THAT(
      refusal(symmetricBanner + "3 3 3\n3 1 2\n2 2 1\n1 3 2\n"),
      testing::AllOf(HasSubstr("matrix:5: ambiguous"), HasSubstr("(3, 1) and (1, 3) are both there")));
}

TEST_F(Assembly, RefusesASumThatOverflows) {
  EXPECT_THAT(refusal(symmetricBanner + "2 2 2\n2 2 1e308\n2 2 1e308\n"),
              HasSubstr("matrix:4: the sum of the entries at (2, 2) is infinite"));
}

TEST_F(Assembly, StoresEveryDiagonalEntry) {
  EXPECT_EQ(readMatrix<double>(save(symmetricBanner + "4 4 1\n3 1 2\n"), comm_).matrix->getGlobalNumEntries(),
            6U);
}

TEST_F(Assembly, MakesALaplacianWithoutSelfLoops) {
  MatrixOptions options;
  options.laplacian = true;
  const auto graph =
      readMatrix<double>(save(symmetricBanner + "4 4 3\n2 1 2\n3 1 3\n3 3 7\n"), comm_, options);
  EXPECT_EQ(gathered(*graph.matrix), (Rows{{5, -2, -3, 0}, {-2, 2, 0, 0}, {-3, 0, 3, 0}, {0, 0, 0, 0}}));
  EXPECT_EQ(gathered(*graph.degrees), (Rows{{5}, {2}, {3}, {0}}));
  EXPECT_THAT(graph.notes, testing::IsEmpty());
  EXPECT_THAT(readMatrix<double>(save(sampleFile), comm_, options).notes,
              testing::ElementsAre(HasSubstr("negative")));
}

TEST_F(Assembly, FollowsAGivenMapWithEmptyRanks) {
  MatrixOptions options;
  options.rowMap = allOnLastRank(3);
  EXPECT_EQ(read(sampleFile, options), sample);
  EXPECT_EQ(readMatrix<double>(save(sampleFile), comm_, options).matrix->getRowMap(), options.rowMap);
  options.rowMap = evenMap(4);
  EXPECT_EQ(refusal(sampleFile, options),
            "matrix:2: the size is 3 by 3, which does not match the problem's 4 rows");
}

TEST_F(Assembly, KeepsTheRowsOfANodeTogether) {
  MatrixOptions options;
  options.nodeMap = evenMap(5);
  const auto matrix = readMatrix<double>(save(symmetricBanner + "15 15 0\n"), comm_, options).matrix;
  EXPECT_EQ(matrix->getRowMap()->getMinGlobalIndex(), 3 * options.nodeMap->getMinGlobalIndex());
  EXPECT_THAT(refusal(sampleFile, options), HasSubstr("no multiple of their 5 nodes"));
}

/// Long enough for several batches, and for Harwell-Boeing's indices to go to disk.
TEST_F(Assembly, StreamsALongFileInBothFormats) {
  constexpr std::size_t order = 140'000;
  const std::string sizes = to_string(order) + " " + to_string(order) + " " + to_string(2 * order - 1) + "\n";
  std::string market = symmetricBanner + sizes;
  std::string pointers;
  std::string indices;
  std::string values;
  for (std::size_t column = 0; column < order && isRoot(); ++column) {
    pointers += to_string(2 * column + 1) + "\n";
    for (std::size_t row = column; row < std::min(column + 2, order); ++row) {
      market += to_string(row + 1) + " " + to_string(column + 1) + " " + to_string(row) + "\n";
      indices += to_string(row + 1) + "\n";
      values += to_string(row) + "\n";
    }
  }
  const std::string boeing = "t\n0 0 0 0\nISA " + sizes + "(I9) (I9) (I9)\n" + pointers +
                             to_string(2 * order) + "\n" + indices + values;
  for (const std::string& content : {market, boeing}) {
    const auto matrix = readMatrix<double>(save(content), comm_).matrix;
    Tpetra::Vector<double> ones(matrix->getRowMap());
    Tpetra::Vector<double> sums(matrix->getRowMap());
    ones.putScalar(1);
    matrix->apply(ones, sums);
    std::size_t wrong = 0;
    auto row = static_cast<double>(matrix->getRowMap()->getMinGlobalIndex());
    for (const double sum : sums.getData()) {
      wrong += sum != (row + 1 < order ? 3 * row + 1 : 2 * row) ? 1 : 0;
      ++row;
    }
    EXPECT_EQ(wrong, 0U);
  }
  EXPECT_THAT(refusal(market + "1 1 1\n"), HasSubstr("matrix:280002: more entries"));
}

using ComplexValues = std::vector<std::complex<double>>;

/// Below Tpetra, which need not have complex values. The stored entries by rows, and the fault.
std::pair<ComplexValues, std::string> assembleComplex(const std::string& path) {
  const auto parser = openMatrix(path, {});
  std::vector<EntryBatch> batches;
  parser->readEntries(2, [&batches](EntryBatch& batch) { batches.push_back(batch); });
  RowAssembly<std::complex<double>> assembly(parser->header(), {0, 2}, batches);
  std::vector<int> columns(assembly.offsets().back());
  ComplexValues values(columns.size());
  auto fault = assembly.fill(columns.data(), values.data());
  if (!fault && assembly.needsSymmetrising()) fault = assembly.symmetrise(assembly.scales());
  return {values, fault ? fault->cause : ""};
}

TEST_F(Assembly, ConjugatesTheMirrorImageOfAHermitianEntry) {
  const std::string market =
      "%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 1 0\n2 1 2 3\n2 2 4 0\n";
  const std::pair<ComplexValues, std::string> expected{{1, {2, -3}, {2, 3}, 4}, ""};
  EXPECT_EQ(assembleComplex(save(market)), expected);
  EXPECT_EQ(
      assembleComplex(save("t\n3 1 1 1\nCHA 2 2 3\n(3I2) (3I2) (6F2.0)\n 1 3 4\n 1 2 2\n1.0.2.3.4.0.\n")),
      expected);
  EXPECT_EQ(assembleComplex(save(replaced(market, "hermitian", "symmetric"))).second,
            "the matrix is not Hermitian: entry (2, 1) is 2+3i, but (1, 2) is 2+3i");
  EXPECT_EQ(assembleComplex(save(replaced(market, "4 0", "4 -1"))).second,
            "the matrix is not Hermitian: entry (2, 2) is 4-1i");
}

}  // namespace
}  // namespace epic::io::test
