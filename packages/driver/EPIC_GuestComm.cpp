#include "EPIC_GuestComm.hpp"

#include "support/EPIC_RawComm.hpp"

#include <unistd.h>
#include <Teuchos_DefaultSerialComm.hpp>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>

namespace epic::driver {

#ifdef HAVE_TEUCHOS_MPI
namespace {

using Variables = std::map<std::string, std::string>;

Variables environment() {
  Variables variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string text = *entry;
    const std::size_t equals = text.find('=');
    variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

void restore(const Variables& before) {
  for (const auto& [name, value] : environment()) {
    if (const auto old = before.find(name); old == before.end()) {
      unsetenv(name.c_str());
    } else if (old->second != value) {
      setenv(name.c_str(), old->second.c_str(), 1);
    }
  }
}

/// With no launcher, Open MPI would start a daemon, probe for networks, take over the fatal signals, and make
/// a directory that another lone process may remove at the same moment.
void keepOpenMpiToItselfIfAlone() {
  const auto launchers = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  if (std::any_of(launchers.begin(), launchers.end(), [](const char* name) { return std::getenv(name); })) {
    return;
  }
  const Variables settings{{"OMPI_MCA_ess_singleton_isolated", "1"},
                           {"OMPI_MCA_pml", "ob1"},
                           {"OMPI_MCA_btl", "self"},
                           {"OMPI_MCA_orte_create_session_dirs", "0"},
                           {"OMPI_MCA_opal_signal", ""}};
  for (const auto& [name, value] : settings) {
    setenv(name.c_str(), value.c_str(), 0);
  }
}

void startMpi() {
  const Variables before = environment();
  keepOpenMpiToItselfIfAlone();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
  // With what MPI has added, a child process would take itself for a part of this job.
  restore(before);

  static const pid_t starter = getpid();
  std::atexit([] {
    if (getpid() == starter && detail::mpiIsRunning()) {
      MPI_Finalize();
    }
  });
}

}  // namespace

MpiSession::MpiSession() {
  keepOpenMpiToItselfIfAlone();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
}

MpiSession::~MpiSession() {
  MPI_Finalize();
}

Teuchos::RCP<const Teuchos::Comm<int>> guestComm(std::optional<int> handle) {
  int wasStarted = 0;
  MPI_Initialized(&wasStarted);
  if (wasStarted == 0 && handle) {
    throw std::invalid_argument("the communicator is not of the MPI library that Trilinos was built with");
  }
  if (wasStarted == 0) {
    startMpi();
  }
  if (!detail::mpiIsRunning()) {
    throw std::runtime_error("MPI has been finalised, and Trilinos cannot run without it");
  }
  return Teuchos::rcp(new Teuchos::MpiComm<int>(handle ? MPI_Comm_f2c(*handle) : MPI_COMM_SELF));
}
#else
MpiSession::MpiSession() = default;
MpiSession::~MpiSession() = default;

Teuchos::RCP<const Teuchos::Comm<int>> guestComm(std::optional<int> handle) {
  if (handle) {
    throw std::invalid_argument("a communicator needs MPI, and this EPIC was built without it");
  }
  return Teuchos::rcp(new Teuchos::SerialComm<int>);
}
#endif

}  // namespace epic::driver
