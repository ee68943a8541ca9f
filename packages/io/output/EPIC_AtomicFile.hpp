// One process's output to a file that appears whole or not at all.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace epic::io {

/// Until commit(), the text goes to a temporary file beside the target, which the destructor removes.
/// A device, a pipe or an open descriptor (/dev/stdout) cannot be replaced and is written to directly.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Never throws, so that other ranks are not left waiting: commit() reports a failure.
  void write(std::string_view text);
  void commit();

 private:
  void createTemporary();
  void openDirectly();
  [[noreturn]] void fail(int error) const;

  std::string path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  int error_ = 0;
};

}  // namespace epic::io
