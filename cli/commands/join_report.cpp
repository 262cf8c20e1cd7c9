#include "cli/commands/join_report.hpp"

#include <fmt/format.h>

#include "cli/commands/narrator.hpp"
#include "cli/display.hpp"
#include "converters/wording.hpp"
#include "core/text/ascii.hpp"

namespace haul::cli {
namespace {

constexpr std::size_t kMostConflicts = 50;
constexpr std::size_t kMostLines = 5;

template <class Item, class Show>
Value list_of(const std::vector<Item>& items, Show show) {
  return Array::build(items.size(), [&](std::size_t i) { return show(items[i]); });
}

template <class Item, class Show>
std::vector<std::string> lines_of(const std::vector<Item>& items, std::size_t most, Show show) {
  std::vector<std::string> lines;
  lines.reserve(items.size());
  for (const Item& item : items) lines.push_back(show(item));
  return shortened(std::move(lines), most);
}

Value record_value(const Record& record) {
  return Object{{"id", record.id()}, {"kind", name_of(record.kind())}, {"title", record.title()}};
}

Value conflict_value(const Conflict& conflict) {
  const Record& record = conflict.record;
  if (conflict.field.empty()) return Object{{"id", record.id()}, {"title", record.title()}};
  return Object{{"id", record.id()},
                {"title", record.title()},
                {"field", conflict.field},
                {"kept", conflict.kept},
                {"overruled", conflict.overruled}};
}

Value gap_value(const Gap& gap) { return Object{{"after", gap.after}, {"before", gap.before}}; }

std::string tell(const Conflict& conflict, const Narrator& narrator) {
  if (conflict.field.empty()) {
    return fmt::format("{} {}", mention(conflict.record),
                       conflict.survives
                           ? "stays: one copy deleted it, and another went on with it"
                           : "is deleted: one copy edited it, and another deleted it later");
  }
  const Field field = field_named(conflict.field).value_or(Field::custom);
  const auto [overruled, kept] =
      narrator.show_both({field, conflict.field, conflict.overruled, conflict.kept});
  return fmt::format(
      "{}, {}: kept {}, not {}{}", mention(conflict.record), replace_all(conflict.field, "_", " "),
      kept, overruled,
      conflict.is_cycle ? "; with another copy's move, it would be inside itself" : "");
}

void add_records(Table& summary, const char* label, const std::vector<Record>& records,
                 std::string_view reason) {
  if (records.empty()) return;
  std::vector<std::string> lines = lines_of(records, kMostLines, mention);
  lines.insert(lines.begin(), fmt::format("{} {}:", counted(records.size(), "record"), reason));
  summary.add_labelled({label, Style::bold}, lines);
}

}  // namespace

void report_join(Context& context, const JoinReport& join, const std::vector<Record>& records,
                 Table& summary) {
  Report& report = context.report();
  report.set("conflicts", list_of(join.conflicts, conflict_value));
  report.set("left_out", list_of(join.left_out, record_value));
  report.set("revived", list_of(join.revived, record_value));
  report.set("superseded", join.superseded);
  report.set("gaps", list_of(join.gaps, gap_value));
  if (join.conflicts.empty() && join.gaps.empty() && join.left_out.empty() &&
      join.revived.empty() && join.superseded == 0)
    return;

  const TimeZone zone(context.arguments().timezone);
  Narrator narrator(zone);
  if (!join.conflicts.empty()) {
    for (const Record& record : records) narrator.learn(record);
  }
  summary.add_labelled({"Conflicts", Style::yellow},
                       lines_of(join.conflicts, kMostConflicts,
                                [&](const Conflict& each) { return tell(each, narrator); }));
  add_records(summary, "Left out", join.left_out,
              "since deleted, which --include-deleted brings back");
  add_records(summary, "Revived", join.revived,
              "that a later copy lacks, with no history to say why");
  if (join.superseded > 0) {
    summary.add({{"Superseded", Style::bold},
                 fmt::format("{}: with no common history, the version changed later won whole",
                             counted(join.superseded, "record"))});
  }
  summary.add_labelled({"Gaps", Style::bold}, lines_of(join.gaps, kMostLines, [&](const Gap& gap) {
                         return fmt::format("no history from {} to {}",
                                            gap.after ? show_time(*gap.after, zone) : "the start",
                                            show_time(gap.before.value_or(Time()), zone));
                       }));
}

}  // namespace haul::cli
