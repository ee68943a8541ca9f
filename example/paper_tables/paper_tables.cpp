// The comparison of Shao, Chen and Bai (arXiv 2401.11786, section 6.2) on your own Matrix Market files:
//   paper_tables A.mtx K.mtx,M.mtx ...
// Algorithm 1 with μ = L = 6 and LOBPCG each seek the smallest pair, from the same Gaussian start and with
// the same MueLu cycle, until the eigenvalue's relative error is below 1e-8. The times leave out MueLu's
// set-up.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <MatrixMarket_Tpetra.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Tpetra_Core.hpp>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Problem = Anasazi::BasicEigenproblem<double, MV, OP>;
using Teuchos::RCP;
using Teuchos::rcp;

namespace {

constexpr int mostIterations = 1000;

class EigenvalueError : public Anasazi::StatusTest<double, MV, OP> {
 public:
  explicit EigenvalueError(double exact) : exact_(exact) {}

  Anasazi::TestStatus checkStatus(Anasazi::Eigensolver<double, MV, OP>* solver) override {
    const double error = std::abs(solver->getRitzValues().front().realpart - exact_);
    status_ = error <= 1e-8 * std::abs(exact_) ? Anasazi::Passed : Anasazi::Failed;
    return status_;
  }

  Anasazi::TestStatus getStatus() const override { return status_; }
  int howMany() const override { return status_ == Anasazi::Passed ? 1 : 0; }
  std::vector<int> whichVecs() const override { return std::vector<int>(howMany(), 0); }
  void reset() override { status_ = Anasazi::Undefined; }
  void clearStatus() override { reset(); }
  std::ostream& print(std::ostream& out, int /*indent*/) const override {
    return out << "Eigenvalue error\n";
  }

 private:
  double exact_;
  Anasazi::TestStatus status_ = Anasazi::Undefined;
};

struct Result {
  bool converged = false;
  int iterations = 0;
  double seconds = 0;
};

struct Row {
  std::string name;
  std::string size;
  std::string entries;
  double smallest = 0;
  Result lobpcg;
  Result epic;
};

RCP<Matrix> read(const std::filesystem::path& file, const char* separator, Row& row) {
  if (!std::filesystem::is_regular_file(file)) throw std::runtime_error(file.string() + " is not a file.");
  const auto matrix = Tpetra::MatrixMarket::Reader<Matrix>::readSparseFile(file, Tpetra::getDefaultComm());
  row.name += separator + file.stem().string();
  row.entries += separator + std::to_string(matrix->getGlobalNumEntries());
  return matrix;
}

RCP<MV> gaussianVector(const RCP<const Tpetra::Map<>>& map) {
  const auto vector = rcp(new MV(map, 1));
  std::mt19937 engine(map->getComm()->getRank());
  std::normal_distribution<double> normal;
  for (double& entry : vector->getDataNonConst(0)) entry = normal(engine);
  return vector;
}

/// By the default variant with its automatic preconditioner, to a far smaller error than the one sought.
double smallestEigenvalue(const RCP<Problem>& problem) {
  Teuchos::ParameterList list;
  list.set("Convergence Measure", "Scale Free").set("Convergence Tolerance", 1e-9);
  list.set("Accept Rounding Floor", true).set("Maximum Iterations", 0);
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);
  if (solver.solve() != Anasazi::Converged) throw std::runtime_error(solver.getReport().message);
  return problem->getSolution().Evals.front().realpart;
}

template <class Manager>
Result measure(const RCP<Problem>& problem, double smallest) {
  Teuchos::ParameterList list;
  list.set("Variant", "Paper").set("Guard", false).set("Maximum Iterations", mostIterations);
  Manager solver(problem, list);
  solver.setGlobalStatusTest(rcp(new EigenvalueError(smallest)));
  const double start = Teuchos::Time::wallTime();
  const bool converged = solver.solve() == Anasazi::Converged;
  return {converged, solver.getNumIters(), Teuchos::Time::wallTime() - start};
}

Row compare(const std::string& files) {
  Row row;
  const std::size_t comma = files.find(',');
  const RCP<OP> a = read(files.substr(0, comma), "", row);
  row.size = std::to_string(a->getDomainMap()->getGlobalNumElements());
  const auto problem = rcp(new Problem(a, gaussianVector(a->getDomainMap())));
  if (comma != std::string::npos) {
    const RCP<OP> m = read(files.substr(comma + 1), ", ", row);
    if (!m->getDomainMap()->isSameAs(*a->getDomainMap())) throw std::runtime_error("The sizes differ.");
    problem->setM(m);
  }
  problem->setHermitian(true);
  problem->setNEV(1);
  problem->setProblem();
  row.smallest = smallestEigenvalue(problem);

  Teuchos::ParameterList multigrid;
  multigrid.set("verbosity", "none").set("coarse: max size", 200);
  problem->setPrec(MueLu::CreateTpetraPreconditioner(a, multigrid));
  problem->setProblem();
  row.lobpcg = measure<Anasazi::LOBPCGSolMgr<double, MV, OP>>(problem, row.smallest);
  row.epic = measure<Anasazi::EPICSolMgr<double, MV, OP>>(problem, row.smallest);
  return row;
}

void printTables(const std::vector<Row>& rows) {
  std::printf("%-24s %9s %20s %20s\n", "Matrix", "Size", "Entries", "Smallest eigenvalue");
  for (const Row& row : rows) {
    std::printf("%-24s %9s %20s %20.9e\n", row.name.c_str(), row.size.c_str(), row.entries.c_str(),
                row.smallest);
  }
  std::printf("\n%-24s %9s %9s %9s %9s\n", "Matrix", "LOBPCG", "seconds", "EPIC", "seconds");
  for (const Row& row : rows) {
    std::printf("%-24s", row.name.c_str());
    for (const Result& result : {row.lobpcg, row.epic}) {
      if (result.converged) {
        std::printf(" %9d %9.4f", result.iterations, result.seconds);
      } else {
        std::printf(" %19s", "not converged");
      }
    }
    std::printf("\n");
  }
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const bool prints = Tpetra::getDefaultComm()->getRank() == 0;
  if (argc < 2) {
    if (prints) std::fprintf(stderr, "Usage: paper_tables A.mtx[,M.mtx] ...\n");
    return 2;
  }
  std::vector<Row> rows;
  int status = 0;
  for (const std::string& files : std::vector<std::string>(argv + 1, argv + argc)) {
    try {
      rows.push_back(compare(files));
    } catch (const std::exception& error) {
      if (prints) std::fprintf(stderr, "%s: %s\n", files.c_str(), error.what());
      status = 2;
    }
  }
  if (prints) printTables(rows);
  return status;
}
