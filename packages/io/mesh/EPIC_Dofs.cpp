#include "EPIC_Dofs.hpp"

#include <algorithm>
#include <array>

#include "EPIC_FileError.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

int directionOf(const TextReader& text, std::string_view word) {
  const std::string name = lowerCase(word);
  constexpr std::array<std::array<std::string_view, 2>, 6> names{
      {{"ux", "x"}, {"uy", "y"}, {"uz", "z"}, {"rotx", "rx"}, {"roty", "ry"}, {"rotz", "rz"}}};
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (name == names[k][0] || name == names[k][1]) return static_cast<int>(k) + 1;
  }
  if (isOneOf(name, {"0", "temp", "pres", "volt"})) return 0;
  return 1 + text.index(word, "direction", largestDirection);
}

Unknown unknownOn(const TextReader& text, const Fields& fields, std::size_t row) {
  if (fields.size() == 1) {
    const std::size_t point = fields[0].find('.');
    if (point == std::string_view::npos)
      text.fail("expected a node and a direction, as in 12.3, but found " + inQuotes(fields[0]));
    return {text.integer(fields[0].substr(0, point), "node"), directionOf(text, fields[0].substr(point + 1))};
  }
  if (fields.size() == 3 && text.count(fields[0], "equation") != static_cast<std::int64_t>(row) + 1) {
    text.fail("expected equation " + std::to_string(row + 1) + ", but found " + inQuotes(fields[0]));
  }
  return {text.integer(fields[fields.size() - 2], "node"), directionOf(text, fields.back())};
}

}  // namespace

std::vector<Unknown> readDofs(const std::string& path, const SizeLimits& limits) {
  SourcePtr source = openText(path, limits.bytes);
  const Preview preview = Preview::of(*source);
  const TableLayout layout(preview);
  TextReader text(std::move(source));
  if (startsWith(preview.bytes, "%%MatrixMarket") || !layout.isNumeric || layout.width > 3) {
    text.fail("expected a line for each row with its node and direction, as in 12.3 or 12,3");
  }
  DelimitedText table(text, layout);
  std::vector<Unknown> unknowns;
  while (table.next()) {
    table.requireWidth(layout.width, "a node and a direction");
    if (static_cast<std::int64_t>(unknowns.size()) == limits.rows)
      text.fail("the number of rows is " + overLimit(limits.rows));
    unknowns.push_back(unknownOn(text, table.fields(), unknowns.size()));
  }
  return unknowns;
}

}  // namespace epic::io
