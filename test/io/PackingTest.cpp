#include <unistd.h>

#include <array>

#include "Files.hpp"

namespace epic::io::test {
namespace {

using Encoding = FileTest;
using Packing = FileTest;

const std::string otherFile = symmetricBanner + "1 1 1\n1 1 9\n";

std::string widened(const std::u32string& text, int width, bool bigEndian) {
  std::string bytes;
  for (const char32_t character : text) {
    for (int byte = 0; byte < width; ++byte) {
      bytes += static_cast<char>(character >> (8 * (bigEndian ? width - 1 - byte : byte)));
    }
  }
  return bytes;
}

TEST_F(Encoding, TakesAnyLineEndAndCountsLinesByIt) {
  for (const char* lineEnd : {"\r\n", "\r"}) {
    const std::string file = replaced(sampleFile, "\n", lineEnd);
    EXPECT_EQ(read(file), sample);
    EXPECT_THAT(refusal(replaced(file, "0.25", "x")), HasSubstr("matrix:6: "));
  }
}

TEST_F(Encoding, CountsALineEndThatStraddlesTwoBlocksOnce) {
  const std::string blankLines = replaced(std::string(40000, '\n'), "\n", "\r\n");
  for (const char* shift : {"", " "}) {
    EXPECT_THAT(refusal(symmetricBanner + shift + blankLines + "x\n"), HasSubstr("matrix:40002: "));
  }
}

TEST_F(Encoding, ReadsUnicodeWithOrWithoutAMark) {
  EXPECT_EQ(read("\xef\xbb\xbf" + sampleFile), sample);
  // Both bytes of U+0A0A are line feeds.
  const std::u32string text = std::u32string(sampleFile.begin(), sampleFile.end()) + U"% \u0a0a 1\n";
  for (const int width : {2, 4}) {
    for (const bool bigEndian : {false, true}) {
      EXPECT_EQ(read(widened(text, width, bigEndian)), sample);
      EXPECT_EQ(read(gzipped(widened(U"\ufeff" + text, width, bigEndian))), sample);
    }
  }
  EXPECT_THAT(refusal(widened(text, 2, false) + "x"), HasSubstr("middle of a character"));
  EXPECT_THAT(refusal(widened(text + char32_t{0xdc00} + text, 2, false)), HasSubstr("neither valid"));
}

TEST_F(Packing, TellsTheCompressionFromTheContent) {
  for (const char* filter : {"gzip", "bzip2", "xz", "zstd"}) {
    EXPECT_EQ(read(packed({{"a", sampleFile}}, "raw", filter)), sample) << filter;
    EXPECT_EQ(read(packed({{"a", sampleFile}}, "ustar", filter)), sample) << filter;
  }
  EXPECT_EQ(read(packed({{"a", sampleFile}}, "zip")), sample);
  EXPECT_EQ(read(gzipped(symmetricBanner) + gzipped(sampleEntries)), sample);
  EXPECT_EQ(read(gzipped(gzipped(sampleFile))), sample);
}

TEST_F(Packing, RefusesDamagedOrTruncatedGzip) {
  for (std::string bytes : {gzipped(sampleFile), gzipped(packed({{"a/a.mtx", sampleFile}}, "ustar"))}) {
    EXPECT_THAT(refusal(bytes.substr(0, bytes.size() - 20)), HasSubstr("the gzip data is truncated"));
    bytes[bytes.size() - 8] ^= 1;  // The checksum.
    EXPECT_THAT(refusal(bytes), HasSubstr("the gzip data is damaged"));
  }
}

TEST_F(Packing, FindsItsWayInASuiteSparseDownload) {
  const std::string path = save(packed({{"rod/", ""},
                                        {"rod/rod.txt", "notes"},
                                        {"rod/rod_M.mtx", otherFile},
                                        {"rod/rod.mtx", sampleFile},
                                        {"rod/rod_coord.mtx", arrayBanner + "3 1\n1\n2\n3\n"}},
                                       "ustar", "gzip"));
  EXPECT_EQ(gathered(*readMatrix<double>(path, comm_).matrix), sample);
  EXPECT_EQ(gathered(*readMatrix<double>(path + ":rod_M.mtx", comm_).matrix), Rows{{9}});
  EXPECT_EQ(gathered(*readCoordinates(path, comm_)), (Rows{{1}, {2}, {3}}));
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(path + ":K.mtx", comm_); }),
              HasSubstr("no member 'K.mtx'; it holds rod/rod.txt, rod/rod_M.mtx"));
}

TEST_F(Packing, TakesTheOnlyMatrixButNeverGuesses) {
  EXPECT_EQ(read(packed({{"README", "hi"}, {"._K.mtx", "x"}, {"K.mtx.gz", gzipped(sampleFile)}}, "ustar")),
            sample);
  EXPECT_THAT(refusal(packed({{"K.mtx", sampleFile}, {"M.mtx", otherFile}}, "ustar")),
              HasSubstr("several files (K.mtx, M.mtx); choose one, as in matrix:K.mtx"));
  EXPECT_THAT(refusal(packed({{"a/", ""}}, "ustar")), HasSubstr("holds no file"));
}

TEST_F(Packing, NamesTheMemberAtFault) {
  EXPECT_THAT(refusal(packed({{"K.mtx", generalBanner + sampleEntries}}, "ustar", "gzip")),
              HasSubstr("matrix:K.mtx:4: the matrix is not symmetric"));
}

TEST_F(Packing, RefusesWhatUnpacksToMoreThanTheLimit) {
  MatrixOptions options;
  options.limits.bytes = 100'000;
  const std::string large = sampleFile + std::string(500'000, '\n');
  EXPECT_THAT(refusal(large, options), HasSubstr("over the limit of 100000"));
  EXPECT_THAT(refusal(gzipped(large), options), HasSubstr("over the limit of 100000"));
  const std::string headerAlone = packed({{"K.mtx", large}}, "ustar").substr(0, 1024);
  EXPECT_THAT(refusal(headerAlone, options),
              HasSubstr(std::to_string(large.size()) + " bytes is over the limit"));
}

TEST_F(Packing, ReadsAPipe) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe(ends.data()), 0);
  const std::string bytes = gzipped(sampleFile);
  EXPECT_EQ(::write(ends[1], bytes.data(), bytes.size()), static_cast<ssize_t>(bytes.size()));
  ::close(ends[1]);
  const std::string path = "/dev/fd/" + std::to_string(ends[0]);
  EXPECT_FALSE(holdsComplexValues(path, *comm_));
  EXPECT_EQ(gathered(*readMatrix<double>(path, comm_).matrix), sample);
  ::close(ends[0]);
}

TEST_F(Packing, SaysWhatAStrangerIs) {
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(pathTo("none"), comm_); }),
              HasSubstr("none: cannot be opened: No such"));
  EXPECT_THAT(refusalOf([&] { readMatrix<double>(pathTo("."), comm_); }), HasSubstr("Is a directory"));
  EXPECT_THAT(refusal("\x89HDF\r\n"), HasSubstr("it is an HDF5 file"));
  EXPECT_THAT(refusal("<!DOCTYPE html>\n"), HasSubstr("it is a web page"));
}

}  // namespace
}  // namespace epic::io::test
