#include "converters/passes/join/audit.hpp"

#include <algorithm>

#include "converters/passes/join/conflicts.hpp"

// The graph rests in part on guesses, and on ids that a restore or a compaction may give to other
// content. So a sync checks its result against the two histories as they were read:
//
//   A side loses a value without a report only if the other side had that value and gave it up.
//
// That is enough, by induction. A copy gives up a value either by an edit, whose maker saw it, or
// by a whole sync, which made this same check. What a run that was cut short has brought or
// replaced is not given up until a mark follows.

namespace haul {
namespace {

template <class T>
using ById = IdTable<std::vector<T>>;

template <class T, class Test>
bool any_for(const ById<T>& table, std::string_view id, Test test) {
  const std::vector<T>* all = table.find(id);
  return all != nullptr && std::any_of(all->begin(), all->end(), test);
}

/// The ids that a copy's base is known to hold, its last mark first.
const Array& mark_in_base(const Holder& holder) {
  static const Array kNoMark;
  if (holder.steps.empty() || !is_base(holder.steps[0])) return kNoMark;
  return lineage::get(holder.steps[0].extra, lineage::kMark).items();
}

/// The first step of a copy since it was last the same as the other.
std::size_t parting(const Holder& holder, const Holder& other) {
  IdTable<bool> marks;
  for (const Transaction& step : other.steps) {
    if (is_own_settlement(step)) marks.intern(step.id);
  }
  if (const Array& ids = mark_in_base(other); !ids.empty()) marks.intern(ids[0].shared_text());
  for (std::size_t step = holder.steps.size(); step-- > 0;) {
    if (!is_own_settlement(holder.steps[step]) || !marks.contains(holder.steps[step].id)) continue;
    const std::vector<std::size_t> late = holder.late_steps(step);
    return late.empty() ? step + 1 : late.back();
  }
  std::size_t step = 0;
  while (step < std::min(holder.steps.size(), other.steps.size()) &&
         holder.nodes[step] == other.nodes[step] &&
         !has_lineage(holder.steps[step], lineage::kReceived) &&
         !has_lineage(other.steps[step], lineage::kReceived)) {
    ++step;
  }
  return step;
}

/// One side of a sync, and what is known of the records that it is about to change.
class Stakes {
 public:
  Stakes(const Holder& holder, const Holder& other, const std::vector<Record>& records)
      : holder_(holder), other_(other), records_(records) {
    note_state(holder.copy.database.records);
    if (const std::vector<std::size_t> pending = holder.pending_steps(); !pending.empty()) {
      for (const std::size_t step : pending) {
        for (const Change& edit : holder.steps[step].changes) {
          if (edit.after) shown_[edit.id()].push_back(edit.after);
        }
      }
      NodeSet steps = holder.own;
      note_state(Graph::state_in(holder, steps));
      for (const std::size_t step : pending) steps.erase(holder.nodes[step]);
      note_state(Graph::state_in(holder, steps));
    }
    for (const Transaction& step : holder.steps) {
      for (const Change& edit : step.changes) {
        if (edit.before && shown_.contains(edit.id())) edited_[edit.id()].push_back(edit.before);
        if (bool* is_untouched = lacking_.find(edit.id())) *is_untouched = false;
      }
    }
    note_others_history();
    note_others_base();
  }

  /// The values that this side loses, and that the other is not known to have given up.
  std::vector<Conflict> losses(const Stakes& others) const {
    std::vector<Conflict> conflicts;
    for (const auto& [id, versions] : shown_) {
      const Record& kept = find_in(records_, id);
      for (const Record& version : versions) {
        for (const Part& part : differing_parts(version, kept)) {
          if (!is_missed(version, part) || is_given_up(version, part, others)) continue;
          conflicts.push_back(kept ? conflict_over(part, kept, version)
                                   : conflict_over_life(version, false));
        }
      }
    }
    return conflicts;
  }

  /// The records that look new to this side, but that it may have had and deleted without a trace:
  /// those from a transaction that may once have been its own, and those from the other's base.
  std::vector<Record> revivals() const {
    if (lacking_.empty() || holder_.steps.empty()) return {};
    const Array& mark = mark_in_base(holder_);
    const bool has_compacted = !mark.empty() && !(mark[0].text() == holder_.steps[0].id &&
                                                  other_.own.contains(holder_.nodes[0]));
    const bool parts_in_base = has_compacted && parting(holder_, other_) == 0;
    const std::optional<Time> goes_on = holder_.time_after(0);
    // An archive keeps only its present edit by hand, after the last step of its history.
    const auto last = std::find_if(holder_.steps.rbegin(), holder_.steps.rend(), is_own_settlement);
    const bool is_archive = !holder_.copy.compacts && !holder_.copy.is_linear;
    const auto may_be_own = [&](const Transaction& step) {
      if (!has_lineage(step, lineage::kReceived)) return false;
      if (is_archive && has_lineage(step, lineage::kByHand)) {
        const std::vector<Text> parents = true_parents(step);
        return last == holder_.steps.rend() ||
               std::count(parents.begin(), parents.end(), last->id) > 0;
      }
      return has_compacted && may_be_compacted(step) && !(goes_on && goes_on < step.time);
    };
    Ledger doubtful;
    for (const Transaction& step : other_.copy.database.history) {
      const bool is_doubtful = may_be_own(step) || (is_base(step) && parts_in_base);
      for (const Change& change : step.changes) {
        const bool* is_untouched = change.before ? nullptr : lacking_.find(change.id());
        if (is_untouched != nullptr && *is_untouched)
          doubtful.set(change.id(), is_doubtful ? find_in(records_, change.id()) : Record());
      }
    }
    return doubtful.records();
  }

