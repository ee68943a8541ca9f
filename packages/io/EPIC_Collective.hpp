// The few exchanges between ranks that files need.
#pragma once

#include <Teuchos_Comm.hpp>
#include <functional>
#include <string>
#include <vector>

namespace epic::io {

using Comm = Teuchos::Comm<int>;

/// Runs `work`, which must not wait for a rank that may fail. If it throws on any rank, every rank throws the
/// same FileError; an exception of another type, such as a lack of memory, is put down to `path`.
void failTogether(const Comm& comm, const std::string& path, const std::function<void()>& work);

template <class Plain>
char* bytesOf(Plain* values) {
  return reinterpret_cast<char*>(values);
}

template <class Plain>
void broadcast(const Comm& comm, int root, Plain& value) {
  comm.broadcast(root, sizeof(Plain), bytesOf(&value));
}
void broadcast(const Comm& comm, int root, std::string& text);
void broadcast(const Comm& comm, int root, std::vector<std::string>& texts);

template <class Plain>
std::vector<Plain> gatherAll(const Comm& comm, Plain value) {
  std::vector<Plain> all(comm.getSize());
  comm.gatherAll(sizeof(Plain), bytesOf(&value), static_cast<int>(all.size() * sizeof(Plain)),
                 bytesOf(all.data()));
  return all;
}

/// For a std::vector or std::string. Waits for the receiver, so that messages cannot pile up there.
template <class Sequence>
void send(const Comm& comm, int rank, Sequence& values) {
  int size = static_cast<int>(values.size());
  comm.ssend(sizeof(size), bytesOf(&size), rank);
  if (size > 0) comm.send(static_cast<int>(values.size() * sizeof(values[0])), bytesOf(values.data()), rank);
}

template <class Sequence>
void receive(const Comm& comm, int rank, Sequence& values) {
  int size = 0;
  comm.receive(rank, sizeof(size), bytesOf(&size));
  values.resize(size);
  if (size > 0)
    comm.receive(rank, static_cast<int>(values.size() * sizeof(values[0])), bytesOf(values.data()));
}

}  // namespace epic::io
