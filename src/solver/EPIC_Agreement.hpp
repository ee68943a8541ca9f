// LAPACK may round differently from rank to rank. What decides a branch, or multiplies a tall block, is
// therefore taken from the first rank.
#pragma once

#include <cstring>
#include <type_traits>
#include <vector>

#include "kernels/EPIC_BlockAlgebra.hpp"

namespace epic::detail {

/// Values laid end to end, to be read back in the same order.
class Packet {
 public:
  explicit Packet(std::size_t size) : bytes_(size) {}

  void* data() { return bytes_.data(); }
  void startReading() {
    reading_ = true;
    position_ = 0;
  }

  template <class Plain>
  void transfer(Plain& value) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    transferBytes(&value, sizeof value);
  }

  template <class Entry>
  void transfer(std::vector<Entry>& values) {
    std::size_t size = values.size();
    transfer(size);
    values.resize(size);
    transferBytes(values.data(), size * sizeof(Entry));
  }

  template <class Entry>
  void transfer(Matrix<Entry>& matrix) {
    int rows = matrix.rows();
    int cols = matrix.cols();
    transfer(rows);
    transfer(cols);
    if (reading_) matrix = Matrix<Entry>(rows, cols);
    transferBytes(matrix.data(), matrix.size() * sizeof(Entry));
  }

 private:
  void transferBytes(void* value, std::size_t size) {
    if (size == 0) return;
    char* place = &bytes_.at(position_ + size - 1) - (size - 1);
    std::memcpy(reading_ ? value : place, reading_ ? place : value, size);
    position_ += size;
  }

  std::vector<char> bytes_;
  std::size_t position_ = 0;
  bool reading_ = false;
};

/// Gives every rank the first rank's fields, in one broadcast. Their shapes may differ between ranks;
/// `entries`, the same on all of them, bounds how many numbers the vectors and matrices hold together.
template <class Scalar, class... Fields>
void agree(BlockAlgebra<Scalar>& algebra, std::size_t entries, Fields&... fields) {
  const std::size_t size = entries * sizeof(Scalar) + (sizeof(Fields) + ...);
  Packet packet(size);
  (packet.transfer(fields), ...);
  algebra.broadcast(packet.data(), size);
  packet.startReading();
  (packet.transfer(fields), ...);
}

}  // namespace epic::detail
