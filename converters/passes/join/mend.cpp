#include "converters/passes/join/mend.hpp"

#include <algorithm>

#include "converters/passes/join/conflicts.hpp"
#include "core/model/outline.hpp"

namespace haul {
namespace {

const Part kPlace{Field::parent};

/// The ids that a record needs: its parent, its tags and the attachments that its note shows.
std::vector<Text> needs_of(const Record& record) {
  std::vector<Text> ids;
  for (const Field field : {Field::parent, Field::tags, Field::note_rich}) {
    rename_references(field, record[field], [&](const Text& id) { return ids.emplace_back(id); });
  }
  return ids;
}

bool needs(const Record& record, const Text& id) {
  const std::vector<Text> ids = needs_of(record);
  return std::find(ids.begin(), ids.end(), id) != ids.end();
}

bool holds(const View& view, std::string_view id) {
  return static_cast<bool>(find_in(view.records, id));
}

class Mending {
 public:
  Mending(const Graph& graph, const std::vector<View>& views, Disputes& disputes)
      : graph_(graph), views_(views), disputes_(disputes) {}

  std::vector<Record> run() {
    if (disputes_.empty()) return views_[0].records;
    for (auto& [id, dispute] : disputes_) {
      const bool belongs = KindSet{Kind::attachment, Kind::alarm}.contains(dispute.record.kind());
      if (belongs && !dispute.exists)
        belongings_[Text(dispute.record.parent())].push_back(&dispute);
    }
    for (;;) {
      for (const auto& row : disputes_) {
        if (row.value.exists) bring_back_for(row.value.record);
      }
      std::vector<Record> records = merged();
      if (!break_cycle(records)) return records;
    }
  }

 private:
  std::vector<Record> merged() const {
    std::vector<Record> disputed, undisputed, records;
    for (const auto& row : disputes_) {
      if (row.value.exists) disputed.push_back(row.value.record);
    }
    const auto by_id = [](const Record& a, const Record& b) { return a.id() < b.id(); };
    std::sort(disputed.begin(), disputed.end(), by_id);
    std::copy_if(views_[0].records.begin(), views_[0].records.end(), std::back_inserter(undisputed),
                 [&](const Record& record) { return !disputes_.contains(record.id()); });
    std::merge(disputed.begin(), disputed.end(), undisputed.begin(), undisputed.end(),
               std::back_inserter(records), by_id);
    return records;
  }

  /// Whether some view has the record with this reference leading nowhere, so that it is no fault
  /// of the join. A record that is the same in all views needs nothing for that reason.
  bool dangles_already(const Dispute& dispute, const Text& needed) const {
    for (std::size_t i = 0; i < views_.size(); ++i) {
      if (needs(dispute.versions[i], needed) && !holds(views_[i], needed)) return true;
    }
    return false;
  }

  /// Brings back what a record needs, and what was deleted with it; and the same for each of those.
  void bring_back_for(const Record& start) {
    for (std::vector<Dispute*> pending = {disputes_.find(start.id())}; !pending.empty();) {
      Dispute& dispute = *pending.back();
      pending.pop_back();
      for (const Text& id : needs_of(dispute.record)) {
        Dispute* needed = disputes_.find(id);
        if ((needed != nullptr ? needed->exists : holds(views_[0], id)) ||
            dangles_already(dispute, id))
          continue;
        if (needed == nullptr) {
          let_go_of(id, dispute, pending);
          break;
        }
        needed->exists = true;
        std::erase_if(needed->conflicts, [](const Conflict& each) { return each.field.empty(); });
        needed->conflicts.push_back(conflict_over_life(needed->record, true));
        pending.push_back(needed);
      }
      const std::vector<Dispute*>* belongings = belongings_.find(dispute.record.id());
      for (Dispute* belonging : belongings != nullptr ? *belongings : std::vector<Dispute*>()) {
        if (belonging->exists || !were_deleted_together(*belonging, dispute)) continue;
        belonging->exists = true;
        pending.push_back(belonging);
      }
    }
  }

  /// The side that deleted a record may first have tied it to one that no view has any more.
  static void let_go_of(const Text& id, Dispute& dispute, std::vector<Dispute*>& pending) {
    const auto held = std::find_if(dispute.versions.begin(), dispute.versions.end(),
                                   [](const Record& each) { return static_cast<bool>(each); });
    const auto take = [&](const Part& part) {
      Record::Draft draft(dispute.record);
      copy_part(*held, part, draft);
      dispute.record = draft.finish();
    };
    if (dispute.record.parent() == id.view()) take(kPlace);
    take({Field::tags, {id}});
    if (needs(dispute.record, id)) take({Field::note});
    if (!needs(dispute.record, id)) pending.push_back(&dispute);
  }

