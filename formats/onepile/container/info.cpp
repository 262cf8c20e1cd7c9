#include "formats/onepile/container/info.hpp"

#include <algorithm>

#include "core/text/encoding.hpp"
#include "core/value/json.hpp"
#include "formats/onepile/container/block.hpp"
#include "formats/onepile/container/workspace.hpp"

namespace haul::onepile {

Value parse_info(std::string_view bytes, Findings& warnings) {
  std::string storage;
  const std::string_view text = decode_document(bytes, storage);
  JsonFlaws flaws;
  Value info = parse_json(text, kInfoFile, limits::kCarriedNesting, &flaws);
  if (!is_within_limits(text, nesting_limit(info))) fail_nesting_limit(kInfoFile);
  if (!info.is<Object>()) throw Malformed("it is not a JSON object");
  for (const JsonFlaw& flaw : flaws) {
    const auto breaks = std::count(text.data(), text.data() + flaw.offset, '\n');
    warnings.push_back(flaw.finding(kInfoFile, static_cast<std::size_t>(breaks) + 1));
  }
  return info;
}

std::string info_text(const Value& info) {
  constexpr std::size_t kLargest = std::size_t{63} << 20;  // See FileTree::read.
  std::string text = to_indented_json(info.members()) + '\n';
  if (text.size() > kLargest || !is_within_limits(text, nesting_limit(info))) {
    throw past_own_limits(kInfoFile);
  }
  return text;
}

}  // namespace haul::onepile
