// The text formats of other programs. The fuzzer's seeds are the samples.
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include "Files.hpp"

namespace epic::io::test {
namespace {

class Exports : public FileTest {
 protected:
  static std::string seed(const std::string& name) { return contentOf(EPIC_SEED_DIR "/" + name); }

  static MatrixOptions asGraph(const std::string& format = "") {
    MatrixOptions options;
    options.laplacian = true;
    options.format = format;
    return options;
  }

  MatrixFromFile<double> readPencil(const std::string& first, const std::string& second) const {
    MatrixOptions options;
    options.secondPath = save(second, "M");
    return readMatrix<double>(save(first, "K"), comm_, options);
  }

  Rows readTable(const std::string& content) const {
    return gathered(*readCoordinates(save(content), comm_));
  }
};

const Rows weightedPath{{5, -5, 0}, {-5, 12, -7}, {0, -7, 7}};
const Rows plainPath{{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};

TEST_F(Exports, GiveTheSameMatrixPlainAndPacked) {
  for (const char* name : {"upper.sti", "abaqus.mtx", "cards.pch", "text.op4", "one-part.ij"}) {
    EXPECT_EQ(read(seed(name)), sample) << name;
    EXPECT_EQ(read(gzipped("\xef\xbb\xbf" + seed(name))), sample) << name;
  }
}

TEST_F(Exports, ObeyTheSizeLimits) {
  MatrixOptions options;
  options.limits.rows = 2;
  for (const char* name : {"upper.sti", "abaqus.mtx", "cards.pch", "text.op4", "one-part.ij", "path.graph",
                           "path.konect", "path.snap", "path.csv"}) {
    EXPECT_THAT(refusal(seed(name), options), HasSubstr("over the limit of 2")) << name;
  }
}

TEST_F(Exports, HoldOneTriangleOrBoth) {
  EXPECT_EQ(read(seed("upper.sti") + "2 1 -1.5e0\n3 2 2.5e-1\n"), sample);
  EXPECT_THAT(refusal(seed("upper.sti") + "2 1 -1.5e0\n"),
              HasSubstr("matrix:4: the matrix is not symmetric"));
  EXPECT_EQ(read(replaced(seed("abaqus.mtx"), "7,6, 7,2", "7,2, 7,6")), sample);
  EXPECT_THAT(refusal(seed("abaqus.mtx") + "-1,1, 7,2, 9.0\n7,2, 7,6, 0.25\n"),
              testing::AllOf(HasSubstr("matrix:6: the matrix is not symmetric"),
                             HasSubstr("row 1 is node -1, direction 1")));
}

TEST_F(Exports, ShareOneNumberingWhereMOmitsRows) {
  const Rows middle{{0, 0, 0}, {0, 2, 0}, {0, 0, 0}};
  EXPECT_EQ(gathered(*readPencil(seed("abaqus.mtx"), "7,2, 7,2, 2.0\n").second), middle);
  const MatrixFromFile<double> pencil = readPencil(seed("upper.sti"), "2 2 2.0\n");
  EXPECT_EQ(gathered(*pencil.second), middle);
  EXPECT_THAT(pencil.notes, testing::ElementsAre(HasSubstr("its last entry is in row 2 of 3")));
  EXPECT_EQ(gathered(*readPencil("7,2, 7,2, 2.0\n", seed("abaqus.mtx")).matrix), middle);
  EXPECT_THAT(refusalOf([&] { readPencil(seed("upper.sti"), "4 4 2.0\n"); }), HasSubstr("does not match"));
  EXPECT_THAT(refusalOf([&] { readPencil(seed("upper.sti"), sampleEntries); }),
              HasSubstr("sizes of a Matrix Market"));
}

TEST_F(Exports, AreChosenByName) {
  const std::string small =
      "DMIG    MAAX           0       6       1\nDMIG    MAAX         101       5             101       5    "
      "  2.\n";
  const std::string path = save(seed("cards.pch") + small);
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(path, comm_); }),
              HasSubstr("several matrices (KAAX, MAAX)"));
  EXPECT_EQ(gathered(*readMatrix<double>(path + ":maax", comm_).matrix), Rows{{2}});
  const std::string twice = save(packed({{"k.op4", seed("text.op4") + seed("text.op4")}}, "ustar"), "tar");
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(twice + ":k.op4:KAA", comm_); }),
              HasSubstr("(KAA#1, KAA#2)"));
  EXPECT_EQ(gathered(*readMatrix<double>(twice + ":k.op4:KAA#2", comm_).matrix), sample);
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(save(sampleFile) + ":K", comm_); }),
              HasSubstr("no member 'K'"));
}

TEST_F(Exports, OfHypreComeInParts) {
  const std::string first = save("1 2 1 2\n1 1 4\n1 2 -1.5\n2 1 -1.5\n2 2 5\n2 3 0.25\n", "A.00000");
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(first, comm_); }), HasSubstr("is missing"));
  save("3 2 3 2\n", "A.00001");
  for (const std::string& name : {save("3 3 3 3\n3 2 0.25\n3 3 6\n", "A.00002"), first, pathTo("A")}) {
    EXPECT_EQ(gathered(*readMatrix<double>(name, comm_).matrix), sample);
  }
}

