// Tells whether matrices have changed since the last solve. The caller may have refilled them in place.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

/// Hashes of this rank's rows.
struct Fingerprint {
  std::uint64_t pattern = 0;
  std::uint64_t values = 0;

  template <class Scalar>
  void add(const tpetra::CrsMatrix<Scalar>& matrix) {
    const HostRows<Scalar> rows(matrix);
    const auto columns = localElements(*matrix.getColMap());
    mix(pattern, rows.start.data(), rows.start.size());
    mix(pattern, rows.column, rows.entries());
    mix(pattern, columns.getRawPtr(), columns.size());
    mix(values, rows.value, rows.entries());
  }

 private:
  template <class Entry>
  static void mix(std::uint64_t& hash, const Entry* entries, std::size_t count) {
    constexpr std::uint64_t prime = 1099511628211;
    const auto hashRange = [&](IndexRange range) {
      return std::hash<std::string_view>()(
          {reinterpret_cast<const char*>(entries + range.first), (range.last - range.first) * sizeof(Entry)});
    };
    for (const std::size_t part : mapRanges(static_cast<std::ptrdiff_t>(count), hashRange))
      hash = hash * prime + part;
  }
};

}  // namespace epic::detail::EPIC_NODE
