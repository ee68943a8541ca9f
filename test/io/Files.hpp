// Files for the tests to read, and what comes of reading them.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "EPIC_TpetraFiles.hpp"

namespace epic::io::test {

using Rows = std::vector<std::vector<double>>;
using Members = std::vector<std::pair<std::string, std::string>>;
using testing::HasSubstr;

inline const std::string symmetricBanner = "%%MatrixMarket matrix coordinate real symmetric\n";
inline const std::string generalBanner = "%%MatrixMarket matrix coordinate real general\n";
inline const std::string arrayBanner = "%%MatrixMarket matrix array real general\n";

inline const Rows sample{{4, -1.5, 0}, {-1.5, 5, 0.25}, {0, 0.25, 6}};
inline const std::string sampleEntries = "3 3 5\n1 1 4\n2 1 -1.5\n2 2 5\n3 2 0.25\n3 3 6\n";
inline const std::string sampleFile = symmetricBanner + sampleEntries;

std::string replaced(std::string text, const std::string& from, const std::string& to);
/// By libarchive's names: format "ustar", "zip" or "raw"; filter "gzip", "bzip2", "xz", "zstd" or none.
std::string packed(const Members& members, const char* format, const char* filter = nullptr);
std::string gzipped(const std::string& text);
std::string contentOf(const std::string& path);

/// Whole, on every rank.
Rows gathered(const Tpetra::MultiVector<double>& vectors);
Rows gathered(const Tpetra::CrsMatrix<double>& matrix);

/// Gives each test a directory of its own. Every member is collective.
class FileTest : public testing::Test {
 protected:
  FileTest();
  ~FileTest() override;

  std::string pathTo(const std::string& name) const { return directory_ + "/" + name; }
  std::string save(const std::string& content, const std::string& name = "matrix") const;
  Rows read(const std::string& content, const MatrixOptions& options = {}) const;
  /// The message of the FileError that `action` throws, without the directory.
  std::string refusalOf(const std::function<void()>& action) const;
  std::string refusal(const std::string& content, const MatrixOptions& options = {}) const;
  MapPtr evenMap(int rows) const;
  MapPtr allOnLastRank(int rows) const;
  bool isRoot() const { return comm_->getRank() == 0; }

  CommPtr comm_;

 private:
  std::string directory_;
};

}  // namespace epic::io::test