  static bool were_deleted_together(const Dispute& a, const Dispute& b) {
    return std::any_of(a.touches.begin(), a.touches.end(), [&](const Touch& one) {
      return !one.edit->after &&
             std::any_of(b.touches.begin(), b.touches.end(), [&](const Touch& other) {
               return other.node == one.node && !other.edit->after;
             });
    });
  }

  std::optional<Time> time_of_move(const Dispute& dispute) const {
    std::optional<Time> time;
    for (const Touch& touch : dispute.touches) {
      const Change& edit = *touch.edit;
      if (has_lineage(*graph_[touch.node].edits, lineage::kSettles)) continue;
      if (edit.after.parent() == dispute.record.parent() &&
          edit.before.parent() != edit.after.parent())
        time = time_of(graph_, touch);
    }
    return time;
  }

  /// Whether one view has the whole cycle, so that it is no fault of the join.
  bool is_old(const std::vector<Record>& records, const std::vector<std::size_t>& cycle) const {
    for (std::size_t view = 0; view < views_.size(); ++view) {
      const auto agrees = [&](std::size_t member) {
        const Dispute* dispute = disputes_.find(records[member].id());
        return dispute == nullptr || dispute->versions[view].parent() == records[member].parent();
      };
      if (std::all_of(cycle.begin(), cycle.end(), agrees)) return true;
    }
    return false;
  }

  /// Overrules the latest move in each new cycle. A record that is moved back into another cycle
  /// goes to the top level the second time, so that this ends.
  bool break_cycle(const std::vector<Record>& records) {
    // Any cycle is old if each record stands where the first view has it.
    const auto has_moved = [](const auto& row) {
      return row.value.record.parent() != row.value.versions[0].parent();
    };
    if (std::none_of(disputes_.begin(), disputes_.end(), has_moved)) return false;

    bool has_changed = false;
    const Ancestry ancestry(records);
    for (const std::vector<std::size_t>& cycle : ancestry.cycles()) {
      if (is_old(records, cycle)) continue;
      Dispute* last = nullptr;
      Record earlier;
      for (const std::size_t member : cycle) {
        Dispute* dispute = disputes_.find(records[member].id());
        if (dispute == nullptr) continue;
        const Record other = placed_otherwise(*dispute);
        if (!other || (last != nullptr && time_of_move(*dispute) < time_of_move(*last))) continue;
        last = dispute;
        earlier = other;
      }
      if (last == nullptr) continue;
      if (std::exchange(moved_back_[last->record.id()], true))
        earlier = earlier.with(Field::parent, {});
      Record::Draft draft(last->record);
      copy_part(earlier, kPlace, draft);
      const Record overruled = std::exchange(last->record, draft.finish());
      std::erase_if(last->conflicts,
                    [](const Conflict& each) { return each.field == name_of(Field::parent); });
      last->conflicts.push_back(conflict_over(kPlace, last->record, overruled));
      last->conflicts.back().is_cycle = true;
      has_changed = true;
    }
    return has_changed;
  }

  /// A version with another parent: some view's, or else the last in the history.
  static Record placed_otherwise(const Dispute& dispute) {
    const auto differs = [&](const Record& version) {
      return version && version.parent() != dispute.record.parent();
    };
    const auto found = std::find_if(dispute.versions.begin(), dispute.versions.end(), differs);
    if (found != dispute.versions.end()) return *found;
    for (std::size_t i = dispute.touches.size(); i-- > 0;) {
      const Touch& touch = dispute.touches[i];
      if (differs(touch.edit->record())) return touch.edit->record();
    }
    return {};
  }

  const Graph& graph_;
  const std::vector<View>& views_;
  Disputes& disputes_;
  IdTable<std::vector<Dispute*>> belongings_;  // Deleted attachments and alarms, by their owner.
  IdTable<bool> moved_back_;
};

}  // namespace

std::vector<Record> mend(const Graph& graph, const std::vector<View>& views, Disputes& disputes) {
  return views.empty() ? std::vector<Record>() : Mending(graph, views, disputes).run();
}

}  // namespace haul
