#include "formats/ofocus/native/element.hpp"

#include "core/value/id_table.hpp"

namespace haul::ofocus {
namespace {

bool is_in_project(const Member& member) { return member.key.view().starts_with(kInProject); }

Value updated_unknown(const Value& before, const Value& update, bool is_project) {
  std::vector<Member> members(before.members().begin(), before.members().end());
  members.insert(members.end(), update.members().begin(), update.members().end());
  sort_members(members);
  std::erase_if(members, [&](const Member& member) {
    return member.value.is_null() || (!is_project && is_in_project(member));
  });
  return object_or_null(std::move(members));
}

/// The unknown members that an update names; none if it cannot express the difference.
std::optional<std::vector<Member>> unknown_changes(const Value& before, const Value& after,
                                                   bool names_project) {
  IdTable<Value> old;
  for (const Member& member : before.members()) old[member.key] = member.value;
  std::vector<Member> changes;
  for (const Member& member : after.members()) {
    const Value was = std::exchange(old[member.key], {});
    if (was == member.value && !(names_project && is_in_project(member))) continue;
    // An empty child would read as "cleared".
    const std::string_view markup = member.value.text();
    if (markup.ends_with("/>") && markup.find(' ') == std::string_view::npos) return std::nullopt;
    changes.push_back(member);
  }
  for (const auto& gone : old) {
    if (gone.value.is_null()) continue;
    if (gone.id.view().find_first_of("@#") != std::string_view::npos) return std::nullopt;
    changes.push_back({gone.id, {}});
  }
  return changes;
}

}  // namespace

Key Key::of(std::string_view element_name, Text id) {
  const Type type = element_name.empty() ? Type::none : type_named(element_name);
  return {type, std::move(id), type == Type::unknown ? Shared<Text>{element_name} : Shared<Text>()};
}

Element updated(const Element& before, const Operation& update) {
  Element::Draft after(before);
  for (const Slot slot : update.named) after.set(slot, update.element[slot]);
  const bool is_project = after.keys().contains(Slot::project);
  if (update.key.type == Type::task && !is_project) {
    for (const Slot slot : kProjectSlots) after.set(slot, {});
  }
  if (before.has(Slot::unknown) || update.element.has(Slot::unknown)) {
    after.set(Slot::unknown,
              updated_unknown(before[Slot::unknown], update.element[Slot::unknown], is_project));
  }
  return after.finish();
}

Operation update_between(const Key& key, const Element& before, const Element& after) {
  SlotSet named = before.differences(after) | (after.keys() & SlotSet{Slot::added, Slot::modified});
  const bool project_differs = !(named & (kProjectSlots | SlotSet{Slot::project})).empty() ||
                               (named.contains(Slot::unknown) && after.has(Slot::project));
  const bool names_project = key.type == Type::task && project_differs;
  if (names_project) named = named | kProjectSlots | SlotSet{Slot::project};

  auto unknown = unknown_changes(before[Slot::unknown], after[Slot::unknown], names_project);
  if (!unknown) return {Action::insert, key, after};
  Element::Draft element(after);
  element.set(Slot::unknown, object_or_null(std::move(*unknown)));
  return {Action::update, key, element.finish(), named};
}

}  // namespace haul::ofocus
