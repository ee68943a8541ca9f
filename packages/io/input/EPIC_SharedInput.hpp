// A matrix file that rank 0 opens for all, and reads unless each rank can read its part.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "EPIC_Collective.hpp"
#include "EPIC_Formats.hpp"
#include "EPIC_RowAssembly.hpp"

namespace epic::io {

/// The constructor and every member that is not an accessor are collective.
class SharedInput {
 public:
  /// Reads the header.
  SharedInput(std::string path, const Comm& comm, ReadRequest request);

  const MatrixHeader& header() const { return header_; }
  const std::string& name() const { return name_; }
  /// Complete after scatter().
  const std::vector<std::string>& notes() const { return notes_; }

  /// Empty on every rank but 0.
  RowLabels labels() const { return parser_ ? parser_->labels() : RowLabels(); }

  /// See MatrixParser. The second takes rank 0's `labels`, if both they and the file name unknowns.
  void shareRowsWith(SharedInput& second);
  void adoptUnknowns(const RowLabels& labels);

  /// Reads the rest. Returns the entries in this rank's rows and, with `columnsToo`, those in its columns.
  /// The ranges must follow each other in the order of the ranks.
  std::vector<EntryBatch> scatter(RowRange own, bool columnsToo);

  /// Runs `work`, and throws on every rank for the first fault that it finds on any.
  void check(const std::function<std::optional<Fault>()>& work) const;

 private:
  std::vector<EntryBatch> exchange(std::vector<EntryBatch> read, const std::vector<RowRange>& ranges,
                                   bool columnsToo) const;
  void dealOut(const std::vector<RowRange>& ranges, bool columnsToo, std::vector<EntryBatch>& kept);
  void collect(std::vector<EntryBatch>& kept) const;
  std::int64_t lineOf(const Fault& fault) const;
  std::string namesOfRows(const Fault& fault) const;

  std::string path_;
  const Comm& comm_;
  ReadRequest request_;
  ParserPtr parser_;
  MatrixHeader header_;
  std::string name_;
  std::vector<std::string> notes_;
};

}  // namespace epic::io
