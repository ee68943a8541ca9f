#include "EPIC_Outputs.hpp"

#include "bytes/EPIC_Archive.hpp"
#include "output/EPIC_OutputFile.hpp"
#include "output/EPIC_SharedOutput.hpp"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <stdexcept>

namespace epic::cli {
namespace {

namespace fs = std::filesystem;

struct NamedFile {
  std::string role;
  std::string path;
};

std::string jsonFile(const Options& options) {
  return options.json == standardOutput ? "" : options.json;
}

/// Devices such as /dev/null may be named many times.
bool isSameFile(const std::string& first, const std::string& second) {
  if (first.empty() || second.empty()) {
    return false;
  }
  std::error_code error;
  if (fs::exists(first, error)) {
    return fs::is_regular_file(first, error) && fs::equivalent(first, second, error);
  }
  const fs::path resolved = fs::weakly_canonical(fs::absolute(first), error);
  return !error && resolved == fs::weakly_canonical(fs::absolute(second), error);
}

void refuseOverwriting(const std::vector<NamedFile>& outputs, const Options& options) {
  std::vector<NamedFile> taken{{"the matrix", options.matrix},
                               {"--mass", options.mass},
                               {"--buckling", options.buckling},
                               {"--mesh", options.mesh},
                               {"--dofs", options.dofs},
                               {"--start", options.start},
                               {"--constraints", options.constraints},
                               {"--coordinates", options.coordinates},
                               {"--near-null-space", options.nearNullSpace},
                               {"--params", options.parameterFile}};
  for (NamedFile& input : taken) {
    input.path = io::fileBehind(input.path);
  }
  for (const NamedFile& output : outputs) {
    for (const NamedFile& other : taken) {
      // Not an archive that holds the start, whose other members would be lost.
      const bool resumes =
          output.role == "--vectors" && other.role == "--start" && other.path == options.start;
      if (!resumes && isSameFile(output.path, other.path)) {
        throw io::FileError(output.path, output.role + " would overwrite the file named as " + other.role);
      }
    }
    taken.push_back(output);
  }
}

/// Also fails for a table that could not be written earlier.
void finishStandardOutput(const Options& options, const Result& result, const Comm& comm) {
  if (comm.getRank() == 0 && options.json == standardOutput) {
    writeJson(std::cout, options, result);
  }
  if (onAnyRank(comm, comm.getRank() == 0 && !std::cout.flush())) {
    throw io::FileError("standard output", "cannot be written");
  }
}

}  // namespace

void checkOutputs(const Options& options, const Comm& comm) {
  const std::vector<NamedFile> outputs{{"--vectors", options.vectors},
                                       {"--left-vectors", options.leftVectors},
                                       {"--json", jsonFile(options)},
                                       {"--plot", options.plot},
                                       {"--modes", options.modes}};
  onRankZero(comm, [&] {
    refuseOverwriting(outputs, options);
    return "";
  });
  for (const NamedFile& output : outputs) {
    if (!output.path.empty()) {
      io::checkWritable(output.path, comm);
    }
  }
}

std::vector<std::string> misleadingNames(const Options& options) {
  std::vector<std::string> sentences;
  const auto check = [&](const std::string& path, std::initializer_list<std::string> fitting,
                         const std::string& content) {
    const std::string extension = io::extensionOf(path);
    if (!extension.empty() && std::count(fitting.begin(), fitting.end(), extension) == 0) {
      sentences.push_back(path + " is written as " + content);
    }
  };
  check(options.vectors, {".mtx", ".mm", ".csv", ".npy", ".txt", ".dat"},
        "Matrix Market, whatever its name says; --vectors also writes .csv and .npy");
  check(options.modes, {".vtk", ".vtp", ".vtu"},
        "legacy VTK, whatever its name says; --modes writes .vtu, .vtp and .vtk");
  check(options.plot, {".svg"}, "SVG, whatever its name says; --plot writes nothing else");
  check(jsonFile(options), {".json", ".txt"}, "JSON, whatever its name says");
  if (!options.mesh.empty() && io::extensionOf(options.modes) == ".vtp") {
    sentences.push_back(options.modes + " gets the nodes alone; name a .vtu for the cells");
  }
  return sentences;
}

void writeOutputs(const Options& options, const Solution& solution, const Comm& comm) {
  std::string failures;
  const auto attempt = [&](const std::string& path, const std::function<void(const std::string&)>& write) {
    try {
      if (!path.empty() && write) {
        write(path);
      } else if (!path.empty() && comm.getRank() == 0) {
        std::cerr << "epic: warning: the solve left no vectors, so " + path + " was not written\n";
      }
    } catch (const io::FileError& error) {
      failures += (failures.empty() ? "" : "\nepic: ") + std::string(error.what());
    }
  };
  const auto asFile = [&](auto* format) {
    return [&, format](const std::string& path) {
      io::replaceFile(path, comm, [&](std::ostream& out) { format(out, options, solution.result); });
    };
  };
  // A scheduler's SIGKILL may be near: first what a later run needs, last what is large and can be redone.
  attempt(options.vectors, solution.writeVectors);
  attempt(options.leftVectors, solution.writeLeftVectors);
  attempt(jsonFile(options), asFile(writeJson));
  attempt(options.plot, asFile(writePlot));
  attempt(options.modes, solution.writeModeShapes);
  // After the files, since a pipe may keep us waiting.
  attempt(standardOutput,
          [&](const std::string& /*path*/) { finishStandardOutput(options, solution.result, comm); });
  if (!failures.empty()) {
    throw std::runtime_error(failures);
  }
}

}  // namespace epic::cli
