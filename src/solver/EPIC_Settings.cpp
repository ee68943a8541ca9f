#include "EPIC_Settings.hpp"

#include <AnasaziTypes.hpp>

#include <algorithm>
#include <limits>

#include "EPIC_Failure.hpp"

namespace epic::detail {
namespace {

// Only a program for TraceMin or TraceMinDavidson sets one of these.
bool isForTraceMin(const Teuchos::ParameterList& list) {
  const auto keys = {"Saddle Solver Type", "When To Shift", "How To Choose Shift",
                     "Maximum Krylov Iterations", "Use Harmonic Ritz Values"};
  return std::any_of(keys.begin(), keys.end(), [&](const char* key) { return list.isParameter(key); });
}

Which readWhich(ParameterReader& reader) {
  const std::string name = reader.choice("Which");
  for (const Which which : {Which::LR, Which::SM, Which::LM}) {
    if (name == toString(which)) return which;
  }
  return Which::SR;
}

Wanted readTransformation(ParameterReader& reader, Which order, const Wanted& wanted) {
  const std::string key = "Spectral Transformation";
  const std::string kind = reader.choice(key);
  if (!wanted.target || wanted.interval) reader.rejectValue(key, "None, unless there is a \"Target\"");
  if (order == Which::SM) reader.rejectValue("Which", "an end of the transformed spectrum: SR, LR or LM");
  if (reader.isSet("Sparse Constraints")) reader.rejectValue(key, "None with \"Sparse Constraints\"");
  const double sigma = *wanted.target;
  if (sigma == 0 && kind != "Shift-Invert")
    reader.rejectValue("Target", "other than 0, which maps every value to 1");
  const auto transformation = kind == "Cayley"     ? Transformation::cayley(order, sigma)
                              : kind == "Buckling" ? Transformation::buckling(order, sigma)
                                                   : Transformation::shiftInvert(order, sigma);
  Wanted transformed = Wanted::nearest(transformation.shift);
  transformed.transformation = transformation;
  return transformed;
}

Wanted readWanted(ParameterReader& reader) {
  const Which order = readWhich(reader);
  std::vector<std::string> given;
  Wanted wanted(order);
  const auto isGiven = [&](const std::string& key) {
    return reader.isSet(key) && reader.real(key) != notGiven;
  };
  if (isGiven("Target")) {
    given.emplace_back("Target");
    wanted = Wanted::nearest(reader.real("Target"));
  }
  const std::string low = "Interval Lower Bound";
  const std::string high = "Interval Upper Bound";
  if (isGiven(low) != isGiven(high)) {
    throw std::invalid_argument("EPIC: an interval needs both \"" + low + "\" and \"" + high + "\".");
  }
  if (isGiven(low)) {
    given.push_back(low);
    const Interval interval{reader.real(low), reader.real(high)};
    if (interval.high < interval.low) {
      reader.rejectValue(high,
                         sentence("at least the lower bound, ", interval.low, ": the interval is reversed"));
    }
    wanted = Wanted::nearest(interval.middle());
    wanted.interval = interval;
  }
  if (reader.boolean("Buckling")) {
    given.emplace_back("Buckling");
    wanted = Wanted(Which::SR);
    wanted.buckling = true;
  }
  const bool isTransformed = reader.choice("Spectral Transformation") != "None";
  if (!given.empty() && Wanted(order).isLargest() && !isTransformed) given.emplace_back("Which");
  if (given.size() > 1) {
    throw std::invalid_argument("EPIC: \"" + given[0] + "\" and \"" + given[1] +
                                "\" ask for different eigenvalues; give only one of them.");
  }
  return isTransformed ? readTransformation(reader, order, wanted) : wanted;
}

// The default goes back in the solve's own precision, since other solvers may read the same list.
Criterion readCriterion(ParameterReader& reader, Teuchos::ParameterList& list, const std::string& purpose,
                        double defaultTolerance, bool singlePrecision) {
  const std::string key = purpose + " Tolerance";
  if (!reader.isSet(key)) {
    if (singlePrecision) {
      list.get(key, static_cast<float>(defaultTolerance));
    } else {
      list.get(key, defaultTolerance);
    }
  }
  return {reader.real(key), reader.boolean("Relative " + key), reader.choice(purpose + " Norm") == "M"};
}

void readBlockAndLocking(ParameterReader& reader, int nev, Settings& settings) {
  settings.blockSizeIsNev = !reader.isSet("Block Size");
  settings.blockSize = reader.integer("Block Size", nev);
  if (reader.boolean("Use Locking")) settings.maxLocked = reader.integer("Max Locked", nev);
  if (settings.maxLocked > 0) reader.integer("Locking Quorum");
}

// LOBPCG's limit of 100 goes into the list for other solvers to read, but only a limit that was given holds.
void readLimit(ParameterReader& reader, Settings& settings) {
  const bool hasIterations = reader.isGiven("Maximum Iterations");
  const int iterations = reader.integer("Maximum Iterations");
  settings.hasRestarts = reader.isSet("Maximum Restarts") || reader.isSet("Num Blocks");
  if (hasIterations) {
    settings.maximumIterations = iterations;
  } else if (reader.isGiven("Maximum Restarts")) {
    settings.maximumIterations =
        blocksWithinRestarts(reader.integer("Maximum Restarts"), reader.integer("Num Blocks"),
                             reader.integer("Num Restart Blocks"));
  }
}

// LOBPCG takes any name for its default, so a list that names another must go on working.
void readKeysWithoutEffect(ParameterReader& reader, std::vector<std::string>& warnings) {
  reader.boolean("Full Ortho");
  reader.boolean("Recover");
  try {
    reader.choice("Orthogonalization");
  } catch (const std::invalid_argument& error) {
    warnings.emplace_back(error.what());
  }
}

int readVerbosity(ParameterReader& reader, Teuchos::ParameterList& list) {
  if (!reader.isSet("Verbosity")) return Anasazi::Errors;
  if (list.isType<Anasazi::MsgType>("Verbosity")) return list.get<Anasazi::MsgType>("Verbosity");
  return reader.integer("Verbosity");
}

void readMethod(ParameterReader& reader, Settings& settings) {
  settings.variant = reader.choice("Variant") == "Paper" ? Variant::Paper : Variant::Adaptive;
  if (const double mu = reader.real("Strong Convexity"); mu > 0) settings.strongConvexity = mu;
  settings.smoothness = reader.real("Smoothness");
  const double mu = settings.strongConvexity.value_or(paperConstant);
  if (settings.variant == Variant::Paper && settings.smoothness < mu) {
    reader.rejectValue("Smoothness", sentence("at least \"Strong Convexity\", which is ", mu));
  }
  settings.basisSize = reader.integer("Basis Size");
  settings.stepWidth = reader.integer("Step Width");
}

void readPreconditioner(ParameterReader& reader, Settings& settings) {
  Teuchos::ParameterList sublist = reader.sublist("Automatic Preconditioner");
  settings.preconditioner = parsePreconditionerSettings(sublist, settings.warnings);
}

}  // namespace

int blocksWithinRestarts(int restarts, int blocks, int kept) {
  const long long all = blocks + static_cast<long long>(std::max(restarts, 0)) * std::max(blocks - kept, 1);
  return static_cast<int>(std::min<long long>(all, std::numeric_limits<int>::max()));
}

Settings parseSettings(Teuchos::ParameterList& list, int nev, bool singlePrecision) {
  ParameterReader reader(solverParameters(), list);
  const double precision =
      2 * (singlePrecision ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon());
  Settings settings;
  settings.warnings = reader.nearMisses();
  if (isForTraceMin(list)) list.get("Which", "SM");
  settings.which = readWanted(reader);
  settings.listsMostWantedLast = isForTraceMin(list) && settings.which.order == Which::LM;
  readLimit(reader, settings);
  const bool hasTolerance =
      reader.isGiven("Convergence Tolerance",
                     singlePrecision ? Teuchos::any(static_cast<float>(precision)) : Teuchos::any(precision));
  settings.convergence = readCriterion(reader, list, "Convergence", precision, singlePrecision);
  settings.locking =
      readCriterion(reader, list, "Locking", settings.convergence.tolerance / 10, singlePrecision);
  settings.scaleFree = reader.choice("Convergence Measure") == "Scale Free";
  settings.acceptFloor =
      reader.isGiven("Accept Rounding Floor") ? reader.boolean("Accept Rounding Floor") : !hasTolerance;
  settings.massIsInnerProduct = reader.boolean("Mass Is Inner Product");
  settings.isRealForm = reader.boolean("Real Form");
  settings.guard = reader.boolean("Guard");
  settings.certify = reader.boolean("Certify");
  settings.seed = reader.integer("Random Seed");
  settings.threads = reader.integer("Threads");
  settings.tunedKernels = reader.boolean("Tuned Kernels");
  settings.verbosity = readVerbosity(reader, list);
  settings.verbosityOfFaults = reader.isSet("Verbosity") ? Anasazi::Warnings : Anasazi::Errors;
  settings.outputProcessor = reader.integer("Output Processor");
  readBlockAndLocking(reader, settings.which.interval ? 1 : nev, settings);
  readKeysWithoutEffect(reader, settings.warnings);
  readMethod(reader, settings);
  readPreconditioner(reader, settings);
  if (reader.isSet("Sparse Constraints"))
    settings.sparseConstraints = list.getEntry("Sparse Constraints").getAny();
  if (settings.massIsInnerProduct && (settings.which.buckling || settings.which.defersShift())) {
    reader.rejectValue("Mass Is Inner Product", "false for an interval, a transformation or buckling");
  }
  if (settings.certify && settings.which.transformation)
    reader.rejectValue("Certify", "false with a \"Spectral Transformation\"");
  return settings;
}

}  // namespace epic::detail
