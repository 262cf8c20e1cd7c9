#include "cli/commands/recrypt.hpp"

#include <fmt/format.h>

#include "cli/display.hpp"
#include "cli/requests.hpp"
#include "converters/recrypt.hpp"
#include "converters/wording.hpp"

namespace haul::cli {

Exit run_recrypt(Context& context, bool encrypt) {
  RecryptRequest request{input_request(context.arguments()), output_request(context.arguments())};
  request.output.encrypt = encrypt;
  Report& report = context.report();
  context.host().recognised = [&](const Format& format, bool /*encrypted*/) {
    report.set("format", format.name());
  };
  const Recryption copy = recrypt(request, context.host());
  report.set("files", copy.files);
  report.set("bytes", copy.bytes);

  Table table;
  table.add({{"Read", Style::bold}, show_input(copy.input)});
  table.add_labelled({request.output.dry_run ? "Would write" : "Wrote", Style::bold},
                     {show_place(request.output.path, "", *copy.input.format, encrypt),
                      fmt::format("{}, {}", counted(copy.files, "file"), show_size(copy.bytes))});
  if (copy.salvaged) table.add({{"Left out", Style::red}, "the files named above"});
  context.say(table.render(context.err()));
  return copy.salvaged ? Exit::salvaged : Exit::done;
}

}  // namespace haul::cli
