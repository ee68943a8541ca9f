// METIS's graphs: "vertices edges [format [weights of a vertex]]", then each vertex's neighbours on a line.
#include <algorithm>
#include <optional>

#include "input/EPIC_Formats.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using Words = std::vector<std::string_view>;

bool isComment(std::string_view line) {
  return startsWith(trimmed(line), "%");
}

struct GraphHeader {
  std::int64_t vertices = 0;
  std::int64_t edges = 0;
  /// A vertex's size and weights, which are no part of the matrix.
  std::size_t leadingWords = 0;
  std::size_t wordsPerEdge = 1;

  /// The format's three digits say whether there are sizes, vertex weights and edge weights.
  static std::optional<GraphHeader> on(std::string_view line) {
    constexpr std::size_t mostDigits = 15;
    Words words;
    splitWords(line, words);
    const auto isCount = [](std::string_view word) { return isDigits(word) && word.size() <= mostDigits; };
    if (words.size() < 2 || words.size() > 4 || !std::all_of(words.begin(), words.end(), isCount))
      return std::nullopt;
    const std::string_view format = words.size() > 2 ? words[2] : "0";
    if (format.size() > 3 || format.find_first_not_of("01") != std::string_view::npos) return std::nullopt;
    const std::string flags = std::string(3 - format.size(), '0').append(format);
    const auto weights = std::max<std::size_t>(words.size() > 3 ? *toInteger(words[3]) : 1, 1);
    return GraphHeader{*toInteger(words[0]), *toInteger(words[1]),
                       (flags[0] == '1' ? 1 : 0) + (flags[1] == '1' ? weights : 0),
                       flags[2] == '1' ? 2U : 1U};
  }

  bool fits(const Words& words) const {
    return words.size() >= leadingWords && (words.size() - leadingWords) % wordsPerEdge == 0;
  }
};

/// The header looks like an edge, so the lines must agree with it to tell this from a list of edges.
Fit fit(const Input& input) {
  if (input.isFor(Purpose::columns) || input.isFor(Purpose::secondMatrix)) return Fit::no;
  std::optional<GraphHeader> header;
  std::int64_t vertex = 0;
  std::int64_t ends = 0;
  std::optional<std::size_t> commonWidth;
  bool isUniform = true;
  Words words;
  for (const std::string& line : input.preview.lines) {
    if (isComment(line) || (line.empty() && (!header || vertex == header->vertices))) continue;
    if (!header) {
      header = GraphHeader::on(line);
      if (!header) return Fit::no;
      continue;
    }
    splitWords(line, words);
    if (++vertex > header->vertices || !header->fits(words)) return Fit::damaged;
    for (std::size_t k = header->leadingWords; k < words.size(); k += header->wordsPerEdge, ++ends) {
      const std::int64_t neighbour = toInteger(words[k]).value_or(0);
      if (neighbour < 1 || neighbour > header->vertices) return Fit::damaged;
    }
    if (!words.empty()) isUniform &= words.size() == commonWidth.value_or(words.size());
    if (!words.empty()) commonWidth = words.size();
  }
  if (!header) return Fit::no;
  const bool startAgrees = vertex == 0 || !isUniform || ends / vertex * header->vertices == 2 * header->edges;
  const bool agrees =
      input.preview.isWhole ? ends == 2 * header->edges && vertex == header->vertices : startAgrees;
  return agrees ? Fit::plausible : Fit::damaged;
}

class MetisParser : public MatrixParser {
 public:
  explicit MetisParser(Input& input) : MatrixParser(std::move(input.source), input.request.limits) {
    // The hub of a web graph has millions of neighbours.
    text_.allowLinesOf(64 * TextReader::longestLine);
    auto line = nextLine();
    while (line && line->empty()) line = nextLine();
    const auto graph = GraphHeader::on(line.value_or(""));
    if (!graph) text_.fail("expected the numbers of vertices and edges, and perhaps a format such as 011");
    graph_ = *graph;
    setSize(graph_.vertices, graph_.vertices);
    checkEntryCount(header_.entries = 2 * graph_.edges);
    if (!input.isFor(Purpose::graph)) noteAdjacency();
  }

 private:
  std::optional<std::string_view> nextLine() {
    auto line = text_.nextLine();
    while (line && isComment(*line)) line = text_.nextLine();
    return line;
  }

  void parseEntries(EntrySink& sink) override {
    for (int vertex = 0; vertex < graph_.vertices; ++vertex) {
      const auto line = nextLine();
      // An editor strips the empty lines of the last vertices.
      if (!line && ends_ == header_.entries) break;
      if (!line) {
        fail("truncated: the file ends after " + std::to_string(vertex) + " of " +
             std::to_string(graph_.vertices) + " vertices");
      }
      readNeighbours(vertex, *line, sink);
    }
    noteUnfinishedLine();
    while (const auto line = nextLine()) {
      if (!line->empty())
        fail("more lines than the " + std::to_string(graph_.vertices) +
             " vertices that the header announces");
    }
    if (ends_ != header_.entries) failOnEdgeCount();
  }

  void readNeighbours(int vertex, std::string_view line, EntrySink& sink) {
    splitWords(line, words_);
    if (!graph_.fits(words_))
      fail("a weight that the header's format calls for is missing in " + inQuotes(line));
    for (std::size_t k = graph_.leadingWords; k < words_.size(); k += graph_.wordsPerEdge) {
      const int neighbour = text_.index(words_[k], "METIS graph's vertex", graph_.vertices);
      if (neighbour == vertex) continue;
      if (++ends_ > header_.entries) failOnEdgeCount();
      sink.add(vertex, neighbour, graph_.wordsPerEdge == 2 ? text_.real(words_[k + 1]) : 1, 0);
    }
  }

  [[noreturn]] void failOnEdgeCount() const {
    fail("the header announces " + std::to_string(graph_.edges) +
         " edges, each on two lines, but the lines name " +
         (ends_ > header_.entries ? "more" : std::to_string(ends_)) + " neighbours");
  }

  [[noreturn]] void fail(const std::string& cause) const {
    text_.fail(cause + " (read as a METIS graph; for a list of edges add --format=edges)");
  }

  GraphHeader graph_;
  std::int64_t ends_ = 0;
  Words words_;
};

}  // namespace

const Format metisFormat{"metis", "a METIS graph", Format::text, fit, parseWith<MetisParser>};

}  // namespace epic::io
