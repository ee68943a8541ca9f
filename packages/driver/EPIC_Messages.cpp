#include "EPIC_Messages.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <string_view>
#include <utility>

namespace epic::driver {
namespace {

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(d[0].begin(), d[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    d[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      d[i][j] =
          std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
}

}  // namespace

std::string lowerCase(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::string trimmed(const std::string& text) {
  constexpr const char* blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

std::string closestMatch(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string typed = lowerCase(word);
  std::string best;
  std::size_t bestDistance = typed.size() / 3 + 1;
  for (const std::string& candidate : candidates) {
    const std::string known = lowerCase(candidate);
    std::size_t distance = editDistance(typed, known);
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
  return trimmed(cause == std::string::npos ? message : message.substr(cause));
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
