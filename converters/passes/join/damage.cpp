#include "converters/passes/join/damage.hpp"

#include <algorithm>

#include "converters/passes/join/parts.hpp"

// A copy that lacks one transaction misreads the sound ones after it: an edit of a record that it
// never got looks like a new record, and a delete of one does not show. Copies that are damaged in
// different places misread different records. So for each record, the reading counts that started
// from the version which the joined history has there.

namespace haul {
namespace {

std::vector<Change> best_of(const std::vector<const Transaction*>& readings, const Ledger& ledger) {
  const auto fits = [&](const Change& edit) {
    const Record& now = ledger.last(edit.id());
    return now && edit.before ? same_content(now, edit.before) : !now && !edit.before;
  };
  IdTable<const Change*> best;
  for (const Transaction* reading : readings) {
    for (const Change& edit : reading->changes) {
      // Of a file that is itself suspect, only a delete is believed, which the others cannot show.
      if (reading != readings.front() && reading->damaged && edit.after) continue;
      const Change*& known = best[edit.id()];
      if (known == nullptr || (!fits(*known) && (fits(edit) || !known->before))) known = &edit;
    }
  }
  std::vector<Change> edits;
  for (const auto& [id, chosen] : best) {
    Change& edit = edits.emplace_back(*chosen);
    // It only sets the fields that it has.
    if (!edit.before && ledger.current(id))
      edit.before = Record::Draft(id, edit.after.kind()).finish();
  }
  return edits;
}

}  // namespace

void read_across_damage(Graph& graph) {
  const std::vector<Holder>& holders = graph.holders();
  if (std::none_of(holders.begin(), holders.end(),
                   [](const Holder& each) { return each.copy.is_damaged; }))
    return;

  std::vector<std::vector<const Transaction*>> readings(graph.size());
  for (const std::size_t node : graph.order()) {
    const Transaction& used = *graph[node].edits;
    if (holders[graph[node].holder].copy.is_damaged && !is_snapshot(used))
      readings[node].push_back(&used);
  }
  for (const Holder& holder : holders) {
    for (std::size_t step = 0; step < holder.steps.size(); ++step) {
      const Transaction& edits = holder.steps[step];
      std::vector<const Transaction*>& known = readings[holder.nodes[step]];
      if (!known.empty() && !is_snapshot(edits) && !has_lineage(edits, lineage::kSettles))
        known.push_back(&edits);
    }
  }
  Ledger ledger;
  for (const std::size_t node : graph.order()) {
    if (!readings[node].empty())
      graph.make(node, *graph[node].edits).changes = best_of(readings[node], ledger);
    for (const Change& edit : graph[node].edits->changes) ledger.apply(edit);
  }
}

}  // namespace haul
