// One table of keys behind the defaults, the validation, getValidParameters() and the reference page.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <limits>
#include <string>
#include <vector>

namespace epic::detail {

struct Parameter {
  enum class Type { Bool, Int, Real, Choice, Sublist, Object };

  std::string key;
  Type type = Type::Object;
  std::string description;
  Teuchos::any defaultValue;
  /// Where the default depends on the problem this says how, and the value above only shows the type.
  std::string defaultText;
  double minimum = -std::numeric_limits<double>::infinity();
  bool minimumIsLegal = true;
  double maximum = std::numeric_limits<double>::infinity();
  std::vector<std::string> choices;
  /// The C++ type of an Object.
  std::string typeName;

  static Parameter boolean(std::string key, bool value, std::string description);
  static Parameter integer(std::string key, int value, std::string description);
  static Parameter real(std::string key, double value, std::string description);
  /// The first choice is the default.
  static Parameter choice(std::string key, std::vector<std::string> choices, std::string description);
  static Parameter sublist(std::string key, std::string description);
  static Parameter object(std::string key, std::string typeName, std::string description);

  Parameter atLeast(double bound) &&;
  Parameter above(double bound) &&;
  Parameter atMost(double bound) &&;
  /// Replaces the fixed default by one that the reader supplies, described by the text.
  Parameter defaultingTo(std::string text) &&;

  /// What is legal, as in "an int of at least 1".
  std::string legalValues() const;
};

using ParameterTable = std::vector<Parameter>;

/// Every key that is not an Object, each with its description.
Teuchos::ParameterList validParameters(const ParameterTable& table, const std::string& name);

/// The table in Markdown.
std::string referenceTable(const ParameterTable& table);

/// Reads a list against a table, and writes the defaults that it uses back into the list. A wrong type or
/// range throws with the key, the value and what is legal: Teuchos::Exceptions::InvalidParameterType and
/// std::invalid_argument, as Anasazi's managers do.
class ParameterReader {
 public:
  ParameterReader(const ParameterTable& table, Teuchos::ParameterList& list);

  bool isSet(const std::string& key) const { return list_.isParameter(key); }
  /// Set, and not by a solver that wrote the default into the list. That is the table's unless one is named.
  bool isGiven(const std::string& key, const Teuchos::any& usual = {}) const;
  bool boolean(const std::string& key);
  int integer(const std::string& key);
  int integer(const std::string& key, int fallback);
  /// Accepts a double, a float or an int.
  double real(const std::string& key);
  std::string choice(const std::string& key);
  /// A copy; empty if the key is absent.
  Teuchos::ParameterList sublist(const std::string& key);

  /// A sentence for each unknown key that is a near miss of a known one.
  std::vector<std::string> nearMisses() const;

  [[noreturn]] void rejectType(const std::string& key) const;
  [[noreturn]] void rejectValue(const std::string& key, const std::string& legal) const;

 private:
  const Parameter& row(const std::string& key) const;
  const Teuchos::any& valueOrDefault(const std::string& key);
  std::string complaint(const std::string& key, const std::string& legal) const;
  void checkRange(const std::string& key, double value) const;

  const ParameterTable& table_;
  Teuchos::ParameterList& list_;
};

}  // namespace epic::detail
