#include "converters/passes/join/history.hpp"

#include <algorithm>
#include <memory>

#include "converters/passes/join/parts.hpp"
#include "core/model/ids.hpp"

namespace haul {
namespace {

/// A mark also names some earlier ones, in case the other side never received it.
constexpr std::size_t kEarlierMarks = 8;

NodeSet whole(const Graph& graph) {
  NodeSet all;
  for (const std::size_t node : graph.order()) all.insert(node);
  return all;
}

Array ids_of(const Graph& graph, const std::vector<std::size_t>& nodes) {
  return Array::build(nodes.size(), [&](std::size_t i) { return graph.id(nodes[i]); });
}

/// A node as a transaction for a history that is of the database `identity`.
Transaction outside_its_copy(const Graph& graph, std::size_t node, const Text& identity,
                             bool is_first) {
  Transaction edits = *graph[node].edits;
  const bool was_base = is_base(edits);
  edits.parents.clear();
  for (const std::size_t parent : graph[node].parents) edits.parents.push_back(graph.id(parent));
  for (const std::string_view part : {lineage::kReceived, lineage::kFollows, lineage::kStandsFor,
                                      lineage::kIdentity, lineage::kBase}) {
    if (has_lineage(edits, part)) edits.extra = lineage::with(edits.extra, part, {});
  }
  if (was_base)
    edits.time =
        is_first ? std::nullopt : std::optional(latest_record_time(edits).value_or(Time()));
  if (was_base && !is_first) edits.extra = lineage::with(edits.extra, lineage::kBase, true);
  if (edits.parents.empty() && !edits.implied && graph.identity(node) != identity) {
    edits.extra = lineage::with(edits.extra, lineage::kIdentity, graph.identity(node));
  }
  return edits;
}

/// Its parents, and in a linear format what replays before it.
std::vector<std::size_t> all_it_follows(const Graph& graph, std::size_t node) {
  const Graph::Node& it = graph[node];
  std::vector<std::size_t> parents = it.parents;
  if (it.previous != Graph::kNone && graph.holders()[it.holder].copy.is_linear &&
      !has_lineage(*it.edits, lineage::kReceived) &&
      std::find(parents.begin(), parents.end(), it.previous) == parents.end()) {
    parents.push_back(it.previous);
  }
  return parents;
}

Value versions_of(const std::vector<Record>& records) {
  if (records.empty()) return {};
  return Array::build(records.size(), [&](std::size_t i) { return version_name(records[i]); });
}

/// A transaction that follows the whole graph, at the latest time in it.
Transaction settlement(const Graph& graph, std::string_view purpose, Value settles) {
  std::string heads;
  for (const std::size_t head : graph.heads(whole(graph))) {
    heads += graph.id(head).str() + graph[head].edits->time.value_or(Time()).str();
  }
  Transaction last{.id = derive_id({purpose, heads}),
                   .time = Time(),
                   .extra = lineage::with({}, lineage::kSettles, std::move(settles))};
  while (graph.find(last.id) != Graph::kNone) last.id = derive_id({purpose, last.id});
  for (const std::size_t node : graph.order()) {
    const Transaction& edits = *graph[node].edits;
    last.time = std::max(last.time, is_base(edits) ? latest_record_time(edits) : edits.time);
  }
  return last;
}

void settle(HistoryBuilder& builder, Transaction last, std::vector<Change> changes) {
  last.parents = heads_of(builder.history());
  last.changes = std::move(changes);
  builder.add(last);
}

/// In a copy that compacts, keeps a received edit from replacing a value that outlasts it, or that
/// is overruled and not yet reported. If the run is cut short and the app then compacts, the value
/// would else be gone, and the base would pass that off as somebody's edit.
HistoryBuilder::Guard guard_for(const Holder& holder, const std::vector<Record>& records,
                                const Blobs& blobs, const std::vector<Conflict>& conflicts) {
  auto contested = std::make_shared<IdTable<bool>>();
  for (const Conflict& conflict : conflicts) {
    if (!conflict.field.empty()) contested->intern(conflict.record.id());
  }
  return
      [contested, &holder, &records, &blobs](const Text& id, const Record& now, Record proposed) {
        // A side must be sound after each file, and so never has an attachment without its bytes.
        if (proposed.has(Field::sha256) && !blobs.contains(proposed[Field::sha256].text()))
          return now;
        if (!holder.copy.compacts) return proposed;
        if (contested->contains(id)) return now;
        const Record& had = holder.copy.database.find(id);
        const Record& wanted = find_in(records, id);
        if (!had || !wanted) return had || wanted ? proposed : now;
        if (!proposed) return now;
        Record::Draft draft(proposed);
        for (const Part& part : differing_parts(proposed, had)) {
          if (value_of(had, part) == value_of(wanted, part)) copy_part(had, part, draft);
        }
        return draft.finish();
      };
}

}  // namespace

void write_union(const Graph& graph, const std::vector<View>& views,
                 const std::vector<Record>& records, Purpose purpose, Database& database) {
  if (graph.order().empty()) return;
  database.identity = graph.identity(graph.order().front());
  HistoryBuilder builder;
  for (const std::size_t node : graph.order()) {
    builder.add(outside_its_copy(graph, node, database.identity, node == graph.order().front()));
  }

  std::vector<Change> changes = builder.changes_to(records);
  const bool is_held = views.size() == 1 && views[0].seen.includes(whole(graph));
  const auto is_undated = [&](std::size_t node) {
    return purpose == Purpose::archive && has_lineage(*graph[node].edits, lineage::kByHand) &&
           !graph[node].settled;
  };
  if (!changes.empty() || !is_held ||
      std::any_of(graph.order().begin(), graph.order().end(), is_undated)) {
    const Value copies = Array::build(
        views.size(), [&](std::size_t i) { return ids_of(graph, graph.heads(views[i].seen)); });
    settle(builder, settlement(graph, "join", purpose == Purpose::archive ? copies : true),
           std::move(changes));
  }
  builder.finish(database);
}

Transaction mark_for(const Graph& graph) {
  // Two syncs may have the same heads, after different guesses. Their marks must differ.
  std::string histories = "sync";
  for (const Holder& holder : graph.holders()) {
    for (const Transaction& step : holder.steps)
      histories.append(step.id.view())
          .append(std::to_string(step.time.value_or(Time()).milliseconds));
  }
  Transaction last = settlement(graph, histories, true);
  std::vector<Value> held = {last.id};
  for (const std::size_t head : graph.heads(whole(graph))) {
    // Any other id may come to stand for another edit: see reused_ids.hpp.
    const Transaction& edits = *graph[head].edits;
    if (is_base(edits) || may_be_compacted(edits)) held.emplace_back(edits.id);
  }
  const std::size_t most = held.size() + kEarlierMarks;
  for (auto node = graph.order().rbegin(); node != graph.order().rend() && held.size() < most;
       ++node) {
    if (has_lineage(*graph[*node].edits, lineage::kSettles)) held.emplace_back(graph.id(*node));
  }
  for (const Holder& holder : graph.holders()) {
    if (holder.steps.empty() || !is_base(holder.steps[0])) continue;
    for (const Value& id : lineage::get(holder.steps[0].extra, lineage::kMark).items()) {
      if (held.size() < most && std::find(held.begin(), held.end(), id) == held.end())
        held.push_back(id);
    }
  }
  last.extra = lineage::with(last.extra, lineage::kMark, Array(std::move(held)));
  return last;
}

Database grown_copy(const Graph& graph, const Holder& holder, const std::vector<Record>& records,
                    const Blobs& blobs, const std::vector<Conflict>& conflicts, Transaction mark) {
  const Database& start = holder.copy.database;
  const NodeSet seen = seen_by(graph, holder);
  const HistoryBuilder::Guard guard = guard_for(holder, records, blobs, conflicts);
  std::vector<Text> local_ids(graph.size());
  IdTable<bool> taken;
  for (std::size_t step = 0; step < holder.nodes.size(); ++step)
    taken.intern(local_ids[holder.nodes[step]] = start.history[step].id);

  HistoryBuilder builder(start.history);
  for (const std::size_t node : graph.order()) {
    if (seen.contains(node)) continue;
    Transaction edits = outside_its_copy(graph, node, start.identity, false);
    edits.implied = false;
    const std::vector<std::size_t> parents = all_it_follows(graph, node);
    edits.extra = lineage::with(lineage::with(edits.extra, lineage::kMark, {}), lineage::kReceived,
                                ids_of(graph, parents));
    if (taken.contains(edits.id))
      edits.extra = lineage::with(edits.extra, lineage::kStandsFor, edits.id);
    // The copy's base stands in for the parents that it covers.
    edits.parents.clear();
    for (const std::size_t parent : parents) {
      const Text& id = local_ids[parent].empty() ? start.history[0].id : local_ids[parent];
      if (std::find(edits.parents.begin(), edits.parents.end(), id) == edits.parents.end())
        edits.parents.push_back(id);
    }
    builder.add(edits, guard);
    local_ids[node] = builder.history().back().id;
  }
  mark.extra = lineage::with(mark.extra, lineage::kMakesUpFor, versions_of(holder.omitted));
  settle(builder, std::move(mark), builder.changes_to(records));

  Database grown{
      .source = start.source, .identity = start.identity, .extra = start.extra, .blobs = blobs};
  builder.finish(grown);
  return grown;
}

}  // namespace haul
