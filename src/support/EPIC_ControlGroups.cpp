#include "EPIC_ControlGroups.hpp"

#include <fstream>
#include <sstream>

namespace epic::detail {

std::vector<ControlGroup> controlGroups(const std::string& controller, const std::string& root) {
  std::vector<ControlGroup> groups;
  std::ifstream file(root + "/proc/self/cgroup");
  // A line is number:controllers:path, and version 2 names no controllers.
  for (std::string number, names, path;
       std::getline(file, number, ':') && std::getline(file, names, ':') && std::getline(file, path);) {
    const bool isVersion1 = !names.empty();
    if (isVersion1 && ("," + names + ",").find("," + controller + ",") == std::string::npos) continue;
    const std::string mount = root + "/sys/fs/cgroup" + (isVersion1 ? "/" + controller : "");
    for (std::size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      groups.push_back({mount + path.erase(end), isVersion1});
    }
  }
  return groups;
}

std::optional<double> readNumber(const std::string& path, const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.compare(0, key.size(), key) != 0) continue;
    double number = 0;
    if (std::istringstream(line.substr(key.size())) >> number) return number;
  }
  return {};
}

}  // namespace epic::detail
