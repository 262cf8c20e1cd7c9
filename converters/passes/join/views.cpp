#include "converters/passes/join/views.hpp"

#include <algorithm>
#include <functional>

namespace haul {
namespace {

/// A view whose records are not worked out until it is known to be needed.
struct Prospect {
  NodeSet seen;
  std::function<std::vector<Record>()> records;
  std::size_t input;
  bool is_exact = false;  ///< They are a sound copy's own.
};

class Prospecting {
 public:
  explicit Prospecting(const Graph& graph) : graph_(graph) {}

  void add(const Holder& holder) {
    const NodeSet seen = seen_by(graph_, holder);
    const bool is_settled = holder.is_settled();
    if (holder.copy.is_damaged || (holder.has_new_ancestors && !is_settled))
      return add_replayed(seen, holder.input);
    if (add_branches(holder, seen)) return;
    const bool is_exact = holder.omitted.empty();
    const auto records = [&holder, is_exact] {
      return is_exact ? holder.copy.database.records : Graph::state_in(holder, holder.own);
    };
    prospects_.push_back({seen, records, holder.input, is_exact});
  }

  /// A lasting archive is no copy of its own: it stands for those that went into it.
  bool add_archived(const Holder& archive) {
    const Array& copies = lineage::get(archive.steps.back().extra, lineage::kSettles).items();
    for (const Value& heads : copies) {
      std::vector<std::size_t> nodes;
      for (const Value& id : heads.items()) nodes.push_back(graph_.find(id.text()));
      std::erase(nodes, Graph::kNone);
      add_replayed(graph_.ancestry(nodes), archive.input);
    }
    return !copies.empty();
  }

  std::vector<View> views() const {
    std::vector<View> views;
    for (const Prospect& prospect : prospects_) {
      const auto outdoes = [&](const Prospect& other) {
        return &other != &prospect && is_behind(prospect, other);
      };
      if (std::any_of(prospects_.begin(), prospects_.end(), outdoes)) continue;
      View view{prospect.seen, prospect.records(), prospect.input, is_companion(prospect.seen)};
      const auto is_same = [&](const View& other) {
        return other.seen.includes(view.seen) && view.seen.includes(other.seen) &&
               other.records == view.records;
      };
      if (std::none_of(views.begin(), views.end(), is_same)) views.push_back(std::move(view));
    }
    return views;
  }

 private:
  void add_replayed(const NodeSet& seen, std::size_t input) {
    prospects_.push_back({seen, [this, seen] { return graph_.state_at(seen); }, input});
  }

  /// A fork that a sync brought is not held until that sync's last transaction has arrived, and
  /// that transaction does not settle edits which came after it. Each is then a view beside the
  /// rest.
  bool add_branches(const Holder& holder, NodeSet rest) {
    const std::size_t settled = holder.settled_steps();
    std::vector<std::size_t> pending;
    for (const std::size_t step : holder.pending_steps()) pending.push_back(holder.nodes[step]);
    const std::vector<std::size_t> late =
        settled > 0 ? holder.late_steps(settled - 1) : std::vector<std::size_t>();
    if (pending.empty() && late.empty()) return false;

    if (!pending.empty()) add_replayed(graph_.ancestry(pending), holder.input);
    for (const std::size_t node : pending) rest.erase(node);
    if (!late.empty()) {
      NodeSet before = rest;
      for (std::size_t step = late.front() + 1; step < holder.nodes.size(); ++step)
        before.erase(holder.nodes[step]);
      add_own(holder, before);
    }
    for (const std::size_t step : late) rest.erase(holder.nodes[step]);
    add_own(holder, rest);
    return true;
  }

  void add_own(const Holder& holder, const NodeSet& seen) {
    prospects_.push_back(
        {seen, [&holder, seen] { return Graph::state_in(holder, seen); }, holder.input});
  }

  bool is_behind(const Prospect& prospect, const Prospect& other) const {
    if (!other.seen.includes(prospect.seen)) return false;
    if (prospect.seen.includes(other.seen))
      return !prospect.is_exact && (other.is_exact || &other < &prospect);
    // To have a variant is not to have seen the other version.
    return std::none_of(graph_.order().begin(), graph_.order().end(), [&](std::size_t node) {
      return graph_[node].is_variant && other.seen.contains(node) && !prospect.seen.contains(node);
    });
  }

  bool is_companion(const NodeSet& seen) const {
    return std::all_of(graph_.order().begin(), graph_.order().end(), [&](std::size_t node) {
      return !seen.contains(node) || !graph_[node].parents.empty() ||
             has_lineage(*graph_[node].edits, lineage::kCompanion);
    });
  }

  const Graph& graph_;
  std::vector<Prospect> prospects_;
};

}  // namespace

NodeSet seen_by(const Graph& graph, const Holder& holder) {
  std::vector<std::size_t> covers = holder.covers;
  NodeSet gaps;  // Another copy may have put the same base after more than this one did.
  for (std::size_t step = 0; step < holder.steps.size(); ++step) {
    const Transaction& edits = holder.steps[step];
    const std::size_t node = holder.nodes[step];
    const bool is_gap = has_lineage(edits, lineage::kGap);
    if (is_gap && !holder.has_new_ancestors) gaps.insert(node);
    if (holder.copy.is_damaged || is_base(edits) || is_gap || is_own_settlement(edits))
      covers.push_back(node);
  }
  NodeSet seen = graph.ancestry(std::move(covers), std::move(gaps));
  seen.insert_all(holder.own);
  if (!holder.is_settled()) return seen;
  // A whole sync has dealt with all that the other side had, also with what it did not send.
  for (const Holder& other : graph.holders()) {
    const std::size_t shared = &other == &holder ? 0 : other.steps_shared_with(holder);
    if (shared == 0) continue;
    NodeSet dealt_with;
    for (std::size_t step = 0; step < shared; ++step) dealt_with.insert(other.nodes[step]);
    for (const std::size_t step : other.late_steps(shared - 1)) dealt_with.erase(other.nodes[step]);
    seen.insert_all(dealt_with);
  }
  return seen;
}

std::vector<View> views_of(const Graph& graph, Purpose purpose) {
  Prospecting prospecting(graph);
  for (const Holder& holder : graph.holders()) {
    if (holder.steps.empty()) continue;
    if (purpose != Purpose::archive || !prospecting.add_archived(holder)) prospecting.add(holder);
  }
  return prospecting.views();
}

}  // namespace haul