 private:
  void note_state(const std::vector<Record>& state) {
    for_each_difference(state, records_, [&](const Record& version, const Record& kept) {
      if (version) shown_[version.id()].push_back(version);
      if (!version) lacking_[kept.id()] = true;
    });
  }

  void note_others_history() {
    const std::vector<std::size_t> pending = other_.pending_steps();
    for (std::size_t step = parting(other_, holder_); step < other_.steps.size(); ++step) {
      if (std::binary_search(pending.begin(), pending.end(), step)) continue;
      const auto note = [&](const Record& version) {
        if (version && shown_.contains(version.id())) others_[version.id()].push_back(version);
      };
      for (const Change& change : other_.copy.database.history[step].changes) note(change.before);
      for (const Change& edit : other_.steps[step].changes) note(edit.after);
    }
  }

  /// The other's base has had all that led to its mark. A guess does not lead anywhere, unless this
  /// side took part in a later sync that the mark names.
  void note_others_base() {
    IdTable<bool> covered;  // Id -> whether such a sync follows it.
    for (const Value& id : mark_in_base(other_)) covered.intern(id.shared_text());
    for (std::size_t index = holder_.steps.size(); index-- > 0;) {
      const Transaction& step = holder_.steps[index];
      if (!covered.contains(step.id)) continue;
      note_compacted(index);
      if (covered[step.id] || is_own_settlement(step)) {
        for (const Text& parent : step.parents) covered[parent] = true;
      } else if (!lineage::get(step.extra, lineage::kGap)["guessed"].flag()) {
        for (const Text& parent : true_parents(step)) covered.intern(parent);
      }
    }
  }

  /// A record that a sync brought back proves nothing. An app with a slow clock may have edited it
  /// since, in a step that replays earlier, and the edit then shows only here.
  void note_compacted(std::size_t index) {
    const Transaction& step = holder_.steps[index];
    const bool is_of_a_sync = has_lineage(step, lineage::kReceived) || is_own_settlement(step);
    IdTable<bool> absent;
    for (const Change& change : holder_.copy.database.history[index].changes) {
      if (!change.before && is_of_a_sync) absent.intern(change.id());
    }
    for (const Change& edit : step.changes) {
      const bool comes_back = edit.before && absent.contains(edit.id());
      if (edit.after && !comes_back && shown_.contains(edit.id()))
        compacted_[edit.id()].push_back(&edit);
    }
  }

  /// To have no value is an edit only where there once was one.
  bool is_missed(const Record& version, const Part& part) const {
    const auto has_value = [&](const Record& each) { return !value_of(each, part).is_null(); };
    return part.matters() && (has_value(version) || any_for(edited_, version.id(), has_value));
  }

  bool is_given_up(const Record& version, const Part& part, const Stakes& others) const {
    const Value value = value_of(version, part);
    const auto has_it = [&](const Record& each) { return each && value_of(each, part) == value; };
    const auto writes_it = [&](const Change* edit) {
      return has_it(edit->after) && !has_it(edit->before);
    };
    const Text& id = version.id();
    return (any_for(others_, id, has_it) || any_for(compacted_, id, writes_it)) &&
           !any_for(others.shown_, id, has_it);
  }

  const Holder &holder_, &other_;
  const std::vector<Record>& records_;
  ById<Record> shown_;   // As it stands, and in or on either branch of a run that was cut short.
  ById<Record> edited_;  // Before each edit in this side's history.
  ById<Record> others_;  // In the other's history, since they parted.
  ById<const Change*> compacted_;  // The edits that the other's base covers.
  IdTable<bool> lacking_;  // Of a record that it gains, whether its history has no trace of it.
};

}  // namespace

void audit(const Holder& a, const Holder& b, const std::vector<Record>& records,
           JoinReport& report) {
  ById<Conflict> known;
  for (const Conflict& conflict : report.conflicts) known[conflict.record.id()].push_back(conflict);
  Ledger revived;
  for (const Record& record : report.revived) revived.set(record.id(), record);

  const auto check = [&](const Stakes& side, const Stakes& other) {
    for (const Conflict& loss : side.losses(other)) {
      const auto is_same = [&](const Conflict& each) {
        return std::tie(each.field, each.overruled, each.survives) ==
               std::tie(loss.field, loss.overruled, loss.survives);
      };
      if (any_for(known, loss.record.id(), is_same)) continue;
      known[loss.record.id()].push_back(loss);
      report.conflicts.push_back(loss);
    }
    for (const Record& record : side.revivals()) {
      const auto is_over_life = [](const Conflict& each) { return each.field.empty(); };
      if (!any_for(known, record.id(), is_over_life)) revived.set(record.id(), record);
    }
  };
  const Stakes of_a(a, b, records), of_b(b, a, records);
  check(of_a, of_b);
  check(of_b, of_a);
  report.revived = revived.records();
  sort_by_record(report.conflicts);
}

}  // namespace haul
