
#include "cli/commands.hpp"
#include "cli/commands/recrypt.hpp"

namespace haul::cli {

Command decrypt_command() {
  return {.name = "decrypt",
          .run = [](Context& context) { return run_recrypt(context, false); },
          .operands = "INPUT -o OUTPUT",
          .fewest_inputs = 1,
          .most_inputs = 1,
          .summary = "Copy an encrypted database, in the clear",
          .description =
              "Copies an encrypted OmniFocus database or OnePile workspace file by file, in the "
              "clear and under the same names. Only you can read the copy. The other commands "
              "read encrypted input directly, and do not need this one first.",
          .sections = {{"Output", {"--output", "--force", "--dry-run", "--salvage"}},
                       reading_options(),
                       general_options()},
          .examples = {"decrypt Locked.onepile -o Notes.onepile",
                       "decrypt Sync.ofocus -o Tasks.ofocus --password-file password.txt"},
          .outcomes = with_usual_outcomes(
              {{Exit::done, "Done"},
               {Exit::damage, "A file is damaged or was tampered with; nothing written"},
               {Exit::usage, "Wrong usage, or the input is not encrypted"},
               {Exit::salvaged, "Written, but --salvage left files out"},
               {Exit::bad_output, "Output exists or cannot be written"}})};
}

}  // namespace haul::cli
