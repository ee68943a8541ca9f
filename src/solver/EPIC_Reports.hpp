// From the reports of solves to the report on the user's own question.
#pragma once

#include <Teuchos_Comm.hpp>

#include <vector>

#include "AnasaziEPICTypes.hpp"

namespace epic::detail {

/// Keeps these pairs, in this order.
void keepPairs(Anasazi::EPICReport& report, const std::vector<int>& pairs);

std::vector<int> ascendingOrder(const std::vector<double>& values);

/// 0 if there is no pair.
double largestResidual(const Anasazi::EPICReport& report);

/// Adds a later solve's pairs and its work. How that one ended is how the whole has.
void append(Anasazi::EPICReport& whole, const Anasazi::EPICReport& part);

/// The same, but the later pairs take the place of the earlier ones.
void supersede(Anasazi::EPICReport& whole, const Anasazi::EPICReport& later);

/// Collective. Gives all ranks the report of one.
void broadcastReport(const Teuchos::Comm<int>& comm, int root, Anasazi::EPICReport& report);

/// For solves that ran side by side: scales their times so that they add up to the wall time.
void shareSeconds(std::vector<Anasazi::EPICReport>& reports, double seconds);

/// A step of a later solve, counted on from the end of the whole so far.
Anasazi::EPICProgress continued(const Anasazi::EPICReport& whole, Anasazi::EPICProgress step);

/// From the μ of M x = μ A x to λ = sign / μ. Load factors take the negative sign.
void toReciprocals(std::vector<double>& values, int sign);
void toReciprocals(Anasazi::EPICReport& report, int sign);

/// In buckling, A has been taken for M.
void explainFailureOfBuckling(Anasazi::EPICReport& report);

}  // namespace epic::detail
