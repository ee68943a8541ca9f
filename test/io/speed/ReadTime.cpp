// Prints the processor seconds from a file's name to a finished Tpetra matrix.
#include <Tpetra_Core.hpp>
#include <ctime>
#include <iostream>

#include "EPIC_TpetraFiles.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  for (int file = 1; file < argc; ++file) {
    const std::clock_t start = std::clock();
    const auto result = epic::io::readMatrix<double>(argv[file], Tpetra::getDefaultComm());
    std::cout << static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC << '\n';
  }
}
