#include "EPIC_Formats.hpp"

#include <algorithm>
#include <array>

#include "EPIC_FileError.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "text/EPIC_DelimitedText.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

/// Of several that are certain, or several that are damaged, the first is taken.
constexpr std::array formats{&matlabFormat,       &numpyFormat,  &petscFormat,   &op4BinaryFormat,
                             &matrixMarketFormat, &konectFormat, &op4TextFormat, &harwellBoeingFormat,
                             &dmigFormat,         &hypreFormat,  &abaqusFormat,  &tripletsFormat,
                             &edgeListFormat,     &metisFormat,  &tableFormat};

/// Names the things that people download by mistake.
void refuseKnownStrangers(const Input& input) {
  const std::string start = lowerCase(input.preview.bytes.substr(0, 16));
  const auto refuse = [&input](const char* what) {
    throw FileError(input.file, 1, std::string("not a matrix file: it is ") + what);
  };
  if (startsWith(start, "<!doctype html") || startsWith(start, "<html")) refuse("a web page");
  if (startsWith(start, "\x89hdf")) refuse("an HDF5 file, but not one that MATLAB wrote");
  if (startsWith(start, "version https://")) refuse("a pointer of Git LFS");
}

/// An input deck has a model, and no matrix until a solver has assembled it.
void refuseInputDeck(const Input& input) {
  const auto isKeyword = [](const std::string& line) {
    return isOneOf(lowerCase(trimmed(std::string_view(line).substr(0, line.find(',')))),
                   {"*heading", "*node", "*element", "*include"});
  };
  if (std::none_of(input.preview.lines.begin(), input.preview.lines.end(), isKeyword)) return;
  throw FileError(
      input.file,
      "it is an input deck of Abaqus or CalculiX, which only --mesh reads. To export K and M, run "
      "CalculiX with *FREQUENCY, SOLVER=MATRIXSTORAGE and give job.sti --mass=job.mas; or run "
      "Abaqus with *MATRIX GENERATE and *MATRIX OUTPUT and give job_STIF1.mtx --mass=job_MASS1.mtx");
}

struct Match {
  const Format* format = nullptr;
  Fit fit = Fit::no;
};

Match bestMatch(const Input& input, bool binary) {
  Match best;
  const Format* rival = nullptr;
  for (const Format* format : formats) {
    if (((format->traits & Format::binary) != 0) != binary) continue;
    if (!input.request.format.empty()) {
      if (input.request.format == format->name) return {format, Fit::certain};
      continue;
    }
    const Fit fit = format->fit(input);
    if (fit == Fit::certain) return {format, fit};
    if (fit == Fit::plausible && best.fit == fit) rival = format;
    if (fit > best.fit) best = {format, fit};
  }
  if (rival != nullptr) {
    throw FileError(input.file, std::string("ambiguous: it could be ") + best.format->title + " or " +
                                    rival->title + "; say which with --format=" + best.format->name +
                                    " or --format=" + rival->name);
  }
  return best;
}

[[noreturn]] void failAsUnknown(const Input& input) {
  const std::vector<std::string>& lines = input.preview.lines;
  const auto first = std::find_if(lines.begin(), lines.end(), [](const auto& line) { return !line.empty(); });
  if (first == lines.end()) throw FileError(input.file, 1, "the file is empty");
  throw FileError(
      input.file, first - lines.begin() + 1,
      "not a Matrix Market, Harwell-Boeing or Rutherford-Boeing file, nor in another known format (" +
          joined(formatNames()) + "): it starts with " + inQuotes(*first));
}

/// hypre's own programs name a matrix without the number of its first part.
std::string withFirstPart(const std::string& path) {
  const std::string part = path + ".00000";
  return !isOnDisk(fileBehind(path)) && isOnDisk(part) ? part : path;
}

}  // namespace

Preview Preview::of(ByteSource& source) {
  constexpr std::size_t size = std::size_t{1} << 16;
  Preview preview;
  preview.bytes = source.peek(size);
  preview.isWhole = preview.bytes.size() < size;
  for (std::string_view rest = preview.bytes; !rest.empty();) {
    const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
    if (end == rest.size() && !preview.isWhole && !preview.lines.empty()) break;
    std::string_view line = rest.substr(0, end);
    while (!line.empty() && isBlank(line.back())) line.remove_suffix(1);
    preview.lines.emplace_back(line);
    rest.remove_prefix(std::min(rest.size(), end + (rest.substr(end, 2) == "\r\n" ? 2 : 1)));
  }
  return preview;
}

std::vector<std::string> formatNames() {
  std::vector<std::string> names;
  names.reserve(formats.size());
  for (const Format* format : formats) names.emplace_back(format->name);
  return names;
}

ParserPtr openMatrix(const std::string& path, const ReadRequest& request) {
  Input input;
  input.path = withFirstPart(path);
  input.request = request;
  input.source =
      openBytes(input.path, request.wantsCoordinates ? "_coord" : "", request.limits.bytes, input.choice);
  input.file = input.source->name();
  input.preview = Preview::of(*input.source);
  refuseKnownStrangers(input);
  Match match = bestMatch(input, true);
  if (match.format == nullptr) {
    input.source = decoded(std::move(input.source));
    input.preview = Preview::of(*input.source);
    match = bestMatch(input, false);
    if (match.format != &abaqusFormat && request.format.empty()) refuseInputDeck(input);
  }
  if (match.format == nullptr) failAsUnknown(input);

  const std::string title = match.format->title;
  if (!input.choice.empty()) {
    if ((match.format->traits & Format::holdsSeveral) == 0) {
      throw FileError(input.file, "it is " + title + ", so it has no member " + inQuotes(input.choice));
    }
    input.source->rename(input.file + ":" + printable(input.choice));
  }
  try {
    return match.format->parse(input);
  } catch (const FileError& error) {
    if (match.fit == Fit::certain) throw;
    throw FileError(error.file(), error.line(), error.cause() + " (read as " + title + ")");
  }
}

}  // namespace epic::io
