#include "EPIC_ColumnWriters.hpp"

#include <cstring>

#include "EPIC_SharedOutput.hpp"
#include "formats/EPIC_NumpyArray.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using std::to_string;

void writeMatrixMarket(SharedOutput& output, const LocalColumns& vectors) {
  output.add(std::string("%%MatrixMarket matrix array ") + (vectors.parts == 2 ? "complex" : "real") +
             " general\n" + to_string(vectors.globalRows) + " " + to_string(vectors.columns.size()) + "\n");
  for (std::size_t field = 0; field < vectors.fields(); field += vectors.parts) {
    output.addRows(vectors.rows, [&](std::int64_t row, std::string& text) {
      for (std::size_t part = 0; part < vectors.parts; ++part) {
        appendNumber(text, vectors.at(row, field + part));
        text += part + 1 < vectors.parts ? ' ' : '\n';
      }
    });
  }
}

/// An apostrophe keeps a spreadsheet from running a name as a formula.
std::string asCsvText(const std::string& name) {
  std::string field = name.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char c : name) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

void writeCsv(SharedOutput& output, const LocalColumns& vectors, const RowLabels& labels) {
  std::string header = !labels.unknowns.empty()   ? "node,direction,"
                       : !labels.vertices.empty() ? "vertex,"
                                                  : "";
  const auto separator = [&vectors](std::size_t field) { return field + 1 < vectors.fields() ? ',' : '\n'; };
  for (std::size_t field = 0; field < vectors.fields(); ++field)
    header += vectors.modeName(field) + separator(field);
  output.add(header);
  const auto values = [&](std::int64_t row, std::string& text) {
    for (std::size_t field = 0; field < vectors.fields(); ++field) {
      appendNumber(text, vectors.at(row, field));
      text += separator(field);
    }
  };
  output.addRows(vectors.rows, values, [&labels](std::int64_t row, std::string& text) {
    if (!labels.unknowns.empty()) {
      text += to_string(labels.unknowns[row].node) + "," + to_string(labels.unknowns[row].direction) + ",";
    } else if (!labels.vertices.empty()) {
      text += (labels.verticesAreNumbers ? labels.vertices[row] : asCsvText(labels.vertices[row])) + ",";
    }
  });
}

void appendLittleEndian(std::string& bytes, std::uint64_t value, std::size_t width) {
  for (std::size_t k = 0; k < width; ++k) bytes += static_cast<char>(value >> (8 * k));
}

void writeNpy(SharedOutput& output, const LocalColumns& vectors) {
  std::string header = std::string("{'descr': '") + (vectors.parts == 2 ? "<c16" : "<f8") +
                       "', 'fortran_order': True, 'shape': (" + to_string(vectors.globalRows) + ", " +
                       to_string(vectors.columns.size()) + "), }";
  std::string start = std::string(numpyMagic) + '\1' + '\0';
  // Room for any shape, and the multiple of 64 at which the format wants the data.
  constexpr std::size_t dataOffset = 128;
  constexpr std::size_t lengthBytes = 2;
  header.resize(dataOffset - start.size() - lengthBytes - 1, ' ');
  appendLittleEndian(start, (header += '\n').size(), lengthBytes);
  output.add(start + header);
  for (std::size_t field = 0; field < vectors.fields(); field += vectors.parts) {
    output.addRows(vectors.rows, [&](std::int64_t row, std::string& bytes) {
      for (std::size_t part = 0; part < vectors.parts; ++part) {
        const double value = vectors.at(row, field + part);
        std::uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof(bits));
        appendLittleEndian(bytes, bits, sizeof(bits));
      }
    });
  }
}

}  // namespace

void writeColumns(const std::string& path, const Comm& comm, const LocalColumns& vectors,
                  const RowLabels& labels) {
  SharedOutput output(path, comm);
  const std::string extension = extensionOf(path);
  if (extension == ".csv") {
    writeCsv(output, vectors, labels);
  } else if (extension == ".npy") {
    writeNpy(output, vectors);
  } else {
    writeMatrixMarket(output, vectors);
  }
  output.commit();
}

}  // namespace epic::io
