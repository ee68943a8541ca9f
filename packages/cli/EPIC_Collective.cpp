#include "EPIC_Collective.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <array>
#include <stdexcept>

namespace epic::cli {

std::string onRankZero(const Comm& comm, const std::function<std::string()>& task) {
  std::string text;
  bool failed = false;
  if (comm.getRank() == 0) {
    try {
      text = task();
    } catch (const std::exception& error) {
      text = error.what();
      failed = true;
    }
  }
  std::array<int, 2> header{static_cast<int>(text.size()), failed ? 1 : 0};
  Teuchos::broadcast<int, int>(comm, 0, 2, header.data());
  text.resize(header[0]);
  Teuchos::broadcast<int, char>(comm, 0, header[0], text.data());
  if (header[1] != 0) {
    throw std::invalid_argument(text);
  }
  return text;
}

bool onAnyRank(const Comm& comm, bool condition) {
  const int own = condition ? 1 : 0;
  int any = 0;
  Teuchos::reduceAll<int, int>(comm, Teuchos::REDUCE_MAX, 1, &own, &any);
  return any != 0;
}

}  // namespace epic::cli
