// A real problem given as plain arrays and functions, for a front that has no Tpetra objects.
#pragma once

#include "AnasaziEPICTypes.hpp"

#include <Teuchos_ParameterList.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <variant>

namespace epic::driver {

/// This rank's rows of some vectors, one column after another.
template <class Number>
struct ColumnSpan {
  Number* values = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
};

/// This rank's rows, with global column numbers that ascend within each row.
struct CompressedRows {
  const std::int64_t* starts = nullptr;
  std::variant<const std::int32_t*, const std::int64_t*> columns;
  const double* values = nullptr;
  std::size_t rows = 0;
  std::size_t entries = 0;
  std::int64_t width = 0;
};

/// Fills the second with the products of the first with an operator.
using BlockFunction = std::function<void(ColumnSpan<const double>, ColumnSpan<double>)>;

enum class Role { A, M, Preconditioner, Start, Constraints, NearNullSpace, Coordinates };

/// Every member is collective. Arrays are copied, and need not outlive the call that gives them.
class ArrayProblem {
 public:
  /// The ranks hold consecutive rows, in their order. The communicator is as for guestComm().
  ArrayProblem(std::size_t localRows, std::optional<int> communicator);
  ~ArrayProblem();
  ArrayProblem(const ArrayProblem&) = delete;
  ArrayProblem& operator=(const ArrayProblem&) = delete;

  /// For singular values, A may have more rows than the problem, whose own are then A's columns.
  void setMatrix(Role role, const CompressedRows& rows);
  void setFunction(Role role, const BlockFunction& function);
  void setTallFunction(std::size_t rows, BlockFunction function, BlockFunction transposed);
  void setColumns(Role role, ColumnSpan<const double> columns);

  /// `parameters` go over the driver's defaults. An unknown key throws. With "Reuse" among them, the later
  /// solves go on from this one, with its parameters and for whatever A and M have become.
  Anasazi::EPICReport solve(int nev, const Teuchos::ParameterList& parameters,
                            const Anasazi::EPICProgressCallback& onStep);

  Anasazi::EPICReport findSingularValues(int count, const Teuchos::ParameterList& parameters,
                                         const Anasazi::EPICProgressCallback& onStep);
  void copyLeftVectors(ColumnSpan<double> to) const;

  /// The vectors of the last report's values.
  void copyVectors(ColumnSpan<double> to) const;

  bool onAnyRank(bool condition) const;

 private:
  std::size_t localRows() const;
  Teuchos::ParameterList listWith(Teuchos::ParameterList parameters) const;

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace epic::driver
