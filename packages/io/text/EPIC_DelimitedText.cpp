#include "EPIC_DelimitedText.hpp"

#include <algorithm>
#include <map>

#include "EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr auto none = std::string_view::npos;
/// Enough to outvote a title.
constexpr std::size_t sampleRows = 200;

bool isComment(std::string_view line) {
  line = trimmed(line);
  for (const char* spreadsheetError : {"#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"}) {
    if (startsWith(line, spreadsheetError)) return false;
  }
  return startsWith(line, "#") || startsWith(line, "%") || startsWith(line, "**");
}

bool isEmptyRow(std::string_view line) {
  return line.find_first_not_of(",; \t\"\f\x1a") == none;
}

std::string withDecimalPoint(std::string_view field) {
  std::string number(field);
  std::replace(number.begin(), number.end(), ',', '.');
  return number;
}

bool isNumber(std::string_view field) {
  return toReal(withDecimalPoint(field)).has_value();
}

/// NetworkX ends a line in a dictionary, which is one field whatever it holds. Empty if there is none.
std::string_view dictionaryOn(std::string_view line) {
  return endsWith(line, "}") ? line.substr(std::min(line.find('{'), line.size())) : "";
}

/// A comma counts last, since it may be a decimal mark, unless a tab only pads it.
char separatorOf(std::string_view line) {
  line.remove_suffix(dictionaryOn(line).size());
  std::string bare;
  bool quoted = false;
  for (const char c : trimmed(line)) {
    if (c == '"') quoted = !quoted;
    if (!quoted) bare += c;
  }
  if (bare.find(';') != none) return ';';
  if (bare.find('\t') != none && bare.find(",\t") == none && bare.find("\t,") == none) return '\t';
  return bare.find(',') != none ? ',' : ' ';
}

/// Of equally common ones the latest, since titles come first.
template <class Value>
Value mostCommon(const std::vector<Value>& values) {
  std::map<Value, std::size_t> counts;
  Value best = values.front();
  for (const Value value : values) {
    if (++counts[value] >= counts[best]) best = value;
  }
  return best;
}

/// The position after the closing quote of a field that starts with one; two quotes stand for one.
std::size_t endOfQuoted(std::string_view text) {
  std::size_t quote = text.find('"', 1);
  while (quote != none && text.substr(quote, 2) == "\"\"") quote = text.find('"', quote + 2);
  return quote == none ? none : quote + 1;
}

bool splitAt(char separator, std::string_view rest, Fields& fields) {
  fields.clear();
  const auto endsField = [separator](char c) { return separator == ' ' ? isBlank(c) : c == separator; };
  while (!rest.empty()) {
    while (!rest.empty() && isBlank(rest[0]) && (separator == ' ' || rest[0] != separator))
      rest.remove_prefix(1);
    const std::size_t quoted = startsWith(rest, "\"") ? endOfQuoted(rest) : 0;
    if (quoted == none) return false;
    std::size_t end = quoted;
    while (end < rest.size() && !endsField(rest[end])) ++end;
    const std::string_view field = trimmed(rest.substr(0, end));
    fields.push_back(quoted > 0 && field.size() == quoted ? trimmed(field.substr(1, quoted - 2)) : field);
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return true;
}

std::vector<std::string> columnNames(const Fields& fields) {
  std::vector<std::string> names(fields.size());
  std::transform(fields.begin(), fields.end(), names.begin(), [](std::string_view field) {
    const std::string name = columnName(field);
    return name.empty() && field != "#" ? std::string(field) : name;
  });
  return names;
}

bool hasNumber(const Fields& fields) {
  return std::any_of(fields.begin(), fields.end(), isNumber);
}

bool startsWithNumber(const Fields& fields) {
  return !fields.empty() && isNumber(fields[0]);
}

bool hasUsualName(const Fields& fields) {
  return std::any_of(fields.begin(), fields.end(), [](std::string_view field) {
    return isOneOf(columnName(field),
                   {"source", "target", "src", "dst", "from", "vertex", "node", "node1", "id"});
  });
}

/// As pandas heads columns that have no names.
bool countsColumns(const Fields& fields) {
  return fields.size() > 1 && fields[0].empty() && fields[1] == "0";
}

}  // namespace

std::string columnName(std::string_view field) {
  std::string name = lowerCase(field.substr(0, field.find_first_of("([")));
  const auto isMark = [](char c) { return !isDigit(c) && (c < 'a' || c > 'z') && (c & 0x80) == 0; };
  name.erase(std::remove_if(name.begin(), name.end(), isMark), name.end());
  return name;
}

bool isOneOf(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

TableLayout::TableLayout(const Preview& preview) {
  std::vector<std::size_t> filled;
  std::vector<char> separators;
  for (std::size_t i = 0; i < preview.lines.size() && filled.size() < sampleRows; ++i) {
    const std::string& line = preview.lines[i];
    if (isComment(line) || isEmptyRow(line) || startsWith(line, "sep=")) continue;
    filled.push_back(i);
    separators.push_back(separatorOf(line));
  }
  if (filled.empty()) return;
  separator = mostCommon(separators);

  std::vector<Fields> rows(filled.size());
  std::vector<std::size_t> widths;
  split(preview.lines[filled.back()], rows.back());
  while (margin_ < rows.back().size() && rows.back()[margin_].empty()) ++margin_;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    split(preview.lines[filled[i]], rows[i]);
    widths.push_back(rows[i].size());
  }
  width = mostCommon(widths);
  isNumeric =
      std::all_of(rows.begin() + static_cast<std::ptrdiff_t>(rows.size() / 2), rows.end(),
                  startsWithNumber) ||
      2 * static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), startsWithNumber)) > rows.size();

  const std::size_t first = isNumeric ? findFirstNumbers(rows) : findFirstNames(rows);
  for (std::size_t i = 0; i < first; ++i) {
    // A row of units may follow the header.
    const bool isSettled = std::any_of(header.begin(), header.end(), [](const std::string& name) {
      return name == "x" || hasUsualName({name});
    });
    if (couldBeHeader(rows[i]) && !isSettled) header = columnNames(rows[i]);
    if (rows[i].size() == width && hasNumber(rows[i]) && !countsColumns(rows[i]))
      doubtfulLine = static_cast<std::int64_t>(filled[i]) + 1;
  }
  const std::size_t head = header.empty() ? filled[first] : filled[first - 1] + 1;
  headLines = static_cast<std::int64_t>(head);
  for (std::size_t i = 0; i < head; ++i) {
    const std::string_view line = preview.lines[i];
    Fields words;
    if (isComment(line) && split(line.substr(std::min(line.find_first_not_of("#% \t"), line.size())), words))
      comment = columnNames(words);
  }
  sample.assign(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end());
}

