#include "converters/passes/join/bases.hpp"

#include <algorithm>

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

/// What a base without a mark may follow.
struct Candidate {
  std::optional<Time> time;
  bool is_transaction;  // A base's time is that of its latest record, and so says less.
  std::size_t node;

  bool operator<(const Candidate& other) const {
    return std::tie(time, is_transaction) < std::tie(other.time, other.is_transaction);
  }
};

using Candidates = std::vector<Candidate>;

class Linking {
 public:
  Linking(Graph& graph, Purpose purpose) : graph_(graph), purpose_(purpose) {}

  std::vector<Base> run() {
    find_bases();
    for (Base& base : bases_) {
      if (graph_[base.node].edits == nullptr) add_root(base);
    }
    find_candidates();
    // What the marks say comes before any guess.
    for (const auto link : {&Linking::follow_marks, &Linking::follow_time}) {
      for (Base& base : bases_) {
        const bool is_by_hand = base.lineage(lineage::kByHand).flag();
        if (graph_[base.node].edits == &base.edits() && !is_by_hand) (this->*link)(base);
      }
    }
    put_first();
    graph_.sort();
    return std::move(bases_);
  }

 private:
  void find_bases() {
    for (Holder& holder : graph_.holders()) {
      for (std::size_t step = 0; step < holder.steps.size(); ++step) {
        const Transaction& edits = holder.steps[step];
        if (!is_snapshot(edits)) continue;
        const Value& gap = lineage::get(edits.extra, lineage::kGap);
        const bool is_gap = !gap.is_null();
        const auto time = is_gap ? gap["before"].time() : latest_record_time(edits);
        const auto size =
            is_gap ? static_cast<std::size_t>(gap["size"].integer()) : edits.changes.size();
        bases_.push_back({&holder, step, holder.nodes[step], time, size, is_gap});
      }
    }
    // Of two at one time, the smaller is likelier the later, and the first to be linked follows.
    const auto key = [](const Base& base) {
      return std::tuple(base.edits().damaged, base.time, base.size,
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
      if (edits == nullptr || is_snapshot(*edits)) continue;
      if (may_be_compacted(*edits))
        candidates_[graph_.identity(node)].push_back({edits->time, true, node});
    }
    for (auto& family : candidates_) std::stable_sort(family.value.begin(), family.value.end());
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
      return node != Graph::kNone && follow(base, with_all_it_saw(graph_, node));
    };
    for (const Value& id : base.lineage(lineage::kMark).items()) base.is_marked |= follows(id);
    base.is_ordered = follows(base.lineage(lineage::kFollows));
  }

  void follow_time(Base& base) {
    // An archive follows the database: for it, a later base has seen every earlier backup.
    const bool is_archive = purpose_ == Purpose::archive;
    // A copy that has gone on from a gap has not seen what a new guess would put before it.
    const bool has_gone_on =
        base.is_gap && (purpose_ == Purpose::sync || base.holder->is_settled());
    if (!is_archive && (base.is_marked || has_gone_on)) return;
    const Candidates earlier = guess(base);
    if (earlier.empty()) return;
    std::vector<std::size_t> nodes;
    for (const Candidate& each : earlier) {
      base.is_ordered |= each.is_transaction || each.time != base.time;
      if (&each == &earlier.back() || (is_archive && !base.is_gap)) nodes.push_back(each.node);
    }
    follow(base, std::move(nodes));
  }

  /// What the app wrote under the base's identity before the base, in order of time.
  Candidates guess(const Base& base) const {
    const Candidates* all = candidates_.find(graph_.identity(base.node));
    if (all == nullptr || (base.is_gap && !has_news_for(base, *all))) return {};
    NodeSet later = graph_.descendants(base.node);
    // What a copy wrote or received after the base is later, even if it names no such parent.
    for (const Holder& holder : graph_.holders()) {
      const bool starts_with_it = !holder.steps.empty() && holder.nodes[0] == base.node;
      if (base.is_gap || (&holder != base.holder && !starts_with_it)) continue;
      for (std::size_t step = starts_with_it ? 0 : base.step; step < holder.nodes.size(); ++step)
        later.insert(holder.nodes[step]);
    }
    Candidates others;
    std::copy_if(all->begin(), all->end(), std::back_inserter(others),
                 [&](const Candidate& each) { return !later.contains(each.node); });
    auto end = std::upper_bound(others.cbegin(), others.cend(), Candidate{base.time, true, 0});
    if (!base.is_gap) end = past_deletes(base, others, end);
    return {others.cbegin(), end};
  }

