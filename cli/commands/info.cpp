#include <fmt/format.h>

#include <map>

#include "cli/commands.hpp"
#include "cli/commands/inputs.hpp"
#include "cli/commands/overview.hpp"
#include "cli/display.hpp"
#include "converters/passes/timeline.hpp"
#include "converters/wording.hpp"
#include "core/model/outline.hpp"
#include "core/text/ascii.hpp"

namespace haul::cli {
namespace {

struct States {
  std::size_t open = 0, done = 0, dropped = 0;
};

struct Contents {
  std::map<Kind, States> states;  // Of tasks and projects, by their own state or an ancestor's.
  std::uint64_t attachment_bytes = 0;
};

Contents measure(const Database& database) {
  Contents contents;
  const Ancestry ancestry(database.records);
  for (std::size_t i = 0; i < ancestry.size(); ++i) {
    const Kind kind = ancestry[i].kind();
    if (kind == Kind::task || kind == Kind::project) {
      States& states = contents.states[kind];
      const State state = ancestry.state(i);
      if (state == State::open) ++states.open;
      if (state == State::done) ++states.done;
      if (state == State::dropped) ++states.dropped;
    } else if (kind == Kind::attachment) {
      const auto blob = database.blobs.find(ancestry[i][Field::sha256].text());
      if (blob != database.blobs.end()) contents.attachment_bytes += blob->second.size;
    }
  }
  return contents;
}

/// The report is meant to be shared, and a finding's own words may quote a title or a note.
Finding without_quotes(const Finding& finding) {
  return {.code = finding.code,
          .message =
              fmt::format("Found: {}. `taskhaul verify` gives the details.", name_of(finding.code)),
          .file = finding.file,
          .id = finding.id,
          .severity = finding.severity};
}

void fill_report(Report& report, const OpenInput& opened, const Reading& reading) {
  const Contents contents = measure(reading.database);
  std::vector<Member> states;
  for (const auto& [kind, count] : contents.states) {
    states.push_back(
        {name_of(kind),
         Object{{"open", count.open}, {"done", count.done}, {"dropped", count.dropped}}});
  }
  std::vector<Value> sync;
  for (const auto& [name, last_seen, behind] : reading.survey.devices) {
    sync.push_back(sparse_object({{"name", name}, {"last_seen", last_seen}, {"behind", behind}}));
  }
  report_overview(report, opened, reading);
  report.set("locked", opened.locked);
  report.set("history_ends", history_end(reading.database));
  report.set("states", Object(std::move(states)));
  report.set("attachment_bytes", contents.attachment_bytes);
  report.set("sync", Array(std::move(sync)));
}

std::string history_line(const Reading& reading, const TimeZone& zone) {
  std::string line = show_transactions(reading.survey.transactions);
  const std::optional<Time> start = history_start(reading.database);
  const std::optional<Time> end = history_end(reading.database);
  if (!start || !end) return line;
  if (!(*start < *end)) return fmt::format("{}, as of {}", line, show_time(*end, zone));
  return fmt::format("{}, from {} to {}", line, show_time(*start, zone), show_time(*end, zone));
}

std::vector<std::string> device_lines(const Survey& survey, const TimeZone& zone) {
  std::vector<std::string> lines;
  for (const auto& [name, last_seen, behind] : survey.devices) {
    std::vector<std::string> parts = {name};
    if (last_seen) parts.push_back("last seen " + show_time(*last_seen, zone));
    if (behind) {
      parts.push_back(*behind == 0 ? "up to date" : counted(*behind, "transaction") + " behind");
    }
    lines.push_back(join(parts));
  }
  return lines;
}

Table table_of(const OpenInput& opened, const Reading& reading, const TimeZone& zone) {
  const Contents contents = measure(reading.database);
  Table table = overview_table(opened, reading);
  for (const auto& [kind, count] : contents.states) {
    table.add({{kind == Kind::task ? "Tasks" : "Projects", Style::bold},
               fmt::format("{} open, {} done, {} dropped", with_separators(count.open),
                           with_separators(count.done), with_separators(count.dropped))});
  }
  if (contents.attachment_bytes > 0) {
    table.add({{"Attachments", Style::bold}, show_size(contents.attachment_bytes)});
  }
  table.add({{"History", Style::bold}, history_line(reading, zone)});
  table.add_labelled({"Devices", Style::bold}, device_lines(reading.survey, zone));
  add_details(table, reading.survey.details);
  return table;
}

/// Without a password, the input stays locked. A wrong one is a failure all the same.
void unlock_if_possible(Context& context, OpenInput& opened) {
  try {
    unlock_input(context, opened);
  } catch (const Failure& failure) {
    if (failure.finding().code != Code::password_required ||
        !context.arguments().password_files.empty()) {
      throw;
    }
  }
}

Exit run(Context& context) {
  const Arguments& arguments = context.arguments();
  std::vector<OpenInput> inputs = open_inputs(context);
  OpenInput& opened = inputs.front();
  unlock_if_possible(context, opened);
  std::vector<Reading>& readings =
      opened.locked ? context.keep(std::vector<Reading>{
                          {.findings = opened.findings, .survey = survey_locked(opened)}})
                    : read_inputs(context, inputs, /*remainders=*/false);
  Reading& reading = readings.front();

  if (arguments.json) {
    for (Finding& finding : reading.findings) finding = without_quotes(finding);
    fill_report(context.report(), opened, reading);
  }
  report_findings(context, readings);
  if (!arguments.json) {
    context.print(table_of(opened, reading, TimeZone(arguments.timezone)).render(context.out()));
  }
  return is_damaged(readings) ? Exit::damage : Exit::done;
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .run = run,
          .operands = "INPUT",
          .fewest_inputs = 1,
          .most_inputs = 1,
          .summary = "Say what a database is, what it holds and which devices wrote it",
          .description =
              "Says what a database is, what it holds and which devices wrote it. Without the "
              "password of an encrypted one, it says what it can. The --json report holds no "
              "titles or note text, so it is fit to go with a bug report.",
          .sections = {reading_options(), general_options()},
          .examples = {"info OmniFocus.ofocus", "info Notes.onepile --json"},
          .outcomes = with_usual_outcomes({{Exit::done, "Done"},
                                           {Exit::damage, "Done, but damage was found"},
                                           {Exit::password, "Password wrong"}})};
}

}  // namespace haul::cli
