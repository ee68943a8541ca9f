// The one exception that reading and writing files throws.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace epic::io {

/// what() reads "K.mtx:17: cause", or "K.mtx: cause" where no single line is at fault.
/// A function that takes a communicator or a Tpetra object throws the same error on every rank.
class FileError : public std::runtime_error {
 public:
  FileError(const std::string& file, std::int64_t line, const std::string& cause)
      : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause),
        file_(file),
        line_(line),
        cause_(cause) {}
  FileError(const std::string& file, const std::string& cause) : FileError(file, 0, cause) {}

  const std::string& file() const { return file_; }
  std::int64_t line() const { return line_; }  ///< From 1; 0 if there is none.
  const std::string& cause() const { return cause_; }

 private:
  std::string file_;
  std::int64_t line_;
  std::string cause_;
};

/// For a file, or a member of an archive, that is not there.
class MissingFile : public FileError {
 public:
  using FileError::FileError;
};

}  // namespace epic::io
