#include "converters/passes/join/resolve.hpp"

#include <algorithm>

#include "converters/passes/join/conflicts.hpp"
#include "core/model/remainder.hpp"
#include "core/parallel.hpp"
#include "core/value/json.hpp"

// The views give a record's versions, and the graph tells which edits each view has seen. The one
// property that counts: a value is replaced without a word only by a view that had seen it.
//
//        +-- title: "Blue"
//   base-+
//        +-- title: "Green", flagged
//
// Neither has seen the other's edit of the title: the later wins, and that is a conflict. Only one
// has edited the flag, so that view has seen all that the other has of it, and its value stands.

namespace haul {
namespace {

constexpr std::size_t kNone = SIZE_MAX;

/// One view's say on the record.
struct Side {
  const View* view;
  Record record;  ///< As it stands, or as it stood when it was deleted.
  bool exists;
};

/// What some sides come to.
struct Outcome {
  Record record;
  bool exists = false;
  std::optional<Time> changed, deleted, restored;
  std::size_t input = 0;
};

/// `whole` with what was edited in a bare container of it.
Record with_edits_of(const Record& bare, const Record& whole) {
  Record::Draft draft(whole);
  for (const Field field : lineage::edited_since_bare(bare)) draft.set(field, bare[field]);
  return draft.finish();
}

class Resolving {
 public:
  Resolving(const Graph& graph, Dispute& dispute)
      : graph_(graph), dispute_(dispute), touches_(dispute.touches) {}

  void run(const std::vector<View>& views) {
    std::vector<Side> live, archived;
    for (std::size_t i = 0; i < views.size(); ++i) {
      Side side{&views[i], dispute_.versions[i], static_cast<bool>(dispute_.versions[i])};
      const std::size_t last = latest(side, [](const Touch&) { return true; });
      if (!side.exists && last == kNone) continue;
      if (!side.exists) side.record = touches_[last].edit->record();
      (views[i].is_companion ? archived : live).push_back(std::move(side));
    }
    // To archive a record is not to delete it, and to delete it there takes it from nobody else.
    Outcome outcome = merge_groups(live);
    if (!outcome.exists && !archived.empty()) {
      if (Outcome kept = merge_groups(archived); kept.exists || live.empty())
        outcome = std::move(kept);
    }
    dispute_.record = std::move(outcome.record);
    dispute_.exists = outcome.exists;
  }

 private:
  bool saw(const Side& side, std::size_t touch) const {
    return touch == kNone || side.view->seen.contains(touches_[touch].node);
  }

  /// A settlement is nobody's edit, unless it brings a version that the copy's base lacked.
  bool settles(const Touch& touch) const {
    const Transaction& edits = *graph_[touch.node].edits;
    const Array& brought = lineage::get(edits.extra, lineage::kMakesUpFor).items();
    const Value version = brought.empty() ? Value() : version_name(touch.edit->record());
    return has_lineage(edits, lineage::kSettles) &&
           std::find(brought.begin(), brought.end(), version) == brought.end();
  }

  /// The last touch that the side has seen and that passes the test, or kNone.
  template <class Test>
  std::size_t latest(const Side& side, Test test) const {
    for (std::size_t touch = touches_.size(); touch-- > 0;) {
      if (saw(side, touch) && test(touches_[touch])) return touch;
    }
    return kNone;
  }

  /// Whether `side` has seen a touch that passes the test, and that `other` has not seen.
  template <class Test>
  bool knows_more(const Side& side, const Side& other, Test test) const {
    return latest(side, [&](const Touch& touch) {
             return !other.view->seen.contains(touch.node) && test(touch);
           }) != kNone;
  }

  /// The sides that are not behind another in the touches that pass the test.
  template <class Test>
  std::vector<Side> foremost(const std::vector<Side>& sides, Test test) const {
    std::vector<Side> kept;
    std::copy_if(sides.begin(), sides.end(), std::back_inserter(kept), [&](const Side& side) {
      return std::none_of(sides.begin(), sides.end(), [&](const Side& other) {
        return knows_more(other, side, test) && !knows_more(side, other, test);
      });
    });
    return kept;
  }

  /// Whether history can tell the two sides' edits apart from stale values.
  bool share_history(const Side& a, const Side& b) const {
    const auto is_variant = [&](const Touch& touch) { return graph_[touch.node].is_variant; };
    const auto is_ordinary = [&](const Touch& touch) { return !is_variant(touch); };
    if (!a.view->seen.meets(b.view->seen)) return false;
    if (knows_more(a, b, is_ordinary) || knows_more(b, a, is_ordinary)) return true;
    return !knows_more(a, b, is_variant) && !knows_more(b, a, is_variant);
  }

