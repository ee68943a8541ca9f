// Makes an exception on some ranks end alike on all. The ranks compare their outcomes after each task, on a
// communicator that nothing else uses. A rank that has failed, and waits for the others in vain, ends the
// job.
#pragma once

#include <Teuchos_Comm.hpp>

#include <exception>
#include <functional>
#include <memory>

namespace epic::detail {

/// While it lives, it serves the tasks of this thread. Without one, or with one rank, a task just runs.
class FailureWatch {
 public:
  /// The status of a job that had to be ended.
  static constexpr int exitStatus = 2;

  /// Collective. Null stands for ranks that are not known.
  explicit FailureWatch(const Teuchos::Comm<int>* comm);
  FailureWatch(const FailureWatch&) = delete;
  FailureWatch& operator=(const FailureWatch&) = delete;
  ~FailureWatch();

  class Channel;

 private:
  std::unique_ptr<Channel> channel_;
  Channel* outer_;
};

/// Collective over the watch's ranks, with one all-reduce. Null if the work succeeded everywhere. If it threw
/// alike everywhere, returns that, and the caller may take another way. Any other failure is final, for the
/// tasks around this one too: a rank throws its own exception, or else one that names the first rank's cause.
/// `task` completes "failed in".
std::exception_ptr attempt(const char* task, const std::function<void()>& work);

/// The same, for a caller who has no other way.
void together(const char* task, const std::function<void()>& work);

/// As together(), and tells whether the question was answered yes on any rank.
bool holdsOnAnyRank(const char* task, const std::function<bool()>& question);

/// For a destructor that has to communicate. During an exception the other ranks may never join in, so the
/// clean-up then waits until they are known to have failed too.
void cleanUpTogether(std::function<void()> cleanUp);

}  // namespace epic::detail
