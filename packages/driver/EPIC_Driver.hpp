// A pencil and a parameter list in, eigenpairs and a report out.
#pragma once

#include "EPIC_Pencil.hpp"
#include "EPIC_SolverList.hpp"

#include <Teuchos_ParameterList.hpp>

#include <memory>

namespace epic::driver {

/// One solver for a sequence of pencils, each of which goes on from the last. Every member is collective. For
/// double, and for complex double where Tpetra has it.
template <class Scalar>
class Sequence {
 public:
  Sequence(const Pencil<Scalar>& first, Teuchos::ParameterList& list);
  Sequence(const Sequence&) = delete;
  Sequence& operator=(const Sequence&) = delete;
  ~Sequence();

  /// A pencil with the same start as the last one, or with none, starts from the last answer.
  Eigenpairs<Scalar> solve(const Pencil<Scalar>& pencil, const Anasazi::EPICProgressCallback& onStep);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A single solve, which keeps nothing.
template <class Scalar>
Eigenpairs<Scalar> solve(const Pencil<Scalar>& pencil, Teuchos::ParameterList& list,
                         const Anasazi::EPICProgressCallback& onStep) {
  list.sublist(preconditionerSublist).set("Reuse", false);
  return Sequence<Scalar>(pencil, list).solve(pencil, onStep);
}

}  // namespace epic::driver
