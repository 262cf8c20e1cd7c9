#include "converters/sync.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/commands/join_report.hpp"
#include "cli/context.hpp"
#include "cli/display.hpp"
#include "cli/requests.hpp"
#include "converters/wording.hpp"
#include "core/text/ascii.hpp"
#include "core/text/encoding.hpp"

namespace haul::cli {
namespace {

/// `2 records added, 1 changed (3 new files)`
std::string tell(const Synced::Side& side) {
  if (!side.has_grown) return "nothing new";
  std::vector<std::string> parts;
  const auto add = [&](std::size_t count, std::string_view verb) {
    if (count > 0)
      parts.push_back(fmt::format(
          "{} {}", parts.empty() ? counted(count, "record") : with_separators(count), verb));
  };
  add(side.difference.added.size(), "added");
  add(side.difference.changed.size(), "changed");
  add(side.difference.removed.size(), "deleted");
  const std::string changes = parts.empty() ? "no record changed" : join(parts);
  return side.files == 0 ? changes
                         : fmt::format("{} ({})", changes, counted(side.files, "new file"));
}

Exit run_sync(Context& context) {
  const Arguments& arguments = context.arguments();
  const Synced& synced =
      context.keep(sync_copies({input_request(arguments), arguments.live, arguments.force,
                                arguments.strict, arguments.dry_run},
                               context.host()));

  std::vector<Member> added;
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < synced.sides.size(); ++i) {
    const std::vector<std::string>& paths = synced.sides[i].added;
    added.push_back({mend_utf8(arguments.inputs[i]),
                     Array::build(paths.size(), [&](std::size_t at) { return paths[at]; })});
    lines.push_back(
        fmt::format("{}: {}", show_input(synced.sides[i].input), tell(synced.sides[i])));
  }
  context.report().set("added", Object(std::move(added)));
  Table summary;
  summary.add_labelled({arguments.dry_run || synced.refused ? "Would sync" : "Synced", Style::bold},
                       lines);
  report_join(context, synced.report, synced.records, summary);
  context.say(summary.render(context.err()));
  return synced.refused ? Exit::damage : Exit::done;
}

}  // namespace

Command sync_command() {
  return {
      .name = "sync",
      .run = run_sync,
      .operands = "A B",
      .fewest_inputs = 2,
      .most_inputs = 2,
      .summary = "Give each of two copies what only the other has",
      .description =
          "Brings two copies of a database to the same records. This is the only command that "
          "writes to its inputs. To a bundle or a workspace it only adds files, and an archive "
          "is written anew. Of two edits of one field the later wins, and both are reported. No "
          "app has opened the files that it adds, so quit the app and keep a backup.",
      .sections = {{"Safety", {"--dry-run", "--strict", "--live", "--force"}},
                   reading_options(),
                   general_options()},
      .examples = {"sync Tasks.ofocus Notes.onepile --dry-run",
                   "sync OmniFocus.ofocus Notes.onepile --live"},
      .outcomes = with_usual_outcomes(
          {{Exit::done, "Both have the same records; there may be conflicts"},
           {Exit::damage,
            "Damage, a mass deletion, a fast clock, or --strict met a conflict; nothing written"},
           {Exit::usage, "Wrong usage, or the two are not copies of one database"},
           {Exit::bad_output, "A side looks live, or cannot be written"}})};
}

}  // namespace haul::cli
