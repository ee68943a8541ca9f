// Counts this rank's MPI calls, through the profiling interface.
#pragma once

namespace epic::test {

struct MessageCounts {
  long long allReduces = 0;
  long long broadcasts = 0;
  long long sends = 0;

  MessageCounts operator-(const MessageCounts& earlier) const {
    return {allReduces - earlier.allReduces, broadcasts - earlier.broadcasts, sends - earlier.sends};
  }
};

/// Since the program started.
MessageCounts messageCounts();

}  // namespace epic::test
