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
  /// Work between steps, with the time so far: at once if it is new, and then as often as a step.
  void showWork(const char* name);
  void clear();

 private:
  bool isDue();
  std::string elapsed() const;

  bool visible_;
  bool drawn_ = false;
  double dueAt_ = 0;
  /// Empty once a step has been shown.
  std::string work_;
  Stopwatch clock_;
};

}  // namespace epic::cli
