// A matrix file as a header and a stream of entries, whatever its format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "EPIC_SizeLimits.hpp"
#include "EPIC_TextReader.hpp"

namespace epic::io {

enum class Field { real, complex, pattern };
/// Any but `general` means that an entry also stands for its mirror image.
enum class Symmetry { general, symmetric, hermitian, skew };

struct MatrixHeader {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  Field field = Field::real;
  Symmetry symmetry = Symmetry::general;
  bool elemental = false;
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

class MatrixParser {
 public:
  /// Tells the format from the content and reads the header. `suffix` is openText()'s.
  static std::unique_ptr<MatrixParser> open(const std::string& path, const SizeLimits& limits,
                                            const std::string& suffix = "");
  virtual ~MatrixParser() = default;

  const MatrixHeader& header() const { return header_; }
  const TextReader& text() const { return text_; }
  const std::vector<std::string>& notes() const { return notes_; }

  /// Reads the rest of the file. Indices are in range and values are finite.
  void readEntries(std::size_t batchSize, EntrySink::Consumer consumer);

 protected:
  MatrixParser(TextReader text, const SizeLimits& limits) : text_(std::move(text)), limits_(limits) {}

  /// Takes the sizes from the line last read, unless they are over the limits.
  void setSize(std::int64_t rows, std::int64_t columns);
  void checkEntryCount(std::int64_t entries) const;
  /// To be called on the line of the last value.
  void noteUnfinishedLine();

  TextReader text_;
  MatrixHeader header_;

 private:
  virtual void parseEntries(EntrySink& sink) = 0;

  SizeLimits limits_;
  std::vector<std::string> notes_;
};

/// `text` has just passed the line whose lower-case words after "%%MatrixMarket" are `banner`.
std::unique_ptr<MatrixParser> parseMatrixMarket(TextReader text, const std::string& banner,
                                                const SizeLimits& limits);
/// `text` has just passed the two lines given.
std::unique_ptr<MatrixParser> parseHarwellBoeing(TextReader text, const std::string& countsLine,
                                                 const std::string& typeLine, const SizeLimits& limits);

}  // namespace epic::io
