// A graph as one edge a line, with or without a weight: SNAP's lists, NetworkX's, and CSV.
#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <optional>
#include <unordered_map>

#include "EPIC_FileError.hpp"
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using Names = std::vector<std::string>;

std::optional<std::size_t> find(const Names& header, std::initializer_list<std::string_view> names) {
  const auto found = std::find_if(header.begin(), header.end(),
                                  [names](const std::string& name) { return isOneOf(name, names); });
  return found == header.end() ? std::nullopt : std::optional<std::size_t>(found - header.begin());
}

std::optional<std::size_t> findSource(const Names& header) {
  return find(header, {"source", "src", "from", "fromnodeid", "fromnode", "node1", "vertex1", "id1"});
}

std::optional<std::size_t> findTarget(const Names& header) {
  return find(header, {"target", "dst", "dest", "destination", "to", "tonodeid", "tonode", "node2", "vertex2",
                       "id2"});
}

bool namesBothEnds(const Names& header) {
  return findSource(header) && findTarget(header);
}

/// SNAP's header is a comment.
const Names& headerOf(const TableLayout& layout) {
  const bool isComment =
      layout.header.empty() && layout.comment.size() == layout.width && namesBothEnds(layout.comment);
  return isComment ? layout.comment : layout.header;
}

/// NetworkX writes "1 2 {}" or "1 2 {'weight': 3}".
bool hasAttributes(const Fields& fields) {
  return fields.size() > 2 && startsWith(fields[2], "{");
}

Fit fit(const Input& input) {
  const TableLayout layout(input.preview);
  if (input.isFor(Purpose::columns) || input.isFor(Purpose::secondMatrix) || layout.sample.empty())
    return Fit::no;
  if (namesBothEnds(headerOf(layout)) || hasAttributes(layout.sample[0])) return Fit::certain;
  if (!layout.isNumeric && !input.isFor(Purpose::graph)) return Fit::no;
  if (layout.width < 2 || (layout.width > 3 && layout.separator == ' ')) return Fit::no;
  return layout.width > 3 ? Fit::damaged : layout.evenness();
}

/// Digits that a double holds exactly; some networks have longer numbers, which serve as names.
bool isVertexNumber(std::string_view field) {
  const auto number = toInteger(field);
  return number && std::abs(*number) != INT64_MAX;
}

/// Unicode's normal form C, in which each accented letter has one spelling. Other bytes than UTF-8 stay.
std::string composed(const std::string& name) {
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
                   static_cast<utf8proc_ssize_t>(name.size()), &bytes, UTF8PROC_COMPOSE);
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(bytes, std::free);
  if (length == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  return length < 0 ? name : std::string(bytes, bytes + length);
}

class EdgeListParser : public SpooledParser {
 public:
  explicit EdgeListParser(Input& input) : SpooledParser(std::move(input.source), input.request.limits) {
    header_.edgeList = true;
    header_.symmetry = Symmetry::symmetric;
    const TableLayout layout(input.preview);
    chooseColumns(layout);
    DelimitedText table(text_, layout);
    while (table.next()) readEdge(table);
    if (areNumbers_) {
      numberUnknowns();
      for (const Unknown& vertex : labels_.unknowns) labels_.vertices.push_back(std::to_string(vertex.node));
      labels_.unknowns.clear();
    } else {
      if (!hasHeader_) refuseUnknownHeader(layout);
      noteSimilarNames();
      const auto vertices = static_cast<std::int64_t>(labels_.vertices.size());
      setFoundSize(vertices, vertices);
    }
    labels_.verticesAreNumbers = areNumbers_;
    if (layout.doubtfulLine > 0)
      note(layout.doubtfulLine, "this line is taken for a heading, not for an edge");
    if (!input.isFor(Purpose::graph)) noteAdjacency();
  }

