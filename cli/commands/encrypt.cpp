
#include "cli/commands.hpp"
#include "cli/commands/recrypt.hpp"
#include "core/encryption.hpp"

namespace haul::cli {

Command encrypt_command() {
  return {
      .name = "encrypt",
      .run = [](Context& context) { return run_recrypt(context, true); },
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
