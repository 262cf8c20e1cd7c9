#include "converters/passes/join/bridge.hpp"

#include <algorithm>
#include <map>

#include "converters/formats.hpp"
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
    for (Base& base : bases_) {
      if (graph_[base.node].edits == &base.edits()) link(base);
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
    std::stable_sort(bases_.begin(), bases_.end(), [](const Base& a, const Base& b) {
      return std::tuple(a.edits().damaged, a.time, a.edits().id) <
             std::tuple(b.edits().damaged, b.time, b.edits().id);
    });
  }

  void add_root(const Base& base) {
    const auto holder = static_cast<std::size_t>(base.holder - graph_.holders().data());
    graph_[base.node] = {.edits = &base.edits(),
                         .holder = holder,
                         .step = base.step,
                         .time = base.time.value_or(Time())};
  }

  void find_candidates() {
    const auto may_compact = [](const Transaction& edits) {
      return std::any_of(all_formats().begin(), all_formats().end(),
                         [&](const Format* format) { return format->may_compact(edits); });
    };
    for (const Base& base : bases_) {
      if (graph_[base.node].edits != &base.edits() || !may_compact(base.edits())) continue;
      candidates_[graph_.identity(base.node)].push_back({base.time, false, base.node});
    }
    for (std::size_t node = 0; node < graph_.size(); ++node) {
      const Transaction* edits = graph_[node].edits;
      if (edits == nullptr || is_base(*edits) || has_lineage(*edits, lineage::kGap)) continue;
      if (may_compact(*edits))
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

  void link(Base& base) {
    if (base.lineage(lineage::kByHand).flag()) return;
    std::vector<std::size_t> parents = graph_[base.node].parents;
    const auto follow = [&](const Value& id) {
      const std::size_t node = graph_.find(id.text());
      if (node == Graph::kNone || base.is_gap) return false;
      const std::vector<std::size_t> seen = with_all_it_saw(node);
      if (graph_.ancestry(seen).contains(base.node)) return false;
      parents.insert(parents.end(), seen.begin(), seen.end());
      return true;
    };
    for (const Value& id : base.lineage(lineage::kMark).items()) base.is_marked |= follow(id);
    if (base.is_gap) base.is_marked = !base.lineage(lineage::kGap)["guessed"].flag();
    const bool is_followed = follow(base.lineage(lineage::kFollows));

    // An archive follows the database: for it, a later base has seen every earlier backup.
    const Candidate* earlier =
        !base.is_marked || purpose_ == Purpose::archive ? guess(base) : nullptr;
    if (earlier != nullptr) parents.push_back(earlier->node);
    base.is_ordered = is_followed || (earlier != nullptr &&
                                      (earlier->is_transaction || earlier->time < base.time));
    if (parents == graph_[base.node].parents) return;
    if (base.is_gap && graph_.ancestry(graph_[base.node].parents).contains(parents.back())) return;

    graph_[base.node].parents = graph_.heads(graph_.ancestry(parents));
    base.is_new_gap = true;
    base.holder->has_new_ancestors |= base.is_gap;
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
    for (Record& record : Graph::state_in(*base.holder, graph_.ancestry({base.node}))) {
      ledger.set(Text(record.id()), std::move(record));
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
    if (base.edits().damaged || (is_base(known) && same_changes(known, base.edits()))) return;

    Transaction variant{
        .id = known.id, .parents = {known.id}, .time = known.time ? known.time : base.time};
    const auto sort_out = [&](const Record& old, const Record& now) {
      if (same_content(old, now)) return;
      if (now && gap.is_null()) return variant.changes.push_back({old, now});
      if (old && base.step == 0) holder.omitted.push_back(old);
      if (!now && !is_base(known) && !holder.is_settled()) report_.revived.push_back(old);
    };
    for_each_difference(graph_.state_at(graph_.ancestry(seen)), snapshot_of(base), sort_out);
    if (purpose_ == Purpose::sync && gap["guessed"].flag() && !holder.is_settled())
      report_replaced(known);
    if (!variant.changes.empty()) add_variant(std::move(variant), base);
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

  /// A fork looks like a backup, so each value that a guessed gap replaces may be somebody's edit.
  void report_replaced(const Transaction& gap) {
    for (const Change& change : gap.changes) {
      if (!change.before || !change.after) continue;
      for (const Part& part : differing_parts(change.before, change.after)) {
        if (!part.matters() || value_of(change.before, part).is_null()) continue;
        report_.conflicts.push_back(conflict_over(part, change.after, change.before));
      }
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
