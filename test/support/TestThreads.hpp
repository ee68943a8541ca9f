// The threads that the tests' solves run on.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <cstdlib>
#include <string>

namespace epic::test {

/// On a Serial node the library takes one thread, so EPIC_TEST_THREADS asks for more.
inline Teuchos::ParameterList withTestThreads(Teuchos::ParameterList list) {
  const char* threads = std::getenv("EPIC_TEST_THREADS");
  if (threads != nullptr && !list.isParameter("Threads")) list.set("Threads", std::stoi(threads));
  return list;
}

}  // namespace epic::test
