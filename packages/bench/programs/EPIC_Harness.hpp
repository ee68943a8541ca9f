// What the solver programs share. Each makes one timed solve, and the driver judges the vectors it leaves.
#pragma once

#include <nlohmann/json.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace epic::bench {

using Json = nlohmann::json;

/// One solve, as epic_bench/launch.py describes it. Matrices are named by the stem of their files.
struct Request {
  explicit Request(const Json& json);

  std::string solver;
  /// The solver's own settings, and those of its multigrid cycle.
  Json method;
  Json amg;
  int pairs;
  double tolerance;

  int rows;
  int unknownsPerNode;
  std::string a;
  /// Each of these four is empty where it does not apply.
  std::string m;
  std::string nearbyA;
  std::string coordinates;
  std::string rigidModes;

  double limitSeconds;
  bool limitProcessorTime;
  std::string output;
};

/// This rank's rows. The rows of one node stay together.
struct Share {
  int first;
  int count;
};
Share shareOf(int nodes, int unknownsPerNode);

/// Offsets count from this rank's first entry, and columns are global.
struct SparseRows {
  std::vector<int> offsets;
  std::vector<int> columns;
  std::vector<double> values;
};
SparseRows readRows(const std::string& stem, Share share);

/// This rank's part of each column in a file whose columns have `height` rows.
std::vector<std::vector<double>> readColumns(const std::string& path, int height, Share share);

/// Measures from start() to stop(). When the request's limit passes, a signal ends the process.
class Meter {
 public:
  explicit Meter(const Request& request) : request_(request) {}

  /// Also forgets the memory that loading needed.
  void start();
  void markSetUp();
  void stop();

  /// `vector(j)` points to this rank's rows of eigenvector j.
  void save(const std::vector<double>& eigenvalues, int localRows,
            const std::function<const double*(int)>& vector, long long applications);

  Json figures;

 private:
  void setAlarm(double seconds) const;

  const Request& request_;
  double wallStart_ = 0;
  double processorStart_ = 0;
};

/// Starts MPI and calls `solve` with the request in the first argument. Returns the exit status.
int runProgram(int argc, char** argv, const std::function<void(const Request&)>& solve);

}  // namespace epic::bench
