#include "EPIC_ColumnWriters.hpp"

#include <filesystem>
#include <memory>

#include "EPIC_AtomicFile.hpp"
#include "EPIC_FileError.hpp"
#include "EPIC_Words.hpp"

namespace epic::io {
namespace {

using std::to_string;

/// A file that all ranks add to in turn.
class SharedOutput {
 public:
  using RowFormat = std::function<void(std::int64_t row, std::string& text)>;

  SharedOutput(const std::string& path, const Comm& comm) : path_(path), comm_(comm) {
    failTogether(comm_, path_, [this] {
      if (comm_.getRank() == 0) file_ = std::make_unique<AtomicFile>(path_);
    });
  }

  /// Rank 0's text.
  void add(std::string_view text) {
    if (file_) file_->write(text);
  }

  /// Every rank's rows.
  void addRows(std::int64_t rows, const RowFormat& format) {
    constexpr std::size_t pieceSize = std::size_t{1} << 18;
    std::string piece;
    std::int64_t row = 0;
    do {
      piece.clear();
      while (row < rows && piece.size() < pieceSize) format(row++, piece);
      if (file_) {
        file_->write(piece);
      } else {
        send(comm_, 0, piece);
      }
    } while (!piece.empty());
    for (int rank = 1; file_ && rank < comm_.getSize(); ++rank) {
      do {
        receive(comm_, rank, piece);
        file_->write(piece);
      } while (!piece.empty());
    }
  }

  void commit() {
    failTogether(comm_, path_, [this] {
      if (file_) file_->commit();
    });
  }

 private:
  std::string path_;
  const Comm& comm_;
  std::unique_ptr<AtomicFile> file_;
};

/// The arrays that every kind of VTK file has, with a vertex for each node so that ParaView draws it.
class PointCloud {
 public:
  PointCloud(SharedOutput& output, const LocalColumns& coordinates, const LocalColumns& modes,
             const std::vector<double>& eigenvalues)
      : output_(output),
        coordinates_(coordinates),
        modes_(modes),
        eigenvalues_(eigenvalues),
        nodes_(to_string(coordinates.globalRows)),
        perNode_(modes.globalRows / coordinates.globalRows),
        components_(to_string(perNode_ == 2 ? 3 : perNode_)) {}

  void writeLegacy() {
    output_.add("# vtk DataFile Version 3.0\nMode shapes\nASCII\nDATASET POLYDATA\n");
    if (!eigenvalues_.empty()) {
      output_.add("FIELD FieldData 1\neigenvalues 1 " + to_string(eigenvalues_.size()) + " double\n");
      addEigenvalues();
    }
    output_.add("POINTS " + nodes_ + " double\n");
    addPoints();
    output_.add("VERTICES " + nodes_ + " " + to_string(2 * coordinates_.globalRows) + "\n");
    addNodeNumbers("1 ", 0);
    output_.add("POINT_DATA " + nodes_ + "\nFIELD modes " + to_string(fields()) + "\n");
    for (std::size_t field = 0; field < fields(); ++field) {
      output_.add(nameOf(field) + " " + components_ + " " + nodes_ + " double\n");
      addField(field);
    }
  }

  void writeXml(bool unstructured) {
    const std::string type = unstructured ? "UnstructuredGrid" : "PolyData";
    output_.add("<?xml version='1.0'?>\n<VTKFile type='" + type + "' version='0.1'>\n<" + type +
                ">\n<FieldData>\n");
    addXmlArray("Float64", "eigenvalues", "NumberOfTuples='" + to_string(eigenvalues_.size()) + "'",
                [this] { addEigenvalues(); });
    output_.add("</FieldData>\n<Piece NumberOfPoints='" + nodes_ + "' " +
                (unstructured ? "NumberOfCells='" : "NumberOfVerts='") + nodes_ + "'>\n<Points>\n");
    addXmlArray("Float64", "Points", "NumberOfComponents='3'", [this] { addPoints(); });
    output_.add(unstructured ? "</Points>\n<Cells>\n" : "</Points>\n<Verts>\n");
    addXmlArray("Int64", "connectivity", "", [this] { addNodeNumbers("", 0); });
    addXmlArray("Int64", "offsets", "", [this] { addNodeNumbers("", 1); });
    if (unstructured) {
      const auto vertex = [](std::int64_t /*node*/, std::string& text) { text += "1\n"; };
      addXmlArray("UInt8", "types", "", [&] { output_.addRows(coordinates_.rows, vertex); });
    }
    output_.add(unstructured ? "</Cells>\n" : "</Verts>\n");
    output_.add(std::string("<PointData ") + (components_ == "3" ? "Vectors='" : "Scalars='") + nameOf(0) +
                "'>\n");
    for (std::size_t field = 0; field < fields(); ++field) {
      addXmlArray("Float64", nameOf(field), "NumberOfComponents='" + components_ + "'",
                  [&] { addField(field); });
    }
    output_.add("</PointData>\n</Piece>\n</" + type + ">\n</VTKFile>\n");
  }

