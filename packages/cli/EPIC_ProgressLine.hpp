// One line on standard error that is rewritten as the run goes on.
#pragma once

#include "AnasaziEPICTypes.hpp"
#include "EPIC_Stopwatch.hpp"

#include <string>

namespace epic::cli {

class ProgressLine {
 public:
  explicit ProgressLine(bool visible) : visible_(visible) {}
  ~ProgressLine() { clear(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// False when either output goes to a pipe or a file, or the terminal cannot erase a line.
  static bool suitsTerminal();

  void showPhase(const std::string& text);
  /// At most ten times a second.
  void showStep(const Anasazi::EPICProgress& progress, int nev);
  void clear();

 private:
  bool visible_;
  bool drawn_ = false;
  double nextStepAt_ = 0;
  Stopwatch clock_;
};

}  // namespace epic::cli
