#include "cli/commands/recrypt.hpp"

#include <fmt/format.h>

#include "cli/commands/inputs.hpp"
#include "cli/display.hpp"
#include "converters/copy.hpp"
#include "converters/formats.hpp"
#include "converters/wording.hpp"

namespace haul::cli {

Target target_for_copy(const Arguments& arguments, const OpenInput& opened) {
  const Format* named = format_of_suffix(arguments.output);
  if (named != nullptr && named != opened.format) {
    fail_usage(fmt::format("The copy would be in the format {}, but its name, {}, says {}.",
                           opened.format->name(), arguments.output, named->name()),
               "To change the format, use `taskhaul convert`, which reads encrypted input too.");
  }
  Target target{.path = arguments.output,
                .format = opened.format,
                .inputs = arguments.inputs,
                .force = arguments.force,
                .dry_run = arguments.dry_run,
                .owner_only = opened.encrypted};
  check_place(target);
  return target;
}

Exit copy_and_report(Context& context, const OpenInput& opened, const Target& target) {
  const Copied copied =
      copy_bundle(opened, target, context.arguments().salvage, context.progress());
  const bool encrypting = target.password != nullptr;
  context.report().add(copied.findings);
  context.report().set("format", opened.format->name());
  if (!copied.complete) {
    if (encrypting) {
      context.say("Nothing was written.\n");
    } else {
      explain_damage(context, "Nothing was written.");
    }
    return Exit::damage;
  }

  context.report().set("files", copied.files);
  context.report().set("bytes", copied.bytes);
  Table table;
  table.add({{"Read", Style::bold}, show_input(opened)});
  table.add_labelled(
      {target.dry_run ? "Would write" : "Wrote", Style::bold},
      {show_place(target.path, "", *target.format, encrypting),
       fmt::format("{}, {}", counted(copied.files, "file"), show_size(copied.bytes))});
  const bool damaged = has_errors(copied.findings);
  if (damaged) table.add({{"Left out", Style::red}, "the files named above"});
  context.say(table.render(context.err()));
  return damaged ? Exit::salvaged : Exit::done;
}

}  // namespace haul::cli
