// A file that all ranks add to in turn. Rank 0 writes it a piece at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "EPIC_AtomicFile.hpp"
#include "EPIC_Collective.hpp"

namespace epic::io {

class SharedOutput {
 public:
  using RowFormat = std::function<void(std::int64_t row, std::string& text)>;

  SharedOutput(std::string path, const Comm& comm);

  /// Rank 0's text.
  void add(std::string_view text);
  /// Every rank's rows. `heading`, on rank 0, may put text before each line, given its number from 0.
  void addRows(std::int64_t rows, const RowFormat& format, const RowFormat& heading = nullptr);
  void commit();

 private:
  std::string path_;
  const Comm& comm_;
  std::unique_ptr<AtomicFile> file_;
};

/// In lower case, with its dot.
std::string extensionOf(const std::string& path);

}  // namespace epic::io
