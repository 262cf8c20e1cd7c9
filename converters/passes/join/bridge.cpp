#include "converters/passes/join/bridge.hpp"

#include <algorithm>
#include <map>

#include "converters/passes/join/conflicts.hpp"
#include "converters/passes/join/parts.hpp"

// When an app compacts, it replaces its history with a base: a snapshot under the id of the last
// transaction. If another copy still has that transaction, the base adds nothing. Otherwise:
//
//   older copy   a -- b -- c
//   newer copy                  [e] -- f
//   joined       a -- b -- c ~~ (e) -- f      (e) is a gap: the difference between c and [e]
//
// Which transaction the base follows is known from the mark of a sync, or else guessed from the
// times.

namespace haul {
namespace {

Value ids_of(const std::vector<Record>& records) {
  if (records.empty()) return {};
  return Array::build(records.size(), [&](std::size_t i) { return records[i].id(); });
}

IdTable<bool> settled_omissions(const Holder& holder) {
  IdTable<bool> ids;
  for (const Transaction& step : holder.steps) {
    if (!is_own_settlement(step)) continue;
    for (const Value& id : lineage::get(step.extra, lineage::kMakesUpFor).items())
      ids.intern(id.shared_text());
  }
  return ids;
}

class Bridging {
 public:
  Bridging(Graph& graph, Purpose purpose, JoinReport& report)
      : graph_(graph), purpose_(purpose), report_(report) {}

  void run() {
    find_bases();
    for (Base& base : bases_) {
      if (graph_[base.node].edits == nullptr) add_root(base);
    }
    find_candidates();
    // What the marks say comes before any guess.
    for (const auto link : {&Bridging::follow_marks, &Bridging::follow_time}) {
      for (Base& base : bases_) {
        const bool is_by_hand = base.lineage(lineage::kByHand).flag();
        if (graph_[base.node].edits == &base.edits() && !is_by_hand) (this->*link)(base);
      }
    }
    put_first();
    graph_.sort();

    std::map<std::size_t, Base*> gaps;
    for (Base& base : bases_) {
      if (base.is_new_gap) gaps[base.node] = &base;
    }
    for (const std::size_t node : graph_.order()) {
      if (gaps.contains(node)) fill_gap(*gaps[node]);
    }
    for (Base& base : bases_) {
      if (!base.is_gap) compare(base);
    }
    graph_.sort();
  }

 private:
  /// A base, or a gap that an earlier join made of one.
  struct Base {
    Holder* holder;
    std::size_t step, node;
    std::optional<Time> time;
    bool is_gap;
    bool is_new_gap = false;
    bool is_marked = false;   // A mark says what it follows,
    bool is_ordered = false;  // or its time does.

    Transaction& edits() const { return holder->steps[step]; }
    const Value& lineage(std::string_view part) const { return lineage::get(edits().extra, part); }
  };

  /// What a base without a mark may follow.
  struct Candidate {
    std::optional<Time> time;
    bool is_transaction;  // A base's time is that of its latest record, and so says less.
    std::size_t node;

    bool operator<(const Candidate& other) const {
      return std::tie(time, is_transaction) < std::tie(other.time, other.is_transaction);
    }
  };

  void find_bases() {
    for (Holder& holder : graph_.holders()) {
      for (std::size_t step = 0; step < holder.steps.size(); ++step) {
        const Transaction& edits = holder.steps[step];
        const Value& gap = lineage::get(edits.extra, lineage::kGap);
        if (!is_base(edits) && gap.is_null()) continue;
        const auto time = gap.is_null() ? latest_record_time(edits) : gap["before"].time();
        bases_.push_back({&holder, step, holder.nodes[step], time, !gap.is_null()});
      }
    }
    // Of two at one time, the smaller is likelier the later, and the first to be linked follows.
    const auto key = [](const Base& base) {
      return std::tuple(base.edits().damaged, base.time, base.edits().changes.size(),
                        base.holder->steps.size() - base.step, base.edits().id);
    };
    std::stable_sort(bases_.begin(), bases_.end(),
                     [&](const Base& a, const Base& b) { return key(a) < key(b); });
  }

