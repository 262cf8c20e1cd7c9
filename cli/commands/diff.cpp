#include "converters/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "cli/commands.hpp"
#include "cli/commands/narrator.hpp"
#include "cli/context.hpp"
#include "cli/requests.hpp"
#include "converters/wording.hpp"

namespace haul::cli {
namespace {

Value identity_of(const Record& record) {
  return Object{
      {"id", record.id()}, {"kind", name_of(record.kind())}, {"title", record[Field::title]}};
}

Value identities_of(const std::vector<Record>& records) {
  return Array::build(records.size(), [&](std::size_t i) { return identity_of(records[i]); });
}

Value changed_value(const Difference::Changed& changed) {
  const Object fields = Object::build(changed.fields.size(), [&](std::size_t i) {
    const FieldChange& field = changed.fields[i];
    return Member{field.name, Object{{"old", field.before}, {"new", field.after}}};
  });
  return identity_of(changed.record).with("fields", fields);
}

void fill_report(Report& report, const Difference& difference) {
  report.set("added", identities_of(difference.added));
  report.set("removed", identities_of(difference.removed));
  report.set("changed", Array::build(difference.changed.size(), [&](std::size_t i) {
               return changed_value(difference.changed[i]);
             }));
}

bool comes_first(const Record& a, const Record& b) {
  return std::make_tuple(a.kind(), a.title()) < std::make_tuple(b.kind(), b.title());
}

std::string section(const Console& console, std::string_view heading, const std::string& lines) {
  return lines.empty() ? "" : fmt::format("{}\n{}\n", console.paint(heading, Style::cyan), lines);
}

std::string whole_records(const Console& console, char sign, std::vector<Record> records) {
  std::stable_sort(records.begin(), records.end(), comes_first);
  std::string lines;
  for (const Record& record : records) lines += record_line(console, sign, record);
  return lines;
}

std::string changed_records(const Console& console, std::vector<Difference::Changed> changed,
                            const Narrator& narrator) {
  std::stable_sort(changed.begin(), changed.end(),
                   [](const auto& a, const auto& b) { return comes_first(a.record, b.record); });
  std::string lines;
  for (const auto& [record, fields] : changed) {
    Table table(6);
    for (const FieldChange& field : fields) {
      table.add({fmt::format("{:8}", field.name.view()), narrator.contrast(field)});
    }
    lines += record_line(console, '~', record) + table.render(console);
  }
  return lines;
}

std::string describe(const Context& context, const Comparison& comparison) {
  const Difference& difference = comparison.difference;
  const Console& console = context.out();
  const std::size_t now = comparison.after.records.size();
  if (difference.empty()) {
    return fmt::format("{} both hold the same {}.\n",
                       console.paint("No differences:", Style::green), counted(now, "record"));
  }
  Narrator narrator{TimeZone(context.arguments().timezone)};
  for (const Database* database : {&comparison.before, &comparison.after}) {
    for (const Record& record : database->records) narrator.learn(record);
  }
  return section(console, "Added", whole_records(console, '+', difference.added)) +
         section(console, "Removed", whole_records(console, '-', difference.removed)) +
         section(console, "Changed", changed_records(console, difference.changed, narrator)) +
         fmt::format("{} added, {} removed, {} changed, {} the same.\n",
                     with_separators(difference.added.size()),
                     with_separators(difference.removed.size()),
                     with_separators(difference.changed.size()),
                     with_separators(now - difference.added.size() - difference.changed.size()));
}

Exit run_diff(Context& context) {
  const Arguments& arguments = context.arguments();
  const Comparison& comparison = context.keep(compare(input_request(arguments), context.host()));
  if (arguments.json) {
    fill_report(context.report(), comparison.difference);
  } else if (!arguments.quiet) {
    context.print(describe(context, comparison));
  }
  if (comparison.salvaged) return Exit::salvaged;
  return comparison.difference.empty() ? Exit::done : Exit::damage;
}

}  // namespace

Command diff_command() {
  return {.name = "diff",
          .run = run_diff,
          .operands = "OLD NEW",
          .fewest_inputs = 2,
          .most_inputs = 2,
          .summary = "List the records added, removed and changed, across formats",
          .description =
              "Lists the records that were added, removed and changed between two databases, "
              "which may be in different formats. Use it to prove a migration, or to find what "
              "has vanished since a backup. Histories are not compared.",
          .sections = {{"What to compare", {"--salvage"}}, reading_options(), general_options()},
          .examples = {"diff OmniFocus.ofocus Tasks.onepile",
                       "diff Backup.ofocus-backup OmniFocus.ofocus --json | jq .removed"},
          .outcomes = with_usual_outcomes(
              {{Exit::done, "They hold the same records"},
               {Exit::damage, "They differ"},
               {Exit::salvaged, "--salvage went past damage, whether or not they differ"},
               {Exit::bad_input, "Input missing, damaged, not recognised or past a limit"}}),
          .if_damaged = "Nothing was compared.",
          // Exit 1 means that the inputs differ.
          .exit_if_damaged = Exit::bad_input};
}

}  // namespace haul::cli
