#include "EPIC_Ranks.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/EPIC_RawComm.hpp"

namespace epic::detail {
namespace {

/// Calls move(offset, length) for pieces whose length fits the int that MPI counts in.
template <class Move>
void inPieces(std::size_t bytes, const Move& move) {
  constexpr std::size_t longest = std::size_t{1} << 30U;
  for (std::size_t done = 0; done < bytes; done += longest) {
    move(done, static_cast<int>(std::min(longest, bytes - done)));
  }
}

void send(const Teuchos::Comm<int>& comm, const char* data, std::size_t bytes, int to) {
  inPieces(bytes, [&](std::size_t offset, int length) { comm.send(length, data + offset, to); });
}

void receive(const Teuchos::Comm<int>& comm, char* data, std::size_t bytes, int from) {
  inPieces(bytes, [&](std::size_t offset, int length) { comm.receive(from, length, data + offset); });
}

}  // namespace

Ranks::Ranks(Teuchos::RCP<const Teuchos::Comm<int>> comm, std::size_t ownRows) : comm_(std::move(comm)) {
  if (size() > 1) comm_ = comm_->duplicate();
  firstRow_ = starts(ownRows);
}

double Ranks::max(double value) const {
  double result = value;
  if (size() > 1) Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, 1, &value, &result);
  return result;
}

void Ranks::maxOfEach(std::vector<double>& values) const {
  if (size() == 1) return;
  const std::vector<double> own = values;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, static_cast<int>(own.size()), own.data(), values.data());
}

double Ranks::sum(double value) const {
  double result = value;
  if (size() == 1) return result;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_SUM, 1, &value, &result);
  broadcast(&result, 1);  // MPI does not promise every rank the same rounding.
  return result;
}

template <class T>
void Ranks::sumOfEach(const T* values, std::size_t count, T* sums) const {
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_SUM, static_cast<int>(count), values, sums);
}
template void Ranks::sumOfEach(const float*, std::size_t, float*) const;
template void Ranks::sumOfEach(const double*, std::size_t, double*) const;

std::vector<std::size_t> Ranks::starts(std::size_t count) const {
  std::vector<std::size_t> start(size() + 1);
  constexpr int bytes = sizeof(count);
  comm_->gatherAll(bytes, reinterpret_cast<const char*>(&count), bytes * size(),
                   reinterpret_cast<char*>(start.data() + 1));
  std::partial_sum(start.begin(), start.end(), start.begin());
  return start;
}

void Ranks::gatherBytes(const std::vector<std::size_t>& start, std::size_t unit, const void* own,
                        void* whole) const {
  const auto bytesOf = [&](int other) { return (start[other + 1] - start[other]) * unit; };
  if (!isRoot()) return send(*comm_, static_cast<const char*>(own), bytesOf(rank()), 0);
  std::copy_n(static_cast<const char*>(own), bytesOf(0), static_cast<char*>(whole));
  for (int other = 1; other < size(); ++other) {
    receive(*comm_, static_cast<char*>(whole) + start[other] * unit, bytesOf(other), other);
  }
}

void Ranks::exchangeBytes(const Traffic& traffic, int unit, const void* leaving, void* arriving) const {
  if (size() == 1) {
    std::copy_n(static_cast<const char*>(leaving), static_cast<std::size_t>(traffic.sent[0]) * unit,
                static_cast<char*>(arriving));
    return;
  }
#ifdef HAVE_TEUCHOS_MPI
  const auto startsOf = [](const std::vector<int>& counts) {
    std::vector<int> start(counts.size());
    std::partial_sum(counts.begin(), counts.end() - 1, start.begin() + 1);
    return start;
  };
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(unit, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  // MPI may take two null buffers for one and the same, which it forbids.
  char nothing = 0;
  MPI_Alltoallv(leaving != nullptr ? leaving : &nothing, traffic.sent.data(), startsOf(traffic.sent).data(),
                item, arriving, traffic.received.data(), startsOf(traffic.received).data(), item,
                rawComm(*comm_));
  MPI_Type_free(&item);
#endif
}

void Ranks::broadcastBytes(void* data, std::size_t bytes) const {
  if (size() == 1) return;
  inPieces(bytes, [&](std::size_t offset, int length) {
    comm_->broadcast(0, length, static_cast<char*>(data) + offset);
  });
}

}  // namespace epic::detail
