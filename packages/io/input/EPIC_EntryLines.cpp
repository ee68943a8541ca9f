#include "EPIC_EntryLines.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <fstream>
#include <iterator>

#include "formats/EPIC_QuickScanner.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::io {
namespace {

constexpr std::int64_t blockBytes = 1 << 18;
/// A longer line is not a plain one.
constexpr std::int64_t longestLine = 256;
constexpr std::size_t entriesPerBatch = std::size_t{1} << 18;

/// Its size and the time of its last change; zeros if it is no regular file.
std::array<std::int64_t, 3> identityOf(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return {};
  return {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

/// The lines that start in [first, last). False if one is not plain.
bool readLines(const std::string& path, std::int64_t first, std::int64_t last, const MatrixHeader& header,
               EntrySink& sink) {
  std::ifstream file(path, std::ios::binary);
  std::vector<char> buffer(blockBytes + longestLine + 1);
  for (; first < last; first += blockBytes) {
    // The byte before tells whether a line starts here.
    file.clear();
    file.seekg(first - 1).read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    const std::string_view text(buffer.data(), file.gcount());
    const auto end = static_cast<std::size_t>(1 + std::min(blockBytes, last - first));
    const std::string_view lines = text.substr(0, text.rfind('\n') + 1);
    if (lines.size() < end) return false;
    for (std::size_t at = lines.find('\n') + 1; at < end;) {
      QuickScanner scanner(lines.substr(at));
      Entry entry{0, 0, 1};
      const bool isPlain = scanner.index(header.rows, entry.row) &&
                           scanner.index(header.columns, entry.column) &&
                           (header.field == Field::pattern || scanner.real(entry.real));
      const char* lineEnd = isPlain ? scanner.lineEnd() : nullptr;
      if (lineEnd == nullptr) return false;
      sink.add(entry.row, entry.column, entry.real, 0);
      at = lineEnd + 1 - lines.data();
    }
  }
  sink.flush();
  return true;
}

}  // namespace

std::optional<std::vector<EntryBatch>> readEntryLines(const std::string& path, std::int64_t offset,
                                                      const MatrixHeader& header, const Comm& comm) {
  const auto identities = gatherAll(comm, identityOf(path));
  const std::int64_t bytes = identities.front().front() - offset;
  if (bytes <= 0 || std::count(identities.begin(), identities.end(), identities.front()) < comm.getSize())
    return {};

  const std::int64_t first = offset + bytes * comm.getRank() / comm.getSize();
  const std::int64_t length = offset + bytes * (comm.getRank() + 1) / comm.getSize() - first;
  const auto parts = static_cast<int>(std::min<std::int64_t>(detail::threadCount(), 1 + length / blockBytes));
  std::vector<std::vector<EntryBatch>> ofParts(parts);
  std::atomic<bool> isPlain = true;
  failTogether(comm, path, [&] {
    detail::runTasks(parts, [&](int part) {
      const std::size_t batchSize = std::min<std::size_t>(entriesPerBatch, 1 + length);
      EntrySink sink(batchSize, header.field,
                     [&](EntryBatch& batch) { ofParts[part].push_back(std::move(batch)); });
      if (!readLines(path, first + length * part / parts, first + length * (part + 1) / parts, header, sink))
        isPlain = false;
    });
  });
  std::vector<EntryBatch> batches;
  for (std::vector<EntryBatch>& part : ofParts)
    std::move(part.begin(), part.end(), std::back_inserter(batches));
  std::int64_t own = 0;
  for (const EntryBatch& batch : batches) own += static_cast<std::int64_t>(batch.entries.size());
  std::int64_t entries = 0;
  for (const std::int64_t count : gatherAll<std::int64_t>(comm, isPlain ? own : -1)) {
    if (count < 0) return {};
    entries += count;
  }
  if (entries != header.entries) return {};
  return batches;
}

}  // namespace epic::io
