#include "EPIC_ArrayProblem.hpp"

#include "EPIC_Driver.hpp"
#include "EPIC_GuestComm.hpp"
#include "EPIC_SingularValues.hpp"
#include "EPIC_SolverList.hpp"
#include "EPIC_TpetraArrays.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <stdexcept>

namespace epic::driver {
namespace {

template <class Index>
bool isWellFormed(const CompressedRows& rows, const Index* columns) {
  const std::int64_t* const end = rows.starts + rows.rows;
  return rows.starts[0] == 0 && *end == static_cast<std::int64_t>(rows.entries) &&
         std::is_sorted(rows.starts, end + 1) &&
         std::all_of(columns, columns + rows.entries,
                     [&rows](Index column) { return column >= 0 && column < rows.width; });
}

}  // namespace

struct ArrayProblem::State {
  MapPointer map;
  Pencil<double> pencil;
  /// The parts of the problem that the library takes through its list.
  Teuchos::ParameterList objects;
  std::optional<Sequence<double>> sequence;
  Teuchos::RCP<const Vectors> vectors;
  Teuchos::RCP<const Vectors> leftVectors;

  Teuchos::RCP<const Tpetra::Operator<double>>& operatorFor(Role role) {
    switch (role) {
      case Role::A:
        return pencil.a;
      case Role::M:
        return pencil.m;
      case Role::Preconditioner:
        return pencil.preconditioner;
      default:
        throw std::invalid_argument("only A, M and the preconditioner are operators");
    }
  }
};

ArrayProblem::ArrayProblem(std::size_t localRows, std::optional<int> communicator)
    : state_(std::make_unique<State>()) {
  state_->map = Teuchos::rcp(new Tpetra::Map<>(sumOverRanks, localRows, 0, guestComm(communicator)));
}

ArrayProblem::~ArrayProblem() = default;

void ArrayProblem::setMatrix(Role role, const CompressedRows& rows) {
  const MapPointer& map = state_->map;
  const bool isSound = (rows.rows == localRows() || role == Role::A) &&
                       std::visit([&](auto columns) { return isWellFormed(rows, columns); }, rows.columns);
  if (onAnyRank(!isSound)) {
    throw std::invalid_argument("a sparse matrix has row starts or column numbers outside its shape");
  }
  const MapPointer domain =
      role == Role::Constraints ? MapPointer(new Tpetra::Map<>(rows.width, 0, map->getComm())) : map;
  const MapPointer range = onAnyRank(rows.rows != localRows())
                               ? MapPointer(new Tpetra::Map<>(sumOverRanks, rows.rows, 0, map->getComm()))
                               : map;
  const Teuchos::RCP<const Matrix> matrix =
      std::visit([&](auto columns) { return makeMatrix(rows, columns, range, domain); }, rows.columns);
  if (role == Role::Constraints) {
    state_->objects.set("Sparse Constraints", matrix);
  } else {
    state_->operatorFor(role) = matrix;
  }
}

void ArrayProblem::setFunction(Role role, const BlockFunction& function) {
  state_->operatorFor(role) =
      Teuchos::rcp(new FunctionOperator(state_->map, state_->map, function, function));
}

void ArrayProblem::setTallFunction(std::size_t rows, BlockFunction function, BlockFunction transposed) {
  const MapPointer range(new Tpetra::Map<>(sumOverRanks, rows, 0, state_->map->getComm()));
  state_->pencil.a =
      Teuchos::rcp(new FunctionOperator(state_->map, range, std::move(function), std::move(transposed)));
}

void ArrayProblem::setColumns(Role role, ColumnSpan<const double> columns) {
  MapPointer map = state_->map;
  if (role == Role::Coordinates) {
    map = Teuchos::rcp(new Tpetra::Map<>(sumOverRanks, columns.rows, 0, map->getComm()));
  } else if (onAnyRank(columns.rows != localRows())) {
    throw std::invalid_argument("vectors must have a row for each of A's");
  }
  const auto vectors = Teuchos::rcp(new Vectors(map, columns.columns, false));
  copyColumns(columns, *vectors);
  switch (role) {
    case Role::Start:
      state_->pencil.start = vectors;
      break;
    case Role::Constraints:
      state_->pencil.constraints = vectors;
      break;
    case Role::NearNullSpace:
      state_->objects.sublist(preconditionerSublist).set("Near Null Space", vectors);
      break;
    case Role::Coordinates:
      state_->objects.sublist(preconditionerSublist).set("Coordinates", vectors);
      break;
    default:
      throw std::invalid_argument("A, M and the preconditioner are not vectors");
  }
}

Teuchos::ParameterList ArrayProblem::listWith(Teuchos::ParameterList parameters) const {
  if (const std::vector<std::string> unknown = conform(parameters, "docs/parameters.md"); !unknown.empty()) {
    throw std::invalid_argument(unknown.front());
  }
  Teuchos::ParameterList list = defaultParameters();
  list.sublist(preconditionerSublist).set("Reuse", false);
  if (dynamic_cast<const FunctionOperator*>(state_->pencil.a.get()) != nullptr) {
    // There are no entries to build T from, which is no news to whoever gave a function.
    list.sublist(preconditionerSublist).set("Type", "None");
  }
  overlay(list, parameters);
  list.setParameters(state_->objects);
  directLibraryOutput(list, state_->map->getComm()->getRank());
  return list;
}

Anasazi::EPICReport ArrayProblem::solve(int nev, const Teuchos::ParameterList& parameters,
                                        const Anasazi::EPICProgressCallback& onStep) {
  state_->pencil.nev = nev;
  state_->vectors = Teuchos::null;
  if (!state_->sequence) {
    Teuchos::ParameterList list = listWith(parameters);
    state_->sequence.emplace(state_->pencil, list);
  }
  Eigenpairs<double> pairs = state_->sequence->solve(state_->pencil, onStep);
  state_->vectors = pairs.vectors;
  return std::move(pairs.report);
}

Anasazi::EPICReport ArrayProblem::findSingularValues(int count, const Teuchos::ParameterList& parameters,
                                                     const Anasazi::EPICProgressCallback& onStep) {
  state_->pencil.nev = count;
  SingularTriplets triplets = findSingularTriplets(state_->pencil, listWith(parameters), onStep);
  state_->vectors = triplets.right;
  state_->leftVectors = triplets.left;
  return std::move(triplets.report);
}

void ArrayProblem::copyLeftVectors(ColumnSpan<double> to) const {
  if (!state_->leftVectors.is_null()) {
    copyColumns(*state_->leftVectors, to);
  }
}

void ArrayProblem::copyVectors(ColumnSpan<double> to) const {
  if (!state_->vectors.is_null()) {
    copyColumns(*state_->vectors, to);
  }
}

std::size_t ArrayProblem::localRows() const {
  return detail::localSize(*state_->map);
}

bool ArrayProblem::onAnyRank(bool condition) const {
  int any = 0;
  Teuchos::reduceAll(*state_->map->getComm(), Teuchos::REDUCE_MAX, static_cast<int>(condition),
                     Teuchos::outArg(any));
  return any != 0;
}

}  // namespace epic::driver
