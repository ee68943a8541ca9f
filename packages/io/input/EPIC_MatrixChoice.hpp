// FILE:NAME, for a file that holds several matrices.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace epic::io {

/// A name that occurs several times is chosen as NAME#1, NAME#2, ...
class MatrixChoice {
 public:
  /// An empty `wanted` stands for the only matrix.
  MatrixChoice(std::string file, std::string wanted) : file_(std::move(file)), wanted_(std::move(wanted)) {}

  /// For each matrix in turn. True at most once, for the one to read.
  bool offer(const std::string& name);
  /// After the last. Throws, with the names, unless exactly one was wanted.
  void settle() const;

 private:
  std::string file_;
  std::string wanted_;
  std::vector<std::string> names_;
  std::map<std::string, int> occurrences_;
  std::size_t matches_ = 0;
};

}  // namespace epic::io
