// Rows of fields between commas, semicolons, tabs or blanks, as people and spreadsheets write them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "EPIC_TextReader.hpp"
#include "input/EPIC_Formats.hpp"

namespace epic::io {

using Fields = std::vector<std::string_view>;

/// What the start of a file shows of its layout. The fields point into the preview.
struct TableLayout {
  explicit TableLayout(const Preview& preview);

  /// Without blanks, quotes, and the empty fields at the end. False for a quote that is not closed.
  bool split(std::string_view line, Fields& fields) const;
  /// `plausible` if all of the sample has the same width, and `damaged` if nearly all has.
  Fit evenness() const;

  /// A blank stands for any run of blanks and tabs.
  char separator = ' ';
  /// Whether the rows start with a number, so that any line above them that does not is a title or a header.
  bool isNumeric = false;
  /// The most common number of fields.
  std::size_t width = 0;
  /// The lines before the first row.
  std::int64_t headLines = 0;
  /// As columnName() gives them; empty if there is no header. The words of the last comment may be one too.
  std::vector<std::string> header;
  std::vector<std::string> comment;
  /// A line of the head that has a row's width and a number in it; 0 if none has.
  std::int64_t doubtfulLine = 0;
  /// The first rows.
  std::vector<Fields> sample;

 private:
  bool couldBeHeader(const Fields& row) const;
  std::size_t findFirstNumbers(const std::vector<Fields>& rows) const;
  std::size_t findFirstNames(const std::vector<Fields>& rows) const;

  /// Empty columns on the left.
  std::size_t margin_ = 0;
};

/// The letters and digits of a header's field in lower case, without a unit in brackets.
std::string columnName(std::string_view field);
bool isOneOf(std::string_view name, std::initializer_list<std::string_view> names);

/// The rows after the head, without comments and empty rows.
class DelimitedText {
 public:
  DelimitedText(TextReader& text, const TableLayout& layout);

  /// False at the end of the file.
  bool next();
  const Fields& fields() const { return fields_; }
  /// Throws unless the row has `count` fields; `what` describes them.
  void requireWidth(std::size_t count, std::string_view what) const;
  /// Takes a decimal comma too, where commas do not separate the fields and no number has a point.
  double real(std::size_t column);

 private:
  TextReader& text_;
  const TableLayout& layout_;
  std::string_view line_;
  Fields fields_;
  bool hasDecimalPoints_ = false;
  bool hasDecimalCommas_ = false;
};

}  // namespace epic::io
