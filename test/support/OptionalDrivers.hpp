#pragma once

#include <vector>

#include "Driver.hpp"

namespace epic::test {

/// Both managers on Epetra and on Thyra, where this Trilinos has Anasazi's adapters for them.
std::vector<Driver> optionalDrivers();

}  // namespace epic::test
