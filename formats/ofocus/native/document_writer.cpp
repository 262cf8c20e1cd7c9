#include <algorithm>

#include "formats/ofocus/native/document.hpp"
#include "formats/ofocus/native/element_xml.hpp"

namespace haul::ofocus {
namespace {

constexpr std::string_view kDeclaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
constexpr std::string_view kEndTag = "</omnifocus>";

/// The root's start tag and the strays, proved to be well-formed and to hold no operation.
std::string start_of(const Document& document) {
  std::string text = "<omnifocus";
  append_attribute(text, "xmlns", std::string(kNamespace).append(name_of(document.dialect)));
  for (const Member& attribute : document.attributes.members()) {
    append_attribute(text, attribute.key, attribute.value.text());
  }
  text += '>';
  for (const std::string& stray : document.strays) text += stray;
  text = xml_safe_markup(text);

  const Xml xml(std::string(text).append(kEndTag));
  if (nests_too_deep(text)) throw Malformed("it nests too deeply");
  markup_of(xml.root());  // Finds an attribute that stands twice.
  for (const pugi::xml_node child : xml.root().children()) {
    if (read_operation(child, document.dialect)) throw Malformed("it holds a record");
  }
  return text;
}

}  // namespace

Pieces write_document(const Document& document) {
  constexpr std::size_t kPerPiece = 1024;
  const std::vector<Operation>& operations = document.operations.front();
  const std::size_t count = operations.size() / kPerPiece + 1;
  return {count, [&document, &operations, count](std::size_t piece) {
            std::string out = piece == 0 ? std::string(kDeclaration) + start_of(document) : "";
            const std::size_t end = std::min(operations.size(), (piece + 1) * kPerPiece);
            out.reserve(out.size() + (end - piece * kPerPiece) * 512);
            for (std::size_t i = piece * kPerPiece; i < end; ++i)
              append_operation(out, operations[i], document.dialect);
            if (piece + 1 == count) out.append(kEndTag) += '\n';
            return out;
          }};
}

}  // namespace haul::ofocus
