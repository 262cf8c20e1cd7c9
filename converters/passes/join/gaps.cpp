#include "converters/passes/join/gaps.hpp"

#include <algorithm>
#include <map>

#include "converters/passes/join/conflicts.hpp"

// A gap is the difference between the state at a base's parents and the base. It leaves out the
// records that went back in time, and unless the order is sure those that vanished. The base's copy
// then counts as having them: they are its `omitted`. Any other difference between a base and what
// it stands for becomes a variant.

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

class Filling {
 public:
  Filling(Graph& graph, Purpose purpose, JoinReport& report)
      : graph_(graph), purpose_(purpose), report_(report) {}

  void run(const std::vector<Base>& bases) {
    std::map<std::size_t, const Base*> gaps;
    for (const Base& base : bases) {
      if (base.is_new_gap) gaps[base.node] = &base;
    }
    for (const std::size_t node : graph_.order()) {
      if (gaps.contains(node)) fill_gap(*gaps[node]);
    }
    for (const Base& base : bases) {
      if (!base.is_gap) compare(base);
    }
    graph_.sort();
  }

 private:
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
                                             {"size", base.size},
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
        gap.is_null() ? with_all_it_saw(graph_, base.node) : std::vector{base.node};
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
    return std::all_of(graph_.holders().begin(), graph_.holders().end(), [&](const Holder& other) {
      return base.holder->steps_shared_with(other) > base.step;
    });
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
};

}  // namespace

void fill_gaps(Graph& graph, const std::vector<Base>& bases, Purpose purpose, JoinReport& report) {
  Filling(graph, purpose, report).run(bases);
}

}  // namespace haul
