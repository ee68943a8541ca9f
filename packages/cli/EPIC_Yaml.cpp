#include "EPIC_Yaml.hpp"

#include "EPIC_FileError.hpp"
#include "EPIC_Text.hpp"

#include <yaml-cpp/yaml.h>
#include <Teuchos_Array.hpp>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace epic::cli {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

ParameterEntry unquotedValue(const std::string& text) {
  const std::string word = lowerCase(text);
  if (word == "true" || word == "yes" || word == "false" || word == "no") {
    return ParameterEntry(word == "true" || word == "yes");
  }
  if (const auto integer = parseNumber<int>(text)) {
    return ParameterEntry(*integer);
  }
  if (const auto real = parseNumber<double>(text)) {
    return ParameterEntry(*real);
  }
  return ParameterEntry(text);
}

bool isQuoted(const YAML::Node& node) {
  return node.Tag() == "!";
}

template <class Number>
std::optional<ParameterEntry> numberArray(const YAML::Node& sequence) {
  Teuchos::Array<Number> numbers;
  for (const YAML::Node& item : sequence) {
    const std::optional<Number> number = parseNumber<Number>(item.Scalar());
    if (!number || isQuoted(item)) {
      return std::nullopt;
    }
    numbers.push_back(*number);
  }
  return ParameterEntry(numbers);
}

ParameterEntry valueOf(const YAML::Node& node) {
  if (node.IsScalar()) {
    return isQuoted(node) ? ParameterEntry(node.Scalar()) : unquotedValue(node.Scalar());
  }
  if (const auto integers = numberArray<int>(node)) {
    return *integers;
  }
  if (const auto reals = numberArray<double>(node)) {
    return *reals;
  }
  return ParameterEntry(Teuchos::Array<std::string>(node.as<std::vector<std::string>>()));
}

/// An alias can make a list contain itself, or double its size at each level.
void copyEntries(const YAML::Node& map, ParameterList& list, int depth, int& entriesLeft) {
  for (const auto& item : map) {
    const auto key = item.first.as<std::string>();
    const YAML::Node& value = item.second;
    if (depth > deepestList || --entriesLeft < 0) {
      throw YAML::Exception(item.first.Mark(), "the lists are nested too deeply or have too many keys");
    }
    if (list.isParameter(key) || value.IsNull()) {
      throw YAML::Exception(item.first.Mark(),
                            "\"" + key + (value.IsNull() ? "\" has no value" : "\" is given twice"));
    }
    if (value.IsMap()) {
      copyEntries(value, list.sublist(key), depth + 1, entriesLeft);
    } else {
      list.setEntry(key, valueOf(value));
    }
  }
}

/// The fewest digits that read back exactly, with the point that makes it a double to every YAML reader.
std::string realText(double value) {
  std::array<char, 32> buffer{};
  std::string text(buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr);
  if (text.find_first_of(".n") == std::string::npos) {
    text.insert(std::min(text.find('e'), text.size()), ".0");
  }
  return text;
}

void emit(YAML::Emitter& out, bool value) {
  out << value;
}
void emit(YAML::Emitter& out, int value) {
  out << value;
}
void emit(YAML::Emitter& out, double value) {
  out << realText(value);
}

void emit(YAML::Emitter& out, const std::string& value) {
  if (!unquotedValue(value).isType<std::string>()) {
    out << YAML::DoubleQuoted;
  }
  out << value;
}

template <class Value>
void emit(YAML::Emitter& out, const Teuchos::Array<Value>& values) {
  out << YAML::Flow << YAML::BeginSeq;
  for (const Value& value : values) {
    emit(out, value);
  }
  out << YAML::EndSeq;
}

template <class... Types>
bool emitOneOf(YAML::Emitter& out, const ParameterEntry& entry) {
  return ((entry.isType<Types>() && (emit(out, Teuchos::getValue<Types>(entry)), true)) || ...);
}

void emitList(YAML::Emitter& out, const ParameterList& list) {
  using Teuchos::Array;
  out << (list.numParams() == 0 ? YAML::Flow : YAML::Block) << YAML::BeginMap;
  for (const auto& item : list) {
    out << YAML::Key << item.first << YAML::Value;
    if (item.second.isList()) {
      emitList(out, list.sublist(item.first));
    } else if (!emitOneOf<bool, int, double, std::string, Array<int>, Array<double>, Array<std::string>>(
                   out, item.second)) {
      throw std::invalid_argument("YAML cannot keep the type of \"" + item.first +
                                  "\"; use --print-params=xml");
    }
  }
  out << YAML::EndMap;
}

}  // namespace

ParameterList parseYaml(const std::string& text, const std::string& file) {
  try {
    const std::vector<YAML::Node> documents = YAML::LoadAll(text);
    ParameterList list;
    int entriesLeft = 100'000;
    for (const YAML::Node& document : documents) {
      if (!document.IsMap() && !document.IsNull()) {
        throw YAML::Exception(document.Mark(), "expected XML, or YAML lines of the form \"Key: value\"");
      }
      copyEntries(document, list, 0, entriesLeft);
    }
    return list;
  } catch (const YAML::Exception& error) {
    throw io::FileError(file, error.mark.line + 1, error.msg);
  }
}

std::string formatYaml(const ParameterList& list) {
  YAML::Emitter out;
  out << YAML::BeginMap << YAML::Key << list.name() << YAML::Value;
  emitList(out, list);
  out << YAML::EndMap;
  return std::string(out.c_str()) + "\n";
}

ParameterEntry parseValue(const std::string& text) {
  if (text.find_first_of("[\"'") != 0) {
    return unquotedValue(text);
  }
  try {
    const YAML::Node node = YAML::Load(text);
    return node.IsMap() ? ParameterEntry(text) : valueOf(node);
  } catch (const YAML::Exception& error) {
    throw std::invalid_argument("cannot read the value " + text + ": " + error.msg);
  }
}

}  // namespace epic::cli
