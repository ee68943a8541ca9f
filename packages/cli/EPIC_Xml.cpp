#include "EPIC_Xml.hpp"

#include "EPIC_FileError.hpp"
#include "EPIC_Text.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListReader.hpp>
#include <Teuchos_XMLParameterListWriter.hpp>
#include <pugixml.hpp>

#include <algorithm>
#include <stdexcept>

namespace epic::cli {
namespace {

/// By pugixml, which does not recurse.
void checkDepth(const std::string& text) {
  struct DepthCheck : pugi::xml_tree_walker {
    /// The outermost list and a parameter are levels too.
    bool for_each(pugi::xml_node& /*node*/) override { return depth() <= deepestList + 2; }
  } check;
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(text.data(), text.size());
  if (!document.traverse(check)) {
    throw std::invalid_argument("the lists are nested more than " + std::to_string(deepestList) + " deep");
  }
  // Teuchos accepts some faults, such as a bare < in a value, and so few tags cannot nest dangerously.
  constexpr int harmlessTags = 1000;
  if (!parsed && std::count(text.begin(), text.end(), '<') > harmlessTags) {
    throw std::invalid_argument(std::string("the XML is damaged: ") + parsed.description());
  }
}

/// Teuchos stops at the first character that it does not expect: it takes the double "1,5e-8" for 1.
void checkNumbers(const Teuchos::XMLObject& element) {
  const auto attribute = [&element](const char* name) {
    return element.hasAttribute(name) ? std::string(trimmed(element.getAttribute(name))) : "";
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
    checkDepth(text);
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
