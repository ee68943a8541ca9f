#include "EPIC_ParameterTable.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "EPIC_Spelling.hpp"
#include "EPIC_TrilinosVersion.hpp"

namespace epic::detail {
namespace {

template <class T>
const T* holding(const Teuchos::any& value) {
  return value.type() == typeid(T) ? &Teuchos::any_cast<T>(value) : nullptr;
}

Parameter make(std::string key, Parameter::Type type, const Teuchos::any& value, std::string description) {
  Parameter parameter;
  parameter.key = std::move(key);
  parameter.type = type;
  parameter.defaultValue = value;
  parameter.description = std::move(description);
  return parameter;
}

std::string show(const Teuchos::any& value) {
  std::ostringstream text;
  if (const auto* word = holding<std::string>(value)) {
    text << '"' << *word << '"';
  } else if (hasValue(value)) {
    text << std::boolalpha << value;
  }
  return text.str();
}

std::string lettersOnly(const std::string& key) {
  std::string letters;
  for (const unsigned char c : key) {
    if (std::isalnum(c) != 0) letters += static_cast<char>(std::tolower(c));
  }
  return letters;
}

bool isNearMiss(const std::string& given, const std::string& known) {
  const std::string letters = lettersOnly(known);
  return editDistance(lettersOnly(given), letters) <= (letters.size() < 7 ? 1U : 2U);
}

}  // namespace

Parameter Parameter::boolean(std::string key, bool value, std::string description) {
  return make(std::move(key), Type::Bool, Teuchos::any(value), std::move(description));
}

Parameter Parameter::integer(std::string key, int value, std::string description) {
  return make(std::move(key), Type::Int, Teuchos::any(value), std::move(description));
}

Parameter Parameter::real(std::string key, double value, std::string description) {
  return make(std::move(key), Type::Real, Teuchos::any(value), std::move(description));
}

Parameter Parameter::choice(std::string key, std::vector<std::string> choices, std::string description) {
  Parameter parameter =
      make(std::move(key), Type::Choice, Teuchos::any(choices.front()), std::move(description));
  parameter.choices = std::move(choices);
  return parameter;
}

Parameter Parameter::sublist(std::string key, std::string description) {
  return make(std::move(key), Type::Sublist, Teuchos::any(), std::move(description));
}

Parameter Parameter::object(std::string key, std::string typeName, std::string description) {
  Parameter parameter = make(std::move(key), Type::Object, Teuchos::any(), std::move(description));
  parameter.typeName = std::move(typeName);
  return parameter;
}

Parameter Parameter::atLeast(double bound) && {
  minimum = bound;
  return std::move(*this);
}

Parameter Parameter::atMost(double bound) && {
  maximum = bound;
  return std::move(*this);
}

Parameter Parameter::above(double bound) && {
  minimum = bound;
  minimumIsLegal = false;
  return std::move(*this);
}

Parameter Parameter::defaultingTo(std::string text) && {
  defaultText = std::move(text);
  return std::move(*this);
}

std::string Parameter::legalValues() const {
  std::ostringstream text;
  switch (type) {
    case Type::Bool:
      return "a bool";
    case Type::Sublist:
      return "a sublist";
    case Type::Object:
      return typeName;
    case Type::Choice:
      for (std::size_t i = 0; i < choices.size(); ++i) {
        if (i > 0) text << (i + 1 == choices.size() ? " or " : ", ");
        text << '"' << choices[i] << '"';
      }
      return text.str();
    case Type::Int:
    case Type::Real:
      break;
  }
  text << (type == Type::Int ? "an int" : "a finite number");
  if (std::isfinite(minimum)) text << (minimumIsLegal ? " of at least " : " above ") << minimum;
  if (std::isfinite(maximum)) text << " and at most " << maximum;
  return text.str();
}

Teuchos::ParameterList validParameters(const ParameterTable& table, const std::string& name) {
  Teuchos::ParameterList list(name);
  for (const Parameter& parameter : table) {
    std::string documentation = parameter.description + " Legal: " + parameter.legalValues() + ".";
    if (!parameter.defaultText.empty()) documentation += " Default: " + parameter.defaultText + ".";
    if (parameter.type == Parameter::Type::Sublist) {
      list.sublist(parameter.key, false, documentation).disableRecursiveValidation();
    } else if (parameter.type != Parameter::Type::Object) {
      Teuchos::ParameterEntry entry;
      entry.setAnyValue(parameter.defaultValue, true);
      entry.setDocString(documentation);
      list.setEntry(parameter.key, entry);
    }
  }
  return list;
}

std::string referenceTable(const ParameterTable& table) {
  std::ostringstream text;
  text << "| Key | Legal values | Default | Meaning |\n|---|---|---|---|\n";
  for (const Parameter& parameter : table) {
    const bool isObject = parameter.type == Parameter::Type::Object;
    text << "| `" << parameter.key << "` | " << (isObject ? "`" : "") << parameter.legalValues()
         << (isObject ? "`" : "") << " | "
         << (parameter.defaultText.empty() ? show(parameter.defaultValue) : parameter.defaultText) << " | "
         << parameter.description << " |\n";
  }
  return text.str();
}

ParameterReader::ParameterReader(const ParameterTable& table, Teuchos::ParameterList& list)
    : table_(table), list_(list) {}

bool ParameterReader::isGiven(const std::string& key, const Teuchos::any& usual) const {
  const Teuchos::ParameterEntry* entry = list_.getEntryPtr(key);
  if (entry == nullptr) return false;
  return !entry->isDefault() || entry->getAny(false) != (hasValue(usual) ? usual : row(key).defaultValue);
}

bool ParameterReader::boolean(const std::string& key) {
  const auto* value = holding<bool>(valueOrDefault(key));
  if (value == nullptr) rejectType(key);
  return *value;
}

int ParameterReader::integer(const std::string& key) {
  const auto* value = holding<int>(valueOrDefault(key));
  if (value == nullptr) rejectType(key);
  checkRange(key, *value);
  return *value;
}

int ParameterReader::integer(const std::string& key, int fallback) {
  if (!isSet(key)) list_.get(key, fallback);
  return integer(key);
}

double ParameterReader::real(const std::string& key) {
  const Teuchos::any& value = valueOrDefault(key);
  double number = 0;
  if (const auto* wide = holding<double>(value)) {
    number = *wide;
  } else if (const auto* narrow = holding<float>(value)) {
    number = *narrow;
  } else if (const auto* whole = holding<int>(value)) {
    number = *whole;
  } else {
    rejectType(key);
  }
  checkRange(key, number);
  return number;
}

std::string ParameterReader::choice(const std::string& key) {
  const auto* value = holding<std::string>(valueOrDefault(key));
  if (value == nullptr) rejectType(key);
  const std::vector<std::string>& choices = row(key).choices;
  if (std::find(choices.begin(), choices.end(), *value) == choices.end()) {
    rejectValue(key, row(key).legalValues());
  }
  return *value;
}

Teuchos::ParameterList ParameterReader::sublist(const std::string& key) {
  if (!isSet(key)) return Teuchos::ParameterList(key);
  if (!list_.isSublist(key)) rejectType(key);
  return list_.sublist(key);
}

std::vector<std::string> ParameterReader::nearMisses() const {
  std::vector<std::string> warnings;
  for (auto entry = list_.begin(); entry != list_.end(); ++entry) {
    const std::string& key = list_.name(entry);
    if (std::any_of(table_.begin(), table_.end(), [&](const Parameter& p) { return p.key == key; })) continue;
    const auto near = std::find_if(table_.begin(), table_.end(),
                                   [&](const Parameter& known) { return isNearMiss(key, known.key); });
    if (near != table_.end()) {
      warnings.push_back("The key \"" + key + "\" is ignored. Did you mean \"" + near->key + "\"?");
    }
  }
  return warnings;
}

void ParameterReader::rejectType(const std::string& key) const {
  throw Teuchos::Exceptions::InvalidParameterType(complaint(key, row(key).legalValues()));
}

void ParameterReader::rejectValue(const std::string& key, const std::string& legal) const {
  throw std::invalid_argument(complaint(key, legal));
}

const Parameter& ParameterReader::row(const std::string& key) const {
  const auto found =
      std::find_if(table_.begin(), table_.end(), [&](const Parameter& known) { return known.key == key; });
  if (found == table_.end()) throw std::logic_error("EPIC: \"" + key + "\" is in no parameter table.");
  return *found;
}

const Teuchos::any& ParameterReader::valueOrDefault(const std::string& key) {
  if (!isSet(key)) {
    Teuchos::ParameterEntry entry;
    entry.setAnyValue(row(key).defaultValue, true);
    list_.setEntry(key, entry);
  }
  return list_.getEntry(key).getAny();
}

std::string ParameterReader::complaint(const std::string& key, const std::string& legal) const {
  const Teuchos::ParameterEntry& entry = list_.getEntry(key);
  const Teuchos::any& value = entry.getAny(false);
  const std::string received = entry.isList() ? "a sublist" : show(value) + " (" + value.typeName() + ")";
  return "EPIC: the parameter \"" + key + "\" is " + received + ", but must be " + legal + ".";
}

void ParameterReader::checkRange(const std::string& key, double value) const {
  const Parameter& parameter = row(key);
  const bool inRange = parameter.minimumIsLegal ? value >= parameter.minimum : value > parameter.minimum;
  if (!inRange || value > parameter.maximum || !std::isfinite(value))
    rejectValue(key, parameter.legalValues());
}

}  // namespace epic::detail
