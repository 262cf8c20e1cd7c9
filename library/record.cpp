#include "taskhaul/record.hpp"

#include "converters/formats.hpp"
#include "library/access.hpp"

namespace taskhaul {
namespace {

const haul::Record& inner(const std::shared_ptr<const void>& record) {
  return *static_cast<const haul::Record*>(record.get());
}

/// As in the archive, a name that is no field's is a key that a script added.
const haul::Value& value_of(const std::shared_ptr<const void>& record, std::string_view name) {
  const std::optional<haul::Field> field = haul::field_named(name);
  return field ? inner(record)[*field] : inner(record)[haul::Field::custom][name];
}

}  // namespace

Record::Record(std::shared_ptr<const void> record) : record_(std::move(record)) {}

std::string_view Record::id() const { return inner(record_).id(); }

std::string_view Record::kind() const { return name_of(inner(record_).kind()); }

std::string_view Record::title() const { return inner(record_).title(); }

std::string_view Record::parent() const { return inner(record_).parent(); }

std::vector<std::string_view> Record::tags() const {
  std::vector<std::string_view> ids;
  for (const haul::Value& id : inner(record_)[haul::Field::tags].items()) ids.push_back(id.text());
  return ids;
}

std::string_view Record::text(std::string_view field) const {
  return value_of(record_, field).text();
}

bool Record::flag(std::string_view field) const { return value_of(record_, field).flag(); }

std::int64_t Record::integer(std::string_view field) const {
  return value_of(record_, field).integer();
}

std::optional<Time> Record::time(std::string_view field) const {
  return detail::to_public(value_of(record_, field).time());
}

std::string Record::json() const {
  std::string text;
  haul::append_as_archived(text, inner(record_));
  return text;
}

std::optional<Record> detail::Access::record(const std::shared_ptr<const void>& owner,
                                             const haul::Record& record) {
  if (!record) return std::nullopt;
  return Record(std::shared_ptr<const void>(owner, &record));
}

std::optional<Time> detail::to_public(std::optional<haul::Time> time) {
  if (!time) return std::nullopt;
  return Time{decltype(Time::point)(std::chrono::milliseconds(time->milliseconds)), time->floating};
}

std::vector<Count> detail::to_public(const haul::KindCounts& counts) {
  std::vector<Count> result;
  for (const auto& [kind, count] : counts)
    result.push_back({std::string(name_of(kind)), "", count});
  return result;
}

}  // namespace taskhaul
