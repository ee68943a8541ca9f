#include "EPIC_ChildSource.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <system_error>

#include "EPIC_FileError.hpp"

namespace epic::io {
namespace {

using Work = std::function<void(const ByteSink&)>;

/// The parent reports a failure, so the child leaves no message, backtrace or core.
void silence() {
  const int nowhere = ::open("/dev/null", O_WRONLY);
  ::dup2(nowhere, STDOUT_FILENO);
  ::dup2(nowhere, STDERR_FILENO);
  for (const int crash : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    static_cast<void>(std::signal(crash, SIG_DFL));
  const rlimit noCore{0, 0};
  ::setrlimit(RLIMIT_CORE, &noCore);
}

/// A lower limit that is in force stays, since it cannot be raised.
void confineTo(Allowance allowance) {
  const auto seconds = static_cast<rlim_t>(allowance.processorSeconds);
  const rlimit time{seconds, seconds};
  ::setrlimit(RLIMIT_CPU, &time);
  rlim_t pages = 0;
  if (!(std::ifstream("/proc/self/statm") >> pages)) return;
  const rlim_t bytes =
      pages * static_cast<rlim_t>(::sysconf(_SC_PAGESIZE)) + static_cast<rlim_t>(allowance.bytes);
  const rlimit space{bytes, bytes};
  ::setrlimit(RLIMIT_AS, &space);
}

/// Ends with _exit, since the parent's handlers would shut down MPI.
[[noreturn]] void runChild(int descriptor, Allowance allowance, const Work& work) {
  silence();
  confineTo(allowance);
  std::string pending;
  const auto flush = [&] {
    if (!writeAll(descriptor, pending)) ::_exit(EXIT_FAILURE);
    pending.clear();
  };
  try {
    work([&](std::string_view bytes) {
      constexpr std::size_t pipeSize = std::size_t{1} << 16;
      if (pending.append(bytes).size() >= pipeSize) flush();
    });
    flush();
  } catch (...) {
    ::_exit(EXIT_FAILURE);
  }
  ::_exit(EXIT_SUCCESS);
}

class ChildSource : public ByteSource {
 public:
  ChildSource(const std::string& name, Allowance allowance, const Work& work) : ByteSource(name, INT64_MAX) {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) fail(errno);
    child_ = ::fork();
    const int error = errno;
    if (child_ == 0) {
      ::close(ends[0]);
      runChild(ends[1], allowance, work);
    }
    ::close(ends[1]);
    descriptor_ = ends[0];
    if (child_ > 0) return;
    ::close(descriptor_);
    fail(error);
  }

  ~ChildSource() override {
    ::close(descriptor_);
    ::kill(child_, SIGKILL);
    while (::waitpid(child_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

 private:
  std::size_t produce(char* target, std::size_t size) override {
    for (;;) {
      const ssize_t count = ::read(descriptor_, target, size);
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) fail(errno);
    }
  }

  [[noreturn]] void fail(int error) const {
    throw FileError(name(), "no process to read it in: " + std::generic_category().message(error));
  }

  pid_t child_ = -1;
  int descriptor_ = -1;
};

}  // namespace

SourcePtr bytesFromChild(const std::string& name, Allowance allowance, const Work& work) {
  return std::make_unique<ChildSource>(name, allowance, work);
}

}  // namespace epic::io
