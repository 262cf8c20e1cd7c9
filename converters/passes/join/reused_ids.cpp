#include "converters/passes/join/reused_ids.hpp"

#include "converters/passes/join/graph.hpp"
#include "core/model/ids.hpp"

namespace haul {
namespace {

bool has_own_time(const Transaction& each) {
  return each.time && !is_base(each) && !has_lineage(each, lineage::kGap) &&
         !has_lineage(each, lineage::kSettles);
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

}  // namespace haul
