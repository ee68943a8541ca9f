// Plain columns or CSV, with one row of the matrix on each line: coordinates and vectors.
#include <algorithm>
#include <numeric>

#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

Fit fit(const Input& input) {
  if (!input.isFor(Purpose::columns)) return Fit::no;
  const TableLayout layout(input.preview);
  return layout.isNumeric || !layout.header.empty() ? Fit::plausible : Fit::no;
}

/// A column with no name is the index that pandas and R write.
bool isLabel(const std::string& name) {
  return isOneOf(name, {"", "id", "index", "row", "label", "node", "nodeid", "nodelabel", "nodenumber",
                        "vertex", "grid", "direction", "dof"});
}

std::vector<std::size_t> columnsOfValues(const TableLayout& layout, bool wantsCoordinates) {
  const std::vector<std::string>& header = layout.header;
  std::vector<std::size_t> axes;
  for (const char* axis : {"x", "y", "z"}) {
    const auto column =
        static_cast<std::size_t>(std::find(header.begin(), header.end(), axis) - header.begin());
    if (column < std::min(header.size(), layout.width)) axes.push_back(column);
  }
  if (wantsCoordinates && axes.size() > 1) return axes;
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (header.empty() || !isLabel(header[column])) columns.push_back(column);
  }
  return columns;
}

class TableParser : public SpooledParser {
 public:
  explicit TableParser(Input& input) : SpooledParser(std::move(input.source), input.request.limits) {
    const TableLayout layout(input.preview);
    const std::vector<std::size_t> columns = columnsOfValues(layout, input.request.wantsCoordinates);
    const std::string expected = std::to_string(layout.width) + " fields, as on the other lines";
    const bool isNumbered = !layout.header.empty() && isLabel(layout.header[0]) && layout.isNumeric;
    DelimitedText table(text_, layout);
    int rows = 0;
    for (; table.next(); ++rows) {
      table.requireWidth(layout.width, expected);
      checkRowCount(rows + 1);
      for (std::size_t k = 0; k < columns.size(); ++k) add(rows, static_cast<int>(k), table.real(columns[k]));
      if (isNumbered) watchOrder(table.fields()[0]);
    }
    if (layout.doubtfulLine > 0) note(layout.doubtfulLine, "this line is taken for a heading, not for a row");
    header_.dense = true;
    setFoundSize(rows, static_cast<std::int64_t>(columns.size()));
  }

 private:
  void watchOrder(std::string_view label) {
    const std::int64_t number = toInteger(label).value_or(lastNumber_);
    if (number < lastNumber_ && notes().empty()) {
      note(text_.line(),
           "the numbers in the first column are not in order; the rows are taken as they stand");
    }
    lastNumber_ = number;
  }

  std::int64_t lastNumber_ = INT64_MIN;
};

}  // namespace

const Format tableFormat{"table", "a table of numbers", Format::text, fit, parseWith<TableParser>};

}  // namespace epic::io
