// Values that are written once and then read back in order.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <system_error>
#include <vector>

namespace epic::io {

/// A large file's values wait on disk: in memory they would be the whole matrix on one rank.
template <class Plain>
class Spool {
 public:
  void push(const Plain& value) {
    if (block_.size() == blockSize) spill();
    block_.push_back(value);
  }

  /// Before each pass of pop().
  void rewind() {
    used_ = 0;
    if (!file_) return;
    if (!isComplete_) spill();
    isComplete_ = true;
    block_.clear();
    if (std::fseek(file_.get(), 0, SEEK_SET) != 0) fail();
  }

  Plain pop() {
    if (used_ == block_.size()) {
      block_.resize(blockSize);
      block_.resize(std::fread(block_.data(), sizeof(Plain), blockSize, file_.get()));
      if (block_.empty()) fail();
      used_ = 0;
    }
    return block_[used_++];
  }

 private:
  static constexpr std::size_t blockSize = (std::size_t{1} << 20) / sizeof(Plain);

  struct Closer {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
  };

  void spill() {
    if (!file_) file_.reset(std::tmpfile());
    if (!file_ || std::fwrite(block_.data(), sizeof(Plain), block_.size(), file_.get()) != block_.size())
      fail();
    block_.clear();
  }

  [[noreturn]] static void fail() {
    throw std::system_error(errno, std::generic_category(), "no temporary file for its entries");
  }

  std::vector<Plain> block_;
  std::size_t used_ = 0;
  bool isComplete_ = false;
  std::unique_ptr<std::FILE, Closer> file_;
};

}  // namespace epic::io
