// epic_trilinos._core: the driver's ArrayProblem. Arrays cross as buffers, so that one build suits any NumPy.
#include "EPIC_Records.hpp"

#include "EPIC_ArrayProblem.hpp"
#include "EPIC_Messages.hpp"
#include "support/EPIC_Phase.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <memory>
#include <stdexcept>

namespace epic::python {
namespace {

namespace py = pybind11;
using Clock = std::chrono::steady_clock;
using driver::ArrayProblem;
using driver::ColumnSpan;
using driver::Role;

/// Taking the GIL from a busy thread costs 5 ms, which is more than many a step.
constexpr std::chrono::milliseconds betweenLooksForSignals{100};

/// Collective. If the task throws on one rank, all throw, so that none is left waiting.
template <class Task>
void failTogether(const ArrayProblem& problem, const Task& task) {
  std::exception_ptr failure;
  try {
    task();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  if (problem.onAnyRank(failure != nullptr)) {
    std::rethrow_exception(failure ? failure
                                   : std::make_exception_ptr(std::runtime_error(
                                         "the solve was ended by an exception on another rank")));
  }
}

/// The buffer has a row for each vector, and is contiguous.
template <class Number>
ColumnSpan<Number> columnsOf(const py::buffer_info& buffer) {
  return {static_cast<Number*>(buffer.ptr), static_cast<std::size_t>(buffer.shape.at(1)),
          static_cast<std::size_t>(buffer.shape.at(0))};
}

void setMatrix(ArrayProblem& problem, Role role, const py::buffer& starts, const py::buffer& columns,
               const py::buffer& values, std::int64_t width) {
  const py::buffer_info ofStarts = starts.request();
  const py::buffer_info ofColumns = columns.request();
  const py::buffer_info ofValues = values.request();
  driver::CompressedRows rows;
  rows.starts = static_cast<const std::int64_t*>(ofStarts.ptr);
  if (ofColumns.itemsize == sizeof(std::int32_t)) {
    rows.columns = static_cast<const std::int32_t*>(ofColumns.ptr);
  } else {
    rows.columns = static_cast<const std::int64_t*>(ofColumns.ptr);
  }
  rows.values = static_cast<const double*>(ofValues.ptr);
  rows.rows = ofStarts.size - 1;
  rows.entries = std::min(ofColumns.size, ofValues.size);
  rows.width = width;
  const py::gil_scoped_release unlocked;
  problem.setMatrix(role, rows);
}

/// The function gets a copy of the columns, since a traceback may keep it after the solve has gone.
driver::BlockFunction asBlockFunction(const ArrayProblem& problem, const py::function& function) {
  // The solver lets go of an earlier operator in mid-solve, when it does not hold the GIL.
  const std::shared_ptr<py::function> shared(new py::function(function), [](py::function* unused) {
    const py::gil_scoped_acquire locked;
    delete unused;
  });
  return [&problem, shared](ColumnSpan<const double> in, ColumnSpan<double> out) {
    failTogether(problem, [&] {
      const py::gil_scoped_acquire locked;
      const py::bytearray copy(reinterpret_cast<const char*>(in.values),
                               in.rows * in.columns * sizeof(double));
      const py::buffer_info products = py::buffer((*shared)(copy, in.columns)).request();
      if (static_cast<std::size_t>(products.size) != out.rows * out.columns) {
        throw std::invalid_argument("an operator returned a vector of the wrong length");
      }
      std::copy_n(static_cast<const double*>(products.ptr), products.size, out.values);
    });
  };
}

void setFunction(ArrayProblem& problem, Role role, const py::function& function) {
  problem.setFunction(role, asBlockFunction(problem, function));
}

void setTallFunction(ArrayProblem& problem, std::size_t rows, const py::function& function,
                     const py::function& transposed) {
  problem.setTallFunction(rows, asBlockFunction(problem, function), asBlockFunction(problem, transposed));
}

void setColumns(ArrayProblem& problem, Role role, const py::buffer& columns) {
  problem.setColumns(role, columnsOf<const double>(columns.request()));
}

/// `callback` is called after every step, or else only now and then. Between steps it gets None.
template <auto Method>
py::dict solve(ArrayProblem& problem, int nev, const py::dict& parameters, const py::function& callback,
               bool everyStep) {
  Clock::time_point lastLook = Clock::now();
  const auto isDue = [&] { return Clock::now() - lastLook >= betweenLooksForSignals; };
  const auto goesOn = [&](const Anasazi::EPICProgress* progress) {
    const py::gil_scoped_acquire locked;
    lastLook = Clock::now();
    if (PyErr_CheckSignals() != 0) {
      throw py::error_already_set();
    }
    return (progress != nullptr ? callback(toDict(*progress)) : callback(py::none())).cast<bool>();
  };
  // What is raised between steps waits for the next one, where the ranks can fail together.
  std::exception_ptr raised;
  const auto rethrowRaised = [&] {
    if (raised) {
      std::rethrow_exception(raised);
    }
  };
  const detail::PhaseWatch watch([&](const char* /*phase*/) {
    try {
      if (!raised && isDue()) {
        goesOn(nullptr);
      }
    } catch (const std::exception&) {
      raised = std::current_exception();
    }
    return !raised;
  });
  const Anasazi::EPICProgressCallback onStep = [&](const Anasazi::EPICProgress& progress) {
    bool stops = false;
    failTogether(problem, [&] {
      rethrowRaised();
      stops = (everyStep || isDue()) && !goesOn(&progress);
    });
    return !problem.onAnyRank(stops);
  };
  const Teuchos::ParameterList list = toList(parameters);
  Anasazi::EPICReport report;
  {
    const py::gil_scoped_release unlocked;
    report = (problem.*Method)(nev, list, onStep);
    failTogether(problem, rethrowRaised);
  }
  return toDict(report);
}

void copyVectors(const ArrayProblem& problem, const py::buffer& to) {
  problem.copyVectors(columnsOf<double>(to.request(true)));
}

void copyLeftVectors(const ArrayProblem& problem, const py::buffer& to) {
  problem.copyLeftVectors(columnsOf<double>(to.request(true)));
}

void translate(std::exception_ptr thrown) {
  const auto raise = [](PyObject* type, const std::exception& error) {
    PyErr_SetString(driver::meansOutOfMemory(error) ? PyExc_MemoryError : type,
                    driver::causeOf(error).c_str());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const Teuchos::Exceptions::InvalidParameterType& error) {
    raise(PyExc_TypeError, error);
  } catch (const std::logic_error& error) {
    raise(PyExc_ValueError, error);
  } catch (const std::exception& error) {
    raise(PyExc_RuntimeError, error);
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  py::enum_<Role>(module, "Role")
      .value("A", Role::A)
      .value("M", Role::M)
      .value("preconditioner", Role::Preconditioner)
      .value("start", Role::Start)
      .value("constraints", Role::Constraints)
      .value("near_null_space", Role::NearNullSpace)
      .value("coordinates", Role::Coordinates);
  py::class_<ArrayProblem>(module, "Problem")
      .def(py::init<std::size_t, std::optional<int>>())
      .def("set_matrix", setMatrix)
      .def("set_function", setFunction)
      .def("set_columns", setColumns)
      .def("set_tall_function", setTallFunction)
      .def("solve", solve<&ArrayProblem::solve>)
      .def("find_singular_values", solve<&ArrayProblem::findSingularValues>)
      .def("copy_left_vectors", copyLeftVectors)
      .def("copy_vectors", copyVectors);
}

}  // namespace epic::python
