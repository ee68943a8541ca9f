#include "EPIC_SharedInput.hpp"

#include <algorithm>
#include <climits>
#include <new>
#include <utility>

#include "EPIC_EntryLines.hpp"
#include "EPIC_FileError.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "direct/EPIC_Ranks.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr std::size_t entriesPerRound = std::size_t{1} << 17;
/// On a single rank, where a batch is kept as it is.
constexpr std::size_t entriesPerBatch = std::size_t{1} << 20;

/// An empty batch is the last.
void sendBatch(const Comm& comm, int rank, EntryBatch& batch) {
  send(comm, rank, batch.entries);
  send(comm, rank, batch.imaginary);
}

int ownerOf(int row, const std::vector<RowRange>& ranges) {
  const auto endsBefore = [row](const RowRange& range) { return range.first + range.count <= row; };
  return static_cast<int>(std::partition_point(ranges.begin(), ranges.end(), endsBefore) - ranges.begin());
}

template <class Give>
void forEachOwner(const Entry& entry, const std::vector<RowRange>& ranges, bool columnsToo,
                  const Give& give) {
  const int owner = ownerOf(entry.row, ranges);
  give(owner);
  if (columnsToo && !ranges[owner].contains(entry.column)) give(ownerOf(entry.column, ranges));
}

}  // namespace

SharedInput::SharedInput(std::string path, const Comm& comm, ReadRequest request)
    : path_(std::move(path)), comm_(comm), request_(std::move(request)) {
  failTogether(comm_, path_, [this] {
    if (comm_.getRank() != 0) return;
    parser_ = openMatrix(path_, request_);
    header_ = parser_->header();
    name_ = parser_->name();
  });
  broadcast(comm_, 0, header_);
  broadcast(comm_, 0, name_);
}

void SharedInput::shareRowsWith(SharedInput& second) {
  failTogether(comm_, second.name_, [&] {
    if (!parser_) return;
    parser_->shareRowsWith(*second.parser_);
    header_ = parser_->header();
    second.header_ = second.parser_->header();
  });
  broadcast(comm_, 0, header_);
  broadcast(comm_, 0, second.header_);
}

void SharedInput::adoptUnknowns(const RowLabels& labels) {
  failTogether(comm_, name_, [&] {
    if (!parser_ || !header_.hasUnknowns || labels.unknowns.empty()) return;
    parser_->adoptUnknowns(labels.unknowns);
    header_ = parser_->header();
  });
  broadcast(comm_, 0, header_);
}

std::vector<EntryBatch> SharedInput::scatter(RowRange own, bool columnsToo) {
  const std::vector<RowRange> ranges = gatherAll(comm_, own);
  auto lines = parser_ ? parser_->entryLines() : std::pair<std::string, std::int64_t>();
  broadcast(comm_, 0, lines.first);
  broadcast(comm_, 0, lines.second);
  auto read = lines.first.empty() ? std::nullopt : readEntryLines(lines.first, lines.second, header_, comm_);
  std::vector<EntryBatch> kept;
  failTogether(comm_, name_, [&] {
    if (read) {
      kept = exchange(std::move(*read), ranges, columnsToo);
    } else if (comm_.getRank() > 0) {
      collect(kept);
    } else if (comm_.getSize() > 1) {
      dealOut(ranges, columnsToo, kept);
    } else {
      parser_->readEntries(entriesPerBatch, [&kept](EntryBatch& batch) { kept.push_back(std::move(batch)); });
    }
  });
  if (parser_) notes_ = parser_->notes();
  broadcast(comm_, 0, notes_);
  return kept;
}

// They arrive in the order of the file, so that repeated entries add up alike on any number of ranks.
std::vector<EntryBatch> SharedInput::exchange(std::vector<EntryBatch> read,
                                              const std::vector<RowRange>& ranges, bool columnsToo) const {
  if (comm_.getSize() == 1) return read;
  const detail::Ranks ranks(Teuchos::rcpFromRef(comm_), 0);
  const auto forEachCopy = [&](const auto& send) {
    for (const EntryBatch& batch : read) {
      for (const Entry& entry : batch.entries)
        forEachOwner(entry, ranges, columnsToo, [&](int rank) { send(rank, entry); });
    }
  };
  std::vector<EntryBatch> own(1);
  own.front().entries = ranks.deliver<Entry>(forEachCopy);
  return own;
}