  void add_root(const Base& base) {
    const auto holder = static_cast<std::size_t>(base.holder - graph_.holders().data());
    graph_[base.node] = {.edits = &base.edits(),
                         .holder = holder,
                         .step = base.step,
                         .time = base.time.value_or(Time())};
  }

  void find_candidates() {
    for (const Base& base : bases_) {
      if (graph_[base.node].edits != &base.edits() || !may_be_compacted(base.edits())) continue;
      candidates_[graph_.identity(base.node)].push_back({base.time, false, base.node});
    }
    for (std::size_t node = 0; node < graph_.size(); ++node) {
      const Transaction* edits = graph_[node].edits;
      if (edits == nullptr || is_base(*edits) || has_lineage(*edits, lineage::kGap)) continue;
      if (may_be_compacted(*edits))
        candidates_[graph_.identity(node)].push_back({edits->time, true, node});
    }
    for (auto& family : candidates_) std::stable_sort(family.value.begin(), family.value.end());
  }

  /// The last earlier transaction that the app wrote under the base's identity; null if there is
  /// none.
  const Candidate* guess(const Base& base) const {
    const std::vector<Candidate>* all = candidates_.find(graph_.identity(base.node));
    if (all == nullptr) return nullptr;
    auto at = std::upper_bound(all->begin(), all->end(), Candidate{base.time, true, 0});
    while (at-- != all->begin()) {
      if (at->node == base.node) continue;
      // An earlier join has considered all that the same history holds.
      if (base.holder->own.contains(at->node) && base.is_gap && at->time < base.time)
        return nullptr;
      if (!graph_.ancestry({at->node}).contains(base.node)) return &*at;
    }
    return nullptr;
  }

  /// The node, and in a linear format all that replays before it.
  std::vector<std::size_t> with_all_it_saw(std::size_t node) const {
    const Transaction& edits = *graph_[node].edits;
    if (has_lineage(edits, lineage::kSettles) || has_lineage(edits, lineage::kReceived))
      return {node};
    for (const Holder& holder : graph_.holders()) {
      if (!holder.copy.is_linear || !holder.own.contains(node)) continue;
      const auto end = std::find(holder.nodes.begin(), holder.nodes.end(), node) + 1;
      return graph_.heads(graph_.ancestry({holder.nodes.begin(), end}));
    }
    return {node};
  }

  /// Makes the base follow the nodes too. False if one of them follows it.
  bool follow(Base& base, std::vector<std::size_t> nodes) {
    const NodeSet earlier = graph_.ancestry(nodes);
    if (earlier.contains(base.node)) return false;
    std::vector<std::size_t>& parents = graph_[base.node].parents;
    if (graph_.ancestry(parents).includes(earlier)) return true;
    nodes.insert(nodes.end(), parents.begin(), parents.end());
    parents = graph_.heads(graph_.ancestry(nodes));
    base.is_new_gap = true;
    base.holder->has_new_ancestors |= base.is_gap;
    return true;
  }

  void follow_marks(Base& base) {
    if (base.is_gap) {
      base.is_marked = !base.lineage(lineage::kGap)["guessed"].flag();
      return;
    }
    const auto follows = [&](const Value& id) {
      const std::size_t node = graph_.find(id.text());
      return node != Graph::kNone && follow(base, with_all_it_saw(node));
    };
    for (const Value& id : base.lineage(lineage::kMark).items()) base.is_marked |= follows(id);
    base.is_ordered = follows(base.lineage(lineage::kFollows));
  }

  /// Makes a base follow all that is earlier. Its time is too early if its newest records have been
  /// deleted, so it also follows what only touched records that it lacks, where it cannot be an old
  /// backup from before that: there is no gap for it to lie in, or its copy went on afterwards.
  void follow_backups(Base& base) {
    const std::vector<Candidate>* all = candidates_.find(graph_.identity(base.node));
    if (all == nullptr) return;
    const std::vector<Transaction>& steps = base.holder->steps;
    const auto next = std::find_if(steps.begin(), steps.end(), [&](const Transaction& each) {
      return may_be_compacted(each) && each.parents == std::vector{base.edits().id};
    });
    const std::optional<Time> goes_on = next != steps.end() ? next->time : std::nullopt;
    IdTable<bool> held;
    const auto contradicts = [&](const Change& change) {
      if (held.empty()) {
        for (const Change& own : base.edits().changes) held.intern(own.id());
      }
      return held.contains(change.id()) &&
             (!change.after || base.time < change.after.last_change());
    };

    std::vector<std::size_t> nodes;
    bool is_ordered = false;
    for (const Candidate& each : *all) {
      if (base.holder->own.contains(each.node)) continue;
      if (base.time < each.time || (base.time == each.time && each.is_transaction)) {
        const std::vector<Change>& changes = graph_[each.node].edits->changes;
        const bool may_follow = each.time < goes_on || (each.is_transaction && !nodes.empty());
        if (!may_follow || std::any_of(changes.begin(), changes.end(), contradicts)) break;
      }
      if (base.time == each.time && !each.is_transaction && goes_on) continue;
      nodes.push_back(each.node);
      is_ordered |= base.time != each.time || each.is_transaction;
    }
    if (!nodes.empty() && follow(base, nodes)) base.is_ordered |= is_ordered;
  }

