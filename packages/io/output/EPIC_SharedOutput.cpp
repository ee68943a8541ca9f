#include "EPIC_SharedOutput.hpp"

#include <filesystem>

#include "text/EPIC_Words.hpp"

namespace epic::io {

SharedOutput::SharedOutput(std::string path, const Comm& comm) : path_(std::move(path)), comm_(comm) {
  failTogether(comm_, path_, [this] {
    if (comm_.getRank() == 0) file_ = std::make_unique<AtomicFile>(path_);
  });
}

void SharedOutput::add(std::string_view text) {
  if (file_) file_->write(text);
}

void SharedOutput::addRows(std::int64_t rows, const RowFormat& format, const RowFormat& heading) {
  std::int64_t lines = 0;
  const auto write = [&](std::string_view piece) {
    std::string headed;
    while (heading && !piece.empty()) {
      const std::string_view line = piece.substr(0, piece.find('\n') + 1);
      heading(lines++, headed);
      headed += line;
      piece.remove_prefix(line.size());
    }
    file_->write(heading ? headed : piece);
  };
  constexpr std::size_t pieceSize = std::size_t{1} << 18;
  std::string piece;
  std::int64_t row = 0;
  do {
    piece.clear();
    while (row < rows && piece.size() < pieceSize) format(row++, piece);
    if (file_) {
      write(piece);
    } else {
      send(comm_, 0, piece);
    }
  } while (!piece.empty());
  for (int rank = 1; file_ && rank < comm_.getSize(); ++rank) {
    do {
      receive(comm_, rank, piece);
      write(piece);
    } while (!piece.empty());
  }
}

void SharedOutput::commit() {
  failTogether(comm_, path_, [this] {
    if (file_) file_->commit();
  });
}

std::string extensionOf(const std::string& path) {
  return lowerCase(std::filesystem::path(path).extension().string());
}

}  // namespace epic::io
