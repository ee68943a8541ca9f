// Runs a library that may crash or hang on a damaged file in a process of its own.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "EPIC_ByteSource.hpp"

namespace epic::io {

using ByteSink = std::function<void(std::string_view)>;

/// The bytes that `work` gives its sink. They end early if it throws, crashes, or uses more than `seconds`
/// of processor time.
SourcePtr bytesFromChild(const std::string& name, int seconds,
                         const std::function<void(const ByteSink&)>& work);

}  // namespace epic::io
