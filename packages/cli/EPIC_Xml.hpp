// Teuchos's XML form of a parameter list.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <string>

namespace epic::cli {

/// Throws io::FileError, which names `file`.
Teuchos::ParameterList parseXml(const std::string& text, const std::string& file);

std::string formatXml(const Teuchos::ParameterList& list);

}  // namespace epic::cli
