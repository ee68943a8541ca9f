// EPIC, and the peers that use MueLu: Anasazi's LOBPCG and Block Davidson, and PRIMME.
#include "EPIC_Primme.hpp"

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockDavidsonSolMgr.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Teuchos_DefaultMpiComm.hpp>

#include <algorithm>
#include <memory>

namespace epic::bench {
namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Teuchos::rcp;
using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using MultiVector = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Problem = Anasazi::BasicEigenproblem<double, MultiVector, Operator>;
using Manager = Anasazi::SolverManager<double, MultiVector, Operator>;
using EpicManager = Anasazi::EPICSolMgr<double, MultiVector, Operator>;

ParameterList toParameters(const Json& json) {
  ParameterList list;
  for (const auto& [key, value] : json.items()) {
    if (value.is_object()) {
      list.set(key, toParameters(value));
    } else if (value.is_boolean()) {
      list.set(key, value.get<bool>());
    } else if (value.is_number_integer()) {
      list.set(key, value.get<int>());
    } else if (value.is_number()) {
      list.set(key, value.get<double>());
    } else {
      list.set(key, value.get<std::string>());
    }
  }
  return list;
}

/// The rows, or the nodes, as the ranks share them. An empty name loads as null.
class Layout {
 public:
  Layout(int nodes, int perNode)
      : height_(nodes * perNode),
        share_(shareOf(nodes, perNode)),
        map_(rcp(new Map(height_, static_cast<std::size_t>(share_.count), 0,
                         rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD))))) {}

  RCP<Matrix> loadMatrix(const std::string& stem) const {
    if (stem.empty()) return Teuchos::null;
    const SparseRows rows = readRows(stem, share_);
    const std::vector<Map::global_ordinal_type> columns(rows.columns.begin(), rows.columns.end());
    std::vector<std::size_t> lengths(share_.count);
    for (int i = 0; i < share_.count; ++i) lengths[i] = rows.offsets[i + 1] - rows.offsets[i];
    auto matrix = rcp(new Matrix(map_, Teuchos::ArrayView<const std::size_t>(lengths)));
    for (int i = 0; i < share_.count; ++i) {
      const int first = rows.offsets[i];
      matrix->insertGlobalValues(share_.first + i, static_cast<int>(lengths[i]), rows.values.data() + first,
                                 columns.data() + first);
    }
    matrix->fillComplete();
    return matrix;
  }

  RCP<MultiVector> loadColumns(const std::string& path) const {
    if (path.empty()) return Teuchos::null;
    const auto columns = readColumns(path, height_, share_);
    auto vectors = rcp(new MultiVector(map_, columns.size()));
    for (std::size_t j = 0; j < columns.size(); ++j) {
      std::copy(columns[j].begin(), columns[j].end(), vectors->getDataNonConst(j).begin());
    }
    return vectors;
  }

 private:
  int height_;
  Share share_;
  RCP<const Map> map_;
};

/// MueLu as a user would set it up, counting its columns. It is often faster one column at a time.
class MueLuCycle : public Operator {
 public:
  MueLuCycle(const RCP<Operator>& a, const Request& request, const RCP<MultiVector>& rigidModes) {
    ParameterList list = toParameters(request.amg);
    byColumn_ = list.get("one column at a time", false);
    list.remove("one column at a time");
    list.set("verbosity", "none").set("number of equations", request.unknownsPerNode);
    if (!rigidModes.is_null()) list.sublist("user data").set("Nullspace", rigidModes);
    cycle_ = MueLu::CreateTpetraPreconditioner(a, list);
  }

  RCP<const Map> getDomainMap() const override { return cycle_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return cycle_->getRangeMap(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    applications += static_cast<long long>(x.getNumVectors());
    if (!byColumn_) return cycle_->apply(x, y);
    for (std::size_t j = 0; j < x.getNumVectors(); ++j)
      cycle_->apply(*x.getVector(j), *y.getVectorNonConst(j));
  }

  mutable long long applications = 0;

 private:
  RCP<const Operator> cycle_;
  bool byColumn_;
};

ColumnOperator onRawColumns(const RCP<const Operator>& op, int rows) {
  if (op.is_null()) return {};
  return [op, rows](double* x, double* y) {
    using View = MultiVector::dual_view_type::t_dev;
    MultiVector result(op->getRangeMap(), View(y, rows, 1));
    op->apply(MultiVector(op->getDomainMap(), View(x, rows, 1)), result);
  };
}

class TrilinosRun {
 public:
  explicit TrilinosRun(const Request& request) : request_(request), meter_(request) {
    const int nodes = request.rows / request.unknownsPerNode;
    const Layout rows(nodes, request.unknownsPerNode);
    a_ = rows.loadMatrix(request.a);
    m_ = rows.loadMatrix(request.m);
    nearbyA_ = rows.loadMatrix(request.nearbyA);
    if (request.amg.is_null()) {
      coordinates_ = Layout(nodes, 1).loadColumns(request.coordinates);
    } else {
      rigidModes_ = rows.loadColumns(request.rigidModes);
    }
  }

