#include <fcntl.h>
#include <unistd.h>

#include <Tpetra_MultiVector.hpp>
#include <filesystem>

#include "Files.hpp"
#include "output/EPIC_ColumnWriters.hpp"
#include "output/EPIC_OutputFile.hpp"

namespace epic::io::test {
namespace {

namespace fs = std::filesystem;
using Vectors = FileTest;
using Output = FileTest;

TEST_F(Vectors, ReadArraysAndSparseColumnsOntoAnyMap) {
  const Rows expected{{1, 0}, {0, 5}, {3, 6}};
  EXPECT_EQ(gathered(*readVectors<double>(save(arrayBanner + "3 2\n1\n0\n3\n0\n5\n6\n"), evenMap(3))),
            expected);
  const std::string sparse = generalBanner + "3 2 5\n3 2 6\n1 1 1\n3 1 3\n2 2 2\n2 2 3\n";
  EXPECT_EQ(gathered(*readVectors<double>(save(sparse), allOnLastRank(3))), expected);
  EXPECT_EQ(gathered(*readVectors<double>(save(sampleFile), evenMap(3))), sample);
}

TEST_F(Vectors, MustHaveTheRightShape) {
  EXPECT_THAT(refusalOf([&] { readVectors<double>(save(arrayBanner + "2 3\n"), evenMap(3)); }),
              HasSubstr("matrix:2: the size is 2 by 3, which does not match the problem's 3 rows"));
  EXPECT_THAT(refusalOf([&] { readCoordinates(save(arrayBanner + "3 4\n"), comm_); }),
              HasSubstr("1 to 3 columns"));
  EXPECT_THAT(refusalOf([&] { readVectors<double>(save(generalBanner + "99 99999999 0\n"), evenMap(99)); }),
              HasSubstr("over the limit"));
}

TEST_F(Vectors, AreWrittenWithTheDigitsThatReadBackExactly) {
  const std::string file =
      arrayBanner + "3 2\n0.30000000000000004\n5e-324\n-1.7976931348623157e+308\n0\n0.1\n1e+23\n";
  for (const MapPtr& map : {evenMap(3), allOnLastRank(3)}) {
    writeVectors(pathTo("out"), *readVectors<double>(save(file), map));
    EXPECT_EQ(contentOf(pathTo("out")), file);
  }
}

TEST_F(Vectors, SurviveARoundTripInManyPieces) {
  Tpetra::MultiVector<double> all(evenMap(50'000), 3);
  all.randomize();
  const auto chosen = all.subView(Teuchos::tuple<std::size_t>(2, 0));
  writeVectors(pathTo("out"), *chosen);
  const auto back = readVectors<double>(pathTo("out"), all.getMap());
  for (std::size_t column = 0; column < 2; ++column) {
    const auto expected = chosen->getData(column);
    EXPECT_TRUE(std::equal(expected.begin(), expected.end(), back->getData(column).begin()));
  }
}

TEST_F(Vectors, AreWrittenAsPairsWhenComplex) {
  const std::vector<double> parts{1, -2, 3, 4};
  writeColumns(pathTo("out"), *comm_, {2, 0, isRoot() ? 2 : 0, 2, {parts.data()}});
  EXPECT_EQ(contentOf(pathTo("out")), "%%MatrixMarket matrix array complex general\n2 1\n1 -2\n3 4\n");
}

class ModeShapes : public FileTest {
 protected:
  std::string written(const std::string& name, int rows) const {
    const auto nodes = readCoordinates(save(arrayBanner + "3 2\n0\n1\n2\n5\n6\n7\n"), comm_);
    std::string mode = arrayBanner + std::to_string(rows) + " 1\n";
    for (int row = 1; row <= rows; ++row) mode += std::to_string(row) + "\n";
    writeModeShapes(pathTo(name), *nodes, *readVectors<double>(save(mode), evenMap(rows)), {0.5});
    return contentOf(pathTo(name));
  }
};

TEST_F(ModeShapes, ArePaddedToThreeDimensions) {
  EXPECT_EQ(written("modes.vtk", 6),
            "# vtk DataFile Version 3.0\nMode shapes\nASCII\nDATASET POLYDATA\n"
            "FIELD FieldData 1\neigenvalues 1 1 double\n0.5\n"
            "POINTS 3 double\n0 5 0\n1 6 0\n2 7 0\n"
            "VERTICES 3 6\n1 0\n1 1\n1 2\n"
            "POINT_DATA 3\nFIELD modes 1\nmode_1 3 3 double\n1 2 0\n3 4 0\n5 6 0\n");
}

TEST_F(ModeShapes, AreXmlWhereTheNameSaysSo) {
  EXPECT_THAT(written("modes.vtp", 3),
              testing::AllOf(HasSubstr("<PolyData>"), HasSubstr("Components='1'>\n1\n2\n3\n<")));
  EXPECT_THAT(written("modes.VTU", 9),
              testing::AllOf(HasSubstr("<UnstructuredGrid>"), HasSubstr("Vectors='mode_1'"),
                             HasSubstr("Components='3'>\n1 2 3\n4 5 6\n7 8 9\n<")));
}

TEST_F(ModeShapes, NeedWholeNodes) {
  EXPECT_THAT(refusalOf([&] { written("modes.vtk", 4); }),
              HasSubstr("4 rows are no multiple of the 3 nodes"));
}

TEST_F(Output, IsCheckedWithoutATrace) {
  checkWritable(pathTo("new"), *comm_);
  EXPECT_TRUE(fs::is_empty(pathTo("")));
  EXPECT_EQ(refusalOf([&] { checkWritable(pathTo("no/new"), *comm_); }),
            "no/new: cannot be written: No such file or directory");
  EXPECT_THAT(refusalOf([&] { checkWritable(pathTo("."), *comm_); }), HasSubstr("Is a directory"));
}

TEST_F(Output, StaysAsItWasWhenWritingFails) {
  const std::string path = save("old", "out");
  const auto failHalfway = [](std::ostream& stream) {
    stream << "new";
    throw std::runtime_error("no more");
  };
  EXPECT_EQ(refusalOf([&] { replaceFile(path, *comm_, failHalfway); }), "out: no more");
  EXPECT_EQ(contentOf(path), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(pathTo("")), {}), 1);
}

TEST_F(Output, KeepsALinkAndThePermissions) {
  const std::string path = save("old", "out");
  const fs::perms ownerOnly = fs::perms::owner_read | fs::perms::owner_write;
  if (isRoot()) {
    fs::permissions(path, ownerOnly);
    fs::create_symlink("out", pathTo("link"));
  }
  replaceFile(pathTo("link"), *comm_, [](std::ostream& stream) { stream << "new"; });
  EXPECT_EQ(contentOf(path), "new");
  EXPECT_TRUE(fs::is_symlink(pathTo("link")));
  EXPECT_EQ(fs::status(path).permissions(), ownerOnly);
}

TEST_F(Output, ReportsAFailedWriteOnEveryRank) {
  const int readOnly = ::open(save("old", "out").c_str(), O_RDONLY);
  const Tpetra::MultiVector<double> zeros(evenMap(1000), 2);
  EXPECT_THAT(refusalOf([&] { writeVectors("/dev/fd/" + std::to_string(readOnly), zeros); }),
              HasSubstr("cannot be written: Bad file descriptor"));
  ::close(readOnly);
}

}  // namespace
}  // namespace epic::io::test
