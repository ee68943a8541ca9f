// SIGINT, SIGTERM and SIGUSR1 as a request to stop and save.
#pragma once

namespace epic::cli {

/// From now on those signals only set a flag, and a closed pipe does not end the process. A further SIGINT,
/// a second or more after the first, ends it at once.
void deferStopSignals();

/// Whether one has reached this rank.
bool stopRequested();

}  // namespace epic::cli
