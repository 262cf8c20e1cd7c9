#include "core/model/prefetch.hpp"

namespace haul {
namespace {

void fetch_lines(const void* start, int count) {
  constexpr int kLine = 64;
  for (int i = 0; i < count; ++i) __builtin_prefetch(static_cast<const char*>(start) + i * kLine);
}

}  // namespace

void prefetch(const std::vector<const Record*>& records) {
  for (const Record* record : records) fetch_lines(&(*record)[Field::id], 5);

  // Breadth first, so that each container has had time to arrive before it is opened.
  std::vector<const Value*> containers;
  containers.reserve(8 * records.size());
  const auto fetch = [&](const Value& value) {
    if (const Text* text = value.get<Text>()) return fetch_lines(text->view().data(), 1);
    if (!value.is<Array>() && !value.is<Object>()) return;
    value.is<Array>() ? fetch_lines(value.items().begin(), 1)
                      : fetch_lines(value.members().begin(), 2);
    containers.push_back(&value);
  };
  for (const Record* record : records) {
    for (const Field field : record->keys()) fetch((*record)[field]);
  }
  for (std::size_t next = 0; next < containers.size();) {
    const Value& container = *containers[next++];
    for (const Value& item : container.items()) fetch(item);
    for (const Member& member : container.members()) fetch(member.value);
  }
}

}  // namespace haul
