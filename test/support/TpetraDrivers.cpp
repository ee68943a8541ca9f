#include <AnasaziLOBPCGSolMgr.hpp>

#include "OptionalDrivers.hpp"
#include "TpetraBackend.hpp"

namespace epic::test {
namespace {

Driver withoutAutomaticPreconditioner(Driver driver) {
  driver.vectors += "WithoutAutomaticT";
  driver.automaticPreconditioner = false;
  driver.open = [open = driver.open](Task task) {
    task.list.sublist("Automatic Preconditioner").set("Type", "None");
    return open(task);
  };
  return driver;
}

/// Those of the scalars beside double that this Tpetra has.
template <class Node>
void addOtherScalars([[maybe_unused]] const std::string& node, [[maybe_unused]] std::vector<Driver>& all) {
#ifdef HAVE_TPETRA_INST_FLOAT
  all.push_back(automaticDriver<float, Node>("TpetraFloat" + node));
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  all.push_back(automaticDriver<std::complex<double>, Node>("TpetraComplex" + node));
#endif
}

}  // namespace

std::vector<Driver> drivers() {
  using Node = detail::tpetra::Node;
  Driver lobpcg = makeDriver<Anasazi::LOBPCGSolMgr, TpetraBackend<double, Node>>("Tpetra");
  lobpcg.tpetra = true;
  const Driver automatic = automaticDriver<double, Node>("Tpetra");

  std::vector<Driver> all = optionalDrivers();
  all.insert(all.end(), {lobpcg, automatic, withoutAutomaticPreconditioner(automatic)});
  addOtherScalars<Node>("", all);
#if defined(HAVE_TPETRA_INST_SERIAL) && (defined(HAVE_TPETRA_INST_OPENMP) || defined(HAVE_TPETRA_INST_CUDA))
  using Serial = detail::tpetra::NodeOn<Kokkos::Serial>;
  all.push_back(automaticDriver<double, Serial>("TpetraSerial"));
  addOtherScalars<Serial>("Serial", all);
#endif
  return all;
}

}  // namespace epic::test
