#include "EPIC_ProgressLine.hpp"

#include "EPIC_Text.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>

namespace epic::cli {
namespace {

constexpr const char* eraseLine = "\r\033[K";
constexpr const char* cursorUp = "\033[A";
constexpr double secondsBetweenLines = 0.1;

/// The mpirun of Open MPI 5 holds text back until its line ends.
bool needsWholeLines() {
  return isatty(STDERR_FILENO) == 0;
}

std::size_t terminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

bool ProgressLine::suitsTerminal() {
  const char* const terminal = std::getenv("TERM");
  return isatty(STDOUT_FILENO) != 0 && isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string(terminal) != "dumb");
}

void ProgressLine::showPhase(const std::string& text) {
  if (!visible_) {
    return;
  }
  // A line that wraps cannot be erased.
  const std::string line = eraseLine + wellFormed(text.substr(0, terminalWidth() - 1));
  std::cerr << (needsWholeLines() ? (drawn_ ? cursorUp : "") + line + "\n" : line);
  drawn_ = true;
}

bool ProgressLine::isDue() {
  if (!visible_ || clock_.seconds() < dueAt_) {
    return false;
  }
  dueAt_ = clock_.seconds() + secondsBetweenLines;
  return true;
}

std::string ProgressLine::elapsed() const {
  return ", " + fixed(clock_.seconds(), 1) + " s";
}

void ProgressLine::showWork(const char* name) {
  if (isDue() || work_ != name) {
    work_ = name;
    showPhase(work_ + elapsed());
  }
}

void ProgressLine::showStep(const Anasazi::EPICProgress& progress, int nev) {
  if (!isDue() && work_.empty()) {
    return;
  }
  work_.clear();
  constexpr int barWidth = 12;
  const auto done = static_cast<std::size_t>(std::clamp(progress.numConverged, 0, nev));
  std::string bar(done * barWidth / nev, '#');
  bar.resize(barWidth, '.');
  std::string text = "[" + bar + "] " + std::to_string(done) + " of " + std::to_string(nev) + " converged, ";
  if (done < progress.residuals.size() && std::isfinite(progress.residuals[done])) {
    text += "next at " + scientific(progress.residuals[done], 1) + ", ";
  }
  showPhase(text + "step " + std::to_string(progress.step) + elapsed());
}

void ProgressLine::clear() {
  if (drawn_ && !needsWholeLines()) {
    std::cerr << eraseLine;
  }
  drawn_ = false;
}

}  // namespace epic::cli
