// Nastran's DMIG cards, in a punch file or among other bulk data, with small, large or free fields.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "input/EPIC_MatrixChoice.hpp"
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr std::size_t smallField = 8;
/// Between a line's first field, which names the card, and its last, which only links to the next line.
constexpr std::size_t dataColumns = 64;

/// One line of a card.
class CardLine {
 public:
  /// False for a line with nothing but a comment.
  bool read(std::string_view raw) {
    line_.clear();
    for (const char c : raw.substr(0, raw.find('$'))) {
      if (c == '\t') line_.append(smallField - line_.size() % smallField, ' ');
      if (c != '\t') line_ += c;
    }
    const std::string_view line = line_;
    const bool isFree = line.find(',') != std::string_view::npos;
    mark_ = trimmed(line.substr(0, isFree ? line.find(',') : smallField));
    const bool isLarge = startsWith(mark_, "*") || endsWith(mark_, "*");
    const std::size_t width = isLarge ? 2 * smallField : smallField;
    fields_.clear();
    for (std::size_t at = isFree ? line.find(',') + 1 : smallField; at < line.size();) {
      const std::size_t end = isFree ? std::min(line.find(',', at), line.size()) : at + width;
      fields_.push_back(trimmed(line.substr(at, end - at)));
      at = isFree ? end + 1 : end;
    }
    // A free line may run on, where it is longer than a full line and its link.
    const std::size_t full = dataColumns / width;
    if (!isFree || fields_.size() <= full + 1) fields_.resize(full);
    return !trimmed(line).empty();
  }

  bool isContinuation() const { return mark_.empty() || mark_[0] == '+' || mark_[0] == '*'; }
  bool isDmig() const { return isOneOf(lowerCase(mark_), {"dmig", "dmig*", "dmig *"}); }
  const Fields& fields() const { return fields_; }

 private:
  std::string line_;
  std::string_view mark_;
  Fields fields_;
};

Fit fit(const Input& input) {
  Fit best = Fit::no;
  CardLine card;
  for (const std::string& line : input.preview.lines) {
    const std::string start = lowerCase(trimmed(line).substr(0, 10));
    if (startsWith(start, "dmig") && card.read(line) && card.isDmig()) return Fit::certain;
    // Other cards may fill the preview.
    if (startsWith(start, "begin bulk") || startsWith(start, "grid ") || startsWith(start, "grid*") ||
        startsWith(start, "$ ") || startsWith(start, "$title"))
      best = Fit::damaged;
  }
  return best;
}

/// A card is a run of groups of four fields. A header has "name, 0, form, type" and "type out, polar"; a
/// column has "name, grid, component" and then "grid, component, value, imaginary part" for each entry.
class DmigParser : public SpooledParser {
 public:
  explicit DmigParser(Input& input)
      : SpooledParser(std::move(input.source), input.request.limits),
        choice_(input.file, upperCase(input.choice)) {
    CardLine card;
    while (const auto line = text_.nextFilledLine()) {
      if (!card.read(*line)) continue;
      if (!card.isContinuation()) expected_ = card.isDmig() ? Group::opening : Group::none;
      Fields group;
      for (std::size_t k = 0; k < card.fields().size() && expected_ != Group::none; k += groupSize) {
        group.assign(groupSize, "");
        std::copy_n(&card.fields()[k], std::min(groupSize, card.fields().size() - k), group.begin());
        readGroup(group);
      }
      if (expected_ == Group::entry) noteUnfinishedLine();
    }
    choice_.settle();
    finish();
  }

 private:
  enum class Group { none, opening, headerEnd, entry };
  enum Form { square = 1, rectangular = 2, symmetric = 6, numberedColumns = 9 };
  static constexpr std::size_t groupSize = 4;

  bool isSquare() const { return form_ == square || form_ == symmetric; }

  void readGroup(const Fields& group) {
    if (expected_ == Group::opening) {
      openCard(group);
    } else if (expected_ == Group::headerEnd) {
      isPolar_ = !group[1].empty() && text_.integer(group[1], "polar flag") > 0;
      expected_ = Group::none;
    } else if (!group[0].empty() || !group[2].empty()) {
      readEntry(group);
    }
  }

  void openCard(const Fields& group) {
    const std::string name = upperCase(group[0]);
    expected_ = Group::none;
    if (text_.integer(group[1], "grid") == 0) {
      declared_.insert(name);
      isOpen_ = isOpen_ && name != chosen_;
      if (choice_.offer(name)) readHeader(name, group);
    } else if (declared_.count(name) == 0) {
      text_.fail("a column of " + inQuotes(name) + " comes before the card that gives its form and type");
    } else if (isOpen_ && name == chosen_) {
      const Unknown column = unknownAt(group, 1);
      column_ = isSquare() ? indexOf(column)
                           : columns_.try_emplace(column, static_cast<int>(columns_.size())).first->second;
      expected_ = Group::entry;
    }
  }

  void readHeader(const std::string& name, const Fields& group) {
    form_ = text_.integer(group[2], "form");
    if (!isSquare() && form_ != rectangular && form_ != numberedColumns) {
      text_.fail("the form is " + std::to_string(form_) + "; known: 1, 2, 6 and 9");
    }
    // Real and complex, each in single and double precision.
    const int type = text_.index(group[3], "type", 4);
    header_.field = type >= 2 ? Field::complex : Field::real;
    header_.symmetryTolerance = type % 2 == 0 ? singleRounding : tenDigitRounding;
    chosen_ = name;
    isOpen_ = true;
    expected_ = Group::headerEnd;
  }

  Unknown unknownAt(const Fields& group, std::size_t first) const {
    const std::string_view component = group[first + 1];
    // A scalar point has the component 0, or none.
    return {text_.count(group[first], "grid"),
            component.empty() || component == "0" ? 0 : 1 + text_.index(component, "component", 6)};
  }

  void readEntry(const Fields& group) {
    const int row = indexOf(unknownAt(group, 0));
    const double first = text_.real(group[2]);
    const double second = group[3].empty() ? 0 : text_.real(group[3]);
    if (second != 0 && header_.field != Field::complex) text_.fail("a real matrix has an imaginary part");
    constexpr double radiansPerDegree = 3.14159265358979323846 / 180;
    const double phase = second * radiansPerDegree;
    add(row, column_, isPolar_ ? first * std::cos(phase) : first,
        isPolar_ ? first * std::sin(phase) : second);
  }

  void finish() {
    if (isSquare()) {
      const bool isTriangle = form_ == symmetric && !(hasBothTriangles() && hasSymmetricPattern());
      header_.symmetry = isTriangle ? Symmetry::symmetric : Symmetry::general;
      numberUnknowns();
      return;
    }
    std::vector<int> places(columns_.size());
    int place = 0;
    for (const auto& column : columns_) places[column.second] = place++;
    numberUnknowns(std::move(places));
  }

  MatrixChoice choice_;
  std::set<std::string> declared_;
  std::string chosen_;
  /// Until another matrix of the same name begins.
  bool isOpen_ = false;
  Group expected_ = Group::none;
  std::int64_t form_ = square;
  bool isPolar_ = false;
  int column_ = 0;
  /// Of a matrix that is not square.
  std::map<Unknown, int> columns_;
};

}  // namespace

const Format dmigFormat{"dmig", "Nastran's DMIG cards", Format::holdsSeveral, fit, parseWith<DmigParser>};

}  // namespace epic::io
