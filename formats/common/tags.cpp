#include "formats/common/tags.hpp"

#include "core/parallel.hpp"

namespace haul {
namespace {

bool is_tag(const Outline& outline, std::size_t index) {
  return index != Outline::kNone && outline[index].kind() == Kind::tag;
}

/// The tag and the tags above it, from the bottom up.
std::vector<std::size_t> lineage(const Outline& outline, std::size_t tag) {
  std::vector<std::size_t> tags;
  for (; is_tag(outline, tag); tag = outline.parent(tag)) tags.push_back(tag);
  return tags;
}

}  // namespace

std::vector<std::size_t> tags_of(const Record& record, Export& run) {
  const Array& ids = record[Field::tags].items();
  std::vector<std::size_t> tags;
  for (const Value& id : ids) {
    const std::size_t index = run.outline().find(id.text());
    if (is_tag(run.outline(), index)) tags.push_back(index);
  }
  if (tags.size() != ids.size()) run.lose(record, Field::tags);
  return tags;
}

TagNames::TagNames(Export& run, Spelling spell, std::string_view separator)
    : tags_(run.rows().size()) {
  constexpr std::size_t kRowsAtOnce = 4096;
  const Outline& outline = run.outline();
  parallel_for(
      tags_.size(), [&](std::size_t row) { tags_[row] = tags_of(run.rows()[row].record, run); },
      kRowsAtOnce);

  std::unordered_map<std::size_t, std::string> parts;
  const auto part_of = [&](std::size_t tag) -> const std::string& {
    const auto [part, is_new] = parts.try_emplace(tag, shown_title(outline[tag]));
    if (is_new && spell != nullptr) part->second = spell(part->second);
    if (is_new && part->second != outline[tag].title()) run.rename(outline[tag], part->second);
    return part->second;
  };
  for (const auto& tags : tags_) {
    for (const std::size_t tag : tags) {
      const auto [name, is_new] = names_.try_emplace(tag);
      if (!is_new) continue;
      const std::vector<std::size_t> path = lineage(outline, tag);
      for (auto step = path.rbegin(); step != path.rend(); ++step) {
        if (step != path.rbegin()) name->second += separator;
        name->second += part_of(*step);
      }
    }
  }
  for (std::size_t index = 0; index < outline.size(); ++index) {
    if (is_tag(outline, index)) parts.contains(index) ? run.wrote(index) : run.lose(outline[index]);
  }
}

std::vector<std::string_view> TagNames::of(std::size_t row) const {
  std::vector<std::string_view> names;
  names.reserve(tags_[row].size());
  for (const std::size_t tag : tags_[row]) names.emplace_back(names_.at(tag));
  return names;
}

}  // namespace haul
