#include "OptionalDrivers.hpp"

#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>

#include "../main/World.hpp"
#ifdef HAVE_ANASAZI_EPETRA
#include "EpetraBackend.hpp"
#endif
#ifdef HAVE_ANASAZI_THYRA
#include "ThyraBackend.hpp"
#endif

namespace epic::test {

std::vector<Driver> optionalDrivers() {
  std::vector<Driver> all;
#ifdef HAVE_ANASAZI_EPETRA
  all.push_back(makeDriver<Anasazi::LOBPCGSolMgr, EpetraBackend>("Epetra"));
  all.push_back(makeDriver<Anasazi::EPICSolMgr, EpetraBackend>("Epetra"));
#endif
#ifdef HAVE_ANASAZI_THYRA
  if (worldSize() == 1) {
    all.push_back(makeDriver<Anasazi::LOBPCGSolMgr, ThyraBackend>("Thyra"));
    all.push_back(makeDriver<Anasazi::EPICSolMgr, ThyraBackend>("Thyra"));
  }
#endif
  return all;
}

}  // namespace epic::test
