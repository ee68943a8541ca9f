// The Matrix Market exchange format of Boisvert, Pozo and Remington.
#include <algorithm>
#include <array>

#include "EPIC_QuickScanner.hpp"
#include "input/EPIC_Formats.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

/// The numbers on one line.
struct Record {
  int row = 0;
  int column = 0;
  std::array<double, 2> value{1, 0};
};

/// The lower-case words after "%%MatrixMarket"; nothing for any other line.
std::optional<std::string> bannerOn(std::string_view raw) {
  constexpr std::string_view bannerWord = "matrixmarket";
  const std::string line = lowerCase(trimmed(raw));
  const std::size_t word = std::min(line.find_first_not_of("% \t"), line.size());
  if (!startsWith(line, "%") || line.compare(word, bannerWord.size(), bannerWord) != 0) return std::nullopt;
  return line.substr(word + bannerWord.size());
}

Fit fit(const Input& input) {
  constexpr int mostTitleLines = 2;
  int titleLines = 0;
  for (const std::string& line : input.preview.lines) {
    if (bannerOn(line)) return Fit::certain;
    if (!line.empty() && !startsWith(trimmed(line), "%") && ++titleLines > mostTitleLines) break;
  }
  return titleLines == 0 && !input.preview.isWhole ? Fit::damaged : Fit::no;
}

class MatrixMarketParser : public MatrixParser {
 public:
  explicit MatrixMarketParser(Input& input) : MatrixParser(std::move(input.source), input.request.limits) {
    parseBanner(findBanner());
    parseSizes();
  }

  std::pair<std::string, std::int64_t> entryLines() const override {
    return coordinate_ && header_.field != Field::complex ? text_.placeOnDisk() : MatrixParser::entryLines();
  }

 private:
  std::string findBanner() {
    while (const auto line = text_.nextFilledLine()) {
      if (const auto banner = bannerOn(*line)) return *banner;
    }
    text_.fail("there is no line such as '%%MatrixMarket matrix coordinate real symmetric'");
  }

  void parseBanner(const std::string& banner) {
    header_.typeLine = text_.line();
    splitWords(banner, words_);
    if (words_.size() < 4) {
      text_.fail("the banner needs four words, as in '%%MatrixMarket matrix coordinate real symmetric'");
    }
    choose<bool>(words_[0], "object", {{"matrix", true}});
    coordinate_ = choose<bool>(words_[1], "format", {{"coordinate", true}, {"array", false}});
    header_.field = choose<Field>(words_[2], "field",
                                  {{"real", Field::real},
                                   {"double", Field::real},
                                   {"integer", Field::real},
                                   {"unsigned-integer", Field::real},
                                   {"complex", Field::complex},
                                   {"pattern", Field::pattern}});
    header_.symmetry = choose<Symmetry>(words_[3], "symmetry",
                                        {{"general", Symmetry::general},
                                         {"symmetric", Symmetry::symmetric},
                                         {"hermitian", Symmetry::hermitian},
                                         {"skew-symmetric", Symmetry::skew}});
    if (header_.field == Field::pattern && !coordinate_) text_.fail("an array cannot be a pattern");
    if (header_.field != Field::real) values_ = header_.field == Field::complex ? 2 : 0;
  }

  template <class Value>
  Value choose(std::string_view word, const std::string& what,
               std::initializer_list<std::pair<std::string_view, Value>> choices) const {
    std::string legal;
    for (const auto& [name, value] : choices) {
      if (word == name) return value;
      legal.append(legal.empty() ? "" : ", ").append(name);
    }
    text_.fail("the banner's " + what + " is " + inQuotes(word) + "; known: " + legal);
  }

