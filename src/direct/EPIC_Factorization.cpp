#include "EPIC_Factorization.hpp"

#include <algorithm>
#include <new>
#include <stdexcept>
#include <utility>

#include "EPIC_BackEnd.hpp"
#include "EPIC_Memory.hpp"
#include "EPIC_Mumps.hpp"
#include "EPIC_RealFactorization.hpp"
#include "EPIC_RealForm.hpp"
#include "support/EPIC_FailureWatch.hpp"

namespace epic::detail {

template <class Scalar>
class Factorization<Scalar>::Implementation {
 public:
  RowNumbering numbering;
  /// Made by the first analysis, which shows how many rows each rank has.
  std::optional<RealFactorization> real;
  /// A block in single precision, while it is solved in double.
  std::vector<double> widened;
};

template <class Scalar>
Factorization<Scalar>::Factorization(RowNumbering numbering)
    : implementation_(std::make_unique<Implementation>()) {
  implementation_->numbering = std::move(numbering);
}

template <class Scalar>
Factorization<Scalar>::~Factorization() = default;

template <class Scalar>
bool Factorization<Scalar>::canCount() {
  return canRunMumps();
}

template <class Scalar>
std::optional<FactorSize> Factorization<Scalar>::analyse(const CsrPattern& pattern) {
  std::optional<RealFactorization>& real = implementation_->real;
  if (real && real->size()) return real->size();
  const std::exception_ptr failure = attempt("ordering the rows", [&] {
    if (!real) real.emplace(implementation_->numbering, pattern.rows(), RealForm<Scalar>::parts);
    RealForm<Scalar> form;
    real->ranks().together([&] { form.setPattern(pattern); });
    real->analyse(form.pattern());
  });
  try {
    if (failure) std::rethrow_exception(failure);
    return real->size();
  } catch (const std::bad_alloc&) {
    return {};
  }
}

template <class Scalar>
double Factorization<Scalar>::memory(const FactorSize& size, const FactorRequest& request, double rows,
                                     double entries, int ranks) {
  constexpr double parts = RealForm<Scalar>::parts;
  const double realEntries = parts * parts * entries;
  const double copied =
      std::is_same_v<Scalar, double> ? 0 : (sizeof(double) + sizeof(int)) * realEntries / ranks;
  return (peakBytes(size, request, parts * rows, realEntries, ranks) + copied) / bytesPerMiB;
}

template <class Scalar>
FactorOutcome Factorization<Scalar>::factor(const CsrRows<Scalar>& rows, const FactorRequest& request) {
  using Status = FactorOutcome::Status;
  if (request.purpose != FactorRequest::Purpose::Count) release();
  if (!analyse(rows)) return {Status::OutOfMemory, "its ordering does not fit in memory.", {}, false};
  RealFactorization& real = *implementation_->real;
  FactorOutcome outcome;
  const std::exception_ptr failure = attempt("a factorisation", [&] {
    RealForm<Scalar> form;
    real.ranks().together([&] { form.setRows(rows, request.addedDiagonal); });
    FactorRequest realRequest = request;
    realRequest.addedDiagonal = form.addedDiagonal();
    outcome = real.factor(form.pattern(), form.values(), realRequest);
    if (outcome.negativePivots) *outcome.negativePivots /= real.size()->parts;
  });
  try {
    if (failure) std::rethrow_exception(failure);
    return outcome;
  } catch (const std::bad_alloc&) {
    return {Status::OutOfMemory, "its factor does not fit in memory.", {}, false};
  } catch (const std::runtime_error& error) {
    return {Status::Unsupported, error.what(), {}, false};
  }
}

template <class Scalar>
void Factorization<Scalar>::solve(int columns, const Scalar* b, std::size_t strideOfB, Scalar* x,
                                  std::size_t strideOfX) {
  if (!implementation_->real)
    throw std::logic_error("EPIC: a solve was asked of a matrix that has no factor.");
  RealFactorization& real = *implementation_->real;
  constexpr int parts = RealForm<Scalar>::parts;
  const auto* in = reinterpret_cast<const Real<Scalar>*>(b);
  auto* out = reinterpret_cast<Real<Scalar>*>(x);
  if constexpr (std::is_same_v<Real<Scalar>, double>) {
    real.solve(columns, in, parts * strideOfB, out, parts * strideOfX);
  } else {
    const std::size_t rows = real.ranks().ownRows();
    std::vector<double>& block = implementation_->widened;
    real.ranks().together([&] { block.resize(rows * columns); });
    for (int j = 0; j < columns; ++j) std::copy_n(in + j * strideOfB * parts, rows, block.data() + j * rows);
    real.solve(columns, block.data(), rows, block.data(), rows);
    for (int j = 0; j < columns; ++j) std::copy_n(block.data() + j * rows, rows, out + j * strideOfX * parts);
  }
}

template <class Scalar>
void Factorization<Scalar>::release() {
  if (implementation_->real) implementation_->real->release();
}

EPIC_INSTANTIATE_CLASS(Factorization);

}  // namespace epic::detail
