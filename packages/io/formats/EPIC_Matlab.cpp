// MATLAB's .mat files, v4 to v7.3, through matio.
//
// matio and HDF5 trust a file and can crash on a damaged one, so they run in a child process, which sends a
// Summary and then the entries.
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstring>
#include <optional>

#include "EPIC_FileError.hpp"
#include "bytes/EPIC_BinaryReader.hpp"
#include "bytes/EPIC_ChildSource.hpp"
#include "bytes/EPIC_SeekableFile.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_MatrixChoice.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

constexpr std::size_t headerBytes = 128;

/// The header of v5 to v7 ends in the version 0x0100 and "MI", as two integers of 16 bits.
std::optional<ByteOrder> byteOrderOfVersion5(std::string_view start) {
  using namespace std::string_view_literals;
  const std::string_view mark = start.substr(std::min(start.size(), headerBytes - 4), 4);
  if (mark == "\0\1IM"sv) return ByteOrder::little;
  return mark == "\1\0MI"sv ? std::optional(ByteOrder::big) : std::nullopt;
}

/// v4 has no mark: it starts with the type, the rows, the columns, whether complex, and a name's length.
bool isVersion4(std::string_view start, ByteOrder order) {
  constexpr std::size_t nameOffset = 20;
  constexpr std::uint64_t largestType = 1052;
  if (start.size() < nameOffset) return false;
  const auto field = [&](std::size_t k) { return unsignedFrom(start.substr(4 * k, 4), order); };
  const std::string_view name = start.substr(nameOffset, field(4));
  return field(0) <= largestType && field(3) <= 1 && name.size() > 1 && name.find('\0') == field(4) - 1;
}

Fit fit(const Input& input) {
  const std::string_view start = input.preview.bytes;
  const bool fits = startsWith(start, "MATLAB 5.0 MAT") || startsWith(start, "MATLAB 7.3 MAT") ||
                    byteOrderOfVersion5(start) || isVersion4(start, ByteOrder::little) ||
                    isVersion4(start, ByteOrder::big);
  return fits ? Fit::certain : Fit::no;
}

/// Whether the next `bytes` are a whole zlib stream with the right checksum, which matio does not look at.
bool inflatesWell(BinaryReader& reader, std::size_t bytes, std::int64_t& bytesAllowed) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  std::vector<Bytef> output(std::size_t{1} << 16);
  int status = Z_OK;
  while (bytes > 0) {
    std::string piece(reader.bytes(std::min(bytes, output.size())));
    bytes -= piece.size();
    stream.next_in = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_in = static_cast<uInt>(piece.size());
    while (status == Z_OK && stream.avail_in > 0 && bytesAllowed >= 0) {
      stream.next_out = output.data();
      stream.avail_out = static_cast<uInt>(output.size());
      status = inflate(&stream, Z_NO_FLUSH);
      bytesAllowed -= static_cast<std::int64_t>(output.size() - stream.avail_out);
    }
  }
  return status == Z_STREAM_END;
}

/// matio fills what is missing from a file of v5 to v7 with zeros.
void checkElements(const SeekableFile& file, ByteOrder order, std::int64_t limit) {
  const SourcePtr source = file.from(headerBytes);
  BinaryReader reader(*source, order);
  for (std::int64_t bytesAllowed = limit; !reader.atEnd();) {
    const bool isCompressed = reader.integer(4) == MAT_T_COMPRESSED;
    const std::size_t bytes = unsignedFrom(reader.bytes(4), order);
    if (!isCompressed) reader.skip(static_cast<std::int64_t>(bytes));
    if (!isCompressed || inflatesWell(reader, bytes, bytesAllowed)) continue;
    throw FileError(source->name(), bytesAllowed < 0 ? "its unpacked bytes are " + overLimit(limit)
                                                     : "the compressed data is damaged");
  }
}

struct Summary {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t entries = 0;
  /// The length of the message that follows in place of the entries.
  std::int64_t complaintBytes = 0;
  /// As wide as the rest, so that no padding is sent.
  std::int64_t isSparse = 0;
  std::int64_t isComplex = 0;
  std::int64_t isSingle = 0;
};

struct SentEntry {
  std::int64_t row;
  std::int64_t column;
  double real;
  double imaginary;
};

template <class Plain>
void sendPlain(const ByteSink& send, const Plain& value) {
  send({reinterpret_cast<const char*>(&value), sizeof(value)});
}

template <class Number>
double numberAt(const void* data, std::size_t k) {
  return static_cast<double>(static_cast<const Number*>(data)[k]);
}

using NumberReader = double (*)(const void*, std::size_t);

