// Abaqus's "matrix input" format: lines of "node, dof, node, dof, value".
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr std::size_t fieldsPerLine = 5;

Fit fit(const Input& input) {
  const TableLayout layout(input.preview);
  if (input.isFor(Purpose::columns) || !layout.isNumeric || layout.width != fieldsPerLine) return Fit::no;
  // With blanks or whole numbers alone, the lines could be a graph's.
  const Fields& first = layout.sample[0];
  const bool hasRealValue = first.size() == fieldsPerLine && !isDigits(first.back()) && toInteger(first[1]);
  return hasRealValue || (layout.separator == ',' && !input.isFor(Purpose::graph) && layout.header.empty())
             ? Fit::plausible
             : Fit::no;
}

class AbaqusParser : public SpooledParser {
 public:
  explicit AbaqusParser(Input& input) : SpooledParser(std::move(input.source), input.request.limits) {
    const TableLayout layout(input.preview);
    DelimitedText table(text_, layout);
    while (table.next()) {
      table.requireWidth(fieldsPerLine, "a node, a dof, a node, a dof and a value");
      const int row = indexAt(table.fields(), 0);
      const int column = indexAt(table.fields(), 2);
      add(row, column, table.real(4));
      noteUnfinishedLine();
    }
    // An unsymmetric step writes both triangles.
    header_.symmetry = hasBothTriangles() && hasSymmetricPattern() ? Symmetry::general : Symmetry::symmetric;
    numberUnknowns();
  }

 private:
  int indexAt(const Fields& fields, std::size_t first) {
    return indexOf(
        {text_.integer(fields[first], "node"), 1 + text_.index(fields[first + 1], "dof", largestDirection)});
  }
};

}  // namespace

const Format abaqusFormat{"abaqus", "Abaqus's lines of 'node, dof, node, dof, value'", Format::text, fit,
                          parseWith<AbaqusParser>};

}  // namespace epic::io