  Outcome merge_groups(std::vector<Side> rest) {
    Outcome outcome;
    while (!rest.empty()) {
      std::vector<Side> group = {rest.front()};
      rest.erase(rest.begin());
      for (std::size_t i = 0; i < group.size(); ++i) {
        const auto joins = std::stable_partition(rest.begin(), rest.end(), [&](const Side& side) {
          return !share_history(group[i], side);
        });
        group.insert(group.end(), joins, rest.end());
        rest.erase(joins, rest.end());
      }
      outcome = outcome.record ? later_of(outcome, merge(group)) : merge(group);
    }
    return outcome;
  }

  /// Where history cannot tell, the version that changed later wins whole.
  Outcome later_of(Outcome a, Outcome b) {
    if (std::pair(b.changed, b.input) < std::pair(a.changed, a.input)) std::swap(a, b);
    if (lineage::is_bare(a.record) != lineage::is_bare(b.record)) {
      if (lineage::is_bare(b.record)) std::swap(a, b);
      if (a.exists) b.record = with_edits_of(a.record, b.record);
      return b;
    }
    if (a.exists != b.exists) {
      if (b.exists) std::swap(a, b);
      return std::max(a.changed, a.restored) < b.deleted ? b : a;
    }
    dispute_.is_superseded |= a.exists && !same_content(a.record, b.record);
    b.deleted = std::max(a.deleted, b.deleted);
    b.restored = std::max(a.restored, b.restored);
    return b;
  }

  Outcome merge(const std::vector<Side>& group) {
    const std::vector<Side> sides = foremost(group, [](const Touch&) { return true; });
    Outcome outcome{.exists = survives(sides)};
    for (const Side& side : sides) {
      outcome.input = std::max(outcome.input, side.view->input);
      if (!side.exists) outcome.deleted = std::max(outcome.deleted, when(last_delete(side)));
      if (side.exists) outcome.restored = std::max(outcome.restored, when(restoring(side)));
    }

    std::vector<Part> parts;
    for (const Side& side : sides) {
      for (Part& part : differing_parts(sides[0].record, side.record)) {
        if (std::find(parts.begin(), parts.end(), part) == parts.end())
          parts.push_back(std::move(part));
      }
    }
    // The order of tags can be settled only when it is known which there are.
    std::stable_partition(parts.begin(), parts.end(),
                          [](const Part& part) { return part != Part{Field::tags}; });
    Record::Draft draft(sides[0].record);
    for (const Part& part : parts) copy_part(winner(sides, part), part, draft);
    outcome.record = draft.finish();
    outcome.changed = outcome.record.last_change();
    for (const Side& side : sides) {
      const auto is_by_hand = [&](const Touch& touch) {
        return has_lineage(*graph_[touch.node].edits, lineage::kByHand);
      };
      outcome.changed = std::max(outcome.changed, when(latest(side, is_by_hand)));
    }
    return outcome;
  }

  std::optional<Time> when(std::size_t touch) const {
    return touch == kNone ? std::nullopt : time_of(graph_, touches_[touch]);
  }

  /// Somebody's own delete if there is one, rather than a settlement's repeat of it.
  std::size_t last_delete(const Side& side) const {
    const std::size_t own =
        latest(side, [&](const Touch& touch) { return !touch.edit->after && !settles(touch); });
    return own != kNone ? own : latest(side, [](const Touch& touch) { return !touch.edit->after; });
  }

  /// The touch that undid the last delete, or kNone.
  std::size_t restoring(const Side& side) const {
    std::size_t touch = last_delete(side);
    while (touch != kNone && !(saw(side, touch) && touches_[touch].edit->after)) {
      if (++touch == touches_.size()) return kNone;
    }
    return touch;
  }

  /// Whether a person would mind if a delete undid the edit.
  bool matters(const Touch& touch) const {
    const Change& edit = *touch.edit;
    if (!edit.after || settles(touch)) return false;
    if (!edit.before || edit.before == edit.after) return true;
    return differ_in_what_matters(edit.before, edit.after) ||
           object_or_null(unknown_values(edit.before[Field::extra])) !=
               object_or_null(unknown_values(edit.after[Field::extra]));
  }

  /// A record stays if some side that has it has overruled every delete: by having seen it, or by a
  /// later edit.
  bool survives(const std::vector<Side>& sides) {
    bool is_contested = false;
    const auto overrules = [&](const Side& holder, const Side& deleter) {
      if (deleter.exists) return true;
      const std::size_t deletion = last_delete(deleter);
      if (saw(holder, deletion)) return true;
      std::optional<Time> edited;
      bool has_edit = false;
      for (std::size_t touch = 0; touch < touches_.size(); ++touch) {
        if (!saw(holder, touch) || saw(deleter, touch) || !matters(touches_[touch])) continue;
        has_edit = true;
        edited = std::max(edited, when(touch));
      }
      is_contested |= has_edit;
      return has_edit && !(edited < when(deletion));
    };
    const bool stays = std::any_of(sides.begin(), sides.end(), [&](const Side& holder) {
      return holder.exists && std::all_of(sides.begin(), sides.end(), [&](const Side& other) {
               return overrules(holder, other);
             });
    });
    if (is_contested) dispute_.conflicts.push_back(conflict_over_life(sides[0].record, stays));
    return stays;
  }

