// Output files that are either complete or untouched.
#pragma once

#include <Teuchos_Comm.hpp>
#include <functional>
#include <iosfwd>
#include <string>

#include "EPIC_FileError.hpp"

namespace epic::io {

/// Collective. Throws FileError unless rank 0 could replace `path` now. Leaves nothing behind.
void checkWritable(const std::string& path, const Teuchos::Comm<int>& comm);

/// Collective. Calls `write` on rank 0 alone, and what it wrote then takes the place of
/// `path` in one step. A symbolic link is followed; a device or a pipe is written to directly.
void replaceFile(const std::string& path, const Teuchos::Comm<int>& comm,
                 const std::function<void(std::ostream&)>& write);

}  // namespace epic::io
