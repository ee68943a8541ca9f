#include "Files.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <Teuchos_DefaultComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "EPIC_Collective.hpp"

namespace epic::io::test {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string packed(const Members& members, const char* format, const char* filter) {
  std::string bytes(std::size_t{1} << 20, '\0');
  std::size_t used = 0;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  if (filter != nullptr) archive_write_add_filter_by_name(writer, filter);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const auto& [name, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, name.back() == '/' ? AE_IFDIR : AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, used);
}

std::string gzipped(const std::string& text) {
  return packed({{"text", text}}, "raw", "gzip");
}

std::string contentOf(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  return content.str();
}

Rows gathered(const Tpetra::MultiVector<double>& vectors) {
  const auto& map = *vectors.getMap();
  Rows rows(vectors.getGlobalLength(), std::vector<double>(vectors.getNumVectors()));
  for (std::size_t column = 0; column < vectors.getNumVectors(); ++column) {
    const auto values = vectors.getData(column);
    for (int row = 0; row < values.size(); ++row) rows[map.getGlobalElement(row)][column] = values[row];
  }
  const auto sizes = gatherAll(*map.getComm(), vectors.getLocalLength());
  auto row = rows.begin();
  for (int rank = 0; rank < map.getComm()->getSize(); ++rank) {
    for (std::size_t i = 0; i < sizes[rank]; ++i, ++row) {
      map.getComm()->broadcast(rank, static_cast<int>(row->size() * sizeof(double)), bytesOf(row->data()));
    }
  }
  return rows;
}

Rows gathered(const Tpetra::CrsMatrix<double>& matrix) {
  const MapPtr map = matrix.getDomainMap();
  const std::size_t order = map->getGlobalNumElements();
  Tpetra::MultiVector<double> identity(map, order);
  for (int row = 0; row <= map->getMaxLocalIndex(); ++row) {
    identity.replaceLocalValue(row, static_cast<std::size_t>(map->getGlobalElement(row)), 1);
  }
  Tpetra::MultiVector<double> product(map, order);
  matrix.apply(identity, product);
  return gathered(product);
}

FileTest::FileTest()
    : comm_(Teuchos::DefaultComm<int>::getComm()), directory_(testing::TempDir() + "epic-XXXXXX") {
  if (isRoot()) {
    EXPECT_NE(::mkdtemp(directory_.data()), nullptr);
  }
  broadcast(*comm_, 0, directory_);
}

FileTest::~FileTest() {
  comm_->barrier();
  if (isRoot()) std::filesystem::remove_all(directory_);
}

std::string FileTest::save(const std::string& content, const std::string& name) const {
  comm_->barrier();
  if (isRoot()) std::ofstream(pathTo(name), std::ios::binary) << content;
  comm_->barrier();
  return pathTo(name);
}

Rows FileTest::read(const std::string& content, const MatrixOptions& options) const {
  return gathered(*readMatrix<double>(save(content), comm_, options).matrix);
}

std::string FileTest::refusalOf(const std::function<void()>& action) const {
  try {
    action();
  } catch (const FileError& error) {
    return replaced(error.what(), directory_ + "/", "");
  }
  return "accepted";
}

std::string FileTest::refusal(const std::string& content, const MatrixOptions& options) const {
  return refusalOf([&] { readMatrix<double>(save(content), comm_, options); });
}

MapPtr FileTest::evenMap(int rows) const {
  return Teuchos::rcp(new Tpetra::Map<>(rows, 0, comm_));
}

MapPtr FileTest::allOnLastRank(int rows) const {
  const std::size_t mine = comm_->getRank() + 1 == comm_->getSize() ? rows : 0;
  return Teuchos::rcp(new Tpetra::Map<>(rows, mine, 0, comm_));
}

}  // namespace epic::io::test
