#include "EPIC_Messages.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

namespace epic::driver {

std::string closestMatch(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string typed = lowerCase(word);
  std::string best;
  std::size_t bestDistance = typed.size() / 3 + 1;
  for (const std::string& candidate : candidates) {
    const std::string known = lowerCase(candidate);
    std::size_t distance = detail::editDistance(typed, known);
    if (typed.size() >= 3 && (known.find(typed) != std::string::npos || typed.rfind(known, 0) == 0)) {
      distance = std::min<std::size_t>(distance, 1);
    }
    if (distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

std::string withoutLibraryPrefix(const std::string& message) {
  const std::size_t colon = message.find(": ");
  const std::string prefix = message.substr(0, colon);
  const bool isOurs = colon != std::string::npos && (prefix == "EPIC" || prefix == "EPIC warning");
  return isOurs ? message.substr(colon + 2) : message;
}

std::string causeOf(const std::exception& error) {
  const std::string message = withoutLibraryPrefix(error.what());
  const std::size_t test = message.rfind("Throw test that evaluated to true");
  const std::size_t cause = message.find("\n\n", test);
  return std::string(trimmed(std::string_view(message).substr(cause == std::string::npos ? 0 : cause)));
}

bool meansOutOfMemory(const std::exception& error) {
  // Kokkos and the packages above it tell of a failed allocation only in their words. Those of Kokkos 4.5
  // and 5 differ from those of 3.4.
  const std::string_view words = error.what();
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         words.find("Kokkos failed to allocate") != std::string_view::npos ||
         words.find("memory space failed to allocate") != std::string_view::npos ||
         words.find("std::bad_alloc") != std::string_view::npos;
}

}  // namespace epic::driver
