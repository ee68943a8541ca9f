// A run of numbers that Fortran wrote with one format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "EPIC_TextReader.hpp"

namespace epic::io {

struct FortranFormat {
  /// From lower-case text such as "(16i5)" or "(1p,3d24.15)". Any other form stands for numbers between
  /// blanks.
  static FortranFormat parse(std::string_view text);

  std::size_t perLine = 0;  ///< 0 for numbers between blanks.
  std::size_t width = 0;
  int scale = 0;  ///< kP before an F: the digits are 10^k times the value.
};

/// Fields may touch, so they are cut by column. A line that has lost its columns, to an editor or to a writer
/// that ignores its own format, is split at blanks instead, if that gives the right number of fields.
class FortranFields {
 public:
  /// `what` names the numbers in a message.
  FortranFields(TextReader& text, const FortranFormat& format, std::int64_t count, std::string what);

  std::string_view next() {
    if (used_ == fields_.size()) readLine();
    return fields_[used_++];
  }
  double nextReal() { return text_.real(next()) / divisor_; }

 private:
  void readLine();
  bool cutByColumn(std::string_view line, std::size_t count);
  [[noreturn]] void failAsTruncated() const;

  TextReader& text_;
  FortranFormat format_;
  double divisor_;
  std::int64_t count_;
  std::int64_t read_ = 0;
  std::string what_;
  std::vector<std::string_view> fields_;
  std::size_t used_ = 0;
  bool keepsColumns_ = false;
};

}  // namespace epic::io
