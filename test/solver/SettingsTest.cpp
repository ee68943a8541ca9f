#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/iteration/EPIC_Shape.hpp"

namespace epic::detail {
namespace {

using testing::AllOf;
using testing::HasSubstr;

template <class Exception>
std::string complaintAbout(Teuchos::ParameterList list) {
  try {
    parseSettings(list, 3, false);
  } catch (const Exception& error) {
    return error.what();
  }
  return "no complaint";
}

TEST(Settings, AWrongTypeNamesTheKeyTheValueAndWhatIsLegal) {
  EXPECT_THAT(complaintAbout<Teuchos::Exceptions::InvalidParameterType>(
                  Teuchos::ParameterList().set("Step Width", "wide")),
              AllOf(HasSubstr("\"Step Width\""), HasSubstr("\"wide\""), HasSubstr("an int of at least 0")));
}

TEST(Settings, AWrongValueNamesTheKeyTheValueAndWhatIsLegal) {
  EXPECT_THAT(complaintAbout<std::invalid_argument>(Teuchos::ParameterList().set("Variant", "Fast")),
              AllOf(HasSubstr("\"Variant\""), HasSubstr("\"Fast\""), HasSubstr("\"Adaptive\" or \"Paper\"")));
  EXPECT_THAT(
      complaintAbout<std::invalid_argument>(Teuchos::ParameterList().set("Convergence Tolerance", -0.5)),
      AllOf(HasSubstr("-0.5"), HasSubstr("at least 0")));
}

TEST(Settings, ThePaperVariantNeedsLAtLeastMu) {
  EXPECT_THAT(complaintAbout<std::invalid_argument>(
                  Teuchos::ParameterList().set("Variant", "Paper").set("Strong Convexity", 7.0)),
              AllOf(HasSubstr("\"Smoothness\" is 6"), HasSubstr("which is 7")));
}

TEST(Settings, OnlyANearMissOfAKeyIsWarnedOf) {
  Teuchos::ParameterList list;
  list.set("Step width", 2).set("Num Blocks", 8).set("Maximum Restarts", 5).sublist("Preconditioner");
  EXPECT_THAT(parseSettings(list, 3, false).warnings, testing::ElementsAre(HasSubstr("\"Step Width\"")));
}

TEST(Settings, DefaultTolerancesAreWrittenBackInThePrecisionOfTheSolve) {
  Teuchos::ParameterList list;
  parseSettings(list, 3, true);
  EXPECT_TRUE(list.isType<float>("Convergence Tolerance"));
  EXPECT_TRUE(list.isType<float>("Locking Tolerance"));
}

TEST(Settings, TheValidParametersAreDocumentedAndParseWithoutWarning) {
  Teuchos::ParameterList list = validSolverParameters(false);
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    EXPECT_FALSE(list.entry(entry).docString().empty()) << list.name(entry);
  }
  EXPECT_THAT(parseSettings(list, 1, false).warnings, testing::IsEmpty());
}

TEST(Shape, EveryBasisSizeLeavesRoomForAStepAfterACompression) {
  Settings settings;
  for (const int nev : {1, 2, 5, 10, 50}) {
    for (settings.basisSize = 1; settings.basisSize < 5 * nev + 20; ++settings.basisSize) {
      const Shape shape = chooseShape(settings, nev, 1000);
      EXPECT_GE(shape.width, 1);
      EXPECT_GE(shape.kept, nev);
      EXPECT_LE(shape.kept + columnsPerExpansion * shape.width, shape.capacity);
    }
  }
}

}  // namespace
}  // namespace epic::detail