  void follow_time(Base& base) {
    // An archive follows the database: for it, a later base has seen every earlier backup.
    if (base.is_marked && purpose_ != Purpose::archive) return;
    // A copy that has gone on from a gap has not seen what a new guess would put before it.
    if (base.is_gap && purpose_ != Purpose::archive &&
        (purpose_ == Purpose::sync || base.holder->is_settled()))
      return;
    if (purpose_ == Purpose::archive && !base.is_gap) follow_backups(base);
    const Candidate* earlier = guess(base);
    if (earlier == nullptr || !follow(base, {earlier->node})) return;
    base.is_ordered |= earlier->is_transaction || earlier->time < base.time;
  }

  /// The history starts with the earliest base that is no companion's.
  void put_first() {
    for (const bool companions : {false, true}) {
      for (const Base& base : bases_) {
        Graph::Node& node = graph_[base.node];
        if (!node.parents.empty() || !is_base(*node.edits)) continue;
        if (has_lineage(*node.edits, lineage::kCompanion) != companions) continue;
        node.time.reset();
        return;
      }
    }
  }

  /// The records that the app had, sorted.
  std::vector<Record> snapshot_of(const Base& base) const {
    Ledger ledger;
    if (!base.is_gap) {
      for (const Change& change : base.edits().changes) ledger.set(change.id(), change.after);
      return ledger.records();
    }
    for (const Record& record : Graph::state_in(*base.holder, graph_.ancestry({base.node}))) {
      ledger.set(record.id(), record);
    }
    for (const Value& id : base.lineage(lineage::kGap)["kept"].items())
      ledger.set(id.shared_text(), {});
    return ledger.records();
  }

  void fill_gap(const Base& base) {
    Graph::Node& node = graph_[base.node];
    const bool deletes = purpose_ == Purpose::archive ? base.is_marked || base.is_ordered
                                                      : purpose_ == Purpose::sync && base.is_marked;
    std::vector<Change> changes;
    std::vector<Record> kept;
    const auto compare = [&](const Record& old, const Record& now) {
      if (!now && !deletes) {
        kept.push_back(old);
      } else if (!now || !old || !(now.last_change() < old.last_change())) {
        changes.push_back({old, now});
      }
    };
    for_each_difference(graph_.state_at(graph_.ancestry(node.parents)), snapshot_of(base), compare);

    std::optional<Time> after;
    for (const std::size_t parent : node.parents) {
      const Transaction& edits = *graph_[parent].edits;
      after = std::max(after, edits.time ? edits.time : latest_record_time(edits));
    }
    Transaction gap{.id = base.edits().id,
                    .time = std::max(after, base.time).value_or(Time()),
                    .device = base.edits().device,
                    .changes = std::move(changes),
                    .extra = base.edits().extra};
    for (const std::size_t parent : node.parents) gap.parents.push_back(graph_.id(parent));
    gap.extra = lineage::with(lineage::with(gap.extra, lineage::kBase, {}), lineage::kGap,
                              sparse_object({{"after", after},
                                             {"before", gap.time},
                                             {"kept", ids_of(kept)},
                                             {"guessed", base.is_marked ? Value() : true}}));
    node.time = gap.time;
    graph_.make(base.node, std::move(gap));
  }

