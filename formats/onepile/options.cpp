#include "formats/onepile/options.hpp"

#include <fmt/format.h>

#include "core/text/ascii.hpp"
#include "core/text/suggest.hpp"

namespace haul::onepile {
namespace {

std::pair<Field, std::string> parse_assignment(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || equals + 1 == text.size()) {
    fail_usage(fmt::format("A OnePile field is given as NAME=KEY, not \"{}\".", text),
               "For example: note=comment. The workspace's info lists its keys.");
  }
  const std::string_view name = text.substr(0, equals);
  const FieldSet mappable = FieldSet::all() - FieldSet{Field::id, Field::custom, Field::extra};
  const std::optional<Field> field = field_named(name);
  if (!field || !mappable.contains(*field)) {
    std::vector<std::string_view> names;
    for (const Field known : mappable) names.push_back(name_of(known));
    fail_usage(fmt::format("A OnePile key cannot fill a field \"{}\".", name),
               suggest(name, names, fmt::format("The fields are: {}.", join(names))));
  }
  return {*field, std::string(text.substr(equals + 1))};
}

}  // namespace

constexpr FormatOption kFieldOption = {
    .name = "onepile-field",
    .value = "NAME=KEY",
    .help = "Read the OnePile key KEY as the field NAME; repeatable",
    .use = FormatOption::Use::reading,
    .repeatable = true,
    .check = [](std::string_view text) { parse_assignment(text); }};

FieldKeys assigned_keys(const ReadOptions& options) {
  FieldKeys keys;
  for (const std::string_view text : options.own.values(kFieldOption.name)) {
    keys.push_back(parse_assignment(text));
  }
  return keys;
}

}  // namespace haul::onepile
