#include "converters/passes/join/graph.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "converters/formats.hpp"
#include "converters/passes/join/parts.hpp"
#include "converters/passes/join/reused_ids.hpp"
#include "converters/passes/rewrite.hpp"
#include "core/model/ids.hpp"
#include "core/parallel.hpp"

namespace haul {
namespace {

/// How far a copy's version of a transaction is trusted. The first that is added counts.
enum class Trust : std::uint8_t { own, received, damaged, gap, kLast = gap };

Trust trust_in(const Transaction& step) {
  if (has_lineage(step, lineage::kGap)) return Trust::gap;
  if (step.damaged) return Trust::damaged;
  return has_lineage(step, lineage::kReceived) ? Trust::received : Trust::own;
}

/// Whether two versions of one transaction cannot be the same file. After different histories, one
/// file may touch more or fewer records; but from the same record it always makes the same.
bool contradict(const Transaction& a, const Transaction& b, bool same_past) {
  if (a.time != b.time || (same_past && a.changes.size() != b.changes.size())) return true;
  IdTable<const Change*> others;
  for (const Change& change : b.changes) others[change.id()] = &change;
  return std::any_of(a.changes.begin(), a.changes.end(), [&](const Change& change) {
    const Change* const* other = others.find(change.id());
    if (other == nullptr) return same_past;
    return same_content(change.before, (*other)->before) &&
           !same_content(change.after, (*other)->after);
  });
}

/// Gives each step the id that it stands for. The true parents of a received step have those
/// already.
void take_true_ids(std::vector<Transaction>& steps) {
  IdTable<Text> true_ids;
  for (Transaction& step : steps) {
    for (Text& parent : step.parents) {
      if (const Text* id = true_ids.find(parent)) parent = *id;
    }
    if (const Value& id = lineage::get(step.extra, lineage::kStandsFor); !id.text().empty())
      step.id = true_ids[Text(step.id)] = id.shared_text();
  }
}

std::vector<Text> identities_of(const Copy& copy, const std::vector<Transaction>& steps) {
  // A companion may have the identity of the database that it came from, but is no copy of it.
  const Text own =
      copy.is_companion ? derive_id({"companion", copy.database.identity}) : copy.database.identity;
  IdTable<Text> known;
  std::vector<Text> identities;
  identities.reserve(steps.size());
  for (const Transaction& step : steps) {
    Text identity = lineage::get(step.extra, lineage::kIdentity).shared_text();
    const Text* inherited = step.parents.empty() ? nullptr : known.find(step.parents[0]);
    if (identity.empty()) identity = inherited != nullptr ? *inherited : own;
    identities.push_back(known[step.id] = identity);
  }
  return identities;
}

}  // namespace

Text variant_id(const Transaction& edits) {
  std::string content = edits.time ? edits.time->str() : "";
  for (const Change& change : edits.changes) {
    content += change.id().view();
    if (change.after) append_as_archived(content, change.after.with(Field::extra, {}));
  }
  return derive_id({"variant", edits.id, content});
}

Graph::Graph(const std::vector<Copy>& copies, Purpose purpose) {
  std::vector<std::size_t> inputs(copies.size());
  std::iota(inputs.begin(), inputs.end(), 0);
  const auto key = [&](std::size_t i) {
    const Database& database = copies[i].database;
    return std::tuple(copies[i].is_damaged, copies[i].is_companion,
                      SIZE_MAX - database.history.size(), last_id(database));
  };
  std::stable_sort(inputs.begin(), inputs.end(),
                   [&](std::size_t a, std::size_t b) { return key(a) < key(b); });
  holders_.reserve(copies.size());
  std::vector<std::vector<Transaction>*> histories;
  histories.reserve(copies.size());
  for (const std::size_t input : inputs)
    histories.push_back(&holders_.emplace_back(Holder{copies[input], input}).steps);
  parallel_for(holders_.size(), [&](std::size_t i) {
    holders_[i].steps = edits_in(holders_[i].copy.database.history);
    take_true_ids(holders_[i].steps);
  });
  separate_reused_ids(histories, purpose == Purpose::sync);
  if (purpose == Purpose::archive) renew_edits_by_hand(holders_);
  for (Holder& holder : holders_) holder.identities = identities_of(holder.copy, holder.steps);
  for (Holder& holder : holders_) number_steps(holder);

  for (const Trust trust : EnumSet<Trust>::all()) {
    for (std::size_t holder = 0; holder < holders_.size(); ++holder) {
      const std::vector<Transaction>& steps = holders_[holder].steps;
      for (std::size_t step = 0; step < steps.size(); ++step) {
        if (trust_in(steps[step]) == trust && !is_base(steps[step])) add_step(holder, step);
      }
    }
  }
  for (Holder& holder : holders_) {
    for (const std::size_t node : holder.nodes) holder.own.insert(node);
  }
  link_parents();
}

/// Whether a database that is no companion, and of another identity, has a transaction of this id.
bool Graph::is_live(const Text& id, const Text& identity) const {
  for (const Holder& holder : holders_) {
    for (std::size_t step = 0; step < holder.steps.size() && !holder.copy.is_companion; ++step) {
      if (holder.steps[step].id == id && holder.identities[step] != identity) return true;
    }
  }
  return false;
}

void Graph::number_steps(Holder& holder) {
  const Copy& copy = holder.copy;
  std::uint64_t past = 0;
  for (std::size_t step = 0; step < holder.steps.size(); ++step) {
    Transaction& edits = holder.steps[step];
    if (copy.is_companion && edits.parents.empty()) {
      edits.extra = lineage::with(edits.extra, lineage::kCompanion, true);
      if (is_live(edits.id, holder.identities[step]))
        rename_step(holder.steps, step, derive_id({"companion", edits.id}));
    }
    holder.nodes.push_back(intern(edits.id));
    holder.pasts.push_back(past);
    past = (past + holder.nodes.back() + 1) * 0x9E3779B97F4A7C15;
    // Nothing says that two bases of one id, or a sound file and a damaged one, agree.
    if (copy.is_damaged || is_base(edits))
      past += copy.is_damaged ? holder.input + 1 : edits.changes.size();
  }
}

void Graph::add_step(std::size_t holder_index, std::size_t step) {
  Holder& holder = holders_[holder_index];
  Transaction& edits = holder.steps[step];
  bool is_variant = false;
  if (const Node& known = (*this)[holder.nodes[step]]; known.edits != nullptr) {
    const Trust trust = trust_in(edits);
    if (trust == Trust::gap && trust_in(*known.edits) != Trust::gap)
      holder.has_new_ancestors = true;
    if (trust != Trust::own || edits.implied || has_lineage(edits, lineage::kSettles)) return;
    const bool same_past = holder.pasts[step] == holders_[known.holder].pasts[known.step];
    if (!contradict(edits, *known.edits, same_past)) return;

    is_variant = true;
    const std::size_t original = holder.nodes[step];
    rename_step(holder.steps, step, variant_id(edits));
    edits.extra = lineage::with(edits.extra, lineage::kVariant, true);
    holder.nodes[step] = intern(edits.id);
    if ((*this)[holder.nodes[step]].edits != nullptr) return;
    (*this)[original].is_variant = true;
  }
  const std::size_t previous = step == 0 ? kNone : holder.nodes[step - 1];
  (*this)[holder.nodes[step]] = {&edits, {}, previous, holder_index, step, edits.time, is_variant};
}

/// A copy that lacks a received transaction's true parents names its base instead, which the
/// transaction has not seen; so the base becomes a parent of the mark. Each copy names its own
/// heads as the parents of a mark, and all of those are true.
void Graph::link_parents() {
  for (const Holder& holder : holders_) {
    for (std::size_t step = 0; step < holder.steps.size(); ++step) {
      const Transaction& edits = holder.steps[step];
      Node& node = (*this)[holder.nodes[step]];
      if (node.edits != &edits && !is_own_settlement(edits)) continue;
      std::vector<Text> ids = true_parents(edits);
      if (has_lineage(edits, lineage::kMark) && step > 0) ids.push_back(holder.steps[0].id);
      for (const Text& id : ids) {
        const std::size_t parent = nodes_.index_of(id).value_or(kNone);
        const bool is_new =
            std::find(node.parents.begin(), node.parents.end(), parent) == node.parents.end();
        if (parent == kNone || !is_new) continue;
        // A later transaction that only another copy has may have reused the true parent's id.
        const Transaction* other = (*this)[parent].edits;
        const bool is_suspect = !holder.own.contains(parent) && other != nullptr &&
                                !may_be_compacted(*other) && edits.time && edits.time < other->time;
        if (!is_suspect) node.parents.push_back(parent);
      }
    }
  }
}

std::size_t Graph::find(std::string_view id) const {
  const std::size_t node = nodes_.index_of(id).value_or(kNone);
  return node != kNone && (*this)[node].edits != nullptr ? node : kNone;
}

Transaction& Graph::make(std::size_t node, Transaction edits) {
  Transaction& made = made_.emplace_back(std::move(edits));
  (*this)[node].edits = &made;
  return made;
}

NodeSet Graph::ancestry(std::vector<std::size_t> nodes, NodeSet ends) const {
  NodeSet set = std::move(ends);
  while (!nodes.empty()) {
    const std::size_t node = nodes.back();
    nodes.pop_back();
    if (set.contains(node)) continue;
    set.insert(node);
    nodes.insert(nodes.end(), (*this)[node].parents.begin(), (*this)[node].parents.end());
  }
  return set;
}

NodeSet Graph::descendants(std::size_t node) const {
  std::vector<std::vector<std::size_t>> children(size());
  for (std::size_t child = 0; child < size(); ++child) {
    for (const std::size_t parent : (*this)[child].parents) children[parent].push_back(child);
  }
  NodeSet set;
  for (std::vector<std::size_t> nodes = {node}; !nodes.empty();) {
    const std::size_t next = nodes.back();
    nodes.pop_back();
    if (!set.contains(next))
      nodes.insert(nodes.end(), children[next].begin(), children[next].end());
    set.insert(next);
  }
  return set;
}

std::vector<std::size_t> Graph::heads(const NodeSet& set) const {
  NodeSet followed;
  for (std::size_t node = 0; node < size(); ++node) {
    if (!set.contains(node)) continue;
    for (const std::size_t parent : (*this)[node].parents) followed.insert(parent);
  }
  std::vector<std::size_t> found;
  for (std::size_t node = 0; node < size(); ++node) {
    if (set.contains(node) && !followed.contains(node)) found.push_back(node);
  }
  std::sort(found.begin(), found.end(),
            [&](std::size_t a, std::size_t b) { return id(a) < id(b); });
  return found;
}

void Graph::sort() {
  // Each node waits for its parents, and for the one before it in its copy. Where copies disagree
  // on the order, that ends in a circle, and the earliest node with no parent left goes on.
  std::vector<std::vector<std::size_t>> children(size()), followers(size());
  std::vector<std::size_t> parents_left(size());
  std::vector<bool> waits(size()), placed(size());
  using Turn = std::tuple<bool, std::int64_t, std::size_t>;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> ready;
  const auto offer = [&](std::size_t node) {
    const std::optional<Time>& time = (*this)[node].time;
    if (parents_left[node] == 0)
      ready.emplace(bool{waits[node]}, time ? time->milliseconds : INT64_MIN, node);
  };
  for (std::size_t node = 0; node < size(); ++node) {
    const Node& each = (*this)[node];
    for (const std::size_t parent : each.parents) children[parent].push_back(node);
    parents_left[node] = each.parents.size();
    waits[node] = each.previous != kNone;
    if (waits[node]) followers[each.previous].push_back(node);
    offer(node);
  }

  order_.clear();
  for (std::size_t stuck = 0; stuck < size();) {
    if (ready.empty() && placed[stuck++]) continue;
    // Only parents that run in a circle leave nothing ready.
    const std::size_t node = ready.empty() ? stuck - 1 : std::get<2>(ready.top());
    if (!ready.empty()) ready.pop();
    if (placed[node]) continue;
    placed[node] = true;
    if ((*this)[node].edits != nullptr) order_.push_back(node);
    for (const std::size_t follower : followers[node]) {
      waits[follower] = false;
      offer(follower);
    }
    for (const std::size_t child : children[node]) {
      --parents_left[child];
      offer(child);
    }
  }
  note_settlements();
}

void Graph::note_settlements() {
  // A millisecond for each step keeps two settlements of one time in their order.
  for (std::size_t i = order_.size(); i-- > 0;) {
    const Node& node = (*this)[order_[i]];
    std::optional<Time> time = node.settled;
    if (has_lineage(*node.edits, lineage::kSettles)) {
      time = Time{node.edits->time.value_or(Time()).milliseconds + static_cast<std::int64_t>(i)};
    }
    for (const std::size_t parent : node.parents) {
      std::optional<Time>& settled = (*this)[parent].settled;
      if (time && (!settled || time < settled)) settled = time;
    }
  }
}

std::vector<Record> Graph::state_at(const NodeSet& set) const {
  // A settlement only corrects the replay of the copy that it was made for, so the replay starts
  // with the copy that has the last.
  const auto settled_in = [&](std::size_t node) -> const Holder* {
    if (!set.contains(node) || !has_lineage(*(*this)[node].edits, lineage::kSettles))
      return nullptr;
    for (const Holder& holder : holders_) {
      const auto at = std::find(holder.nodes.begin(), holder.nodes.end(), node);
      if (at == holder.nodes.end() || holder.copy.is_damaged || !set.contains(holder.nodes[0]))
        continue;
      if (is_own_settlement(holder.steps[static_cast<std::size_t>(at - holder.nodes.begin())]))
        return &holder;
    }
    return nullptr;
  };
  Ledger ledger;
  NodeSet done;
  if (const auto last = std::find_if(order_.rbegin(), order_.rend(), settled_in);
      last != order_.rend()) {
    const Holder& holder = *settled_in(*last);
    for (const Record& record : state_in(holder, set)) ledger.set(record.id(), record);
    done = ancestry({*last});
    done.insert_all(holder.own);
  }
  for (const std::size_t node : order_) {
    if (!set.contains(node) || done.contains(node)) continue;
    for (const Change& edit : (*this)[node].edits->changes) ledger.apply(edit);
  }
  return ledger.records();
}

std::vector<Record> Graph::state_in(const Holder& holder, const NodeSet& set) {
  Ledger ledger;
  // The copy's own changes are exact as far as a settlement, unless a transaction is left out.
  std::size_t exact = 0;
  for (std::size_t step = 0; step < holder.steps.size() && set.contains(holder.nodes[step]);
       ++step) {
    if (is_own_settlement(holder.steps[step])) exact = step + 1;
  }
  for (std::size_t step = 0; step < holder.steps.size(); ++step) {
    if (!set.contains(holder.nodes[step])) continue;
    for (const Change& change :
         (step < exact ? holder.copy.database.history : holder.steps)[step].changes) {
      ledger.apply(change);
    }
    if (step > 0) continue;
    for (const Record& record : holder.omitted) ledger.set(record.id(), record);
  }
  return ledger.records();
}

}  // namespace haul
