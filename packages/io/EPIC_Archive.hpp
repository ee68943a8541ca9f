// Finds the matrix inside an archive.
#pragma once

#include <cstdint>
#include <string>

#include "EPIC_ByteSource.hpp"

namespace epic::io {

/// The text that `path` stands for: a file, a compressed file, an archive, or "archive:member".
/// Of an archive's members it takes the one named, else NAME/NAME<suffix> as the SuiteSparse collection lays
/// them out, else the only matrix.
SourcePtr openText(const std::string& path, const std::string& suffix, std::int64_t limit);

/// The file that `path` is read from: the archive of "archive:member", and otherwise `path` itself.
std::string fileBehind(const std::string& path);

/// Whether opening `path` again gives the same bytes, as it does not for a pipe.
bool canBeReadTwice(const std::string& path);

}  // namespace epic::io
