#include "formats/ofocus/native/store.hpp"

#include <algorithm>
#include <map>

#include "core/parallel.hpp"
#include "formats/ofocus/native/element_xml.hpp"

namespace haul::ofocus {
namespace {

/// A record is filed under its id, unless another type's record got there first. No id has a NUL.
Text qualified_id(const Key& key) {
  return std::string(key.element_name()).append(1, '\0').append(key.id.view());
}

IdTable<bool> cells_in(const Element& task) {
  IdTable<bool> ids;
  const std::string_view markup = markup_in(task[Slot::note]);
  if (markup.find("<cell") == std::string_view::npos) return ids;
  Xml(std::string(markup)).root().find_node([&](pugi::xml_node node) {
    if (is_named(node, "cell")) ids.intern(node.attribute("refid").value());
    return false;
  });
  return ids;
}

}  // namespace

void sort_links(std::vector<Link>& links) {
  std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
    return std::pair(a.element[Slot::rank_in_task].text(), a.id.view()) <
           std::pair(b.element[Slot::rank_in_task].text(), b.id.view());
  });
}

void Store::reserve(std::size_t records, std::size_t links) {
  records_.reserve(records);
  links_.reserve(links);
}

Store::Index Store::intern(const Key& key) {
  auto index = static_cast<Index>(records_.intern(key.id));
  if (record(index).is_keyed && record(index).key != key) {
    index = static_cast<Index>(records_.intern(qualified_id(key)));
  }
  if (!std::exchange(record(index).is_keyed, true)) record(index).key = key;
  return index;
}

Store::Index Store::locate(const Key& key) const {
  std::optional<std::size_t> index = records_.index_of(key.id);
  if (index && records_.row(*index).value.key != key) index = records_.index_of(qualified_id(key));
  return index ? static_cast<Index>(*index) : kNone;
}

Store::Index Store::follow(const Element& element, Slot reference) {
  const Text id = reference_in(element, reference);
  return id.empty() ? kNone : intern({target_of(reference), id});
}

bool Store::change(State& state, const Operation& operation) {
  const bool revives = operation.action == Action::update && state.life == Life::deleted;
  const Value old_note = state.element[Slot::note];
  if (operation.action == Action::update) {
    state.element = updated(state.element, operation);
  } else if (operation.action != Action::remove) {
    state.element = operation.element;
  }
  if (!old_note.is_null() && operation.action == Action::replace &&
      old_note == state.element[Slot::note]) {
    Element::Draft sharing(state.element);  // v1 repeats the note in each update; one copy will do.
    sharing.set(Slot::note, old_note);
    state.element = sharing.finish();
  }
  state.life = operation.action == Action::remove ? Life::deleted : Life::alive;
  return !revives;
}

bool Store::apply(const Operation& operation) {
  if (operation.key.type == Type::link) return apply_to_link(operation);
  const Index index = intern(operation.key);
  if (operation.action == Action::reference && record(index).life != Life::unseen) return true;

  const bool existed = exists(index);
  const Value old_note =
      record(index).dependents.empty() ? Value() : record(index).element[Slot::note];
  const bool is_regular = change(record(index), operation);
  affect(index);
  if (existed != exists(index) ||
      (!record(index).dependents.empty() && old_note != record(index).element[Slot::note])) {
    affect_dependents(index, existed != exists(index));
  }
  if (operation.key.type == Type::attachment) {
    if (record(index).element.has(Slot::data_identifier) &&
        inline_files_.contains(operation.key.id)) {
      inline_files_[operation.key.id] = {};
    }
    const Index task = follow(Element(record(index).element), Slot::task);
    if (std::exchange(record(index).task, task) != task && task != kNone) {
      record(task).dependents.push_back(index);
    }
  }
  return is_regular;
}

bool Store::apply_to_link(const Operation& operation) {
  const auto index = static_cast<Index>(links_.intern(operation.key.id));
  LinkState& state = link(index);
  if (operation.action == Action::reference && state.life != Life::unseen) return true;

  const bool is_regular = change(state, operation);
  if (exists(state.task)) affect(state.task);
  for (auto [end, slot] : {std::pair(&state.task, Slot::task), {&state.tag, Slot::context}}) {
    const Index target = follow(state.element, slot);
    if (std::exchange(*end, target) != target && target != kNone) {
      record(target).links.push_back(index);
    }
  }
  if (exists(state.task)) affect(state.task);
  affect_link(index);
  return is_regular;
}

void Store::set_carried(const Key& key, Value carried) {
  const Index index = intern(key);
  if (key.type == Type::none) {
    record(index).life = carried.is_null() ? Life::deleted : Life::alive;
  }
  record(index).carried = std::move(carried);
  affect(index);
}

