#include <cmath>

#include "Files.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::io::test {
namespace {

using MatrixMarket = FileTest;

TEST_F(MatrixMarket, ReadsEitherTriangleOrAMixOfBoth) {
  EXPECT_EQ(read(sampleFile), sample);
  EXPECT_EQ(read(symmetricBanner + "3 3 5\n1 1 4\n1 2 -1.5\n2 2 5\n2 3 0.25\n3 3 6\n"), sample);
  EXPECT_EQ(read(symmetricBanner + "3 3 5\n3 3 6\n1 2 -1.5\n2 2 5\n3 2 0.25\n1 1 4\n"), sample);
}

TEST_F(MatrixMarket, ReadsArraysByColumn) {
  EXPECT_EQ(read(arrayBanner + "3 3\n4\n-1.5\n0\n-1.5\n5\n.25\n0\n.25\n6\n"), sample);
  EXPECT_EQ(read("%%MatrixMarket matrix array real symmetric\n3 3\n4\n-1.5\n0\n5\n.25\n6\n"), sample);
}

TEST_F(MatrixMarket, ReadsIntegersAndPatterns) {
  EXPECT_EQ(read("%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n1 1 7\n2 1 -3\n"),
            (Rows{{7, -3}, {-3, 0}}));
  EXPECT_EQ(read("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"),
            (Rows{{1, 1}, {1, 0}}));
}

TEST_F(MatrixMarket, IgnoresCaseBlanksAndComments) {
  EXPECT_EQ(read("\n%%matrixmarket\tMATRIX  Coordinate REAL Symmetric \n% caf\xe9\n\n" + sampleEntries),
            sample);
  EXPECT_EQ(read("% a title\n" + sampleFile + "\n\n% the end\n\x1a"), sample);
  EXPECT_EQ(read(replaced(sampleFile, " ", "\t")), sample);
  EXPECT_EQ(read(replaced(sampleFile, "\n", "  \n\n  ")), sample);
  EXPECT_EQ(read(symmetricBanner + replaced(sampleEntries, "\n", " % why\n")), sample);
}

TEST_F(MatrixMarket, ReadsNumbersAsFortranAndTablesWriteThem) {
  for (const char* value : {"2.5D-01", "2.5d-1", "+.25", "25E-2", "0.025+001", "2.5Q-1"}) {
    EXPECT_EQ(read(replaced(sampleFile, "0.25", value)), sample) << value;
  }
  EXPECT_EQ(read(replaced(sampleFile, "3 2 ", "3.000e+00 +2 ")), sample);
  EXPECT_EQ(read(symmetricBanner + "1 1 1\n1 1 1e-999\n"), Rows{{0}});
}

TEST_F(MatrixMarket, NotesALastLineThatMayHaveBeenCut) {
  EXPECT_THAT(readMatrix<double>(save(sampleFile), comm_).notes, testing::IsEmpty());
  const std::string cut = sampleFile.substr(0, sampleFile.size() - 1);
  EXPECT_EQ(read(cut), sample);
  EXPECT_THAT(readMatrix<double>(save(cut), comm_).notes,
              testing::ElementsAre(HasSubstr(":7: the last line")));
}

TEST_F(MatrixMarket, NamesTheLineAndTheCauseOfABadEntry) {
  const Members faults{{"4 2 1", "the row index 4 is out of range 1 to 3"},
                       {"3 0 1", "the column index 0 is out of range 1 to 3; this format counts from 1"},
                       {"-3 2 1", "the row index -3 is out of range"},
                       {"18446744073709551619 2 1", "the row index 18446744073709551619 is out of range"},
                       {"2.5 2 1", "the row index '2.5' is not a whole number"},
                       {"3 2 NaN", "the value 'NaN' is NaN"},
                       {"3 2 -inf", "the value '-inf' is infinite"},
                       {"3 2 1e999", "the value '1e999' is infinite"},
                       {"3 2 1e", "'1e' is not a number"},
                       {"3 2 1-2", "'1-2' is not a number"},
                       {"3 2 0,25", "'0,25' is not a number; numbers are separated by blanks"},
                       {"3 2 \x1b[1m", "'\\x1b[1m' is not a number"},
                       {"3,2,1", "expected a row, a column and one value, separated by blanks"},
                       {"3 2-1", "expected a row, a column and one value"},
                       {"3 2 1 0", "expected a row, a column and one value"}};
  for (const auto& [line, cause] : faults) {
    EXPECT_THAT(refusal(replaced(sampleFile, "3 2 0.25", line)), HasSubstr("matrix:6: " + cause));
  }
}

TEST_F(MatrixMarket, NamesTheLineAndTheCauseOfABadFile) {
  const Members faults{
      {"", "1: the file is empty"},
      {" \n\n", "1: the file is empty"},
      {"Dear reader,\n", "1: not a Matrix Market, Harwell-Boeing or Rutherford-Boeing file"},
      {"%%MatrixMarket matrix coordinate\n", "1: the banner needs four words"},
      {replaced(sampleFile, "real", "rael"), "1: the banner's field is 'rael'; known: real"},
      {symmetricBanner, "1: truncated"},
      {symmetricBanner + "3 3\n", "2: expected the numbers of rows, columns and entries"},
      {symmetricBanner + "3 3 -1\n", "2: the number of entries '-1' is negative"},
      {symmetricBanner + "0 0 0\n", "2: the matrix is empty"},
      {generalBanner + "3 2 0\n", "2: the size is 3 by 2, so the matrix is not square"},
      {replaced(sampleFile, "3 3 5", "3 3 6"), "7: truncated: the file ends after 5 of 6 entries"},
      {replaced(sampleFile, " 6\n", ""), "7: truncated: the file ends after 4 of 5 entries"},
      {replaced(sampleFile, "3 3 5", "3 3 4"), "7: more entries than the 4"},
      {replaced(sampleFile, "real", "pattern"), "3: expected a row, a column and no value"},
      {arrayBanner + "2 2\n1 2\n2 1\n", "3: expected one value (an array goes column by column)"},
      {symmetricBanner + std::string(2'000'000, '1'), "2: the line is over"}};
  for (const auto& [content, cause] : faults) EXPECT_THAT(refusal(content), HasSubstr("matrix:" + cause));
}

TEST_F(MatrixMarket, IsReadInPartsAsItIsInOnePiece) {
  constexpr int order = 40;
  constexpr int entries = 90'000;
  std::string lines;
  Rows expected(order, std::vector<double>(order));
  for (int k = 0; k < entries; ++k) {
    const int row = k % order;
    const int column = k / order % (row + 1);
    const std::string value = std::to_string(std::sin(k)) + std::string(k % 7, ' ');
    lines += std::to_string(row + 1) + " " + std::to_string(column + 1) + " " + value + "\n";
    expected[column][row] = expected[row][column] += std::stod(value);
  }
  const std::string head = symmetricBanner + "40 40 90000\n";
  const detail::HostThreads threads(3);
  EXPECT_EQ(read(head + lines), expected);
  EXPECT_EQ(read(head + lines + "% the end\n"), expected);
  EXPECT_THAT(refusal(head + lines + "1 1 1\n"), HasSubstr(":90003: more entries"));
  EXPECT_THAT(refusal(head + replaced(lines, "\n40 40 ", "\n41 40 ")), HasSubstr(":1602: the row index 41"));
}

TEST_F(MatrixMarket, RefusesComplexValuesByName) {
  const std::string complex = "%%MatrixMarket matrix coordinate complex hermitian\n1 1 1\n1 1 2 0\n";
  EXPECT_THAT(refusal(complex), HasSubstr("matrix:1: the values are complex"));
  EXPECT_TRUE(holdsComplexValues(save(complex), *comm_));
  EXPECT_FALSE(holdsComplexValues(save(sampleFile), *comm_));
}

TEST_F(MatrixMarket, RefusesAHeaderOverTheLimits) {
  EXPECT_THAT(refusal(symmetricBanner + "100000001 100000001 1\n"),
              HasSubstr("matrix:2: the header claims 100000001 rows, over the limit of 100000000"));
  EXPECT_THAT(refusal(symmetricBanner + "3 3 99999999999999999999999\n"),
              HasSubstr("entries, over the limit"));
  EXPECT_THAT(refusal(arrayBanner + "1000000 1000000\n"), HasSubstr("1000000000000 entries, over the limit"));

  MatrixOptions options;
  options.limits = SizeLimits::forRows(2);
  EXPECT_THAT(refusal(sampleFile, options), HasSubstr("3 rows, over the limit of 2"));
  options.limits = SizeLimits::forRows(3);
  EXPECT_EQ(read(sampleFile, options), sample);
  options.limits = SizeLimits::forRows(INT64_MAX);
  EXPECT_THAT(refusal(symmetricBanner + "3000000000 3000000000 1\n", options), HasSubstr("for any file"));
}

}  // namespace
}  // namespace epic::io::test
