#include "converters/load.hpp"

#include <fmt/format.h>

#include "converters/passes/blobs.hpp"
#include "converters/passes/references.hpp"

namespace haul {
namespace {

Finding unnamed_blob(std::string_view hash, const OpenInput& opened) {
  return {.code = Code::file_left_behind,
          .message = fmt::format("The attachment with the hash {} belongs to no record, and stays "
                                 "behind.",
                                 hash),
          .input = opened.label};
}

}  // namespace

Loaded load(std::vector<OpenInput> inputs, const InputRequest& request, const Selection& selection,
            Host& host) {
  std::vector<Reading> readings = read_inputs(inputs, request, host);
  Loaded loaded{.inputs = std::move(inputs), .salvaged = is_damaged(readings)};
  std::vector<Database> databases;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    for (const Finding& finding : readings[i].findings) {
      if (is_about_writing(finding)) loaded.if_written.push_back(finding);
      loaded.inexact |= finding.code == Code::repeated_key || finding.code == Code::text_altered;
    }
    for (const std::string& hash : drop_unnamed_blobs(readings[i].database)) {
      loaded.if_written.push_back(unnamed_blob(hash, loaded.inputs[i]));
    }
    databases.push_back(std::move(readings[i].database));
    names.push_back(loaded.inputs[i].input.name);
  }

  host.progress.begin("Preparing", 0);
  loaded.selected = select_state(std::move(databases), names, selection);
  if (loaded.selected.altered) std::erase_if(host.findings, is_about_references);
  append(host.findings, loaded.selected.findings);
  return loaded;
}

Loaded load(const InputRequest& request, const Selection& selection, Host& host) {
  return load(open_inputs(request, host), request, selection, host);
}

}  // namespace haul
