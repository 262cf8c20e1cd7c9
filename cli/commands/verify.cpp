#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/commands/inputs.hpp"
#include "cli/commands/overview.hpp"
#include "cli/display.hpp"
#include "converters/wording.hpp"

namespace haul::cli {
namespace {

std::string verdict(const Findings& findings, const Console& console) {
  std::size_t errors = 0;
  std::size_t warnings = 0;
  bool rule_unknown = false;
  for (const Finding& finding : findings) {
    if (finding.severity == Severity::error) ++errors;
    if (finding.severity == Severity::warning && finding.code != Code::file_left_behind) ++warnings;
    if (finding.code == Code::checksum_rule_unknown) rule_unknown = true;
  }
  if (errors == 0) {
    return fmt::format("{} no damage found{}.", console.paint("OK:", Style::green),
                       warnings > 0 ? ", but " + counted(warnings, "warning") : "");
  }
  const std::string cause =
      rule_unknown && errors == 1
          ? console.paint("Not verified:", Style::yellow) + " its checksums are of an unknown kind"
          : console.paint("Damaged:", Style::red) + " " + counted(errors, "error");
  return cause + ". `taskhaul convert --salvage` rescues all that can be read.";
}

Exit run(Context& context) {
  std::vector<OpenInput> inputs = open_inputs(context);
  OpenInput& opened = inputs.front();
  context.report().set("format", opened.format->name());
  context.report().set("encrypted", opened.encrypted);
  unlock_input(context, opened);
  const std::vector<Reading>& readings = read_inputs(context, inputs, /*remainders=*/false);
  const Reading& reading = readings.front();
  report_findings(context, readings);

  if (context.arguments().json) {
    report_overview(context.report(), opened, reading);
  } else if (!context.arguments().quiet) {
    Table table = overview_table(opened, reading);
    table.add({{"History", Style::bold}, show_transactions(reading.survey.transactions)});
    add_details(table, reading.survey.details.with("keys", {}).with("capabilities", {}));
    context.print(table.render(context.out()) + verdict(reading.findings, context.out()) + '\n');
  }
  return is_damaged(readings) ? Exit::damage : Exit::done;
}

}  // namespace

Command verify_command() {
  return {.name = "verify",
          .run = run,
          .operands = "INPUT",
          .fewest_inputs = 1,
          .most_inputs = 1,
          .summary = "Check every file, checksum, link and reference",
          .description =
              "Checks every file, checksum, link and reference of a database. Lists each fault "
              "once, with what to do about it, and ends with a verdict.",
          .sections = {reading_options(), general_options()},
          .examples = {"verify Notes.onepile", "verify Backup.zip --json | jq .findings"},
          .outcomes = with_usual_outcomes(
              {{Exit::done, "No damage; there may be warnings"}, {Exit::damage, "Damage found"}})};
}

}  // namespace haul::cli
