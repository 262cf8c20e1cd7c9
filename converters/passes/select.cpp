#include "converters/passes/select.hpp"

#include <fmt/format.h>

#include "converters/passes/blobs.hpp"
#include "converters/passes/merge.hpp"
#include "converters/passes/recover.hpp"
#include "converters/passes/references.hpp"
#include "converters/passes/rewrite.hpp"
#include "converters/passes/timeline.hpp"
#include "converters/wording.hpp"

namespace haul {
namespace {

Finding purged(const Record& attachment) {
  return {.code = Code::missing_attachment,
          .message = fmt::format("The history has the {}, but the app did not keep its bytes.",
                                 mention(attachment)),
          .advice = "It is counted as lost. An older backup may still hold it.",
          .id = attachment.id().str(),
          .severity = Severity::warning};
}

}  // namespace

Selected select_state(std::vector<Database> inputs, const std::vector<std::string>& names,
                      const Selection& selection) {
  Selected selected{.altered = inputs.size() > 1 || selection.at || selection.include_deleted ||
                               selection.open_only};
  IdTable<bool> reported;  // Attachments whose missing bytes are damage, which a reader has found.
  for (std::size_t i = 0; selected.altered && i < inputs.size(); ++i) {
    for (const Record& record : attachments_without_bytes(inputs[i])) reported.intern(record.id());
    if (selection.at) rewind(inputs[i], *selection.at, names[i]);
  }

  Database& database = selected.database;
  if (inputs.size() > 1) {
    Merged merged = merge(inputs, selection.include_deleted);
    database = std::move(merged.database);
    selected.only_in = std::move(merged.only_in);
    selected.overruled = merged.overruled;
  } else {
    database = std::move(inputs.front());
    if (selection.include_deleted) recover(database, deleted_records(database));
  }
  if (selection.open_only) {
    keep_open_only(database);
  } else if (selection.flatten) {
    flatten(database);
  }

  if (selected.altered) {
    selected.findings = check_references(database.records);
    for (const Record& record : attachments_without_bytes(database)) {
      if (!reported.contains(record.id())) selected.findings.push_back(purged(record));
    }
  }
  return selected;
}

}  // namespace haul
