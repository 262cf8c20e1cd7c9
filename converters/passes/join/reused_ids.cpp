#include "converters/passes/join/reused_ids.hpp"

#include <algorithm>

#include "converters/passes/join/parts.hpp"
#include "core/model/ids.hpp"

namespace haul {
namespace {

bool has_own_time(const Transaction& each) {
  return each.time && !is_snapshot(each) && !has_lineage(each, lineage::kSettles);
}

IdTable<bool> reused_ids(const std::vector<std::vector<Transaction>*>& histories, bool even_own) {
  IdTable<bool> reused;
  IdTable<const Transaction*> firsts;
  for (const std::vector<Transaction>* history : histories) {
    for (const Transaction& each : *history) {
      if (const Value& id = lineage::get(each.extra, lineage::kReuses); !id.is_null())
        reused.intern(id.shared_text());
      if (!has_own_time(each)) continue;
      const Transaction*& first = firsts[each.id];
      if (first == nullptr) first = &each;
      const bool counts = even_own || has_lineage(each, lineage::kReceived) ||
                          has_lineage(*first, lineage::kReceived);
      if (counts && first->time != each.time) reused.intern(each.id);
    }
  }
  return reused;
}

/// The id that an edit by hand had in its own file.
std::string_view first_id(const Transaction& each) {
  const std::string_view id = lineage::get(each.extra, lineage::kRepeats).text();
  return id.empty() ? each.id.view() : id;
}

}  // namespace

void separate_reused_ids(const std::vector<std::vector<Transaction>*>& histories, bool even_own) {
  const IdTable<bool> reused = reused_ids(histories, even_own);
  if (reused.empty()) return;
  for (std::vector<Transaction>* history : histories) {
    for (std::size_t step = 0; step < history->size(); ++step) {
      Transaction& each = (*history)[step];
      if (!each.time || !has_own_time(each) || !reused.contains(each.id)) continue;
      each.extra = lineage::with(each.extra, lineage::kReuses, each.id);
      rename_step(*history, step, derive_id({"reused", each.id, each.time->str()}));
    }
  }
}

void renew_edits_by_hand(std::vector<Holder>& holders) {
  const Holder& archive = *std::find_if(holders.begin(), holders.end(),
                                        [](const Holder& each) { return each.input == 0; });
  IdTable<bool> given;
  for (const Holder& holder : holders) {
    if (&holder != &archive && !holder.steps.empty()) given.intern(holder.steps.back().id);
  }
  for (Holder& holder : holders) {
    if (&holder == &archive || holder.steps.empty()) continue;
    Transaction& edit = holder.steps.back();
    if (!has_lineage(edit, lineage::kByHand)) continue;
    // The edits of one file all follow the same history. The archive has them in the order met.
    const Transaction *same = nullptr, *last = nullptr;
    for (const Transaction& each : archive.steps) {
      if (each.parents != edit.parents || !has_lineage(each, lineage::kByHand)) continue;
      last = &each;
      if (first_id(each) == edit.id) same = &each;
    }
    if (same == nullptr) continue;
    const Text id =
        given.contains(first_id(*last)) ? same->id : derive_id({"again", edit.id, last->id});
    if (id != edit.id)
      edit.extra = lineage::with(edit.extra, lineage::kRepeats, std::exchange(edit.id, id));
  }
}

}  // namespace haul
