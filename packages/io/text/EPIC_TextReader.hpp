// Numbered lines from a ByteSource, through a buffer of fixed size.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bytes/EPIC_ByteSource.hpp"

namespace epic::io {

/// Lines may end in LF, CRLF or CR. One that is handed out lasts until the next is asked for.
class TextReader {
 public:
  static constexpr std::size_t longestLine = std::size_t{1} << 20;

  explicit TextReader(SourcePtr source) : source_(std::move(source)) {}

  /// For a binary format, in place of any line.
  ByteSource& source() { return *source_; }
  void allowLinesOf(std::size_t bytes) { longestLine_ = bytes; }

  /// The next line, without its trailing blanks.
  std::optional<std::string_view> nextLine();
  std::optional<std::string_view> nextFilledLine();

  /// For loops that find the end of a line themselves: all the whole lines at hand, each ending in '\n'.
  /// Empty at the end of the file. Report each line that has been used to passLine().
  std::string_view buffered() {
    if (next_ == wholeLines_) refill();
    return {buffer_.data() + next_, wholeLines_ - next_};
  }
  void passLine(const char* lineEnd) {
    next_ = static_cast<std::size_t>(lineEnd - buffer_.data()) + 1;
    ++line_;
  }

  /// The number of the line last passed.
  std::int64_t line() const { return line_; }
  /// The regular file that holds these very lines, or nothing; and where the next one starts in it.
  std::pair<std::string, std::int64_t> placeOnDisk() const {
    return {addedLineEnd_ ? "" : source_->plainFile(),
            source_->position() - static_cast<std::int64_t>(filled_ - next_)};
  }
  const std::string& name() const { return source_->name(); }
  /// Whether the line last passed ends the file without a line end, as it would in a truncated one.
  bool lineIsUnfinished() const { return addedLineEnd_ && next_ == wholeLines_; }

  /// Throws a FileError for the line last passed.
  [[noreturn]] void fail(const std::string& cause) const;
  /// The value of `word`, which must be finite.
  double real(std::string_view word) const;
  /// The value of `word`, which must be whole. `what` names it in a message.
  std::int64_t integer(std::string_view word, std::string_view what) const;
  /// The value of `word`, which must not be negative.
  std::int64_t count(std::string_view word, std::string_view what) const;
  /// The value of `word`, which must be from 1 to `size`, less one.
  int index(std::string_view word, std::string_view what, std::int64_t size) const;

 private:
  void refill();
  std::size_t readBlock();

  SourcePtr source_;
  std::vector<char> buffer_;
  std::size_t longestLine_ = longestLine;
  std::size_t next_ = 0;
  std::size_t wholeLines_ = 0;
  std::size_t filled_ = 0;
  std::int64_t line_ = 0;
  bool addedLineEnd_ = false;
};

}  // namespace epic::io
