// The lowest energies of the harmonic oscillator H = −½ d²/dx² + ½ x², which are ½, 1½, 2½, ...
// H is never stored, so there is no automatic preconditioner. setPrec() would take one of the same kind.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_Import.hpp>

#include <cstdio>
#include <vector>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Map = Tpetra::Map<>;
using Index = Map::global_ordinal_type;
using Teuchos::RCP;
using Teuchos::rcp;

namespace {

/// By central differences on an interval so wide that the states have died out at its ends.
class Hamiltonian : public OP {
 public:
  static constexpr Index points = 600;
  static constexpr double spacing = 0.02;

  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }

  /// y ← α H x + β y
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double alpha, double beta) const override {
    MV padded(halo_.getTargetMap(), x.getNumVectors());
    padded.doImport(x, halo_, Tpetra::INSERT);
    for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
      const auto psi = padded.getData(j);
      const auto at = [&](Index point) {
        return point < 0 || point == points ? 0 : psi[point - padded.getMap()->getMinGlobalIndex()];
      };
      const auto result = y.getDataNonConst(j);
      for (int i = 0; i < result.size(); ++i) {
        const Index point = map_->getGlobalElement(i);
        const double position = spacing * (static_cast<double>(point) - points / 2.0);
        const double curvature = (at(point - 1) - 2 * at(point) + at(point + 1)) / (spacing * spacing);
        const double product = (position * position * at(point) - curvature) / 2;
        result[i] = alpha * product + (beta == 0 ? 0 : beta * result[i]);
      }
    }
  }

 private:
  /// This rank's points and one more on either side.
  static RCP<const Map> withHalo(const Map& map) {
    std::vector<Index> indices;
    for (Index i = map.getMinGlobalIndex() - 1; i <= map.getMaxGlobalIndex() + 1; ++i) {
      if (i >= 0 && i < points) indices.push_back(i);
    }
    return rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), indices, 0, map.getComm()));
  }

  RCP<const Map> map_ = rcp(new Map(points, 0, Tpetra::getDefaultComm()));
  Tpetra::Import<> halo_{map_, withHalo(*map_)};
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const RCP<const OP> h = rcp(new Hamiltonian);
  const auto problem =
      rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(h, rcp(new MV(h->getDomainMap(), 1))));
  problem->setHermitian(true);
  problem->setNEV(3);
  problem->setProblem();

  Teuchos::ParameterList list;
  list.set("Convergence Tolerance", 1e-6);
  list.set("Maximum Iterations", 2000);
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);
  const bool converged = solver.solve() == Anasazi::Converged;

  if (Tpetra::getDefaultComm()->getRank() == 0) {
    const Anasazi::EPICReport& report = solver.getReport();
    std::printf("%s H was applied to %lld vectors.\n", report.message.c_str(), report.operatorApplications);
    for (const auto& energy : problem->getSolution().Evals) std::printf("%.3f\n", energy.realpart);
  }
  return converged ? 0 : 1;
}