 private:
  void chooseColumns(const TableLayout& layout) {
    const Names& header = headerOf(layout);
    hasHeader_ = !header.empty();
    width_ = hasHeader_ ? header.size() : layout.width;
    if (namesBothEnds(header)) {
      source_ = *findSource(header);
      target_ = *findTarget(header);
    } else if (hasHeader_ && header[0].empty()) {  // The index that pandas writes.
      source_ = 1;
      target_ = 2;
    }
    if (hasHeader_) weight_ = find(header, {"weight", "weights", "w", "value", "count", "strength"});
    if (width_ > target_ + 2 && !namesBothEnds(header)) {
      throw FileError(name(), "ambiguous: the lines have " + std::to_string(width_) +
                                  " fields; add a header that names the columns source, target and weight");
    }
    if (!hasHeader_ && width_ == 3) weight_ = 2;
    if (hasHeader_ && !weight_ && width_ > std::max(source_, target_) + 1) {
      note(0, "no column is named 'weight', so every edge has the weight 1");
    }
    // One stray word among numbers is a fault, not a name.
    const auto isNumbered = [this](const Fields& row) {
      return row.size() > std::max(source_, target_) && isVertexNumber(row[source_]) &&
             isVertexNumber(row[target_]);
    };
    const auto numbered = std::count_if(layout.sample.begin(), layout.sample.end(), isNumbered);
    areNumbers_ = 2 * static_cast<std::size_t>(numbered) > layout.sample.size();
  }

  void readEdge(DelimitedText& table) {
    const Fields& fields = table.fields();
    const bool isNetworkX = !hasHeader_ && hasAttributes(fields);
    const std::size_t needed = std::max({source_, target_, weight_.value_or(0)}) + 1;
    if (fields.size() < needed || fields.size() > width_) {
      table.requireWidth(std::max(needed, width_), weight_ ? "two vertices and a weight" : "two vertices");
    }
    const int source = vertex(fields[source_]);
    const int target = vertex(fields[target_]);
    const double weight = isNetworkX ? weightIn(fields[2]) : weight_ ? table.real(*weight_) : 1;
    if (source != target) add(source, target, weight);
    if (source < 2 || target < 2) ++edgesAtFirstPair_;
    noteUnfinishedLine();
  }

  double weightIn(std::string_view dictionary) const {
    constexpr std::string_view key = "'weight':";
    const std::size_t found = dictionary.find(key);
    if (found == std::string_view::npos) return 1;
    const std::string_view rest = dictionary.substr(found + key.size());
    return text_.real(trimmed(rest.substr(0, rest.find_first_of(",}"))));
  }

  int vertex(std::string_view field) {
    if (areNumbers_) return indexOf({text_.integer(field, "vertex"), 0});
    if (field.empty()) text_.fail("a vertex has no name");
    std::string name;
    for (std::size_t i = 0; i < field.size(); i += field.substr(i, 2) == "\"\"" ? 2 : 1) name += field[i];
    // Most names have been met before and are composed already, so they skip the normalisation.
    if (const auto known = indexOfName_.find(name); known != indexOfName_.end()) return known->second;
    const auto [place, isNew] =
        indexOfName_.try_emplace(composed(name), static_cast<int>(indexOfName_.size()));
    if (isNew) {
      labels_.vertices.push_back(name);
      checkRowCount(static_cast<std::int64_t>(indexOfName_.size()));
    }
    return place->second;
  }

  /// Those that differ only in case or in a full stop.
  void noteSimilarNames() {
    std::vector<std::pair<std::size_t, const std::string*>> hashes;
    for (const std::string& name : labels_.vertices) {
      const std::string folded = lowerCase(name.substr(0, name.find_last_not_of('.') + 1));
      hashes.emplace_back(std::hash<std::string>()(folded), &name);
    }
    std::sort(hashes.begin(), hashes.end());
    const auto twin =
        std::adjacent_find(hashes.begin(), hashes.end(), [](auto a, auto b) { return a.first == b.first; });
    if (twin == hashes.end()) return;
    note(0,
         inQuotes(*twin[0].second) + " and " + inQuotes(*twin[1].second) + " are taken to be two vertices");
  }

  /// Two names that are met on no later line are as likely to head the columns as to be an edge.
  void refuseUnknownHeader(const TableLayout& layout) const {
    if (edgesAtFirstPair_ != 1 || weight_ || labels_.vertices.size() <= 2) return;
    throw FileError(name(), layout.headLines + 1,
                    "ambiguous: this line could be a header or an edge; start the file with the header "
                    "'source' and 'target'");
  }

  std::size_t source_ = 0;
  std::size_t target_ = 1;
  std::optional<std::size_t> weight_;
  std::size_t width_ = 0;
  bool hasHeader_ = false;
  bool areNumbers_ = true;
  std::unordered_map<std::string, int> indexOfName_;
  std::int64_t edgesAtFirstPair_ = 0;
};

}  // namespace

const Format edgeListFormat{"edges", "a list of a graph's edges", Format::text, fit,
                            parseWith<EdgeListParser>};

}  // namespace epic::io
