#include "converters/convert.hpp"

#include <fmt/format.h>

#include "converters/formats.hpp"
#include "core/model/replay.hpp"

namespace haul {
namespace {

Findings findings_of_request(const Loaded& loaded, const Target& target) {
  const Format& format = *target.format;
  Findings findings = loaded.if_written;
  if (!format.description().abilities.history || loaded.database().history.size() < 2) {
    std::erase_if(findings,
                  [](const Finding& each) { return each.code == Code::removed_but_in_history; });
  }
  append(findings, ignored_options(target.write.own, {&format}));
  if (!target.write.carry && !format.description().carries) {
    findings.push_back(
        {.code = Code::option_ignored,
         .message = fmt::format("The format {} carries nothing, so the option not to "
                                "carry has no effect.",
                                format.name())});
  }
  if (target.owner_only && !target.encrypt) {
    Advice advice = target.path == "-" ? "" : "Only you can read it on this disk.";
    if (format.encryption() != nullptr)
      advice = {"Keep it somewhere safe.", "encrypt", "protect it"};
    findings.push_back({.code = Code::written_in_clear,
                        .message = "The input is encrypted, and the output is not.",
                        .advice = std::move(advice)});
  }
  return findings;
}

}  // namespace

Conversion convert(const ConvertRequest& request, Host& host) {
  check_request(request.output);
  std::vector<OpenInput> inputs = open_inputs(request.inputs, host);
  check_place(Target(request.output, inputs));
  Conversion conversion{load(std::move(inputs), request.inputs, request.selection, host)};
  conversion.account = write_loaded(conversion.loaded, request.output, host);
  return conversion;
}

Account write_loaded(const Loaded& loaded, const OutputRequest& request, Host& host) {
  check_request(request);
  Target target(request, loaded.inputs);
  append(host.findings, findings_of_request(loaded, target));
  if (!request.strict || loaded.selected.join.conflicts.empty()) {
    return write_database(loaded.database(), loaded.inexact, target, host);
  }
  target.dry_run = true;
  target.strict = target.encrypt = false;
  Account account = write_database(loaded.database(), loaded.inexact, target, host);
  account.refused = true;
  host.findings.push_back(refusal_of_conflicts());
  return account;
}

Finding refusal_of_conflicts() {
  return {.code = Code::would_lose_data,
          .message = "The copies conflict, so nothing was written.",
          .advice = {"Make them agree.", kNotStrict, "let the later edits win"}};
}

}  // namespace haul
