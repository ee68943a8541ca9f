// How a numerical outcome travels from where it is seen to the status that reports it.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

#include "AnasaziEPICTypes.hpp"

namespace epic::detail {

using StopReason = Anasazi::EPICStopReason;

/// Thrown only on the evidence of values that all ranks share, so that all of them throw it.
class NumericalFailure : public std::runtime_error {
 public:
  NumericalFailure(StopReason reason, const std::string& message)
      : std::runtime_error(message), reason_(reason) {}

  StopReason reason() const { return reason_; }

 private:
  StopReason reason_;
};

/// The parts in a row, with numbers to three digits.
template <class... Parts>
std::string sentence(const Parts&... parts) {
  std::ostringstream text;
  text.precision(3);
  (text << ... << parts);
  return text.str();
}

}  // namespace epic::detail
