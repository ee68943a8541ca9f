// The one table of flags behind the parser, its suggestions and --help.
#pragma once

#include "EPIC_Options.hpp"

#include <functional>
#include <string>
#include <vector>

namespace epic::cli {

struct Flag {
  std::string name;
  /// As the help shows it: "=FILE" for a value, "[=xml]" for one that may be left out, "" for none.
  std::string value;
  std::string help;
  /// Throws std::invalid_argument with what would have been legal.
  std::function<void(Options&, const std::string& value)> apply;

  bool needsValue() const { return !value.empty() && value.front() == '='; }
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

const std::vector<FlagGroup>& flagGroups();

}  // namespace epic::cli
