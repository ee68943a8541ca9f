// A matrix file as a header and a stream of entries, whatever its format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "EPIC_RowLabels.hpp"
#include "EPIC_SizeLimits.hpp"
#include "text/EPIC_TextReader.hpp"

namespace epic::io {

enum class Field { real, complex, pattern };
/// Any but `general` means that an entry also stands for its mirror image.
enum class Symmetry { general, symmetric, hermitian, skew };

/// a_ij and a_ji may differ by such a share of the largest of |a_ij|, |a_ji| and sqrt(|a_ii a_jj|): what
/// assembly in double precision leaves, what printing ten digits does, and what single precision does.
inline constexpr double doubleRounding = 1e-10;
inline constexpr double tenDigitRounding = 1e-8;
inline constexpr double singleRounding = 1e-5;

struct MatrixHeader {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  Field field = Field::real;
  Symmetry symmetry = Symmetry::general;
  bool elemental = false;
  /// An entry that is repeated, either way round, counts once.
  bool edgeList = false;
  /// The file lists every value, zeros too.
  bool dense = false;
  /// The size is only the largest index that occurs.
  bool openEnded = false;
  /// The rows are named by node and direction.
  bool hasUnknowns = false;
  /// As many as the file stores; 0 where that is not known, or includes the zeros of a dense matrix.
  std::int64_t entries = 0;
  double symmetryTolerance = doubleRounding;
  std::int64_t typeLine = 0;
  std::int64_t sizeLine = 0;
};

/// Indices count from 0.
struct Entry {
  int row;
  int column;
  double real;
};

struct EntryBatch {
  std::vector<Entry> entries;
  std::vector<double> imaginary;  ///< One for each entry of a complex file.

  /// Scalar is double or its complex.
  template <class Scalar>
  Scalar valueAt(std::size_t k) const {
    if constexpr (std::is_same_v<Scalar, double>) {
      return entries[k].real;
    } else {
      return {entries[k].real, imaginary.empty() ? 0 : imaginary[k]};
    }
  }
};

/// Gathers entries and hands them on in batches, which the consumer may keep.
class EntrySink {
 public:
  using Consumer = std::function<void(EntryBatch&)>;

  EntrySink(std::size_t batchSize, Field field, Consumer consumer)
      : batchSize_(batchSize), complex_(field == Field::complex), consumer_(std::move(consumer)) {}

  void add(int row, int column, double real, double imaginary) {
    if (batch_.entries.capacity() == 0) reserve();
    // Field by field: copying a whole Entry just after it was put together stalls the processor.
    Entry& entry = batch_.entries.emplace_back();
    entry.row = row;
    entry.column = column;
    entry.real = real;
    if (complex_) batch_.imaginary.push_back(imaginary);
    if (batch_.entries.size() == batchSize_) flush();
  }

  void flush() {
    if (!batch_.entries.empty()) consumer_(batch_);
    batch_.entries.clear();
    batch_.imaginary.clear();
  }

 private:
  void reserve();

  std::size_t batchSize_;
  bool complex_;
  Consumer consumer_;
  EntryBatch batch_;
};

/// openMatrix() makes one.
class MatrixParser {
 public:
  virtual ~MatrixParser() = default;

  const MatrixHeader& header() const { return header_; }
  const RowLabels& labels() const { return labels_; }
  const std::string& name() const { return text_.name(); }
  const std::vector<std::string>& notes() const { return notes_; }
  /// The line of the entry last handed on; 0 in a binary file.
  virtual std::int64_t line() const { return text_.line(); }

  /// Reads the rest of the file. Indices are in range and values are finite.
  void readEntries(std::size_t batchSize, EntrySink::Consumer consumer);
  /// Before that: the file and the offset from which all that is left is one entry on each line, as a row, a
  /// column and a real value unless it is a pattern. The name is empty for any other layout.
  virtual std::pair<std::string, std::int64_t> entryLines() const { return {}; }
  /// Whether readEntries() may be called more than once.
  virtual bool canBeReadAgain() const { return false; }

  /// Gives this matrix and `second` the same rows, where their files leave out those that are empty.
  void shareRowsWith(MatrixParser& second);
  /// For a file whose labels() are unknowns: its rows become their places in `sorted`.
  virtual void adoptUnknowns(const std::vector<Unknown>& /*sorted*/) {}

 protected:
  MatrixParser(SourcePtr source, const SizeLimits& limits) : text_(std::move(source)), limits_(limits) {}

  const SizeLimits& limits() const { return limits_; }
  /// Takes the sizes from the line last read, unless they are over the limits.
  void setSize(std::int64_t rows, std::int64_t columns);
  /// The same for sizes that no one line states.
  void setFoundSize(std::int64_t rows, std::int64_t columns);
  /// For a file that has no header, as its rows turn up.
  void checkRowCount(std::int64_t rows) const;
  void checkEntryCount(std::int64_t entries) const;
  /// Adds an entry from a binary file, after the checks that a text's numbers get as they are read.
  void addChecked(EntrySink& sink, std::int64_t row, std::int64_t column, double real,
                  double imaginary) const;
  void checkEntry(std::int64_t row, std::int64_t column, double real, double imaginary) const;

  void note(std::int64_t line, const std::string& text);
  /// To be called on the line of the last value.
  void noteUnfinishedLine();
  /// For a graph's file that was not given as one.
  void noteAdjacency();

  TextReader text_;
  MatrixHeader header_;
  RowLabels labels_;

 private:
  virtual void parseEntries(EntrySink& sink) = 0;

  SizeLimits limits_;
  std::vector<std::string> notes_;
};

}  // namespace epic::io