NumberReader readerFor(matio_types type) {
  switch (type) {
    case MAT_T_DOUBLE:
      return numberAt<double>;
    case MAT_T_SINGLE:
      return numberAt<float>;
    case MAT_T_INT8:
      return numberAt<std::int8_t>;
    case MAT_T_UINT8:
      return numberAt<std::uint8_t>;
    case MAT_T_INT16:
      return numberAt<std::int16_t>;
    case MAT_T_UINT16:
      return numberAt<std::uint16_t>;
    case MAT_T_INT32:
      return numberAt<std::int32_t>;
    case MAT_T_UINT32:
      return numberAt<std::uint32_t>;
    case MAT_T_INT64:
      return numberAt<std::int64_t>;
    case MAT_T_UINT64:
      return numberAt<std::uint64_t>;
    default:
      return nullptr;
  }
}

/// The child's side.
class MatioReader {
 public:
  MatioReader(const std::string& path, const Input& input)
      : input_(input), choice_(input.file, input.choice) {
    // The message is const in newer matio, and not in older.
    Mat_LogInitFunc("epic", [](int level, auto* message) {
      if (level <= (MATIO_LOG_LEVEL_CRITICAL)) lastError() = message;
    });
    file_.reset(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
    if (!file_) fail("truncated or damaged: matio cannot open it");
  }

  void sendTo(const ByteSink& send) {
    const matvar_t& matrix = readChosen();
    const auto* sparse =
        matrix.class_type == MAT_C_SPARSE ? static_cast<const mat_sparse_t*>(matrix.data) : nullptr;
    const std::size_t rows = matrix.dims[0];
    const std::size_t columns = matrix.dims[1];
    const std::size_t count = sparse != nullptr ? entriesOf(*sparse, columns) : rows * columns;
    const void* real = sparse != nullptr ? sparse->data : matrix.data;
    const void* imaginary = nullptr;
    if (matrix.isComplex != 0 && real != nullptr) {
      imaginary = static_cast<const mat_complex_split_t*>(real)->Im;
      real = static_cast<const mat_complex_split_t*>(real)->Re;
    }
    // The stored values of a sparse logical matrix are all true, whatever their tag claims of their width.
    const bool isPattern = sparse != nullptr && matrix.isLogical != 0;
    const NumberReader number = readerFor(matrix.data_type);
    if (count > 0 && !isPattern &&
        (real == nullptr || number == nullptr || (sparse != nullptr && sparse->ndata < count)))
      fail("damaged: the matrix lacks its values");

    const auto wide = [](std::size_t value) { return static_cast<std::int64_t>(value); };
    sendPlain(send, Summary{wide(rows), wide(columns), wide(count), 0, sparse != nullptr,
                            matrix.isComplex != 0, matrix.class_type == MAT_C_SINGLE});
    for (std::size_t k = 0, column = 0; k < count; ++k) {
      while (k >= (sparse != nullptr ? sparse->jc[column + 1] : (column + 1) * rows)) ++column;
      sendPlain(send,
                SentEntry{wide(sparse != nullptr ? sparse->ir[k] : k % rows), wide(column),
                          isPattern ? 1 : number(real, k), imaginary != nullptr ? number(imaginary, k) : 0});
    }
  }

 private:
  static std::string& lastError() {
    static std::string message;
    return message;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError(input_.file, cause + (lastError().empty() ? "" : " (" + printable(lastError()) + ")"));
  }

  /// Offers a matrix, or those among the fields of a struct. A lone number is a matrix only if it is named.
  void offer(matvar_t& variable, std::vector<std::string> path, const std::string& name) {
    if (variable.rank != 2 || variable.dims == nullptr) return;
    const bool isOne = variable.dims[0] == 1 && variable.dims[1] == 1;
    if (variable.class_type == MAT_C_STRUCT && isOne) {
      char* const* fields = Mat_VarGetStructFieldnames(&variable);
      path.emplace_back();
      for (unsigned k = 0; k < Mat_VarGetNumberOfFields(&variable); ++k) {
        path.back() = fields[k];
        if (matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, k, 0))
          offer(*field, path, name + "." + fields[k]);
      }
    }
    const bool isNumeric = variable.class_type >= MAT_C_SPARSE && variable.class_type <= MAT_C_UINT64;
    const bool isMinor = isOne || variable.dims[0] == 0 || variable.dims[1] == 0;
    if (!isNumeric || (isMinor && name != input_.choice) || !choice_.offer(name)) return;
    chosen_ = path;
    const double values = static_cast<double>(variable.dims[0]) * static_cast<double>(variable.dims[1]);
    denseBytes_ = variable.class_type == MAT_C_SPARSE
                      ? 0
                      : values * static_cast<double>(Mat_SizeOfClass(variable.class_type));
  }

