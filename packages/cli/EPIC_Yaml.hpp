// YAML through yaml-cpp. Teuchos's own reader cannot take a list that lacks a name above its keys, and its
// writer rounds doubles.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <string>

namespace epic::cli {

/// Throws io::FileError, which names `file`.
Teuchos::ParameterList parseYaml(const std::string& text, const std::string& file);

std::string formatYaml(const Teuchos::ParameterList& list);

/// A bool, an int, a double or an array where the text looks like one in YAML, and otherwise a string.
Teuchos::ParameterEntry parseValue(const std::string& text);

}  // namespace epic::cli