  void run() {
    meter_.start();
    if (!request_.amg.is_null()) cycle_ = rcp(new MueLuCycle(a_, request_, rigidModes_));
    meter_.markSetUp();
    if (request_.solver == "primme") {
      const int n = request_.rows;
      return finishWithPrimme(request_, {onRawColumns(a_, n), onRawColumns(m_, n), onRawColumns(cycle_, n)},
                              meter_);
    }
    ParameterList list = parameters();
    const RCP<Problem> problem = makeProblem(list);
    const std::unique_ptr<Manager> manager = makeManager(problem, list);
    manager->solve();
    meter_.stop();
    if (!nearbyA_.is_null()) solveNearby(*problem, *manager);
    save(*manager);
  }

 private:
  ParameterList parameters() const {
    ParameterList list = toParameters(request_.method);
    list.set("Which", "SR").set("Convergence Tolerance", request_.tolerance);
    list.set("Locking Tolerance", request_.tolerance);
    if (!coordinates_.is_null()) list.sublist("Automatic Preconditioner").set("Coordinates", coordinates_);
    return list;
  }

  /// A start of zeros asks EPIC for its own random one.
  RCP<Problem> makeProblem(ParameterList& list) const {
    const bool isEpic = request_.solver == "epic";
    const auto start = rcp(new MultiVector(a_->getDomainMap(), isEpic ? 1 : list.get<int>("Block Size")));
    if (!isEpic) start->randomize();
    auto problem = rcp(new Problem(a_, m_, start));
    problem->setPrec(cycle_);
    problem->setHermitian(true);
    problem->setNEV(request_.pairs);
    problem->setProblem();
    return problem;
  }

  std::unique_ptr<Manager> makeManager(const RCP<Problem>& problem, ParameterList& list) const {
    if (request_.solver == "epic") return std::make_unique<EpicManager>(problem, list);
    if (request_.solver == "lobpcg") {
      return std::make_unique<Anasazi::LOBPCGSolMgr<double, MultiVector, Operator>>(problem, list);
    }
    return std::make_unique<Anasazi::BlockDavidsonSolMgr<double, MultiVector, Operator>>(problem, list);
  }

  /// The figures are then those of this second solve, which has the first one's vectors and T.
  void solveNearby(Problem& problem, Manager& manager) {
    meter_.figures["first_seconds"] = meter_.figures.at("seconds");
    if (!cycle_.is_null()) cycle_->applications = 0;
    problem.setInitVec(problem.getSolution().Evecs);
    problem.setOperator(nearbyA_);
    problem.setA(nearbyA_);
    problem.setProblem();
    meter_.start();
    meter_.markSetUp();
    manager.solve();
    meter_.stop();
  }

  void save(const Manager& manager) {
    long long applications = cycle_.is_null() ? 0 : cycle_->applications;
    if (const auto* epic = dynamic_cast<const EpicManager*>(&manager)) {
      const Anasazi::EPICReport& report = epic->getReport();
      applications = report.preconditionerApplications;
      meter_.figures["setup_seconds"] = meter_.figures["setup_seconds"].get<double>() + report.setupSeconds;
      meter_.figures["preconditioner"] = report.preconditioner;
      meter_.figures["preconditioner_seconds"] = report.preconditionerSeconds;
      meter_.figures["operator_seconds"] = report.operatorSeconds;
    }
    const auto& solution = manager.getProblem().getSolution();
    std::vector<double> values(std::min(solution.numVecs, request_.pairs));
    for (std::size_t j = 0; j < values.size(); ++j) values[j] = solution.Evals[j].realpart;
    Teuchos::ArrayRCP<const double> column;
    const auto fetch = [&](int j) { return (column = solution.Evecs->getData(j)).get(); };
    const auto rows = static_cast<int>(manager.getProblem().getInitVec()->getLocalLength());
    meter_.save(values, rows, fetch, applications);
  }

  const Request& request_;
  Meter meter_;
  RCP<Matrix> a_;
  RCP<Matrix> m_;
  RCP<Matrix> nearbyA_;
  RCP<MultiVector> coordinates_;
  RCP<MultiVector> rigidModes_;
  RCP<MueLuCycle> cycle_;
};

}  // namespace
}  // namespace epic::bench

int main(int argc, char** argv) {
  return epic::bench::runProgram(argc, argv, [&](const epic::bench::Request& request) {
    int kokkosArguments = 1;
    const Kokkos::ScopeGuard kokkos(kokkosArguments, argv);
    epic::bench::TrilinosRun(request).run();
  });
}
