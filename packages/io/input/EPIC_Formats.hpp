// The table of matrix formats, and how a file's content picks one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "EPIC_MatrixParser.hpp"
#include "EPIC_SizeLimits.hpp"
#include "bytes/EPIC_ByteSource.hpp"

namespace epic::io {

using ParserPtr = std::unique_ptr<MatrixParser>;

/// What the user gave a file as, which rules out some of the things that bare numbers could mean.
enum class Purpose { matrix, graph, secondMatrix, columns };

struct ReadRequest {
  SizeLimits limits;
  Purpose purpose = Purpose::matrix;
  /// One of formatNames(), or empty to go by the content.
  std::string format{};
  /// Of all columns, those that an archive keeps as NAME_coord, or that a header calls x, y and z.
  bool wantsCoordinates = false;
};

/// The start of a file.
struct Preview {
  /// Leaves `source` where it is.
  static Preview of(ByteSource& source);

  std::string bytes;
  /// Without their ends and trailing blanks.
  std::vector<std::string> lines;
  bool isWhole = false;
};

struct Input {
  SourcePtr source;
  Preview preview;
  std::string path;
  /// The name of the source, and what followed it after a colon.
  std::string file;
  std::string choice;
  ReadRequest request;

  bool isFor(Purpose purpose) const { return request.purpose == purpose; }
};

/// `damaged` is for the sake of a helpful error. Two formats that are `plausible` make a file ambiguous.
enum class Fit { no, damaged, plausible, certain };

struct Format {
  enum Trait : unsigned { text = 0, binary = 1, holdsSeveral = 2 };

  const char* name;
  /// Follows "it is".
  const char* title;
  unsigned traits;
  Fit (*fit)(const Input&);
  ParserPtr (*parse)(Input&);
};

/// Each is defined in its own file under formats/.
extern const Format abaqusFormat, dmigFormat, edgeListFormat, harwellBoeingFormat, hypreFormat, konectFormat,
    matlabFormat, matrixMarketFormat, metisFormat, numpyFormat, op4BinaryFormat, op4TextFormat, petscFormat,
    tableFormat, tripletsFormat;

/// The parse function of a format.
template <class Parser>
ParserPtr parseWith(Input& input) {
  return std::make_unique<Parser>(input);
}

std::vector<std::string> formatNames();

/// Tells the format and reads the header, or the whole of a file that has none.
ParserPtr openMatrix(const std::string& path, const ReadRequest& request);

}  // namespace epic::io