  static bool writes(const Touch& touch, const Part& part) {
    const Change& edit = *touch.edit;
    return edit.after &&
           (!edit.before || value_of(edit.before, part) != value_of(edit.after, part));
  }

  /// The edit that gave a side its value of the part. A base only repeats a value, so an earlier
  /// edit to the same value is the truer source.
  std::size_t source_of(const Side& side, const Part& part) const {
    const Value value = value_of(side.record, part);
    std::size_t source = kNone;
    for (std::size_t index = touches_.size(); index-- > 0;) {
      const Touch& touch = touches_[index];
      if (!saw(side, index) || settles(touch) || !writes(touch, part) ||
          value_of(touch.edit->after, part) != value)
        continue;
      source = index;
      if (touch.edit->before) break;
    }
    return source;
  }

  /// The version whose value of the part is kept.
  Record winner(const std::vector<Side>& all, const Part& part) {
    if (part.field == Field::modified) {
      return std::max_element(all.begin(), all.end(),
                              [](const Side& a, const Side& b) {
                                return a.record.time(Field::modified) <
                                       b.record.time(Field::modified);
                              })
          ->record;
    }
    struct Claim {
      Side side;
      std::size_t source;
    };
    std::vector<Claim> claims;
    for (const Side& side :
         foremost(all, [&](const Touch& touch) { return writes(touch, part); })) {
      claims.push_back({side, source_of(side, part)});
    }
    const auto is_outdated = [&](const Claim& claim) {
      return std::any_of(claims.begin(), claims.end(), [&](const Claim& other) {
        return saw(other.side, claim.source) && !saw(claim.side, other.source);
      });
    };
    const auto rank = [&](const Claim& claim) {
      const Text id = claim.source == kNone ? Text() : graph_.id(touches_[claim.source].node);
      return std::tuple(!is_outdated(claim), when(claim.source), id,
                        to_json(value_of(claim.side.record, part)));
    };
    const Claim& best =
        *std::max_element(claims.begin(), claims.end(),
                          [&](const Claim& a, const Claim& b) { return rank(a) < rank(b); });

    for (const Claim& claim : claims) {
      if (!part.matters() || is_outdated(claim) || saw(best.side, claim.source)) continue;
      if (value_of(claim.side.record, part) == value_of(best.side.record, part)) continue;
      dispute_.conflicts.push_back(conflict_over(part, best.side.record, claim.side.record));
    }
    return best.side.record;
  }

  const Graph& graph_;
  Dispute& dispute_;
  const std::vector<Touch>& touches_;
};

}  // namespace

std::optional<Time> time_of(const Graph& graph, const Touch& touch) {
  const Transaction& transaction = *graph[touch.node].edits;
  const Change& edit = *touch.edit;
  if (has_lineage(transaction, lineage::kByHand) && !is_base(transaction)) {
    const bool is_dated = edit.after && edit.before.last_change() != edit.after.last_change();
    return is_dated ? edit.after.last_change()
                    : graph[touch.node].settled.value_or(Time{INT64_MAX});
  }
  const bool is_of_record = is_snapshot(transaction) ||
                            (edit.after && has_lineage(transaction, lineage::kMakesUpFor)) ||
                            !transaction.time;
  return is_of_record ? edit.after.last_change() : transaction.time;
}

Disputes resolve(const Graph& graph, const std::vector<View>& views) {
  Disputes disputes;
  for (std::size_t i = 1; i < views.size(); ++i) {
    for_each_difference(views[0].records, views[i].records,
                        [&](const Record& first, const Record& other) {
                          Dispute& dispute = disputes[(first ? first : other).id()];
                          if (dispute.versions.empty())
                            dispute.versions.assign(views.size(), first);
                          dispute.versions[i] = other;
                        });
  }
  if (disputes.empty()) return disputes;

  for (const std::size_t node : graph.order()) {
    for (const Change& edit : graph[node].edits->changes) {
      if (Dispute* dispute = disputes.find(edit.id())) dispute->touches.push_back({node, &edit});
    }
  }
  parallel_for(
      disputes.size(), [&](std::size_t i) { Resolving(graph, disputes.row(i).value).run(views); },
      256);
  return disputes;
}

}  // namespace haul