 private:
  std::size_t fields() const { return modes_.parts * modes_.columns.size(); }

  /// With leading zeros, since ParaView sorts the names as text.
  std::string nameOf(std::size_t field) const {
    std::string number = to_string(field / modes_.parts + 1);
    number.insert(0, std::max(to_string(modes_.columns.size()).size(), number.size()) - number.size(), '0');
    if (modes_.parts == 1) return "mode_" + number;
    return "mode_" + number + (field % 2 == 0 ? "_real" : "_imaginary");
  }

  void addXmlArray(const std::string& type, const std::string& name, const std::string& shape,
                   const std::function<void()>& addValues) {
    output_.add("<DataArray type='" + type + "' Name='" + name + "' format='ascii' " + shape + ">\n");
    addValues();
    output_.add("</DataArray>\n");
  }

  void addEigenvalues() {
    std::string text;
    for (const double value : eigenvalues_) {
      appendNumber(text, value);
      text += '\n';
    }
    output_.add(text);
  }

  void addPoints() {
    output_.addRows(coordinates_.rows, [this](std::int64_t node, std::string& text) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        appendNumber(text, axis < coordinates_.columns.size() ? coordinates_.at(node, axis) : 0);
        text += axis < 2 ? ' ' : '\n';
      }
    });
  }

  void addNodeNumbers(const char* prefix, int from) {
    output_.addRows(coordinates_.rows, [&](std::int64_t node, std::string& text) {
      text.append(prefix).append(to_string(coordinates_.firstRow + node + from)) += '\n';
    });
  }

  /// VTK's vectors have three components, so a plane one gains a zero.
  void addField(std::size_t field) {
    output_.addRows(modes_.rows, [&](std::int64_t row, std::string& text) {
      appendNumber(text, modes_.at(row, field / modes_.parts, field % modes_.parts));
      if ((modes_.firstRow + row + 1) % perNode_ != 0) {
        text += ' ';
      } else {
        text += perNode_ == 2 ? " 0\n" : "\n";
      }
    });
  }

  SharedOutput& output_;
  const LocalColumns& coordinates_;
  const LocalColumns& modes_;
  const std::vector<double>& eigenvalues_;
  std::string nodes_;
  std::int64_t perNode_;
  std::string components_;
};

}  // namespace

void writeMatrixMarketArray(const std::string& path, const Comm& comm, const LocalColumns& vectors) {
  SharedOutput output(path, comm);
  output.add(std::string("%%MatrixMarket matrix array ") + (vectors.parts == 2 ? "complex" : "real") +
             " general\n" + to_string(vectors.globalRows) + " " + to_string(vectors.columns.size()) + "\n");
  for (std::size_t column = 0; column < vectors.columns.size(); ++column) {
    output.addRows(vectors.rows, [&](std::int64_t row, std::string& text) {
      for (std::size_t part = 0; part < vectors.parts; ++part) {
        appendNumber(text, vectors.at(row, column, part));
        text += part + 1 < vectors.parts ? ' ' : '\n';
      }
    });
  }
  output.commit();
}

void writeVtk(const std::string& path, const Comm& comm, const LocalColumns& coordinates,
              const LocalColumns& modes, const std::vector<double>& eigenvalues) {
  if (coordinates.globalRows == 0 || modes.globalRows == 0 ||
      modes.globalRows % coordinates.globalRows != 0) {
    throw FileError(path, "the modes' " + to_string(modes.globalRows) + " rows are no multiple of the " +
                              to_string(coordinates.globalRows) + " nodes");
  }
  SharedOutput output(path, comm);
  PointCloud cloud(output, coordinates, modes, eigenvalues);
  const std::string extension = lowerCase(std::filesystem::path(path).extension().string());
  if (extension == ".vtp" || extension == ".vtu") {
    cloud.writeXml(extension == ".vtu");
  } else {
    cloud.writeLegacy();
  }
  output.commit();
}

}  // namespace epic::io
