#include <AnasaziLOBPCGSolMgr.hpp>

#include "AbstractBackend.hpp"
#include "SerialBackend.hpp"

namespace epic::test {

std::vector<Driver> serialLobpcgDrivers() {
  using Anasazi::LOBPCGSolMgr;
  std::vector<Driver> all{makeDriver<LOBPCGSolMgr, SerialBackend<double>>("Double"),
                          makeDriver<LOBPCGSolMgr, SerialBackend<float>>("Float"),
                          makeDriver<LOBPCGSolMgr, AbstractBackend>("MultiVec")};
#ifdef HAVE_TEUCHOS_COMPLEX  // LOBPCG needs Teuchos' complex LAPACK, and EPIC does not.
  all.push_back(makeDriver<LOBPCGSolMgr, SerialBackend<std::complex<double>>>("ComplexDouble"));
#endif
  return all;
}

}  // namespace epic::test
