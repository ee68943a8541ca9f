// From the options to a pencil. Part of EPIC_Solve.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_CyclicSymmetry.hpp"
#include "EPIC_Gallery.hpp"
#include "EPIC_Geometry.hpp"
#include "EPIC_Memory.hpp"
#include "EPIC_Options.hpp"
#include "EPIC_Parameters.hpp"
#include "EPIC_Pencil.hpp"
#include "EPIC_Result.hpp"
#include "EPIC_Text.hpp"
#include "EPIC_TpetraFiles.hpp"
#include "direct/EPIC_Factorization.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include <algorithm>
#include <stdexcept>
#include <type_traits>

namespace epic::cli {

inline constexpr const char* realFormKey = "Real Form";

/// Collective.
inline io::MatrixOptions matrixOptions(const Options& options, const Comm& comm) {
  constexpr double bytesPerMiB = 1 << 20;
  io::MatrixOptions how;
  how.limits = options.maxRows ? io::SizeLimits::forRows(*options.maxRows) : io::SizeLimits();
  how.limits.memory = detail::availableMemory(comm) * bytesPerMiB;
  how.laplacian = options.laplacian != Laplacian::None;
  how.format = options.format;
  how.secondPath = options.secondMatrix();
  return how;
}

template <class Scalar>
struct LoadedProblem {
  driver::Pencil<Scalar> pencil;
  Geometry geometry;
  io::RowLabels labels;
};

/// Collective. What the preconditioner is to know goes into the list, and sizes and notes into the result.
template <class Scalar>
class Loader {
 public:
  Loader(const Options& options, const io::CommPtr& comm, Teuchos::ParameterList& list, Result& result)
      : options_(options), comm_(comm), list_(list), result_(result), how_(matrixOptions(options, *comm)) {
    how_.realForm = list.get<bool>(realFormKey);
  }

  LoadedProblem<Scalar> load() {
    if (options_.singularValues) {
      readRectangle();
    } else if (options_.gallery.empty()) {
      readMatrices();
    } else if constexpr (std::is_same_v<Scalar, double>) {
      generate();
    }
    readVectors();
    chooseNev();
    const bool hasNodes = geometry_.body || !geometry_.coordinates.is_null();
    if (!hasNodes && (!options_.modes.empty() || options_.participation)) {
      throw std::invalid_argument((options_.participation ? options_.participationFlag() : "--modes") +
                                  " needs coordinates, and " + options_.gallery + " has none");
    }
    if (options_.participation) {
      if (pencil_.m.is_null() || !std::is_same_v<Scalar, double> || how_.realForm) {
        throw std::invalid_argument(options_.participationFlag() + " needs a real pencil with a mass matrix");
      }
      prepareParticipation(geometry_, map());
    }
    return {pencil_, std::move(geometry_), std::move(labels_)};
  }

 private:
  using Matrix = Tpetra::CrsMatrix<Scalar>;

  /// The rows as the files number them.
  const io::MapPtr& map() const { return rows_; }
  Teuchos::ParameterList& preconditionerList() { return list_.sublist(preconditionerSublist); }
  io::ColumnOptions columnOptions() { return {how_.limits, &labels_, &result_.warnings, how_.realForm}; }

  void setOperator(const Teuchos::RCP<Matrix>& a) {
    pencil_.a = a;
    rows_ = a->getDomainMap();
    result_.rows = static_cast<long long>(a->getGlobalNumRows());
    result_.nonzeros = static_cast<long long>(a->getGlobalNumEntries());
  }

  void checkSize(std::int64_t rows, double entries) const {
    const RunSize size{rows, entries,
                       options_.massShare ? Options::defaultNev : options_.nev.value_or(Options::defaultNev),
                       comm_->getSize()};
    requireMemory(options_.problemName(), size, list_, how_.limits.memory);
  }

  io::MatrixFromFile<Scalar> readMatrix(const std::string& file, const io::MatrixOptions& how) {
    io::MatrixFromFile<Scalar> read = io::readMatrix<Scalar>(file, comm_, how);
    result_.warnings.insert(result_.warnings.end(), read.notes.begin(), read.notes.end());
    return read;
  }