  const matvar_t& readChosen() {
    bool isEmpty = true;
    while (const Variable variable{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
      isEmpty = false;
      if (variable->name != nullptr && *variable->name != '\0')
        offer(*variable, {variable->name}, variable->name);
    }
    if (isEmpty) fail("empty, truncated or damaged: matio finds no variable in it");
    choice_.settle();
    lastError().clear();
    const SizeLimits& limits = input_.request.limits;
    if (denseBytes_ > std::min(limits.memory, static_cast<double>(limits.bytes))) {
      fail("the dense matrix claims " + inBytes(denseBytes_) +
           ", more than the memory or the size limit allows");
    }
    whole_.reset(Mat_VarRead(file_.get(), chosen_.front().c_str()));
    matvar_t* matrix = whole_.get();
    for (std::size_t k = 1; k < chosen_.size() && matrix != nullptr; ++k) {
      matrix = Mat_VarGetStructFieldByName(matrix, chosen_[k].c_str(), 0);
    }
    if (matrix == nullptr || matrix->data == nullptr || !lastError().empty())
      fail("matio cannot read the matrix");
    return *matrix;
  }

  /// The list of rows may be longer than the entries.
  std::size_t entriesOf(const mat_sparse_t& sparse, std::size_t columns) const {
    if (sparse.njc != columns + 1 || sparse.jc[0] != 0 ||
        !std::is_sorted(sparse.jc, sparse.jc + sparse.njc) || sparse.jc[columns] > sparse.nir) {
      fail("damaged: the starts of the columns are out of order");
    }
    return sparse.jc[columns];
  }

  const Input& input_;
  MatrixChoice choice_;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file_{nullptr, Mat_Close};
  /// The variable, and the fields that lead from it to the matrix.
  std::vector<std::string> chosen_;
  double denseBytes_ = 0;
  Variable whole_{nullptr, Mat_VarFree};
};

class MatlabParser : public MatrixParser {
 public:
  explicit MatlabParser(Input& input)
      : MatrixParser(std::move(input.source), input.request.limits), file_(text_.source()) {
    if (const auto order = byteOrderOfVersion5(input.preview.bytes))
      checkElements(file_, *order, limits().bytes);
    child_ = bytesFromChild(name(), allowance(), [&](const ByteSink& send) {
      try {
        MatioReader(file_.path(), input).sendTo(send);
      } catch (const FileError& error) {
        sendPlain(send, Summary{0, 0, 0, static_cast<std::int64_t>(error.cause().size())});
        send(error.cause());
      }
    });
    reader_.emplace(*child_, ByteOrder::little);
    const auto summary = receive<Summary>();
    if (summary.complaintBytes > 0) {
      throw FileError(input.file,
                      std::string(reader_->bytes(static_cast<std::size_t>(summary.complaintBytes))));
    }
    setSize(summary.rows, summary.columns);
    checkEntryCount(count_ = summary.entries);
    header_.dense = summary.isSparse == 0;
    header_.entries = header_.dense ? 0 : count_;
    if (summary.isComplex != 0) header_.field = Field::complex;
    if (summary.isSingle != 0) header_.symmetryTolerance = singleRounding;
  }

 private:
  /// Enough for the most compressed file there can be: 1000 to 1, with a byte for each double.
  Allowance allowance() const {
    constexpr double leastSeconds = 4;
    constexpr double fileBytesPerSecond = 50'000;
    constexpr double leastBytes = 128 << 20;
    constexpr double greatestGrowth = 10'000;
    const auto size = static_cast<double>(file_.size());
    return {static_cast<int>(std::min<double>(leastSeconds + size / fileBytesPerSecond, INT_MAX)),
            std::min(leastBytes + greatestGrowth * size, limits().memory)};
  }

  template <class Plain>
  Plain receive() {
    if (reader_->atEnd()) text_.fail("matio failed on it: the file is damaged, or too large for the memory");
    Plain value{};
    std::memcpy(&value, reader_->bytes(sizeof(value)).data(), sizeof(value));
    return value;
  }

  void parseEntries(EntrySink& sink) override {
    for (std::int64_t k = 0; k < count_; ++k) {
      const auto entry = receive<SentEntry>();
      addChecked(sink, entry.row, entry.column, entry.real, entry.imaginary);
    }
  }

  SeekableFile file_;
  SourcePtr child_;
  std::optional<BinaryReader> reader_;
  std::int64_t count_ = 0;
};

}  // namespace

const Format matlabFormat{"matlab", "a MATLAB file", Format::binary | Format::holdsSeveral, fit,
                          parseWith<MatlabParser>};

}  // namespace epic::io
