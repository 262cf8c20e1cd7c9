#include "cli/commands/overview.hpp"

#include <fmt/format.h>

#include "cli/display.hpp"
#include "converters/wording.hpp"
#include "core/text/ascii.hpp"
#include "core/value/json.hpp"

namespace haul::cli {
namespace {

bool is_container(const Value& value) { return value.is<Array>() || value.is<Object>(); }

std::string words_of(std::string_view key) { return replace_all(key, "_", " "); }

std::string show_scalar(const Value& value) {
  if (value.is<bool>()) return value.flag() ? "yes" : "no";
  if (value.is<std::int64_t>() && value.integer() >= 0) {
    return with_separators(static_cast<std::size_t>(value.integer()));
  }
  return value.is<Text>() ? std::string(value.text()) : to_json(value);
}

std::string show_inline(const Value& value) {
  if (!is_container(value)) return show_scalar(value);
  std::vector<std::string> parts;
  for (const Value& item : value.items()) parts.push_back(show_scalar(item));
  for (const auto& [key, member] : value.members()) {
    parts.push_back(fmt::format("{}: {}", key.view(), show_scalar(member)));
  }
  return parts.empty() ? "none" : join(parts);
}

/// A list's object is headed by its first value, with the rest below.
void add_item_lines(const Value& item, std::vector<std::string>& lines) {
  if (item.members().empty()) lines.push_back(show_inline(item));
  for (const Member& member : item.members()) {
    const std::string shown = show_inline(member.value);
    const bool first = &member == item.members().begin();
    lines.push_back(first && member.value.is<Text>()
                        ? shown
                        : fmt::format("{}{}: {}", first ? "" : "  ", words_of(member.key), shown));
  }
}

/// One line, or some for each container inside the value.
std::vector<std::string> detail_lines(const Value& value) {
  std::vector<std::string> lines;
  if (!value.items().empty() && is_container(value.items()[0])) {
    for (const Value& item : value.items()) add_item_lines(item, lines);
  } else if (!value.members().empty() && is_container(value.members()[0].value)) {
    for (const auto& [key, member] : value.members()) {
      lines.push_back(fmt::format("{}  {}", key.view(), show_inline(member)));
    }
  } else {
    lines.push_back(show_inline(value));
  }
  return lines;
}

}  // namespace

void report_overview(Report& report, const Inspection& inspection) {
  const Survey& survey = inspection.survey;
  std::vector<Value> devices;
  devices.reserve(survey.devices.size());
  for (const Survey::Device& device : survey.devices) {
    if (!device.name.empty()) devices.emplace_back(device.name);
  }
  report.set("format", inspection.input.format->name());
  report.set("encrypted", inspection.input.encrypted);
  report.set("counts", counts_value(inspection.counts));
  report.set("transactions", survey.transactions);
  report.set("devices", Array(std::move(devices)));
  report.set("history_starts", inspection.history_starts);
  report.set("details", survey.details.members());
}

Table overview_table(const Inspection& inspection) {
  Table table;
  table.add({{"Input", Style::bold}, show_input(inspection.input)});
  table.add({{"Records", Style::bold},
             inspection.input.locked ? "not known without the password"
                                     : show_counts(inspection.counts)});
  return table;
}

void add_details(Table& table, const Value& details) {
  for (const auto& [key, value] : details.members()) {
    if (value.is_null() || key.empty()) continue;
    std::string label = words_of(key);
    if (label[0] >= 'a' && label[0] <= 'z') label[0] = static_cast<char>(label[0] - 'a' + 'A');
    table.add_labelled({label, Style::bold}, detail_lines(value));
  }
}

}  // namespace haul::cli
