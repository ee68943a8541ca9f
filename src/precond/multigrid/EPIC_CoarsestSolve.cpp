#include "EPIC_CoarsestSolve.hpp"

#include <Teuchos_DefaultSerialComm.hpp>

#include <array>
#include <memory>
#include <optional>

#include "precond/factor/EPIC_DirectSolver.hpp"
#include "precond/matrix/EPIC_Assembly.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

using OperatorPointer = Teuchos::RCP<const tpetra::Operator<double>>;

/// A smaller pivot is a zero. The diagonal is then raised by each of the shares in turn.
constexpr double leastPivot = 1e-12;
constexpr std::array raises{0.0, 1e-8, 1e-6, 1e-4};

bool alwaysFits(const FactorSize& /*size*/) {
  return true;
}

/// For a matrix whose rows are all on this rank.
MatrixPointer<double> withoutOtherRanks(const tpetra::CrsMatrix<double>& matrix) {
  std::vector<long long> columns = globalNumbers(*matrix.getColMap());
  for (long long& column : columns)
    column = matrix.getRowMap()->getLocalElement(static_cast<tpetra::Global>(column));
  RowAssembler copy(std::move(columns));
  const HostRows<double> rows(matrix);
  for (int i = 0; i < rows.rows(); ++i) {
    for (std::size_t k = rows.start[i]; k < rows.start[i + 1]; ++k) copy.add(rows.column[k], rows.value[k]);
    copy.endRow();
  }
  const MapPointer map = consecutiveMap(rows.rows(), rows.rows(), Teuchos::rcp(new Teuchos::SerialComm<int>));
  return copy.finish(map, map);
}

}  // namespace

OperatorPointer directSolve(const MatrixPointer<double>& matrix,
                            const std::function<bool(const FactorSize&)>& fits) {
  const auto pencil = std::make_shared<WorkingPencil<double>>(matrix, Teuchos::null, std::nullopt);
  const auto solver = std::make_shared<DirectSolver<double>>();
  const std::optional<FactorSize> size = solver->analyse(*pencil->stiffness());
  if (!size || !fits(*size)) return Teuchos::null;
  FactorRequest request;
  request.leastPivot = leastPivot;
  for (const double share : raises) {
    const FactorOutcome::Status status = solver->factorRaised(*pencil->stiffness(), request, share).status;
    if (status == FactorOutcome::Status::OutOfMemory) return Teuchos::null;
    if (status != FactorOutcome::Status::Done) continue;
    return asOperator<double>(matrix->getRowMap(), [pencil, solver](const auto& b, auto& x) {
      pencil->solveOnUserRows([&](const auto& in, auto& out) { solver->solve(in, out); }, b, x);
    });
  }
  throw IndefiniteLevel("the coarsest level is indefinite.");
}

OperatorPointer coarsestSolve(const MatrixPointer<double>& matrix) {
  const MapPointer rows = matrix->getRowMap();
  const bool holdsAll = localSize(*rows) == rows->getGlobalNumElements();
  if (rows->getComm()->getSize() == 1 || holdsOnAllRanks(*rows, !holdsAll))
    return directSolve(matrix, alwaysFits);

  OperatorPointer own;
  bool isDefinite = true;
  together("factoring the coarsest level", [&] {
    if (!holdsAll) return;
    const FailureWatch alone(nullptr);
    const PhaseWatch tooShortToStop([](const char* /*phase*/) { return true; });
    try {
      own = directSolve(withoutOtherRanks(*matrix), alwaysFits);
    } catch (const IndefiniteLevel&) {
      isDefinite = false;
    }
  });
  if (!holdsOnAllRanks(*rows, isDefinite)) throw IndefiniteLevel("the coarsest level is indefinite.");
  if (holdsOnAllRanks(*rows, own.is_null())) return Teuchos::null;
  return asOperator<double>(rows, [own](const Vectors& b, Vectors& x) {
    if (!own) return;
    Vectors solution(x, own->getRangeMap());
    own->apply(Vectors(b, own->getDomainMap()), solution);
  });
}

}  // namespace epic::detail::EPIC_NODE
