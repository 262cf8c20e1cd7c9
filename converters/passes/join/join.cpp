#include "converters/passes/join/join.hpp"

#include <algorithm>

#include "converters/passes/blobs.hpp"
#include "converters/passes/join/audit.hpp"
#include "converters/passes/join/conflicts.hpp"
#include "converters/passes/join/damage.hpp"
#include "converters/passes/join/gaps.hpp"
#include "converters/passes/join/history.hpp"
#include "converters/passes/join/mend.hpp"
#include "converters/passes/join/namesakes.hpp"
#include "converters/passes/join/parts.hpp"
#include "converters/passes/remainders.hpp"
#include "converters/passes/timeline.hpp"
#include "core/model/abridged.hpp"
#include "core/model/remainder.hpp"
#include "core/parallel.hpp"

namespace haul {
namespace {

/// A format's bookkeeping holds together, so the newer replaces the older whole; unknown values are
/// a person's data, and add up.
Value overlay_extra(Value older, const Value& newer) {
  for (const Member& format : newer.members()) {
    const Object& old_unknown = older[format.key][kUnknown].members();
    Value remainder = format.value;
    if (!old_unknown.empty()) {
      const Object& new_unknown = remainder[kUnknown].members();
      std::vector<Member> unknown(old_unknown.begin(), old_unknown.end());
      unknown.insert(unknown.end(), new_unknown.begin(), new_unknown.end());
      sort_members(unknown);
      remainder = remainder.with(kUnknown, object_or_null(std::move(unknown)));
    }
    older = older.with(format.key, std::move(remainder));
  }
  return older;
}

/// What belongs to the copies as a whole: the newest counts.
Database common_ground(const Graph& graph) {
  std::vector<std::pair<std::optional<Time>, const Database*>> dated;
  for (const Holder& holder : graph.holders()) {
    dated.emplace_back(holder.copy.is_companion ? std::nullopt : history_end(holder.copy.database),
                       &holder.copy.database);
  }
  std::stable_sort(dated.begin(), dated.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  Database all;
  for (const auto& [end, database] : dated) {
    if (!database->source.empty()) all.source = database->source;
    all.identity = database->identity;
    all.extra = overlay_extra(all.extra, database->extra);
    all.blobs.insert(database->blobs.begin(), database->blobs.end());
  }
  return all;
}

const Holder& holder_of(const Graph& graph, std::size_t input) {
  return *std::find_if(graph.holders().begin(), graph.holders().end(),
                       [&](const Holder& each) { return each.input == input; });
}

/// The graph of some copies, and the records that they come to.
struct Join {
  Join(const std::vector<Copy>& copies, Purpose purpose) : graph(copies, purpose) {
    const std::vector<Base> bases = link_bases(graph, purpose);
    read_across_damage(graph);
    fill_gaps(graph, bases, purpose, report);
    views = views_of(graph, purpose);
    Disputes disputes = resolve(graph, views);
    records = mend(graph, views, disputes);
    const auto revalidate = [&](std::size_t i) {
      if (disputes.contains(records[i].id())) records[i] = with_valid_remainders(records[i]);
    };
    parallel_for(records.size(), revalidate, 4096);
    // An archive is joined anew each night, and has told of its old conflicts before.
    report_disputes(disputes, purpose == Purpose::archive ? holder_of(graph, 0).own : NodeSet());
    report_records(copies);
  }

  void report_disputes(const Disputes& disputes, const NodeSet& told) {
    for (const auto& [id, dispute] : disputes) {
      const auto is_told = [&](const Touch& touch) { return told.contains(touch.node); };
      if (std::all_of(dispute.touches.begin(), dispute.touches.end(), is_told)) continue;
      if (dispute.is_superseded) ++report.superseded;
      for (Conflict conflict : dispute.conflicts) {
        if (!dispute.exists && !conflict.field.empty()) continue;
        conflict.record = dispute.record;
        conflict.survives = dispute.exists;
        report.conflicts.push_back(std::move(conflict));
      }
    }
    sort_by_record(report.conflicts);
  }

  void report_records(const std::vector<Copy>& copies) {
    constexpr std::size_t kNobody = SIZE_MAX, kSeveral = SIZE_MAX - 1;
    std::vector<std::size_t> owners(records.size(), kNobody);
    Ledger left_out;
    for (std::size_t input = 0; input < copies.size(); ++input) {
      std::size_t at = 0;
      for (const Record& record : copies[input].database.records) {
        const bool is_next = at < records.size() && records[at] == record;  // Quicker than by id.
        while (!is_next && at < records.size() && records[at].id() < record.id()) ++at;
        if (is_next || (at < records.size() && records[at].id() == record.id())) {
          owners[at] = owners[at] == kNobody ? input : kSeveral;
          ++at;
        } else if (!(record.last_change() < left_out.last(record.id()).last_change())) {
          left_out.set(record.id(), record);
        }
      }
    }
    report.left_out = left_out.records();
    report.only_in.resize(copies.size());
    for (const std::size_t owner : owners) {
      if (owner < kSeveral) ++report.only_in[owner];
    }

    Ledger revived;
    for (const Record& record : report.revived)
      revived.set(record.id(), find_in(records, record.id()));
    report.revived = revived.records();
  }

  Graph graph;
  JoinReport report;
  std::vector<View> views;
  std::vector<Record> records;
};

/// The transactions that a copy lacks, or has only as a gap or a base.
std::size_t count_gained(const Graph& graph, const Holder& holder) {
  NodeSet held;
  for (std::size_t step = 0; step < holder.steps.size(); ++step) {
    const std::size_t node = holder.nodes[step];
    if (!is_snapshot(holder.steps[step]) || is_snapshot(*graph[node].edits)) held.insert(node);
  }
  return static_cast<std::size_t>(
      std::count_if(graph.order().begin(), graph.order().end(),
                    [&](std::size_t node) { return !held.contains(node); }));
}

bool are_related(const Graph& graph) {
  const Holder& a = graph.holders().front();
  const Holder& b = graph.holders().back();
  IdTable<bool> identities;
  identities.intern(a.copy.database.identity);
  for (const Text& identity : a.identities) identities.intern(identity);
  return identities.contains(b.copy.database.identity) ||
         std::any_of(b.identities.begin(), b.identities.end(),
                     [&](const Text& each) { return identities.contains(each); }) ||
         seen_by(graph, a).meets(seen_by(graph, b));
}

/// Whether the copy has every edit there is, and ends in a mark that the other copy can follow. To
/// send it mere settlements would have three copies pass marks around for ever.
bool is_up_to_date(const Join& join, const Holder& holder, const Holder& other) {
  const Graph& graph = join.graph;
  const NodeSet seen = seen_by(graph, holder), seen_by_other = seen_by(graph, other);
  const auto last = std::find_if(holder.steps.rbegin(), holder.steps.rend(),
                                 [](const Transaction& each) { return !each.implied; });
  if (last == holder.steps.rend()) return false;
  const Array& mark = lineage::get(last->extra, lineage::kMark).items();
  const auto is_shared = [&](const Value& id) {
    const std::size_t node = graph.find(id.text());
    return node != Graph::kNone && seen_by_other.contains(node);
  };
  const auto is_known = [&](std::size_t node) {
    return seen.contains(node) || has_lineage(*graph[node].edits, lineage::kSettles);
  };
  const std::vector<Record>& records = holder.copy.database.records;
  return std::any_of(mark.begin(), mark.end(), is_shared) &&
         std::all_of(graph.order().begin(), graph.order().end(), is_known) &&
         std::equal(records.begin(), records.end(), join.records.begin(), join.records.end(),
                    same_content);
}

}  // namespace

Joined join_copies(std::vector<Copy> copies, Purpose purpose) {
  for (Copy& copy : copies) complete_all_versions(copy.database);
  separate_namesakes(copies);
  Join join(copies, purpose);
  Joined joined{common_ground(join.graph), std::move(join.report),
                count_gained(join.graph, holder_of(join.graph, 0))};
  write_union(join.graph, join.views, join.records, purpose, joined.database);
  drop_unnamed_blobs(joined.database);
  joined.report.gaps = gaps_in(joined.database.history);
  return joined;
}

Exchanged exchange_copies(const std::vector<Copy>& copies) {
  Join join(copies, Purpose::sync);
  if (!are_related(join.graph)) return {};
  Exchanged exchanged{.related = true};
  const Blobs blobs = common_ground(join.graph).blobs;
  // An attachment that came back after its app had purged the bytes would damage both sides.
  std::erase_if(join.records, [&](const Record& record) {
    return record.has(Field::sha256) && !blobs.contains(record[Field::sha256].text());
  });
  const Holder &a = join.graph.holders().front(), &b = join.graph.holders().back();
  const bool agree = is_up_to_date(join, a, b) && is_up_to_date(join, b, a);
  audit(a, b, join.records, join.report);
  const Transaction mark = mark_for(join.graph);
  exchanged.grown.resize(copies.size());
  parallel_for(copies.size(), [&](std::size_t input) {
    exchanged.grown[input] = agree ? copies[input].database
                                   : grown_copy(join.graph, holder_of(join.graph, input),
                                                join.records, blobs, join.report.conflicts, mark);
    drop_unnamed_blobs(exchanged.grown[input]);
  });
  for (std::size_t input = 0; input < copies.size(); ++input) {
    const Database& grown = exchanged.grown[input];
    const auto held = static_cast<std::ptrdiff_t>(copies[input].database.history.size());
    for (const Gap& gap : gaps_in({grown.history.begin() + held, grown.history.end()}))
      join.report.gaps.push_back(gap);
  }
  exchanged.report = std::move(join.report);
  return exchanged;
}

std::vector<Gap> gaps_in(const std::vector<Transaction>& history) {
  std::vector<Gap> gaps;
  for (const Transaction& transaction : history) {
    const Value& gap = lineage::get(transaction.extra, lineage::kGap);
    if (!gap.is_null()) gaps.push_back({gap["after"].time(), gap["before"].time()});
  }
  return gaps;
}

}  // namespace haul
