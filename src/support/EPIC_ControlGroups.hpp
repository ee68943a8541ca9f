// Linux's control groups, through which a container or a batch system limits a job.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace epic::detail {

struct ControlGroup {
  std::string folder;
  bool isVersion1;
};

/// The groups of this process for a controller such as "memory", and all above them. `root` is where proc and
/// sys are mounted.
std::vector<ControlGroup> controlGroups(const std::string& controller, const std::string& root);

/// The number after the key that starts a line; with no key, the number that starts the file.
std::optional<double> readNumber(const std::string& path, const std::string& key = "");

}  // namespace epic::detail
