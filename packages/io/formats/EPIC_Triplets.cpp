// Lines of "row column value", counted from 1: Abaqus's coordinate format, and CalculiX's .sti and .mas.
#include <algorithm>
#include <climits>

#include "EPIC_FileError.hpp"
#include "EPIC_QuickScanner.hpp"
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

/// Both programs start with a diagonal entry and always write an exponent. A list of edges does neither.
bool isFromFiniteElements(const Fields& first) {
  return first.size() == 3 && isDigits(first[0]) && first[0] == first[1] &&
         first[2].find_first_of("eEdD") != std::string_view::npos;
}

Fit fit(const Input& input) {
  const TableLayout layout(input.preview);
  if (input.isFor(Purpose::columns) || !layout.isNumeric) return Fit::no;
  if (isFromFiniteElements(layout.sample[0])) return Fit::certain;
  if (layout.width != 3 || input.isFor(Purpose::graph)) return Fit::no;
  if (!layout.header.empty() && isOneOf(layout.header[0], {"row", "i"})) return Fit::certain;
  return layout.evenness();
}

class TripletsParser : public SpooledParser {
 public:
  explicit TripletsParser(Input& input) : SpooledParser(std::move(input.source), input.request.limits) {
    const TableLayout layout(input.preview);
    DelimitedText table(text_, layout);
    std::int64_t size = 0;
    std::int64_t lines = 0;
    for (Entry entry{}; (layout.separator == ' ' && scanQuickly(entry)) || scanCarefully(table, entry);
         ++lines) {
      if (std::max(entry.row, entry.column) >= size)
        checkRowCount(size = std::max(entry.row, entry.column) + 1);
      add(entry.row, entry.column, entry.real);
      noteUnfinishedLine();
    }
    const std::string sizeText = std::to_string(size);
    if (!layout.sample.empty() && layout.sample[0] == Fields{sizeText, sizeText, std::to_string(lines - 1)}) {
      throw FileError(name(),
                      "ambiguous: its first line could be an entry or the sizes of a Matrix Market file; "
                      "put back the line '%%MatrixMarket ...', or write the value with a decimal point");
    }
    header_.symmetry = hasBothTriangles() ? Symmetry::general : Symmetry::symmetric;
    header_.openEnded = true;
    setFoundSize(size, size);
  }

 private:
  bool scanQuickly(Entry& entry) {
    const std::string_view lines = text_.buffered();
    if (lines.empty()) return false;
    QuickScanner scanner(lines);
    const bool isPlain =
        scanner.index(INT_MAX, entry.row) && scanner.index(INT_MAX, entry.column) && scanner.real(entry.real);
    const char* end = isPlain ? scanner.lineEnd() : nullptr;
    if (end != nullptr) text_.passLine(end);
    return end != nullptr;
  }

  bool scanCarefully(DelimitedText& table, Entry& entry) const {
    if (!table.next()) return false;
    table.requireWidth(3, "a row, a column and a value");
    entry = {text_.index(table.fields()[0], "row index", INT_MAX),
             text_.index(table.fields()[1], "column index", INT_MAX), table.real(2)};
    return true;
  }
};

}  // namespace

const Format tripletsFormat{"triplets", "a matrix as lines of 'row column value'", Format::text, fit,
                            parseWith<TripletsParser>};

}  // namespace epic::io
