#pragma once

#include "converters/passes/join/views.hpp"

namespace haul {

/// Fills in the identity, the history and the records of one database that holds the whole graph
/// and ends in `records`.
void write_union(const Graph& graph, const std::vector<View>& views,
                 const std::vector<Record>& records, Purpose purpose, Database& database);

/// The transaction with which a sync of the whole graph ends on both sides, without parents or
/// changes.
Transaction mark_for(const Graph& graph);

/// A copy's database, grown by the transactions that it has not seen and then by `mark`, which
/// leads it to `records`. `blobs` are those of both sides.
Database grown_copy(const Graph& graph, const Holder& holder, const std::vector<Record>& records,
                    const Blobs& blobs, const std::vector<Conflict>& conflicts, Transaction mark);

}  // namespace haul
