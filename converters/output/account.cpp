#include "converters/output/account.hpp"

#include "core/model/remainder.hpp"
#include "core/model/replay.hpp"

namespace haul {
namespace {

void add_all(Tally& total, const Tally& more) {
  for (const auto& [key, count] : more.counts()) total.add(key.first, key.second, count);
}

/// Calls `visit(kind, count)` for the whole records in a tally.
template <class Visit>
void for_whole_records(const Tally& tally, Visit&& visit) {
  for (const auto& [key, count] : tally.counts()) {
    const std::optional<Kind> kind = kind_named(key.first);
    if (kind && key.second.empty()) visit(*kind, count);
  }
}

/// A record that the writer has `reported` as lost whole has no fields left to lose.
Tally foreseen_losses(const Database& database, const Abilities& abilities, const Tally& reported) {
  Tally lost;
  for (std::size_t i = 0; i < database.records.size(); ++i) {
    const Record& record = database.records[i];
    const auto held = abilities.fields.find(record.kind());
    if (held == abilities.fields.end()) {
      lost.add_record(record.kind());
      continue;
    }
    const FieldSet rest = record.keys() - held->second - FieldSet{Field::id, Field::kind};
    if (!rest.empty() && !reported.has_record(record.id())) lost.add_fields(record, rest);
  }
  if (!abilities.history) {
    const std::size_t transactions = count_transactions(database.history);
    if (transactions > 1) lost.add("transaction", "", transactions);
    if (!unknown_values(database.extra).empty()) lost.add("database", name_of(Field::extra));
  }
  return lost;
}

}  // namespace

Account settle_account(const Database& database, const Tally& withheld, const Abilities& abilities,
                       Writing writing) {
  Account account{.read = count_kinds(database.records),
                  .lost = foreseen_losses(database, abilities, writing.lost),
                  .carried = std::move(writing.carried),
                  .renamed = std::move(writing.renamed),
                  .findings = std::move(writing.findings)};
  for_whole_records(withheld, [&](Kind kind, std::size_t count) { account.read[kind] += count; });
  add_all(account.lost, withheld);
  add_all(account.lost, writing.lost);

  account.written = account.read;
  for_whole_records(account.lost, [&](Kind kind, std::size_t count) {
    if ((account.written[kind] -= count) == 0) account.written.erase(kind);
  });
  return account;
}

}  // namespace haul
