#include "EPIC_Harness.hpp"

#include <malloc.h>
#include <mpi.h>
#include <sys/time.h>

#include <cmath>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>

namespace epic::bench {
namespace {

int thisRank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

template <class Number>
std::vector<Number> readSlice(const std::string& path, std::int64_t first, std::int64_t count) {
  constexpr auto bytes = static_cast<std::int64_t>(sizeof(Number));
  std::vector<Number> numbers(count);
  std::ifstream file(path, std::ios::binary);
  file.seekg(first * bytes).read(reinterpret_cast<char*>(numbers.data()), count * bytes);
  if (!file) throw std::runtime_error(path + " is missing or too short");
  return numbers;
}

double processorSeconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

double peakMebibytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == "VmHWM:" && status >> kibibytes) return kibibytes / 1024;
  }
  throw std::runtime_error("/proc/self/status does not give the peak memory");
}

double sumOverRanks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

}  // namespace

Request::Request(const Json& json)
    : solver(json.at("solver")),
      method(json.at("method")),
      amg(json.at("amg")),
      pairs(json.at("pairs")),
      tolerance(json.at("tolerance")),
      rows(json.at("rows")),
      unknownsPerNode(json.at("unknowns_per_node")),
      a(json.at("a")),
      m(json.value("m", "")),
      nearbyA(json.value("nearby_a", "")),
      coordinates(json.value("coordinates", "")),
      rigidModes(json.value("rigid_modes", "")),
      limitSeconds(json.at("limit_seconds")),
      limitProcessorTime(json.at("limit_processor_time")),
      output(json.at("output")) {}

Share shareOf(int nodes, int unknownsPerNode) {
  int ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const auto firstRow = [&](std::int64_t rank) {
    return static_cast<int>(rank * nodes / ranks) * unknownsPerNode;
  };
  const int rank = thisRank();
  return {firstRow(rank), firstRow(rank + 1) - firstRow(rank)};
}

SparseRows readRows(const std::string& stem, Share share) {
  SparseRows rows;
  rows.offsets = readSlice<int>(stem + ".offsets", share.first, share.count + 1);
  const int first = rows.offsets.front();
  for (int& offset : rows.offsets) offset -= first;
  rows.columns = readSlice<int>(stem + ".columns", first, rows.offsets.back());
  rows.values = readSlice<double>(stem + ".values", first, rows.offsets.back());
  return rows;
}

std::vector<std::vector<double>> readColumns(const std::string& path, int height, Share share) {
  const auto total = static_cast<std::int64_t>(std::filesystem::file_size(path) / sizeof(double));
  std::vector<std::vector<double>> columns;
  for (std::int64_t top = 0; top < total; top += height) {
    columns.push_back(readSlice<double>(path, top + share.first, share.count));
  }
  return columns;
}

void Meter::setAlarm(double seconds) const {
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(seconds);
  timer.it_value.tv_usec = static_cast<suseconds_t>(1e6 * (seconds - std::floor(seconds)));
  setitimer(request_.limitProcessorTime ? ITIMER_PROF : ITIMER_REAL, &timer, nullptr);
}

void Meter::start() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";
  MPI_Barrier(MPI_COMM_WORLD);
  setAlarm(request_.limitSeconds);
  processorStart_ = processorSeconds();
  wallStart_ = MPI_Wtime();
}

void Meter::markSetUp() {
  figures["setup_seconds"] = MPI_Wtime() - wallStart_;
}

void Meter::stop() {
  MPI_Barrier(MPI_COMM_WORLD);
  figures["seconds"] = MPI_Wtime() - wallStart_;
  setAlarm(0);
  figures["processor_seconds"] = sumOverRanks(processorSeconds() - processorStart_);
  figures["peak_mebibytes"] = sumOverRanks(peakMebibytes());
}

void Meter::save(const std::vector<double>& eigenvalues, int localRows,
                 const std::function<const double*(int)>& vector, long long applications) {
  std::ofstream file(request_.output + "/vectors." + std::to_string(thisRank()), std::ios::binary);
  for (int j = 0; j < static_cast<int>(eigenvalues.size()); ++j) {
    file.write(reinterpret_cast<const char*>(vector(j)),
               localRows * static_cast<std::streamsize>(sizeof(double)));
  }
  if (!file.flush()) throw std::runtime_error("the vectors could not be written to " + request_.output);
  figures["eigenvalues"] = eigenvalues;
  figures["applications"] = applications;
  if (thisRank() == 0) std::ofstream(request_.output + "/figures.json") << figures;
}

int runProgram(int argc, char** argv, const std::function<void(const Request&)>& solve) {
  if (argc != 2) {
    std::cerr << argv[0] << " takes one request in JSON. It is meant to be called by packages/bench/run.\n";
    return 2;
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  try {
    solve(Request(Json::parse(argv[1])));
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
  return 0;
}

}  // namespace epic::bench
