// The Backend of ManagerRun.hpp for Anasazi's abstract classes, MultiVec and Operator.
#pragma once

#include <AnasaziMultiVec.hpp>
#include <AnasaziOperator.hpp>

#include <cstddef>
#include <ostream>
#include <utility>
#include <vector>

#include "ManagerRun.hpp"
#include "SerialVectors.hpp"

namespace epic::test {

class AbstractVectors : public Anasazi::MultiVec<double> {
  using Base = Anasazi::MultiVec<double>;
  using Data = SerialVectors<double>;
  using Traits = Anasazi::MultiVecTraits<double, Data>;
  using Small = Teuchos::SerialDenseMatrix<int, double>;
  using Indices = std::vector<int>;

 public:
  explicit AbstractVectors(Data data) : data_(std::move(data)) {}

  static const Data& dataOf(const Base& x) { return dynamic_cast<const AbstractVectors&>(x).data_; }

  Base* Clone(int cols) const override { return new AbstractVectors(*Traits::Clone(data_, cols)); }
  Base* CloneCopy() const override { return new AbstractVectors(data_.deepCopy()); }
  Base* CloneCopy(const Indices& at) const override { return new AbstractVectors(data_.view(at).deepCopy()); }
  Base* CloneViewNonConst(const Indices& at) override { return new AbstractVectors(data_.view(at)); }
  const Base* CloneView(const Indices& at) const override { return new AbstractVectors(data_.view(at)); }
  std::ptrdiff_t GetGlobalLength() const override { return data_.rows(); }
  int GetNumberVecs() const override { return data_.cols(); }
  void MvScale(double factor) override { Traits::MvScale(data_, factor); }
  void MvScale(const std::vector<double>& factors) override { Traits::MvScale(data_, factors); }
  void MvNorm(std::vector<double>& norms) const override { Traits::MvNorm(data_, norms); }
  void SetBlock(const Base& source, const Indices& at) override {
    Traits::SetBlock(dataOf(source), at, data_);
  }
  void MvRandom() override { Traits::MvRandom(data_); }
  void MvInit(double value) override { Traits::MvInit(data_, value); }
  void MvPrint(std::ostream& out) const override { Traits::MvPrint(data_, out); }

  void MvTimesMatAddMv(double alpha, const Base& x, const Small& c, double beta) override {
    Traits::MvTimesMatAddMv(alpha, dataOf(x), c, beta, data_);
  }

  void MvAddMv(double alpha, const Base& x, double beta, const Base& y) override {
    Traits::MvAddMv(alpha, dataOf(x), beta, dataOf(y), data_);
  }

  void MvTransMv(double alpha, const Base& x, Small& c) const override {
    Traits::MvTransMv(alpha, dataOf(x), data_, c);
  }

  void MvDot(const Base& x, std::vector<double>& dots) const override {
    Traits::MvDot(data_, dataOf(x), dots);
  }

 private:
  Data data_;
};

struct AbstractBackend {
  using Scalar = double;
  using MV = Anasazi::MultiVec<double>;
  using OP = Anasazi::Operator<double>;

  class Operator : public OP {
   public:
    explicit Operator(Action action) : action_(std::move(action)) {}

    void Apply(const MV& x, MV& y) const override {
      const auto product = vectors(action_(gather(x)));
      y.MvAddMv(1, *product, 0, *product);
    }

   private:
    Action action_;
  };

  explicit AbstractBackend(const Task& /*task*/) {}

  static Teuchos::RCP<MV> vectors(const Dense& values) {
    return Teuchos::rcp(new AbstractVectors(SerialVectors<double>(values)));
  }

  static Dense gather(const MV& x) { return toDense(AbstractVectors::dataOf(x)); }
  static Teuchos::RCP<const OP> matrixFree(const Action& action) {
    return Teuchos::rcp(new Operator(action));
  }

  static Teuchos::RCP<const OP> assembled(const Sparse& matrix) {
    return matrixFree([matrix](const Dense& x) { return matrix * x; });
  }
};

}  // namespace epic::test
