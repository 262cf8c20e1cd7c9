#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/commands/convert_report.hpp"
#include "cli/commands/inputs.hpp"
#include "converters/formats.hpp"
#include "converters/output/write.hpp"
#include "converters/passes/references.hpp"
#include "converters/passes/select.hpp"
#include "core/io/path.hpp"
#include "core/text/ascii.hpp"
#include "core/value/time_zone.hpp"

namespace haul::cli {
namespace {

const Format& output_format(const Arguments& arguments) {
  if (!arguments.to.empty()) return find_format("--to", arguments.to, false);
  if (const Format* format = format_of_suffix(arguments.output)) return *format;
  if (to_lower(suffix_of(arguments.output)) == ".md") {
    fail_usage("Markdown is written as a folder, with a file for each project and note.",
               fmt::format("Use --to markdown -o {}.",
                           join_path(folder_of(arguments.output), stem_of(arguments.output))));
  }
  std::vector<std::string> names;
  for (const Format* format : all_formats()) names.emplace_back(format->name());
  fail_usage(arguments.output == "-"
                 ? "Standard output has no suffix to tell the format by."
                 : fmt::format("The name {} does not say which format to write.", arguments.output),
             fmt::format("Add --to with one of: {}.", join(names)));
}

Time parse_at(const Arguments& arguments) {
  constexpr std::int64_t kDay = 86'400'000;
  const std::optional<Time> time = Time::parse(arguments.at);
  if (!time) {
    fail_usage(fmt::format("--at cannot read \"{}\" as a time.", arguments.at),
               "Write it like 2024-05-01, \"2024-05-01 14:30\" or 2024-05-01T12:30:00Z.");
  }
  const TimeZone zone(arguments.timezone);
  const bool bare_date = trim(arguments.at).size() == std::string_view("YYYY-MM-DD").size();
  if (!bare_date) return zone.to_instant(*time);
  return Time{zone.to_instant({time->milliseconds + kDay, true}).milliseconds - 1};
}

Selection selection_of(const Arguments& arguments) {
  return {.at = arguments.at.empty() ? std::nullopt : std::optional(parse_at(arguments)),
          .include_deleted = arguments.include_deleted,
          .open_only = arguments.open_only,
          .flatten = arguments.flatten};
}

StoreOptions store_options(const Arguments& arguments, const Format& format) {
  const std::string& dialect = arguments.ofocus_dialect;
  if (!dialect.empty() && dialect != "v1" && dialect != "v2") {
    fail_usage(fmt::format("There is no dialect \"{}\".", dialect),
               "--ofocus-dialect takes v1 (OmniFocus 1) or v2 (later versions).");
  }
  if (arguments.encrypt && format.encryption() == nullptr) throw Failure(cannot_encrypt(format));
  if (!arguments.encrypt && !arguments.new_password_file.empty()) {
    fail_usage("--new-password-file is given, but the output would not be encrypted.",
               "Add --encrypt.");
  }
  FormatOptions own;
  if (arguments.embed) own.emplace("embed", "");
  if (arguments.csv_raw) own.emplace("csv-raw", "");
  if (!dialect.empty()) own.emplace("ofocus-dialect", dialect);
  return {.write = {.carry = !arguments.no_carry, .zone = arguments.timezone, .own = own},
          .strict = arguments.strict};
}

/// Takes the databases out of the readings, and reports what holds of the state selected.
Selected& take_selection(Context& context, std::vector<Reading>& readings,
                         const Selection& selection) {
  std::vector<Database> databases;
  databases.reserve(readings.size());
  for (Reading& reading : readings) databases.push_back(std::move(reading.database));
  context.progress().begin("Preparing", 0);
  Selected& selected =
      context.keep(select_state(std::move(databases), context.arguments().inputs, selection));
  if (selected.altered) {
    for (Reading& reading : readings) std::erase_if(reading.findings, is_about_references);
  }
  report_findings(context, readings, true);
  context.report().add(selected.findings);
  return selected;
}

Exit run(Context& context) {
  const Arguments& arguments = context.arguments();
  Target target{.path = arguments.output,
                .format = &output_format(arguments),
                .inputs = arguments.inputs,
                .force = arguments.force,
                .dry_run = arguments.dry_run};
  const StoreOptions options = store_options(arguments, *target.format);
  const Selection selection = selection_of(arguments);
  std::vector<OpenInput> inputs = open_inputs(context);
  check_place(target);

  for (OpenInput& opened : inputs) {
    unlock_input(context, opened);
    target.owner_only = target.owner_only || opened.encrypted;
  }
  std::vector<Reading>& readings = read_inputs(context, inputs);
  const bool damaged = is_damaged(readings);
  if (damaged && !arguments.salvage) {
    report_findings(context, readings);
    explain_damage(context, "Nothing was written.");
    return Exit::damage;
  }
  const Selected& selected = take_selection(context, readings, selection);
  if (arguments.encrypt) {
    check_place(target, [&]() -> const Database& { return selected.database; });
    target.password = &context.keyring().new_password(target.path, false);
  }

  ScreenSink screen(context.out());
  if (target.path == "-") {
    context.end_progress();  // Whatever reads the data may show it on the same terminal.
    if (context.out().is_terminal()) target.screen = &screen;
  }
  const Account account = store(selected.database, target, options, context.progress());
  report_conversion(context, {inputs, selected, target, account, damaged});
  if (has_errors(account.findings)) return Exit::damage;
  return damaged ? Exit::salvaged : Exit::done;
}

}  // namespace

Command convert_command() {
  return {
      .name = "convert",
      .run = run,
      .operands = "INPUT... -o OUTPUT",
      .fewest_inputs = 1,
      .most_inputs = SIZE_MAX,
      .summary = "Write a database in another format, or merge several",
      .description =
          "Writes a database in another format, and says what was read, written and lost. Between "
          "ofocus, onepile and json nothing is lost. Several inputs are merged: the later edit of "
          "each record wins. The output appears whole or not at all. - is standard output for "
          "one-file formats, and standard input for json.",
      .sections = {{"Output",
                    {"--output", "--to", "--force", "--dry-run", "--strict", "--encrypt",
                     "--new-password-file", "--no-carry", "--ofocus-dialect", "--embed",
                     "--csv-raw"}},
                   {"What to convert",
                    {"--flatten", "--at", "--include-deleted", "--open-only", "--salvage"}},
                   reading_options(),
                   general_options()},
      .examples = {"convert OmniFocus.ofocus -o Tasks.json",
                   "convert Notes.onepile --to markdown -o Vault",
                   "convert OmniFocus.ofocus Archive.ofocus-archive -o Everything.html",
                   "convert OmniFocus.ofocus --at 2024-05-01 -o Then.taskpaper",
                   "convert Damaged.onepile --salvage -o Rescued.onepile"},
      .outcomes = with_usual_outcomes(
          {{Exit::done, "Done; there may be warnings and reported losses"},
           {Exit::damage, "Damage found, or --strict met a loss; nothing written"},
           {Exit::usage, "Wrong usage, or --at is before the history starts"},
           {Exit::salvaged, "Written, but --salvage went past damage"},
           {Exit::bad_output, "Output exists or cannot be written"}})};
}

}  // namespace haul::cli
