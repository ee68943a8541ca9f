// From the reports of solves to the report on the user's own question.
#pragma once

#include <vector>

#include "AnasaziEPICTypes.hpp"

namespace epic::detail {

/// Keeps these pairs, in this order.
void keepPairs(Anasazi::EPICReport& report, const std::vector<int>& pairs);

std::vector<int> ascendingOrder(const std::vector<double>& values);

/// Adds a later solve's pairs and its work. How that one ended is how the whole has.
void append(Anasazi::EPICReport& whole, const Anasazi::EPICReport& part);

/// A step of a later solve, counted on from the end of the whole so far.
Anasazi::EPICProgress continued(const Anasazi::EPICReport& whole, Anasazi::EPICProgress step);

/// From the μ of K_G x = μ A x to λ = −1/μ.
void toLoadFactors(std::vector<double>& values);
void toLoadFactors(Anasazi::EPICReport& report);

}  // namespace epic::detail