  void readMatrices() {
    geometry_ = readGeometry(options_, comm_, {how_.limits, &labels_, &result_.warnings});
    io::MatrixOptions how = how_;
    how.checkSize = [this](std::int64_t rows, std::int64_t entries) {
      checkSize(rows, static_cast<double>(entries));
    };
    if (!geometry_.body && !geometry_.coordinates.is_null()) {
      how.nodeMap = geometry_.coordinates->getMap();
    }
    io::MatrixFromFile<Scalar> read = readMatrix(options_.matrix, how);
    setOperator(read.matrix);
    if (how_.realForm) {
      rows_ = read.rows;
      result_.rows /= 2;
      result_.nonzeros = read.entries;
    }
    pencil_.m = options_.laplacian == Laplacian::Normalized ? degreeMatrix(*read.degrees) : read.second;
    labels_ = std::move(read.labels);

    recogniseSector();
    placeRows(geometry_, options_, labels_, map(), result_.warnings);
    if (!geometry_.coordinates.is_null()) {
      preconditionerList().set("Coordinates", geometry_.coordinates);
    } else if (geometry_.body && !geometry_.isCyclic && !how_.realForm) {
      if (const auto modes = rigidBodyModes<Scalar>(geometry_.sites, map()); !modes.is_null()) {
        preconditionerList().set("Near Null Space", modes);
      }
    }
  }

  void recogniseSector() {
    if constexpr (std::is_same_v<Scalar, double>) {
      const bool mayBeFromCalculix =
          options_.matrix.find(".sti") != std::string::npos || !options_.dofs.empty();
      geometry_.isCyclic = mayBeFromCalculix && !how_.realForm && isRealForm(*pencil_.a) &&
                           (!pencil_.m || isRealForm(*pencil_.m));
    }
    if (geometry_.isCyclic) {
      result_.warnings.push_back(
          options_.matrix +
          " is a Hermitian matrix written as a real one of twice the order, as CalculiX "
          "exports a sector with cyclic symmetry. So every value comes twice.");
    }
  }

  void readRectangle() {
    if constexpr (std::is_same_v<Scalar, double>) {
      setOperator(io::readRectangularMatrix(options_.matrix, comm_, options_.format, columnOptions()));
      result_.columns = static_cast<long long>(map()->getGlobalNumElements());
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

  void generate() {
    const gallery::Size size = gallery::estimateSize(options_.gallery);
    checkSize(size.rows, size.entries);
    const gallery::Problem problem = gallery::makeProblem(options_.gallery, comm_);
    setOperator(problem.a);
    pencil_.m = problem.m;
    if (!how_.secondPath.empty()) {
      io::MatrixOptions how;
      how.limits = how_.limits;
      how.rowMap = map();
      pencil_.m = readMatrix(how_.secondPath, how).matrix;
    }
    pencil_.start = problem.start;
    geometry_.coordinates = problem.coordinates;
    if (problem.unknownsPerNode > 1) {
      preconditionerList().set("Coordinates", problem.coordinates);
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
      return io::readVectors<Scalar>(file, map(), columnOptions());
    };
    if (!options_.start.empty()) {
      pencil_.start = read(options_.start);
    }
    if (!options_.constraints.empty()) {
      readConstraints();
    }
    if (!options_.nearNullSpace.empty()) {
      preconditionerList().set("Near Null Space", read(options_.nearNullSpace));
    }
  }

  void readConstraints() {
    // So few columns cost the solver little as vectors, and LOBPCG takes nothing else.
    constexpr std::int64_t fewColumns = 32;
    const std::int64_t mostDense = options_.solver == Solver::Epic ? fewColumns : INT64_MAX;
    const io::Columns<Scalar> columns =
        io::readColumns<Scalar>(options_.constraints, map(), mostDense, columnOptions());
    pencil_.constraints = columns.dense;
    if (columns.sparse.is_null()) {
      constraints_ = static_cast<long long>(columns.dense->getNumVectors());
    } else {
      constraints_ = static_cast<long long>(columns.sparse->getDomainMap()->getGlobalNumElements()) /
                     (how_.realForm ? 2 : 1);
      list_.set("Sparse Constraints", Teuchos::RCP<const Matrix>(columns.sparse));
    }
  }

  void chooseNev() {
    const long long order = std::min(result_.rows, result_.columns.value_or(result_.rows));
    const long long free = std::max(order - constraints_, 1LL);
    const long long usual =
        std::min<long long>(free, options_.massShare ? Options::defaultCapOfModes : Options::defaultNev);
    pencil_.nev = options_.nev.value_or(static_cast<int>(usual));
    if (options_.massShare) {
      pencil_.nev = static_cast<int>(std::min<long long>(pencil_.nev, free));
    }
    result_.nev = pencil_.nev;
    if (pencil_.nev > order) {
      throw std::invalid_argument("--nev is " + std::to_string(pencil_.nev) + ", but " +
                                  options_.problemName() + " has only " +
                                  counted(order, order < result_.rows ? "column" : "row"));
    }
  }

  const Options& options_;
  io::CommPtr comm_;
  Teuchos::ParameterList& list_;
  Result& result_;
  io::MatrixOptions how_;
  driver::Pencil<Scalar> pencil_;
  io::MapPtr rows_;
  long long constraints_ = 0;
  Geometry geometry_;
  io::RowLabels labels_;
};

}  // namespace epic::cli
