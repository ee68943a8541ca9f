// Counts this rank's MPI calls, through the profiling interface.
#pragma once

namespace epic::test {

struct MessageCounts {
  long long allReduces = 0;
  long long broadcasts = 0;
  long long sends = 0;
  long long allToAlls = 0;
  /// Those of the all-reduces that do not block, which tell the ranks of a failure.
  long long agreements = 0;

  MessageCounts operator-(const MessageCounts& earlier) const {
    return {allReduces - earlier.allReduces, broadcasts - earlier.broadcasts, sends - earlier.sends,
            allToAlls - earlier.allToAlls, agreements - earlier.agreements};
  }
};

/// Since the program started.
MessageCounts messageCounts();

}  // namespace epic::test
