#include "EPIC_Xml.hpp"

#include "EPIC_FileError.hpp"
#include "EPIC_Text.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListReader.hpp>
#include <Teuchos_XMLParameterListWriter.hpp>

#include <stdexcept>

namespace epic::cli {
namespace {

/// Teuchos stops at the first character that it does not expect: it takes the double "1,5e-8" for 1.
void checkNumbers(const Teuchos::XMLObject& element) {
  const auto attribute = [&element](const char* name) {
    return element.hasAttribute(name) ? trimmed(element.getAttribute(name)) : "";
  };
  const std::string type = attribute("type");
  const std::string value = attribute("value");
  const bool isReal = type == "double" || type == "float";
  if (element.getTag() == "Parameter" &&
      ((type == "int" && !parseNumber<int>(value)) || (isReal && !parseNumber<double>(value)))) {
    throw std::invalid_argument("\"" + attribute("name") + "\" is \"" + value + "\", which is not of type " +
                                type);
  }
  for (int i = 0; i < element.numChildren(); ++i) {
    checkNumbers(element.getChild(i));
  }
}

/// Teuchos's own printing leaves < and & bare, and adds attributes that only record how a list was used.
std::string printed(const Teuchos::XMLObject& element, const std::string& indent) {
  std::string text = indent + "<" + element.getTag();
  for (const std::string name : {"name", "type", "value"}) {
    if (element.hasAttribute(name)) {
      text += " " + name + "=\"" + xmlText(element.getAttribute(name)) + "\"";
    }
  }
  std::string children;
  for (int i = 0; i < element.numChildren(); ++i) {
    if (element.getChild(i).getTag() != "Validators") {
      children += printed(element.getChild(i), indent + "  ");
    }
  }
  return text + (children.empty() ? "/>\n" : ">\n" + children + indent + "</" + element.getTag() + ">\n");
}

}  // namespace

Teuchos::ParameterList parseXml(const std::string& text, const std::string& file) {
  try {
    const Teuchos::XMLObject root = Teuchos::StringInputSource(text).getObject();
    checkNumbers(root);
    Teuchos::XMLParameterListReader reader;
    reader.setAllowsDuplicateSublists(false);
    return reader.toParameterList(root);
  } catch (const std::exception& error) {
    throw io::FileError(file, causeOf(error));
  }
}

std::string formatXml(const Teuchos::ParameterList& list) {
  return printed(Teuchos::XMLParameterListWriter().toXML(list), "");
}

}  // namespace epic::cli
