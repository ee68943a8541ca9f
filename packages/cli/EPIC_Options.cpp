#include "EPIC_Options.hpp"

#include "EPIC_Flags.hpp"
#include "EPIC_GalleryCatalogue.hpp"
#include "EPIC_Text.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

namespace epic::cli {
namespace {

bool startsWith(const std::string& text, const char* prefix) {
  return text.rfind(prefix, 0) == 0;
}

/// Names from other eigensolvers, which no spelling rule would lead to ours.
std::string flagKnownElsewhereAs(const std::string& name) {
  static const std::map<std::string, std::string> ours{{"k", "nev"},
                                                       {"n", "nev"},
                                                       {"m", "mass"},
                                                       {"b", "mass"},
                                                       {"o", "vectors"},
                                                       {"output", "vectors"},
                                                       {"which", "largest"},
                                                       {"resume", "start"},
                                                       {"restart", "start"},
                                                       {"coords", "coordinates"},
                                                       {"maxiter", "max-iterations"},
                                                       {"nullspace", "near-null-space"},
                                                       {"sigma", "target"},
                                                       {"shift", "target"},
                                                       {"q", "quiet"},
                                                       {"v", "version"},
                                                       {"svg", "plot"}};
  const auto found = ours.find(lowerCase(name));
  return found == ours.end() ? "" : found->second;
}

const Flag& findFlag(const std::string& typed) {
  std::vector<std::string> names;
  for (const FlagGroup& group : flagGroups()) {
    for (const Flag& flag : group.flags) {
      if (typed == "--" + flag.name) {
        return flag;
      }
      names.push_back(flag.name);
    }
  }
  const std::string bare = typed.substr(std::min(typed.find_first_not_of('-'), typed.size()));
  std::string match = flagKnownElsewhereAs(bare);
  if (match.empty()) {
    match = closestMatch(bare, names);
  }
  throw std::invalid_argument(
      "unknown option " + typed +
      (match.empty() ? "; epic --help lists them" : "; did you mean --" + match + "?"));
}

using Cursor = std::vector<std::string>::const_iterator;

/// Takes "--flag", "--flag=value" or "--flag value", and leaves `at` on the last argument that it used.
void applyFlag(Cursor& at, Cursor end, Options& options) {
  const std::size_t equals = at->find('=');
  const std::string typed = at->substr(0, equals);
  const Flag& flag = findFlag(typed);
  std::string value;
  if (equals != std::string::npos) {
    value = at->substr(equals + 1);
  } else if (flag.needsValue() && at + 1 != end && !startsWith(at[1], "--")) {
    value = *++at;
  }
  if (flag.needsValue() && value.empty()) {
    throw std::invalid_argument(typed + " needs a value: " + typed + flag.value);
  }
  if (flag.value.empty() && equals != std::string::npos) {
    throw std::invalid_argument(typed + " takes no value");
  }
  try {
    flag.apply(options, value);
  } catch (const std::invalid_argument& legal) {
    throw std::invalid_argument(typed + " is \"" + value + "\", but must be " + legal.what());
  }
}

void require(bool condition, const std::string& complaint) {
  if (!condition) {
    throw std::invalid_argument(complaint);
  }
}

bool takesOneMatrixAlone(const Options& options) {
  const std::string others = options.gallery + options.secondMatrix() + options.start + options.constraints +
                             options.coordinates + options.mesh + options.dofs + options.nearNullSpace;
  return others.empty() && options.laplacian == Laplacian::None && !options.hertz;
}

void checkCombination(const Options& options) {
  const bool generated = !options.gallery.empty();
  require(generated || !options.matrix.empty(),
          "name a matrix file, or try --gallery=laplace3d:40; epic --help has more examples");
  require(!generated || options.matrix.empty(),
          "give either --gallery or the matrix file " + options.matrix + ", not both");
  require(!generated || options.laplacian == Laplacian::None,
          "a Laplacian is made from a graph's file; --gallery=graph:N already is one");
  require(!generated || (options.coordinates + options.mesh + options.dofs).empty(),
          "--gallery brings its own coordinates");
  require(options.mesh.empty() || options.coordinates.empty(),
          "--mesh has the coordinates, so leave out --coordinates");
  require(options.buckling.empty() || (options.mass.empty() && options.laplacian != Laplacian::Normalized),
          "--buckling takes K_G in the place of M, so it cannot go with --mass or --normalized-laplacian");
  require(options.buckling.empty() || !(options.hertz || options.participation),
          "--buckling finds load factors, which have neither --hz nor " + options.participationFlag());
  require(options.singularValues || options.leftVectors.empty(), "--left-vectors needs --svd");
  require(!options.singularValues || takesOneMatrixAlone(options),
          "--svd takes one matrix file, with no second matrix, graph, mesh, start, constraints or --hz");
  require(options.solver == Solver::Epic || !(options.singularValues || options.massShare),
          "--solver=lobpcg has neither --svd nor --mass-share");
  require(options.mass.empty() || options.laplacian != Laplacian::Normalized,
          "--normalized-laplacian takes the degrees as M, so it cannot go with --mass");
  const bool hasNodes = generated || !options.coordinates.empty() || !options.mesh.empty();
  const std::string needsNodes = " needs the nodes' positions: add --mesh=FILE or --coordinates=FILE";
  require(hasNodes || options.modes.empty(), "--modes" + needsNodes);
  require(hasNodes || options.dofs.empty(), "--dofs" + needsNodes);
  require(hasNodes || !options.participation, options.participationFlag() + needsNodes);
  require(!options.participation || generated || !options.mass.empty(),
          options.participationFlag() + " needs --mass=FILE");
  for (const std::string& file : {options.vectors, options.leftVectors, options.modes, options.plot}) {
    require(file != standardOutput, "only --json can go to standard output; name a file in place of -");
  }
}

std::string helpRow(const std::string& term, const std::string& meaning) {
  constexpr std::size_t indent = 27;
  std::string row = "  " + term;
  row.resize(indent, ' ');
  for (const char c : meaning) {
    row += c == '\n' ? "\n" + std::string(indent, ' ') : std::string(1, c);
  }
  return row + "\n";
}

}  // namespace

std::string Options::problemName() const {
  return matrix + gallery + (secondMatrix().empty() ? "" : " with " + secondMatrix());
}

bool isKokkosOption(const std::string& argument) {
  return startsWith(argument, "--kokkos-");
}

Options parseOptions(const std::vector<std::string>& arguments) {
  Options options;
  bool flagsEnded = false;
  for (auto at = arguments.begin(); at != arguments.end(); ++at) {
    if (flagsEnded || !startsWith(*at, "-")) {
      require(options.matrix.empty(), "two matrix files, " + options.matrix + " and " + *at +
                                          "; for a mass matrix write --mass=" + *at);
      options.matrix = *at;
    } else if (*at == "--") {
      flagsEnded = true;
    } else if (*at == "-h") {
      options.action = Action::Help;
    } else if (!isKokkosOption(*at)) {
      applyFlag(at, arguments.end(), options);
    }
    if (options.action == Action::Help) {
      return options;
    }
  }
  if (options.action == Action::Solve) {
    checkCombination(options);
  }
  return options;
}

std::string helpText() {
  std::string text = R"(Usage: epic MATRIX [OPTION]...
       epic --gallery=NAME:N [OPTION]...

Finds the smallest eigenpairs of A x = lambda M x for sparse symmetric A and M.
Files are Matrix Market or Harwell-Boeing; what Abaqus, CalculiX, Nastran,
MATLAB, SciPy, PETSc and hypre export; or graphs from METIS, SNAP, KONECT and
CSV. They may be compressed. FILE:NAME picks one matrix of several.

Examples:
  epic K.mtx --mass=M.mtx --nev=10 --hz
  epic job.sti --mass=job.mas --dofs=job.dof --mesh=job.inp --modes=job.vtu
  epic job.pch:KAAX --mass=job.pch:MAAX --interval=0:200Hz --hz
  epic roads.mtx --laplacian --nev=2 --vectors=fiedler.mtx
  epic --gallery=elasticity3d:12 --hz --modes=block.vtp --plot=convergence.svg
  epic K.mtx --set "Automatic Preconditioner/MueLu/max levels=3"
  mpirun -np 4 epic --gallery=laplace3d:100 --nev=20 --json=report.json
)";
  for (const FlagGroup& group : flagGroups()) {
    text += "\n" + group.title + ":\n";
    for (const Flag& flag : group.flags) {
      text += helpRow("--" + flag.name + flag.value, flag.help);
    }
  }
  text += "\nGallery:\n";
  for (const gallery::CatalogueEntry& entry : gallery::catalogue()) {
    text += helpRow(entry.name + ":N", entry.description);
  }
  return text + R"(
Ctrl-C, SIGTERM or SIGUSR1 stops the solve at the next step and still writes
every output; go on later with --start.

Exit status: 0 converged, 1 not converged, 2 bad input or usage.
)";
}

}  // namespace epic::cli
