#include "EPIC_OutputFile.hpp"

#include <sstream>

#include "EPIC_AtomicFile.hpp"
#include "EPIC_Collective.hpp"

namespace epic::io {

void checkWritable(const std::string& path, const Comm& comm) {
  failTogether(comm, path, [&] {
    if (comm.getRank() != 0) return;
    const AtomicFile trial(path);
  });
}

void replaceFile(const std::string& path, const Comm& comm, const std::function<void(std::ostream&)>& write) {
  failTogether(comm, path, [&] {
    if (comm.getRank() != 0) return;
    std::ostringstream text;
    write(text);
    AtomicFile file(path);
    file.write(text.str());
    file.commit();
  });
}

}  // namespace epic::io