  /// Finds what a base lacks or contradicts of the state that it stands for.
  void compare(const Base& base) {
    if (graph_[base.node].edits == &base.edits()) return;
    const Transaction& known = *graph_[base.node].edits;
    const Value& gap = lineage::get(known.extra, lineage::kGap);
    Holder& holder = *base.holder;
    const std::vector<std::size_t> seen =
        gap.is_null() ? with_all_it_saw(base.node) : std::vector{base.node};
    holder.covers.insert(holder.covers.end(), seen.begin(), seen.end());
    if (!base.is_new_gap && is_reconciled(base)) return;
    if (base.edits().damaged || (is_base(known) && same_changes(known, base.edits()))) return;

    Transaction variant{
        .id = known.id, .parents = {known.id}, .time = known.time ? known.time : base.time};
    const IdTable<bool> made_up_for = settled_omissions(holder);
    const auto sort_out = [&](const Record& old, const Record& now) {
      if (same_content(old, now)) return;
      if (now && (gap.is_null() || !(now.last_change() < old.last_change()))) {
        // A gap that another copy has replayed keeps only what matters.
        if (gap.is_null() || !old || differ_in_what_matters(old, now))
          variant.changes.push_back({old, now});
        return;
      }
      if (!old || made_up_for.contains(version_name(old))) return;
      if (base.step == 0) holder.omitted.push_back(old);
      if (!now && !is_base(known)) report_.revived.push_back(old);
      if (now && purpose_ != Purpose::sync) ++report_.superseded;
      if (base.step == 0) report_unseen(old, now, holder.copy.database.find(old.id()));
    };
    for_each_difference(graph_.state_at(graph_.ancestry(seen)), snapshot_of(base), sort_out);
    if (!variant.changes.empty()) add_variant(std::move(variant), base);
  }

  /// Whether a sync has since left all copies the same, so that the base has nothing to add.
  bool is_reconciled(const Base& base) const {
    const Holder& holder = *base.holder;
    for (std::size_t step = holder.steps.size(); step-- > base.step;) {
      const auto ended_in_it = [&](const Holder& each) {
        const auto at = std::find(each.nodes.begin(), each.nodes.end(), holder.nodes[step]);
        return at != each.nodes.end() &&
               is_own_settlement(each.steps[static_cast<std::size_t>(at - each.nodes.begin())]);
      };
      if (is_own_settlement(holder.steps[step]) &&
          std::all_of(graph_.holders().begin(), graph_.holders().end(), ended_in_it))
        return true;
    }
    return false;
  }

  static bool same_changes(const Transaction& a, const Transaction& b) {
    return std::equal(a.changes.begin(), a.changes.end(), b.changes.begin(), b.changes.end(),
                      [](const Change& x, const Change& y) { return x.after == y.after; });
  }

  void add_variant(Transaction variant, const Base& base) {
    variant.id = variant_id(variant);
    variant.time = variant.time.value_or(Time());
    variant.extra = lineage::with({}, lineage::kVariant, true);
    const std::size_t node = graph_.intern(variant.id);
    base.holder->covers.push_back(node);
    if (graph_[node].edits != nullptr) return;
    const Graph::Node& original = graph_[base.node];
    graph_[node] = {.parents = {base.node},
                    .holder = original.holder,
                    .step = original.step,
                    .time = original.time,
                    .is_variant = true};
    graph_.make(node, std::move(variant));
  }

  /// The values of `omitted` that a copy has edited over since its base, without having seen them.
  void report_unseen(const Record& omitted, const Record& in_base, const Record& present) {
    if (in_base && !present) report_.conflicts.push_back(conflict_over_life(omitted, false));
    if (!present) return;
    for (const Part& part : differing_parts(omitted, present)) {
      const Value value = in_base ? value_of(in_base, part) : Value();
      if (!part.matters() || value == value_of(present, part) || value == value_of(omitted, part))
        continue;
      report_.conflicts.push_back(conflict_over(part, present, omitted));
    }
  }

  Graph& graph_;
  Purpose purpose_;
  JoinReport& report_;
  std::vector<Base> bases_;                     // The sound ones first, by time.
  IdTable<std::vector<Candidate>> candidates_;  // By identity, in order of time.
};

}  // namespace

void bridge(Graph& graph, Purpose purpose, JoinReport& report) {
  Bridging(graph, purpose, report).run();
}

}  // namespace haul
