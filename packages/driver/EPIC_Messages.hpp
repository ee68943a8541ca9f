// Turns a slip or an exception into words for the user.
#pragma once

#include "support/EPIC_Spelling.hpp"

#include <exception>
#include <string>
#include <vector>

namespace epic::driver {

using detail::lowerCase;
using detail::trimmed;

/// The candidate that `word` most likely is a misspelling or an abbreviation of; empty if none is close.
std::string closestMatch(const std::string& word, const std::vector<std::string>& candidates);

/// A front names itself in its own way.
std::string withoutLibraryPrefix(const std::string& message);

/// The exception's message without the source location and the test that Teuchos puts before it.
std::string causeOf(const std::exception& error);

bool meansOutOfMemory(const std::exception& error);

}  // namespace epic::driver
