// From the options to a pencil. Part of EPIC_Solve.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_Gallery.hpp"
#include "EPIC_Options.hpp"
#include "EPIC_Parameters.hpp"
#include "EPIC_Pencil.hpp"
#include "EPIC_Result.hpp"
#include "EPIC_Text.hpp"
#include "EPIC_TpetraFiles.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include <algorithm>
#include <stdexcept>
#include <type_traits>

namespace epic::cli {

inline io::SizeLimits sizeLimits(const Options& options) {
  return options.maxRows ? io::SizeLimits::forRows(*options.maxRows) : io::SizeLimits();
}

template <class Scalar>
struct LoadedProblem {
  Pencil<Scalar> pencil;
  /// Only where mode shapes are wanted.
  Teuchos::RCP<const Tpetra::MultiVector<double>> coordinates;
};

/// Collective. What the preconditioner is to know goes into the list, and sizes and notes into the result.
template <class Scalar>
class Loader {
 public:
  Loader(const Options& options, Teuchos::ParameterList& list, Result& result)
      : options_(options), list_(list), result_(result) {}

  LoadedProblem<Scalar> load(const io::CommPtr& comm) {
    if (options_.gallery.empty()) {
      readOperator(comm);
    } else if constexpr (std::is_same_v<Scalar, double>) {
      generate(comm);
    }
    if (!options_.mass.empty()) {
      io::MatrixOptions how;
      how.rowMap = map();
      pencil_.m = readMatrix(options_.mass, comm, how).matrix;
    }
    readVectors();
    chooseNev();
    if (!options_.modes.empty() && coordinates_.is_null()) {
      throw std::invalid_argument("--modes needs coordinates, and " + options_.gallery + " has none");
    }
    return {pencil_, options_.modes.empty() ? Teuchos::null : coordinates_};
  }

 private:
  using Matrix = Tpetra::CrsMatrix<Scalar>;

  io::MapPtr map() const { return pencil_.a->getDomainMap(); }
  Teuchos::ParameterList& preconditionerList() { return list_.sublist(preconditionerSublist); }

  void setOperator(const Teuchos::RCP<Matrix>& a) {
    pencil_.a = a;
    result_.rows = static_cast<long long>(a->getGlobalNumRows());
    result_.nonzeros = static_cast<long long>(a->getGlobalNumEntries());
  }

  io::MatrixFromFile<Scalar> readMatrix(const std::string& file, const io::CommPtr& comm,
                                        io::MatrixOptions how) {
    how.limits = sizeLimits(options_);
    io::MatrixFromFile<Scalar> read = io::readMatrix<Scalar>(file, comm, how);
    result_.warnings.insert(result_.warnings.end(), read.notes.begin(), read.notes.end());
    return read;
  }

  void readOperator(const io::CommPtr& comm) {
    io::MatrixOptions how;
    how.laplacian = options_.laplacian != Laplacian::None;
    if (!options_.coordinates.empty()) {
      coordinates_ = io::readCoordinates(options_.coordinates, comm, sizeLimits(options_));
      how.nodeMap = coordinates_->getMap();
      preconditionerList().set("Coordinates", coordinates_);
    }
    const io::MatrixFromFile<Scalar> read = readMatrix(options_.matrix, comm, how);
    setOperator(read.matrix);
    if (options_.laplacian == Laplacian::Normalized) {
      pencil_.m = degreeMatrix(*read.degrees);
    }
  }

  /// An isolated vertex gets 1, and so the eigenvalue 0 that every other component has.
  static Teuchos::RCP<Matrix> degreeMatrix(const Tpetra::Vector<Scalar>& degrees) {
    using LocalIndex = typename Matrix::local_ordinal_type;
    auto matrix = Teuchos::rcp(new Matrix(degrees.getMap(), degrees.getMap(), 1));
    const Teuchos::ArrayRCP<const Scalar> values = degrees.getData();
    for (LocalIndex row = 0; row < static_cast<LocalIndex>(values.size()); ++row) {
      const Scalar degree = values[row] == Scalar(0) ? Scalar(1) : values[row];
      matrix->insertLocalValues(row, 1, &degree, &row);
    }
    matrix->fillComplete();
    return matrix;
  }

  void generate(const io::CommPtr& comm) {
    const gallery::Problem problem = gallery::makeProblem(options_.gallery, comm);
    setOperator(problem.a);
    pencil_.m = problem.m;
    pencil_.start = problem.start;
    coordinates_ = problem.coordinates;
    if (problem.unknownsPerNode > 1) {
      preconditionerList().set("Coordinates", coordinates_);
    }
    if (!problem.preconditioner.is_null() && preconditionerList().get("Type", "Automatic") == "Automatic") {
      pencil_.preconditioner = problem.preconditioner;
      list_.setParametersNotAlreadySet(Teuchos::ParameterList()
                                           .set("Strong Convexity", problem.strongConvexity)
                                           .set("Smoothness", problem.smoothness));
    }
  }

  void readVectors() {
    const auto read = [this](const std::string& file) {
      return io::readVectors<Scalar>(file, map(), sizeLimits(options_));
    };
    if (!options_.start.empty()) {
      pencil_.start = read(options_.start);
    }
    if (!options_.constraints.empty()) {
      pencil_.constraints = read(options_.constraints);
    }
    if (!options_.nearNullSpace.empty()) {
      preconditionerList().set("Near Null Space", read(options_.nearNullSpace));
    }
  }

  void chooseNev() {
    const auto constraints =
        static_cast<long long>(pencil_.constraints.is_null() ? 0 : pencil_.constraints->getNumVectors());
    const long long usual = std::clamp<long long>(result_.rows - constraints, 1, Options::defaultNev);
    pencil_.nev = options_.nev.value_or(static_cast<int>(usual));
    result_.nev = pencil_.nev;
    if (pencil_.nev > result_.rows) {
      throw std::invalid_argument("--nev is " + std::to_string(pencil_.nev) + ", but " +
                                  options_.problemName() + " has only " + counted(result_.rows, "row"));
    }
  }

  const Options& options_;
  Teuchos::ParameterList& list_;
  Result& result_;
  Pencil<Scalar> pencil_;
  Teuchos::RCP<Tpetra::MultiVector<double>> coordinates_;
};

}  // namespace epic::cli
