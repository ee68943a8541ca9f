#include "EPIC_Collective.hpp"

#include <algorithm>
#include <new>

#include "EPIC_FileError.hpp"

namespace epic::io {

void broadcast(const Comm& comm, int root, std::string& text) {
  int size = static_cast<int>(text.size());
  broadcast(comm, root, size);
  text.resize(size);
  if (size > 0) comm.broadcast(root, size, text.data());
}

void broadcast(const Comm& comm, int root, std::vector<std::string>& texts) {
  std::size_t count = texts.size();
  broadcast(comm, root, count);
  texts.resize(count);
  for (std::string& text : texts) broadcast(comm, root, text);
}

void failTogether(const Comm& comm, const std::string& path, const std::function<void()>& work) {
  std::string file = path;
  std::int64_t line = 0;
  std::string cause;
  char failed = 1;
  try {
    work();
    failed = 0;
  } catch (const FileError& error) {
    file = error.file();
    line = error.line();
    cause = error.cause();
  } catch (const std::bad_alloc&) {
    cause = "not enough memory on rank " + std::to_string(comm.getRank());
  } catch (const std::exception& error) {
    cause = error.what();
  }
  const std::vector<char> outcomes = gatherAll(comm, failed);
  const auto first = static_cast<int>(std::find(outcomes.begin(), outcomes.end(), 1) - outcomes.begin());
  if (first == comm.getSize()) return;
  broadcast(comm, first, file);
  broadcast(comm, first, line);
  broadcast(comm, first, cause);
  throw FileError(file, line, cause);
}

}  // namespace epic::io
