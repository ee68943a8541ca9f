#include "Files.hpp"

namespace epic::io::test {
namespace {

using HarwellBoeing = FileTest;

const std::string boeingStructure =
    "A title                                                                 KEY     \n"
    "             4             1             1             2             0\n"
    "RSA                        3             3             5             0\n"
    "(4I2)           (5I1)           (1P,3D10.3)\n"
    " 1 3 5 6\n"
    "12233\n";
const std::string boeingValues =
    " 4.000D+00-1.500D+00 5.000D+00\n"
    " 2.500D-01 6.000D+00\n";
const std::string boeingFile = boeingStructure + boeingValues;

TEST_F(HarwellBoeing, CutsFieldsThatTouchByColumn) {
  EXPECT_EQ(read(boeingFile), sample);
}

TEST_F(HarwellBoeing, ReadsRutherfordBoeingWithAnyTitle) {
  for (const std::string title : {"name|id\n", "\n", "% of nothing\n", "RSA 1 1 1\n"}) {
    EXPECT_EQ(read(title + "3 1 1 1\nisa 2 2 2 0\n(3i2) (2i2) (2i3)\n 1 3 3\n 1 2\n  7 -3\n"),
              (Rows{{7, -3}, {-3, 0}}));
  }
}

TEST_F(HarwellBoeing, SurvivesAnEditor) {
  EXPECT_EQ(read(replaced(boeingFile, "\n", "   \r\n\r\n")), sample);
  EXPECT_EQ(read(boeingStructure + "4\t-1.5\t5\n.25 6\n"), sample);
  EXPECT_EQ(read(replaced(boeingFile, "D+", "E ")), sample);
}

TEST_F(HarwellBoeing, SplitsAtBlanksUnderAFormatWithSkips) {
  EXPECT_EQ(read(replaced(boeingStructure, "(1P,3D10.3)", "(4(1X,F4.1))") + "  4.0 -1.5  5.0  .25\n  6.0\n"),
            sample);
}

TEST_F(HarwellBoeing, AppliesAScaleFactorToFixedPointValues) {
  EXPECT_EQ(read(replaced(boeingStructure, "1P,3D10.3", "2P5F6.1") + " 400.0-150.0 500.0  25.0 600.0\n"),
            sample);
}

TEST_F(HarwellBoeing, FindsAScaleFactorBesideOrInsideARepeatedGroup) {
  for (const std::string format : {"5(2PF6.1)", "2P,5(F6.1)", "2P(5F6.1)", "1(2P5F6.1)"}) {
    EXPECT_EQ(read(replaced(boeingStructure, "1P,3D10.3", format) + " 400.0-150.0 500.0  25.0 600.0\n"),
              sample)
        << format;
  }
}

TEST_F(HarwellBoeing, SkipsRightHandSidesAndCardNumbers) {
  const std::string withSides =
      replaced(replaced(boeingFile, "2             0\n", "2             1\n"), "10.3)\n",
               "10.3)     (3F4.1)\nF                          1             0\n");
  EXPECT_EQ(read(withSides + " 1.0 2.0 3.0\n"), sample);
  EXPECT_EQ(read(replaced(boeingFile, " 1 3 5 6\n", " 1 3 5 6" + std::string(64, ' ') + "KEY00005\n")),
            sample);
}

TEST_F(HarwellBoeing, SumsElementsInTheirOwnNumbering) {
  const std::string structure = "(3I2) (6I2) (9F3.0)\n 1 3 5\n 1 2 2 1\n";
  EXPECT_EQ(read("t\n3 1 1 1\nRSE 3 2 4 6\n" + structure + " 1. 2. 3.10.20.30.\n"),
            (Rows{{31, 22, 0}, {22, 13, 0}, {0, 0, 0}}));
  EXPECT_EQ(read("t\n3 1 1 1\nRUE 2 2 4 8\n" + structure + " 1. 2. 5. 3.10.20.23.30.\n"),
            (Rows{{31, 25}, {25, 13}}));
  EXPECT_EQ(read("t\n2 1 1 0\nPSE 2 2 4 0\n" + structure), (Rows{{1, 1}, {1, 1}}));
}

TEST_F(HarwellBoeing, CountsBothHalvesOfACollapsedElement) {
  EXPECT_EQ(read("t\n3 1 1 1\nRSE 1 1 2 3\n(2I2) (2I2) (3F3.0)\n 1 3\n 1 1\n 1. 2. 4.\n"), Rows{{9}});
}

TEST_F(HarwellBoeing, NamesTheLineAndTheCause) {
  const Members faults{
      {replaced(boeingFile, " 1 3 5 6", " 0 2 4 5"), "5: the first pointer is 0, not 1"},
      {replaced(boeingFile, " 1 3 5 6", " 1 5 3 6"), "5: the pointer 3 is out of range 5 to 6"},
      {replaced(boeingFile, " 1 3 5 6", " 1 3 5 5"), "5: the pointers stand for 4 indices"},
      {replaced(boeingFile, "12233", "12234"), "6: the row index 4 is out of range 1 to 3"},
      {replaced(boeingFile, "12233", "1223"), "6: expected 5 indices of 1 characters each"},
      {replaced(boeingFile, " 2.500D-01", "       NaN"), "8: the value 'NaN' is NaN"},
      {replaced(boeingFile, " 2.500D-01", "**********"), "8: '**********' is not a number"},
      {replaced(boeingFile, "\n 4.000", "\n4.000"), "7: expected 3 values of 10 characters each"},
      {replaced(boeingFile, "(1P,3D10.3)", ""), "4: expected the Fortran formats"},
      {replaced(boeingFile, "RSA", "RUA"), "7: the matrix is not symmetric"},
      {replaced(boeingFile, "RSA", "CHA"), "3: the values are complex"},
      {replaced(boeingFile, "RSA", "QSA"), "3: type 'qsa' keeps its values in another file"},
      {boeingFile + boeingFile, "9: more data than the header announces"},
      {"t\n1 1 1 1\nPSE 9 1 90000 0\n(2I6) (2I2)\n     1 90001\n", "5: the file claims 4050045000 entries"}};
  for (const auto& [content, cause] : faults) EXPECT_THAT(refusal(content), HasSubstr("matrix:" + cause));
}

TEST_F(HarwellBoeing, RefusesAFileCutAtAnyByte) {
  for (std::size_t size = boeingFile.find("(4I2)"); size + 1 < boeingFile.size(); ++size) {
    EXPECT_NE(refusal(boeingFile.substr(0, size)), "accepted") << size;
  }
}

}  // namespace
}  // namespace epic::io::test