TEST_F(Exports, OfGraphsCountAnEdgeOnce) {
  for (const char* name : {"path.graph", "path.konect", "path.snap", "path.csv"}) {
    EXPECT_EQ(read(seed(name), asGraph()), weightedPath) << name;
  }
  EXPECT_EQ(read("0 1 {'weight': 5}\n1 2 {'a': 1, 'weight': 7}\n", asGraph()), weightedPath);
  for (const char* file : {"0 1\n1 0\n1 2\n1 2\n", "a,b\nb,c\n", "3 2\n2\n1 3\n2\n\n"}) {
    EXPECT_EQ(read(file, asGraph()), plainPath) << file;
  }
  EXPECT_EQ(read("% bip unweighted\n1 1\n1 2\n", asGraph()), (Rows{{2, -1, -1}, {-1, 1, 0}, {-1, 0, 1}}));
  EXPECT_EQ(read("3 1\n3\n\n1\n", asGraph()), (Rows{{1, 0, -1}, {0, 0, 0}, {-1, 0, 1}}));
  EXPECT_THAT(refusal("1 2 5\n2 1 6\n", asGraph()), HasSubstr("no single undirected graph"));
}

TEST_F(Exports, ThatCouldMeanTwoThingsAreNotGuessed) {
  EXPECT_THAT(refusal("1 2 0.5\n2 3 1.5\n"), HasSubstr("--format=triplets or --format=edges"));
  const std::string ring = "4 4\n2 4\n1 3\n2 4\n1 3\n";
  EXPECT_THAT(refusal(ring, asGraph()), HasSubstr("--format=edges or --format=metis"));
  EXPECT_EQ(read(ring, asGraph("metis"))[0], (std::vector<double>{2, -1, 0, -1}));
  EXPECT_EQ(read(ring, asGraph("edges"))[0], (std::vector<double>{1, 0, -1, 0}));
  EXPECT_THAT(refusal("person,friend\na,b\nb,c\n", asGraph()), HasSubstr("a header or an edge"));
}

TEST_F(Exports, NameTheLineAndTheCauseOfAFault) {
  const Members faults{
      {replaced(seed("upper.sti"), "2 3 ", "0 3 "), "4: the row index 0 is out of range"},
      {replaced(seed("abaqus.mtx"), "5.0e+00", "nan"), "3: the value 'nan' is NaN"},
      {replaced(seed("cards.pch"), "900,,6.", "900,7,6."), "9: the component 7 is out of range"},
      {replaced(seed("text.op4"), "       3       2       2", "       3       2       3"),
       "announces 3 words"},
      {seed("text.op4").substr(0, 105), "truncated"},
      {replaced(seed("path.graph"), "3 2 011", "3 3 011"), "announces 3 edges"},
      {replaced(seed("path.konect"), "% 3 3 3", "% 4 3 3"), "truncated: the file ends after 3 of 4 edges"}};
  for (const auto& [file, cause] : faults) EXPECT_THAT(refusal(file), HasSubstr(cause));
}

TEST_F(Exports, OfTablesComeAsPeopleSaveThem) {
  const Rows points{{0, 5.5}, {1, 6}, {2, 7}};
  for (const char* file :
       {"0 5.5\n1\t6\n\n2  7", "\xef\xbb\xbfx,y\r\n0,5.5\r\n1,6\r\n,\r\n2,7\r\n",
        "Nodes, in mm\n\nx (mm);y (mm);\n0;5,5;\n1;6;\n2;7;\n", "# x y\n0\t5.5\n1\t6\n2\t7\n",
        "Node,Y,X,Part\n,mm,mm,-\n1,5.5,0,a\n2,6,1,a\n3,7,2,b\n", ",0,1\n0,0,5.5\n1,1,6\n2,\"2\",7\n"}) {
    EXPECT_EQ(readTable(file), points) << file;
  }
  EXPECT_THAT(refusalOf([&] { readTable("0,5\n1\n2,7\n"); }), HasSubstr("matrix:2: expected 2 fields"));
  for (const std::string spoilt : {"n/a", "#DIV/0!", ""}) {
    EXPECT_THAT(refusalOf([&] { readTable("x,y\n" + spoilt + ",5\n1,6\n2,7\n3,8\n"); }),
                HasSubstr("matrix:2: "));
  }
  EXPECT_THAT(refusalOf([&] { readTable("0;5.5\n1,234;6\n"); }), HasSubstr("both points and commas"));
}

TEST_F(Exports, OfManySparseColumnsStaySparse) {
  const std::string path = save(generalBanner + "3 40 3\n1 1 2\n3 40 5\n3 40 1\n");
  EXPECT_TRUE(readColumns<double>(path, evenMap(3), 40).sparse.is_null());
  const auto matrix = readColumns<double>(path, allOnLastRank(3), 39).sparse;
  Tpetra::MultiVector<double> ones(matrix->getDomainMap(), 1);
  Tpetra::MultiVector<double> sums(matrix->getRangeMap(), 1);
  ones.putScalar(1);
  matrix->apply(ones, sums);
  EXPECT_EQ(ones.getGlobalLength(), 40U);
  EXPECT_EQ(gathered(sums), (Rows{{2}, {0}, {6}}));
}

}  // namespace
}  // namespace epic::io::test
