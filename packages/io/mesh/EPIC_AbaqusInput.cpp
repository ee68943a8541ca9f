// The nodes and elements of an input deck (.inp) for Abaqus or CalculiX.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <optional>

#include "EPIC_Mesh.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

namespace fs = std::filesystem;

struct Shape {
  CellType type;
  std::size_t nodes;
};

std::optional<Shape> withNodes(std::size_t nodes, std::initializer_list<Shape> shapes) {
  const auto* found =
      std::find_if(shapes.begin(), shapes.end(), [nodes](Shape shape) { return shape.nodes == nodes; });
  return found == shapes.end() ? std::nullopt : std::optional(*found);
}

/// A type's name is a family, a number and variants, as in C3D20R.
std::optional<Shape> shapeOf(std::string_view type) {
  std::size_t number = 0;
  const auto isFamily = [&](std::initializer_list<std::string_view> families) {
    return std::any_of(families.begin(), families.end(), [&](std::string_view family) {
      const std::string_view rest = startsWith(type, family) ? type.substr(family.size(), 2) : "";
      number = static_cast<std::size_t>(toInteger(rest.substr(0, isDigits(rest) ? 2 : 1)).value_or(0));
      return number > 0;
    });
  };
  using T = CellType;
  if (isFamily({"c3d", "dc3d", "ac3d", "f3d", "sc", "css", "coh3d"})) {
    return withNodes(number, {{T::tetra, 4},
                              {T::pyramid, 5},
                              {T::wedge, 6},
                              {T::hexahedron, 8},
                              {T::tetra10, 10},
                              {T::wedge15, 15},
                              {T::hexahedron20, 20}});
  }
  if (type == "stri65") return Shape{T::triangle6, 6};
  if (isFamily({"cps", "cpe", "cpeg", "cax", "cgax", "dc2d", "dcax", "ac2d", "acax", "m3d", "r3d", "s", "ds",
                "stri", "coh2d"})) {
    return withNodes(number,
                     {{T::triangle, 3}, {T::quad, 4}, {T::triangle6, 6}, {T::quad8, 8}, {T::quad9, 9}});
  }
  if (isFamily({"t2d", "t3d", "dc1d", "conn2d", "conn3d"}))
    return withNodes(number, {{T::line, 2}, {T::line3, 3}});
  // A beam's digits are its dimension and its order, of which only the second has a middle node.
  if (isFamily({"b2", "b3", "pipe2", "pipe3", "sax"}))
    return number == 2 ? Shape{T::line3, 3} : Shape{T::line, 2};
  if (isOneOf(type, {"springa", "spring2", "dashpota", "dashpot2", "gapuni"})) return Shape{T::line, 2};
  if (isOneOf(type, {"mass", "rotaryi", "spring1", "dashpot1"})) return Shape{T::vertex, 1};
  return std::nullopt;
}

