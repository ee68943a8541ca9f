/* Preloaded under MPICH on UCX: gives up the core whenever a poll finds nothing. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>

unsigned ucp_worker_progress(void* worker) {
  static unsigned (*poll)(void*);
  if (!poll) poll = (unsigned (*)(void*))dlsym(RTLD_NEXT, "ucp_worker_progress");
  const unsigned events = poll(worker);
  if (events == 0) sched_yield();
  return events;
}