void Store::set_inline_file(const Key& attachment, Value file) {
  inline_files_[attachment.id] = std::move(file);
  affect(intern(attachment));
}

const Value& Store::inline_file(const Key& attachment) const {
  const Value* file = inline_files_.find(attachment.id);
  return file != nullptr ? *file : Value::none();
}

void Store::watch(const Key& key, Index dependent) {
  std::vector<Index>& dependents = record(intern(key)).dependents;
  if (dependents.empty() || dependents.back() != dependent) dependents.push_back(dependent);
}

bool Store::was_deleted(const Key& key) const {
  const Index index = locate(key);
  return index != kNone && record(index).life == Life::deleted;
}

void Store::affect(Index index) {
  if (!std::exchange(record(index).is_affected, true)) affected_.push_back(index);
}

void Store::affect_link(Index index) {
  if (!std::exchange(link(index).is_affected, true)) affected_links_.push_back(index);
}

void Store::affect_dependents(Index index, bool life_changed) {
  for (const Index dependent : record(index).dependents) affect(dependent);
  if (!life_changed) return;
  for (const Index each : record(index).links) {
    if (link(each).life != Life::alive) continue;
    if (link(each).task == index) affect_link(each);
    if (link(each).tag == index && exists(link(each).task)) affect(link(each).task);
  }
}

void Store::take_affected(std::vector<Version>& versions, std::vector<Orphan>& orphans) {
  std::map<Index, IdTable<bool>> cells;
  for (const Index index : affected_) {
    RecordState& state = record(index);
    state.is_affected = false;
    if (!std::exchange(state.was_taken, exists(index)) && !exists(index)) continue;
    Version& version = versions.emplace_back(Version{index, exists(index)});
    if (!version.exists) continue;

    if (!std::exchange(state.has_claimed, true)) {
      const bool is_first_filed = records_.row(index).id == state.key.id;
      RecordState& first_filed = is_first_filed ? state : records_[state.key.id];
      state.is_namesake = std::exchange(first_filed.id_is_claimed, true);
      if (state.key.type != Type::task) not_tasks_.intern(state.key.id);
    }
    version.carried = state.carried;
    version.native.element = state.element;
    if (state.key.type == Type::task) version.native.links = links_of(index);
    if (state.key.type == Type::attachment) {
      if (exists(state.task) && !cells.contains(state.task)) {
        cells[state.task] = cells_in(record(state.task).element);
      }
      version.inline_file = inline_file(state.key);
      version.lacks_cell = !cells[state.task].contains(state.key.id);
    }
  }
  affected_.clear();

  for (const Index index : affected_links_) {
    LinkState& state = link(index);
    state.is_affected = false;
    const bool is_orphan = state.life == Life::alive && !exists(state.task);
    if (std::exchange(state.was_taken, is_orphan) || is_orphan) {
      orphans.push_back(
          {links_.row(index).id, is_orphan ? std::optional(state.element) : std::nullopt});
    }
  }
  affected_links_.clear();
}

void Store::forget_elements() {
  parallel_for(2, [&](std::size_t job) {
    if (job == 0) {
      links_ = {};
      return;
    }
    for (auto& row : records_) {
      row.value.element = {};
      row.value.links = std::vector<Index>();
    }
  });
}

bool Store::is_other_types_id(const Key& key) const {
  if (key.type == Type::task && !not_tasks_.contains(key.id)) return false;
  const RecordState* first_filed = records_.find(key.id);
  if (first_filed == nullptr || !first_filed->id_is_claimed) return false;
  const RecordState* own = first_filed->key == key ? first_filed : records_.find(qualified_id(key));
  return own == nullptr || !own->has_claimed;
}

const Element* Store::find(const Key& key) const {
  if (key.type == Type::link) {
    const LinkState* state = links_.find(key.id);
    return state != nullptr && state->life == Life::alive ? &state->element : nullptr;
  }
  const Index index = locate(key);
  return exists(index) ? &record(index).element : nullptr;
}

std::vector<Link> Store::links_of(const Key& task) const {
  const Index index = locate(task);
  return exists(index) ? links_of(index) : std::vector<Link>();
}

std::vector<Link> Store::links_of(Index task) const {
  std::vector<Link> links;
  for (const Index index : record(task).links) {
    const auto& row = links_.row(index);
    if (row.value.life != Life::alive || row.value.task != task) continue;
    links.push_back({row.id, row.value.element, !exists(row.value.tag)});
  }
  sort_links(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());
  return links;
}

}  // namespace haul::ofocus