  void parseSizes() {
    if (!nextWords()) text_.fail("truncated: the file ends before the line with the sizes");
    if (words_.size() != (coordinate_ ? 3U : 2U)) {
      failOnWordCount(coordinate_ ? "the numbers of rows, columns and entries"
                                  : "the numbers of rows and columns");
    }
    setSize(text_.count(words_[0], "number of rows"), text_.count(words_[1], "number of columns"));
    const std::int64_t rows = header_.rows;
    if (coordinate_) {
      entries_ = text_.count(words_[2], "number of entries");
    } else if (header_.symmetry == Symmetry::general) {
      entries_ = rows * header_.columns;
    } else {
      entries_ = rows * (header_.symmetry == Symmetry::skew ? rows - 1 : rows + 1) / 2;
    }
    checkEntryCount(entries_);
    header_.dense = !coordinate_;
    header_.entries = coordinate_ ? entries_ : 0;
  }

  void parseEntries(EntrySink& sink) override {
    Record record;
    record.row = firstRowOf(0);
    for (std::int64_t done = 0; done < entries_; ++done) {
      if (!scanQuickly(record)) record = scanCarefully(record, done);
      if (coordinate_ || record.value[0] != 0 || record.value[1] != 0) {
        sink.add(record.row, record.column, record.value[0], record.value[1]);
      }
      if (!coordinate_ && ++record.row == header_.rows) record.row = firstRowOf(++record.column);
    }
    noteUnfinishedLine();
    if (nextWords())
      text_.fail("more entries than the " + std::to_string(entries_) + " that the header announces");
  }

  /// Where an array's column starts: one with a symmetry stores its lower triangle.
  int firstRowOf(int column) const {
    if (header_.symmetry == Symmetry::general) return 0;
    return header_.symmetry == Symmetry::skew ? column + 1 : column;
  }

  bool scanQuickly(Record& record) {
    const std::string_view lines = text_.buffered();
    if (lines.empty()) return false;
    QuickScanner scanner(lines);
    if (coordinate_ &&
        !(scanner.index(header_.rows, record.row) && scanner.index(header_.columns, record.column))) {
      return false;
    }
    for (std::size_t part = 0; part < values_; ++part) {
      if (!scanner.real(record.value[part])) return false;
    }
    const char* end = scanner.lineEnd();
    if (end != nullptr) text_.passLine(end);
    return end != nullptr;
  }

  Record scanCarefully(Record record, std::int64_t done) {
    const std::size_t indices = coordinate_ ? 2 : 0;
    if (!nextWords() || (text_.lineIsUnfinished() && words_.size() < indices + values_)) {
      text_.fail("truncated: the file ends after " + std::to_string(done) + " of " +
                 std::to_string(entries_) + " entries");
    }
    if (words_.size() != indices + values_) {
      const std::array<const char*, 3> values{"no value, as the banner says pattern", "one value",
                                              "a real and an imaginary part"};
      failOnWordCount(coordinate_ ? std::string("a row, a column and ") + values[values_]
                                  : std::string(values[values_]) + " (an array goes column by column)");
    }
    if (coordinate_) {
      record.row = text_.index(words_[0], "row index", header_.rows);
      record.column = text_.index(words_[1], "column index", header_.columns);
    }
    for (std::size_t part = 0; part < values_; ++part)
      record.value[part] = text_.real(words_[indices + part]);
    return record;
  }

  [[noreturn]] void failOnWordCount(const std::string& expected) const {
    const char* start = words_.front().data();
    const std::string_view found(
        start, static_cast<std::size_t>(words_.back().data() - start) + words_.back().size());
    const bool commas = found.find_first_of(",;") != std::string_view::npos;
    text_.fail("expected " + expected + (commas ? ", separated by blanks" : "") + ", but found " +
               inQuotes(found));
  }

  /// Splits the next line that has more than a comment.
  bool nextWords() {
    while (const auto line = text_.nextLine()) {
      splitWords(line->substr(0, line->find('%')), words_);
      if (!words_.empty()) return true;
    }
    return false;
  }

  bool coordinate_ = true;
  std::size_t values_ = 1;
  std::int64_t entries_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace

const Format matrixMarketFormat{"matrix-market", "a Matrix Market file", Format::text, fit,
                                parseWith<MatrixMarketParser>};

}  // namespace epic::io