  /// Whether another copy has something that lies in a gap. An earlier join has considered all that
  /// the gap's own history holds.
  static bool has_news_for(const Base& gap, const Candidates& all) {
    auto at = std::upper_bound(all.begin(), all.end(), Candidate{gap.time, true, 0});
    while (at != all.begin()) {
      if (!gap.holder->own.contains((--at)->node)) return true;
      if (at->time < gap.time) break;
    }
    return false;
  }

  /// A base's time is too early if its newest records have been deleted. So it also follows later
  /// candidates of which it lacks only whole records, if it cannot be older than they: its copy
  /// went on after them, or it is no fork and there is no gap before them for it to lie in.
  Candidates::const_iterator past_deletes(const Base& base, const Candidates& all,
                                          Candidates::const_iterator end) const {
    if (end == all.end()) return end;
    const std::optional<Time> goes_on = base.step == 0 ? base.holder->time_after(0) : std::nullopt;
    bool is_in_line = end != all.begin() && end->is_transaction && !is_fork(base);
    const auto may_be_past = [&](const Candidate& each) {
      return each.time < goes_on || (each.is_transaction && is_in_line);
    };
    if (!may_be_past(*end)) return end;

    Ledger held;
    for (const Change& change : base.edits().changes) held.set(change.id(), change.after);
    const auto is_lacking = [&](const Change& change) {
      const Record& own = held.current(change.id());
      if (!own) return false;
      if (!change.after || base.time < change.after.last_change()) return true;
      // Not every edit moves `modified`. Only an archive takes the app to have undone it.
      return purpose_ != Purpose::archive && !(change.after.last_change() < own.last_change()) &&
             differ_in_what_matters(change.after, own);
    };
    for (; end != all.end() && may_be_past(*end); ++end) {
      const std::vector<Change>& changes = graph_[end->node].edits->changes;
      if (std::any_of(changes.begin(), changes.end(), is_lacking)) break;
      is_in_line = true;
    }
    return end;
  }

  /// Whether its newest record is from an edit that no other copy knows.
  bool is_fork(const Base& base) const {
    const auto is_newest = [&](const Change& each) {
      return each.after.last_change() == base.time;
    };
    for (std::size_t node = 0; node < graph_.size(); ++node) {
      const Transaction* edits = graph_[node].edits;
      if (edits == nullptr || base.holder->own.contains(node)) continue;
      if (std::any_of(edits->changes.begin(), edits->changes.end(), is_newest)) return false;
    }
    return true;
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

  Graph& graph_;
  Purpose purpose_;
  std::vector<Base> bases_;         // The sound ones first, by time.
  IdTable<Candidates> candidates_;  // By identity, in order of time.
};

}  // namespace

std::vector<Base> link_bases(Graph& graph, Purpose purpose) {
  return Linking(graph, purpose).run();
}

std::vector<std::size_t> with_all_it_saw(const Graph& graph, std::size_t node) {
  const Transaction& edits = *graph[node].edits;
  if (has_lineage(edits, lineage::kSettles) || has_lineage(edits, lineage::kReceived))
    return {node};
  for (const Holder& holder : graph.holders()) {
    if (!holder.copy.is_linear || !holder.own.contains(node)) continue;
    const auto end = std::find(holder.nodes.begin(), holder.nodes.end(), node) + 1;
    return graph.heads(graph.ancestry({holder.nodes.begin(), end}));
  }
  return {node};
}

}  // namespace haul
