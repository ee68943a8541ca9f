// The share of a solve that more threads cannot shorten. One core runs the tasks of many threads, and times
// them.
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <iostream>
#include <string>

#include "EPIC_Driver.hpp"
#include "EPIC_TpetraFiles.hpp"
#include "support/EPIC_Threads.hpp"

int main(int argc, char** argv) try {
  using namespace epic;
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 4 && argc != 5) throw std::invalid_argument("the arguments are THREADS PAIRS A [M]");
  const int threads = std::stoi(argv[1]);
  io::MatrixOptions how;
  if (argc == 5) how.secondPath = argv[4];
  const auto read = io::readMatrix<double>(argv[3], Tpetra::getDefaultComm(), how);
  Teuchos::ParameterList list = driver::defaultParameters().set("Threads", threads);

  const detail::TaskClock clock;
  const auto goesOn = [](const Anasazi::EPICProgress& /*step*/) { return true; };
  const auto report =
      driver::solve<double>({read.matrix, read.second, {}, {}, {}, std::stoi(argv[2])}, list, goesOn).report;
  const double seconds = report.setupSeconds + report.solveSeconds;
  const double parallel = seconds - clock.work + clock.span;
  // Amdahl's law, solved for the serial share.
  const double share = (threads * parallel / seconds - 1) / (threads - 1);
  std::cout << report.preconditioner << ' ' << share << ' ' << seconds / parallel << '\n';
  return report.stopReason == Anasazi::EPICStopReason::Converged ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
