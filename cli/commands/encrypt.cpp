#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/commands/inputs.hpp"
#include "cli/commands/recrypt.hpp"
#include "core/encryption.hpp"

namespace haul::cli {
namespace {

Exit run(Context& context) {
  OpenInput opened = std::move(open_inputs(context).front());
  if (opened.format->encryption() == nullptr || !opened.input.file.empty()) {
    fail_usage(fmt::format("{} is not a bundle that can be encrypted as it is.", opened.input.name),
               "Use `taskhaul convert --encrypt` to write it as .ofocus or .onepile.");
  }
  Target target = target_for_copy(context.arguments(), opened);
  unlock_input(context, opened);
  opened.format->encryption()->check_lockable(*opened.input.tree);
  target.password = &context.keyring().new_password(target.path, opened.encrypted);
  return copy_and_report(context, opened, target);
}

}  // namespace

Command encrypt_command() {
  return {
      .name = "encrypt",
      .run = run,
      .operands = "INPUT -o OUTPUT",
      .fewest_inputs = 1,
      .most_inputs = 1,
      .summary = "Copy a database, encrypted or under a new password",
      .description =
          "Copies an OmniFocus database or OnePile workspace file by file, encrypted. For "
          "encrypted input this is a change of password, and the new one comes only from "
          "--new-password-file or a prompt. A forgotten password cannot be recovered.",
      .sections = {{"Output", {"--output", "--new-password-file", "--force", "--dry-run"}},
                   reading_options(),
                   general_options()},
      .examples = {"encrypt Notes.onepile -o Locked.onepile",
                   "encrypt Old.ofocus -o New.ofocus --new-password-file new.txt"},
      .outcomes = with_usual_outcomes({{Exit::done, "Done"},
                                       {Exit::damage, "A file cannot be read; nothing written"},
                                       {Exit::bad_output, "Output exists or cannot be written"}})};
}

}  // namespace haul::cli
