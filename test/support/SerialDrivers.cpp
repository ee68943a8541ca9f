#include <AnasaziEPICSolMgr.hpp>

#include <complex>

#include "AbstractBackend.hpp"
#include "SerialBackend.hpp"

namespace epic::test {

std::vector<Driver> drivers() {
  using Anasazi::EPICSolMgr;
  std::vector<Driver> all = serialLobpcgDrivers();
  all.push_back(makeDriver<EPICSolMgr, SerialBackend<double>>("Double"));
  all.push_back(makeDriver<EPICSolMgr, SerialBackend<float>>("Float"));
  all.push_back(makeDriver<EPICSolMgr, SerialBackend<std::complex<double>>>("ComplexDouble"));
  all.push_back(makeDriver<EPICSolMgr, SerialBackend<std::complex<float>>>("ComplexFloat"));
  all.push_back(makeDriver<EPICSolMgr, AbstractBackend>("MultiVec"));
  return all;
}

}  // namespace epic::test