/// A comma at the end of a line adds no field.
Fields splitAtCommas(std::string_view line) {
  Fields fields;
  while (!line.empty()) {
    const std::size_t end = std::min(line.find(','), line.size());
    fields.push_back(trimmed(line.substr(0, end)));
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// A line such as "*ELEMENT, TYPE=C3D10".
struct Keyword {
  explicit Keyword(std::string_view line) : name(columnName(line.substr(0, line.find(',')))) {
    for (const std::string_view field : splitAtCommas(line)) {
      const std::size_t equals = std::min(field.find('='), field.size());
      std::string value(trimmed(field.substr(std::min(equals + 1, field.size()))));
      value.erase(std::remove(value.begin(), value.end(), '"'), value.end());
      parameters[columnName(field.substr(0, equals))] = value;
    }
  }

  std::string name;
  std::map<std::string, std::string> parameters;
};

/// By Rodrigues' formula.
Point rotated(const Point& point, const Point& from, const Point& to, double degrees) {
  constexpr double radiansPerDegree = 3.14159265358979323846 / 180;
  const double length = std::hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  if (length == 0) return point;
  Point axis{};
  Point arm{};
  double along = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    axis[i] = (to[i] - from[i]) / length;
    arm[i] = point[i] - from[i];
    along += axis[i] * arm[i];
  }
  const double cosine = std::cos(degrees * radiansPerDegree);
  const double sine = std::sin(degrees * radiansPerDegree);
  Point result{};
  for (std::size_t i = 0; i < 3; ++i) {
    const double cross = axis[(i + 1) % 3] * arm[(i + 2) % 3] - axis[(i + 2) % 3] * arm[(i + 1) % 3];
    result[i] = from[i] + arm[i] * cosine + cross * sine + axis[i] * along * (1 - cosine);
  }
  return result;
}

class DeckReader {
 public:
  DeckReader(MeshBuilder& mesh, const std::string& path)
      : mesh_(mesh), folder_(fs::path(path).parent_path()) {}

  void read(SourcePtr source, int depth) {
    TextReader text(std::move(source));
    while (const auto raw = text.nextFilledLine()) {
      const std::string_view line = trimmed(*raw);
      if (startsWith(line, "**")) continue;
      if (!startsWith(line, "*")) {
        if (block_ != Block::other) readData(text, line);
        continue;
      }
      std::string whole(line);
      while (endsWith(whole, ",") && continuesKeyword(text)) whole += *text.nextLine();
      readKeyword(text, Keyword(whole), depth);
    }
    if (depth == 0) requireWholeElement(text);
  }

 private:
  enum class Block { other, nodes, elements, placement };

  /// What a part defines waits for its instance, which may move it.
  struct Part {
    std::vector<std::pair<std::int64_t, Point>> nodes;
    std::vector<std::pair<CellType, std::vector<std::int64_t>>> cells;
  };

  static bool continuesKeyword(TextReader& text) {
    const std::string_view next = text.buffered().substr(0, text.buffered().find('\n'));
    return !startsWith(trimmed(next), "*") && next.find('=') != std::string_view::npos;
  }

  void readKeyword(const TextReader& text, Keyword keyword, int depth) {
    const std::string& name = keyword.name;
    if (name == "include") return include(text, keyword.parameters["input"], depth);
    requireWholeElement(text);
    block_ = Block::other;
    if (name == "node") {
      block_ = Block::nodes;
      const std::string system = lowerCase(keyword.parameters["system"]);
      if (!system.empty() && system != "r")
        text.fail("only rectangular coordinates are read, not SYSTEM=" + printable(system));
    } else if (name == "element") {
      shape_ = shapeOf(lowerCase(keyword.parameters["type"]));
      if (shape_) block_ = Block::elements;
      if (!shape_) mesh_.note("elements of type " + inQuotes(keyword.parameters["type"]) + " are not drawn");
    } else if (name == "part") {
      part_ = &parts_[lowerCase(keyword.parameters["name"])];
    } else if (name == "instance") {
      if (++instances_ > 1)
        text.fail(
            "Abaqus numbers the nodes of several instances anew; write a flat input file, without parts");
      part_ = &parts_[lowerCase(keyword.parameters["part"])];
      block_ = Block::placement;
    } else if (name == "endpart" || name == "endinstance") {
      if (name == "endinstance" && part_ != nullptr) place(*part_);
      part_ = nullptr;
    } else if (isOneOf(name, {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"})) {
      text.fail("*" + upperCase(name) + " is not read; the deck must list its nodes and elements");
    } else if (name == "transform" || name == "system") {
      mesh_.note("*" + upperCase(name) + " is ignored: positions and directions are taken to be global");
    }
    if (block_ != Block::other && keyword.parameters.count("input") > 0)
      include(text, keyword.parameters["input"], depth);
  }

  void include(const TextReader& text, const std::string& file, int depth) {
    // Both stop a deck that includes itself.
    constexpr int deepest = 16;
    constexpr int mostFiles = 10000;
    if (depth == deepest || ++includes_ > mostFiles)
      text.fail("too many files are included; does one include itself?");
    const fs::path path = folder_ / file;
    std::error_code error;
    if (!fs::is_regular_file(path, error))
      text.fail("the included file " + inQuotes(path.string()) + " is not there");
    read(openText(path, mesh_.limits().bytes), depth + 1);
  }

  void readData(const TextReader& text, std::string_view line) {
    const Fields fields = splitAtCommas(line);
    if (fields.empty()) return;
    const auto real = [&](std::size_t k) {
      return k < fields.size() && !fields[k].empty() ? text.real(fields[k]) : 0;
    };
    const auto point = [&](std::size_t k) { return Point{real(k), real(k + 1), real(k + 2)}; };
    if (block_ == Block::elements) {
      readElement(text, fields);
    } else if (block_ == Block::nodes) {
      const std::int64_t number = text.integer(fields[0], "node");
      if (part_ != nullptr) part_->nodes.emplace_back(number, point(1));
      if (part_ == nullptr) mesh_.addNode(number, point(1));
    } else if (fields.size() <= 3) {
      translation_ = point(0);
    } else {
      axis_ = {point(0), point(3)};
      degrees_ = real(6);
    }
  }

  /// The nodes of one element may run over several lines. A beam may end in one more, which only orients it.
  void readElement(const TextReader& text, const Fields& fields) {
    for (std::size_t k = isInsideElement_ ? 0 : 1; k < fields.size() && nodes_.size() < shape_->nodes; ++k) {
      // A connector to the ground leaves a node out.
      nodes_.push_back(fields[k].empty() ? 0 : text.integer(fields[k], "node"));
    }
    if (shape_->type == CellType::line && nodes_.size() == 1) nodes_.push_back(0);
    isInsideElement_ = nodes_.size() < shape_->nodes;
    if (isInsideElement_) return;
    if (shape_->type == CellType::line3) std::swap(nodes_[1], nodes_[2]);
    const bool isGrounded = shape_->type == CellType::line && (nodes_[0] == 0 || nodes_[1] == 0);
    if (!isGrounded && part_ != nullptr) part_->cells.emplace_back(shape_->type, nodes_);
    if (!isGrounded && part_ == nullptr) mesh_.addCell(shape_->type, nodes_);
    nodes_.clear();
  }

  void requireWholeElement(const TextReader& text) const {
    if (!isInsideElement_) return;
    text.fail("the last element has " + std::to_string(nodes_.size()) + " of its " +
              std::to_string(shape_->nodes) + " nodes");
  }

  void place(const Part& part) {
    for (auto [number, point] : part.nodes) {
      for (std::size_t i = 0; i < 3; ++i) point[i] += translation_[i];
      mesh_.addNode(number, rotated(point, axis_[0], axis_[1], degrees_));
    }
    for (const auto& [type, nodes] : part.cells) mesh_.addCell(type, nodes);
  }

  MeshBuilder& mesh_;
  fs::path folder_;
  int includes_ = 0;
  Block block_ = Block::other;
  std::optional<Shape> shape_;
  std::vector<std::int64_t> nodes_;
  bool isInsideElement_ = false;
  std::map<std::string, Part> parts_;
  Part* part_ = nullptr;
  int instances_ = 0;
  Point translation_{};
  std::array<Point, 2> axis_{};
  double degrees_ = 0;
};

}  // namespace

void readAbaqusInput(SourcePtr source, MeshBuilder& mesh) {
  DeckReader reader(mesh, source->name());
  reader.read(std::move(source), 0);
}

}  // namespace epic::io