void SharedInput::dealOut(const std::vector<RowRange>& ranges, bool columnsToo,
                          std::vector<EntryBatch>& kept) {
  const auto deal = [&](const EntryBatch& batch) {
    std::vector<EntryBatch> shares(ranges.size());
    for (std::size_t k = 0; k < batch.entries.size(); ++k) {
      const Entry& entry = batch.entries[k];
      forEachOwner(entry, ranges, columnsToo, [&](int rank) {
        shares[rank].entries.push_back(entry);
        if (!batch.imaginary.empty()) shares[rank].imaginary.push_back(batch.imaginary[k]);
      });
    }
    for (int rank = 1; rank < comm_.getSize(); ++rank) {
      if (!shares[rank].entries.empty()) sendBatch(comm_, rank, shares[rank]);
    }
    kept.push_back(shares[0]);  // A copy, which has no spare capacity.
  };
  const auto finish = [this] {
    EntryBatch none;
    for (int rank = 1; rank < comm_.getSize(); ++rank) sendBatch(comm_, rank, none);
  };
  try {
    parser_->readEntries(entriesPerRound, deal);
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

void SharedInput::collect(std::vector<EntryBatch>& kept) const {
  EntryBatch batch;
  bool outOfMemory = false;
  do {
    receive(comm_, 0, batch.entries);
    receive(comm_, 0, batch.imaginary);
    try {
      if (!outOfMemory) kept.push_back(batch);
    } catch (const std::bad_alloc&) {  // Go on receiving, or rank 0 would wait for ever.
      outOfMemory = true;
      kept.clear();
    }
  } while (!batch.entries.empty());
  if (outOfMemory) throw std::bad_alloc();
}

void SharedInput::check(const std::function<std::optional<Fault>()>& work) const {
  std::optional<Fault> mine;
  failTogether(comm_, name_, [&] { mine = work(); });
  const std::int64_t myPlace = mine ? placeOf(mine->row, mine->column) : INT64_MAX;
  const std::vector<std::int64_t> places = gatherAll(comm_, myPlace);
  const auto first = std::min_element(places.begin(), places.end());
  if (*first == INT64_MAX) return;

  const auto finder = static_cast<int>(first - places.begin());
  Fault fault = mine.value_or(Fault{});
  broadcast(comm_, finder, fault.row);
  broadcast(comm_, finder, fault.column);
  broadcast(comm_, finder, fault.cause);
  failTogether(comm_, name_, [&] {
    if (comm_.getRank() == 0) throw FileError(name_, lineOf(fault), fault.cause + namesOfRows(fault));
  });
}

/// The last line with the entry or its mirror image. Reading again spares good files a line number an entry.
std::int64_t SharedInput::lineOf(const Fault& fault) const {
  ParserPtr reopened;
  if (!parser_->canBeReadAgain()) {
    if (parser_->line() == 0 || !canBeReadTwice(path_)) return 0;
    reopened = openMatrix(path_, request_);
  }
  MatrixParser& parser = reopened ? *reopened : *parser_;
  const std::int64_t place = placeOf(fault.row, fault.column);
  std::int64_t line = 0;
  parser.readEntries(1, [&](const EntryBatch& batch) {
    if (placeOf(batch.entries[0].row, batch.entries[0].column) == place) line = parser.line();
  });
  return line;
}

/// For a file in which the rows' numbers do not appear.
std::string SharedInput::namesOfRows(const Fault& fault) const {
  const RowLabels& labels = parser_->labels();
  if (labels.unknowns.empty() && labels.vertices.empty()) return "";
  const auto nameOf = [&labels](int row) {
    return "; row " + std::to_string(row + 1) + " is " +
           (labels.unknowns.empty() ? "vertex " + inQuotes(labels.vertices[row])
                                    : labels.unknowns[row].name());
  };
  return nameOf(fault.row) + (fault.row == fault.column ? "" : nameOf(fault.column));
}

}  // namespace epic::io
