// Python's dictionaries to the library's list, and the library's reports to dictionaries.
#pragma once

#include <pybind11/pybind11.h>

#include "AnasaziEPICTypes.hpp"

#include <Teuchos_ParameterList.hpp>

namespace epic::python {

Teuchos::ParameterList toList(const pybind11::dict& parameters);

/// The keys are the fields of Progress and of Result in _result.py.
pybind11::dict toDict(const Anasazi::EPICProgress& progress);
pybind11::dict toDict(const Anasazi::EPICReport& report);

}  // namespace epic::python
