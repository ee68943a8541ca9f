// The environment chooses which seeds a property test runs.
#pragma once

#include <cstdlib>
#include <string>

namespace epic::test {

inline int fromEnvironment(const char* name, int fallback) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : fallback;
}

}  // namespace epic::test
