// Finds the matrix inside an archive.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "EPIC_ByteSource.hpp"

namespace epic::io {

/// The bytes that `path` stands for: a file, a compressed file, an archive, or "archive:member".
/// Of an archive's members it takes the one named, else NAME/NAME<suffix> as the SuiteSparse collection lays
/// them out, else the only matrix. `choice` gets what follows a colon after the file or the member.
SourcePtr openBytes(const std::string& path, const std::string& suffix, std::int64_t limit,
                    std::string& choice);

/// The same for a text that is all of a file or a member, decoded.
SourcePtr openText(const std::string& path, std::int64_t limit);

/// NumPy's .npz is a zip whose members make one matrix together, so openBytes() leaves it packed.
bool isNumpyArchive(std::string_view start);
void forEachMember(SourcePtr archive, const std::function<void(const std::string&, ByteSource&)>& visit);

bool isOnDisk(const std::string& path);

/// The file that `path` is read from: the archive of "archive:member", and otherwise `path` itself.
std::string fileBehind(const std::string& path);

/// Whether opening `path` again gives the same bytes, as it does not for a pipe.
bool canBeReadTwice(const std::string& path);

}  // namespace epic::io
