// NumPy's .npy and .npz, and the sparse matrices that scipy.sparse.save_npz keeps in the latter.
#include <algorithm>
#include <map>

#include "EPIC_NumpyArray.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_MatrixChoice.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

Fit fit(const Input& input) {
  return startsWith(input.preview.bytes, numpyMagic) || isNumpyArchive(input.preview.bytes) ? Fit::certain
                                                                                            : Fit::no;
}

/// Lets an archive read the source that the parser keeps.
class BorrowedSource : public ByteSource {
 public:
  explicit BorrowedSource(ByteSource& source) : ByteSource(source.name(), source.limit()), source_(source) {}

 private:
  std::size_t produce(char* target, std::size_t size) override { return source_.read(target, size); }

  ByteSource& source_;
};

class NumpyParser : public MatrixParser {
 public:
  explicit NumpyParser(Input& input) : MatrixParser(std::move(input.source), input.request.limits) {
    double memory = limits().memory;
    if (isNumpyArchive(input.preview.bytes)) {
      forEachMember(std::make_unique<BorrowedSource>(text_.source()),
                    [&](const std::string& member, ByteSource& bytes) {
                      arrays_.try_emplace(member.substr(0, member.rfind(".npy")), bytes, memory);
                    });
    } else {
      arrays_.try_emplace("array", text_.source(), memory);
      text_.source().drain();
    }
    MatrixChoice choice(input.file, input.choice);
    if (arrays_.count("format") > 0 && arrays_.count("data") > 0) {
      choice.offer("matrix");
      choice.settle();
      describeSparse();
    } else {
      for (const auto& [name, array] : arrays_) {
        if ((arrays_.size() == 1 || !array.shape().empty()) && choice.offer(name)) values_ = &array;
      }
      choice.settle();
      describeDense();
    }
    if (values_->isComplex()) header_.field = Field::complex;
    if (values_->isSingle()) header_.symmetryTolerance = singleRounding;
  }

 private:
  void requireNumbers() const {
    if (values_->isNumeric()) return;
    text_.fail(
        "the array holds neither integers nor reals of 4 or 8 bytes; save a sparse matrix with "
        "scipy.sparse.save_npz");
  }

  void describeDense() {
    requireNumbers();
    const std::vector<std::int64_t>& shape = values_->shape();
    if (shape.empty() || shape.size() > 2)
      text_.fail("the array has " + std::to_string(shape.size()) + " dimensions, not 1 or 2");
    setSize(shape[0], shape.size() == 2 ? shape[1] : 1);
    checkEntryCount(values_->size());
    header_.dense = true;
  }

  void describeSparse() {
    layout_ = arrays_.at("format").text();
    values_ = &arrays_.at("data");
    requireNumbers();
    const NumpyArray& shape = integers("shape", 2);
    setSize(shape.integer(0), shape.integer(1));
    checkEntryCount(header_.entries = values_->size());
  }

  const NumpyArray& integers(const std::string& name, std::int64_t size) const {
    const auto found = arrays_.find(name);
    if (found == arrays_.end() || !found->second.isInteger() || found->second.size() != size) {
      text_.fail("damaged: the sparse matrix needs an array '" + name + "' of " + std::to_string(size) +
                 " integers");
    }
    return found->second;
  }

  void parseEntries(EntrySink& sink) override {
    if (header_.dense) {
      for (std::int64_t k = 0; k < values_->size(); ++k)
        add(sink, k / header_.columns, k % header_.columns, k);
    } else if (layout_ == "csr" || layout_ == "csc" || layout_ == "bsr") {
      addCompressed(sink);
    } else if (layout_ == "coo") {
      addCoordinates(sink);
    } else if (layout_ == "dia" && values_->shape().size() == 2) {
      addDiagonals(sink);
    } else {
      text_.fail("the sparse format is " + inQuotes(layout_) + "; known: csr, csc, bsr, coo, dia");
    }
    arrays_.clear();
  }

  void add(EntrySink& sink, std::int64_t row, std::int64_t column, std::int64_t position) const {
    addChecked(sink, row, column, values_->real(position), values_->imaginary(position));
  }

  /// Rows and columns are blocks of one entry.
  void addCompressed(EntrySink& sink) const {
    const std::vector<std::int64_t>& shape = values_->shape();
    if (shape.size() != (layout_ == "bsr" ? 3U : 1U)) text_.fail("damaged: the values have the wrong shape");
    if (values_->size() == 0) return;
    const std::int64_t height = shape.size() == 3 ? shape[1] : 1;
    const std::int64_t width = shape.size() == 3 ? shape[2] : 1;
    const bool byColumns = layout_ == "csc";
    const std::int64_t groups = byColumns ? header_.columns : header_.rows / height;
    const NumpyArray& starts = integers("indptr", groups + 1);
    const NumpyArray& indices = integers("indices", shape[0]);
    for (std::int64_t group = 0, block = 0; group < groups; ++group) {
      const std::int64_t end = starts.integer(group + 1);
      if (starts.integer(group) != block || end < block || end > shape[0])
        text_.fail("damaged: 'indptr' is out of order");
      for (; block < end; ++block) {
        const std::int64_t index = std::clamp<std::int64_t>(indices.integer(block), -1, INT32_MAX);
        for (std::int64_t k = 0; k < height * width; ++k) {
          const std::int64_t along = group * height + k / width;
          const std::int64_t across = index * width + k % width;
          add(sink, byColumns ? across : along, byColumns ? along : across, block * height * width + k);
        }
      }
    }
  }

  /// Newer versions of SciPy keep the rows and the columns in one array.
  void addCoordinates(EntrySink& sink) const {
    const std::int64_t count = values_->size();
    const bool isJoined = arrays_.count("coords") > 0;
    const NumpyArray& rows = isJoined ? integers("coords", 2 * count) : integers("row", count);
    const NumpyArray& columns = isJoined ? rows : integers("col", count);
    for (std::int64_t k = 0; k < count; ++k)
      add(sink, rows.integer(k), columns.integer(isJoined ? count + k : k), k);
  }

  /// A diagonal has a value for each column, and those that fall outside the matrix are padding.
  void addDiagonals(EntrySink& sink) const {
    const NumpyArray& offsets = integers("offsets", values_->shape()[0]);
    const std::int64_t length = values_->shape()[1];
    for (std::int64_t k = 0; k < values_->size(); ++k) {
      const std::int64_t column = k % length;
      const std::int64_t offset = offsets.integer(k / length);
      if (column < header_.columns && offset <= column && offset > column - header_.rows)
        add(sink, column - offset, column, k);
    }
  }

  std::map<std::string, NumpyArray> arrays_;
  const NumpyArray* values_ = nullptr;
  std::string layout_;
};

}  // namespace

const Format numpyFormat{"numpy", "a NumPy file", Format::binary | Format::holdsSeveral, fit,
                         parseWith<NumpyParser>};

}  // namespace epic::io