bool TableLayout::couldBeHeader(const Fields& row) const {
  return row.size() == width || (row.size() > width && separator != ' ');
}

/// A row whose first field is spoilt must not pass for a title, or it would be dropped without a word.
std::size_t TableLayout::findFirstNumbers(const std::vector<Fields>& rows) const {
  bool isAfterHeader = false;
  std::size_t first = 0;
  for (; first + 1 < rows.size() && !startsWithNumber(rows[first]); ++first) {
    const Fields& row = rows[first];
    const auto numbers = static_cast<std::size_t>(std::count_if(row.begin(), row.end(), isNumber));
    if (row.size() == width && !countsColumns(row) && (isAfterHeader ? numbers > 0 : 2 * numbers > width))
      break;
    isAfterHeader |= couldBeHeader(row) && numbers == 0;
  }
  return first;
}

std::size_t TableLayout::findFirstNames(const std::vector<Fields>& rows) const {
  std::size_t first = 0;
  while (first + 1 < rows.size() && rows[first].size() < width) ++first;
  const bool headsNumbers = width != 2 && first + 1 < rows.size() && hasNumber(rows[first + 1]);
  const bool isHeader =
      couldBeHeader(rows[first]) && !hasNumber(rows[first]) && (headsNumbers || hasUsualName(rows[first]));
  return isHeader ? first + 1 : first;
}

bool TableLayout::split(std::string_view line, Fields& fields) const {
  const std::string_view dictionary = dictionaryOn(line);
  if (!dictionary.empty() && dictionary.size() < line.size()) {
    const bool isClosed = split(trimmed(line.substr(0, line.size() - dictionary.size())), fields);
    fields.push_back(dictionary);
    return isClosed;
  }
  if (separator == ' ' && line.find('"') == none) {
    splitWords(line, fields);
    return true;
  }
  // Between bare numbers, tabs and blanks are mixed freely.
  const bool isPadded =
      separator == '\t' && margin_ == 0 && line.find_first_not_of("0123456789+-.,eEdD \t") == none;
  if (!splitAt(isPadded ? ' ' : separator, line, fields)) return false;
  const auto filled = std::find_if(fields.begin(), fields.end(), [](auto field) { return !field.empty(); });
  fields.erase(
      fields.begin(),
      std::min(filled, fields.begin() + static_cast<std::ptrdiff_t>(std::min(margin_, fields.size()))));
  return true;
}

Fit TableLayout::evenness() const {
  const auto odd = static_cast<std::size_t>(
      std::count_if(sample.begin(), sample.end(), [this](const Fields& row) { return row.size() != width; }));
  if (odd == 0) return Fit::plausible;
  // The lines of a METIS graph, which has only blanks, seldom keep to one width for nine in ten.
  constexpr std::size_t rowsPerOddOne = 10;
  return odd * rowsPerOddOne <= sample.size() || separator != ' ' ? Fit::damaged : Fit::no;
}

DelimitedText::DelimitedText(TextReader& text, const TableLayout& layout) : text_(text), layout_(layout) {
  while (text_.line() < layout.headLines && text_.nextLine()) {
  }
}

bool DelimitedText::next() {
  while (const auto line = text_.nextFilledLine()) {
    line_ = *line;
    const bool isClosed = layout_.split(line_, fields_);
    // A name may start with the mark of a comment.
    const bool couldBeNames =
        !layout_.isNumeric && layout_.separator != ' ' && fields_.size() == layout_.width;
    if (!isDigit(line_[0]) && (isEmptyRow(line_) || (isComment(line_) && !couldBeNames))) continue;
    if (!isClosed) text_.fail("a quote is not closed on its line");
    return true;
  }
  return false;
}

void DelimitedText::requireWidth(std::size_t count, std::string_view what) const {
  if (fields_.size() != count) text_.fail("expected " + std::string(what) + ", but found " + inQuotes(line_));
}

double DelimitedText::real(std::size_t column) {
  const std::string_view field = fields_[column];
  if (field.empty()) text_.fail("column " + std::to_string(column + 1) + " is empty");
  if (layout_.separator == ' ' || layout_.separator == ',') return text_.real(field);
  hasDecimalPoints_ |= field.find('.') != none;
  hasDecimalCommas_ |= field.find(',') != none;
  if (hasDecimalPoints_ && hasDecimalCommas_) {
    text_.fail(
        "ambiguous: " + inQuotes(field) +
        " is in a file whose numbers have both points and commas; write them with a decimal point alone");
  }
  return hasDecimalCommas_ ? text_.real(withDecimalPoint(field)) : text_.real(field);
}

}  // namespace epic::io
