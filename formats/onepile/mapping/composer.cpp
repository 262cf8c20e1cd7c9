#include "formats/onepile/mapping/composer.hpp"

#include <algorithm>

#include "core/model/carry.hpp"
#include "core/model/replay.hpp"
#include "core/value/json.hpp"
#include "formats/onepile/container/block.hpp"
#include "formats/onepile/mapping/block_remainder.hpp"

namespace haul::onepile {
namespace {

const Array* change_remainders(const Transaction& transaction) {
  return transaction.extra[kFormatName]["changes"].get<Array>();
}

}  // namespace

Composer::Composer(const Database& database, const AssetWriter& assets, bool carry)
    : assets_(assets), carry_(carry), ids_(choose_native_ids(database.history)) {
  IdTable<bool> deleted;
  for (const Transaction& transaction : database.history) {
    const Array* remainders = change_remainders(transaction);
    for (const Value& remainder : remainders != nullptr ? *remainders : Array()) {
      followed_.intern(id_in(remainder).shared_text());
    }
    for (const Change& change : transaction.changes) {
      if (!change.after) deleted.intern(change.id());
      const bool comes_back = !change.before && deleted.contains(change.id());
      if (remainders != nullptr || comes_back) followed_.intern(ids_.to_native(change.id()));
    }
  }
}

Written Composer::written(const Record& record) const {
  return record ? to_keys(record, ids_, assets_.path_of(record), carry_) : Written();
}

std::optional<PlannedBlock> Composer::compose(const Transaction& transaction) {
  const auto is_implied = [&](const Change& change) { return assets_.is_implied(change.id()); };
  if (transaction.implied &&
      std::all_of(transaction.changes.begin(), transaction.changes.end(), is_implied)) {
    skipped_[transaction.id] = transaction.parents;
    return std::nullopt;
  }
  const std::optional<Time> time = transaction.time ? transaction.time
                                   : turns_ == 0    ? latest_record_time(transaction)
                                                    : std::nullopt;
  const Value& header = transaction.extra[kFormatName]["header"];
  Value true_time = time ? time->seconds() : latest_second_;
  if (!header["t"].is_null() && time_from(header["t"]) == transaction.time) true_time = header["t"];

  PlannedBlock block{.seed = transaction.id};
  const bool is_ours = !replays_natively(transaction, true_time, block);
  if (is_ours && time) true_time = time->seconds();
  block.chain = chains_.intern(is_ours ? Text(kOurInstance) : transaction.device);
  block.header = Value(Object{{"t", time_in_turn(block.chain, true_time, is_ours)}});
  for (const Member& member : header.members()) {
    if (member.key != "t" && member.key != kOurKey)
      block.header = block.header.with(member.key, member.value);
  }
  if (is_ours) add_our_changes(transaction, block);
  take_turn(transaction, block, true_time, is_ours);
  return block;
}

/// Makes the block's own changes again, and keeps them if they lead to the transaction's records.
bool Composer::replays_natively(const Transaction& transaction, const Value& time,
                                PlannedBlock& block) {
  const Array* remainders = change_remainders(transaction);
  if (remainders == nullptr || !is_instance_name(transaction.device)) return false;

  struct Trial {
    Followed after;
    std::optional<NativeRecord> values;
  };
  IdTable<Trial> trials;
  const auto trial_for = [&](const Text& id) -> Trial& {
    const bool is_new = !trials.contains(id);
    Trial& trial = trials[id];
    if (is_new) trial.after = followed_[id];
    return trial;
  };
  for (const Change& change : transaction.changes)
    trial_for(ids_.to_native(change.id())).after.record = change.after;

  std::vector<PlannedBlock::Part> parts;
  for (const Value& remainder : *remainders) {
    const Text id = id_in(remainder).shared_text();
    if (id.empty()) {
      parts.push_back({.native = remainder["change"]});
      continue;
    }
    Trial& trial = trial_for(id);
    const Record& record = trial.after.record;
    if (!trial.values)
      trial.values = NativeRecord{record ? Object(plain_keys(record, ids_)) : Object()};
    parts.push_back({.native = change_in(remainder, parts.size(), time, *trial.values)});
    trial.after.native.apply(parts.back().native, time_from(time), false);
  }

  for (const auto& [id, trial] : trials) {
    const NativeRecord& native = trial.after.native;
    FieldSet invalid;
    const FieldKeys keys = field_keys_in(remainder_in(trial.after.record)["keys"]);
    const Record result = native.is_new || native.is_deleted
                              ? Record()
                              : to_record(id, native, keys, ids_.to_model, invalid);
    // Remainders may differ: another format drops the parts of its own that an edit has outdated.
    if (!(result.differences(trial.after.record) - FieldSet{Field::extra}).empty()) return false;
  }
  for (auto& [id, trial] : trials) followed_[id] = std::move(trial.after);
  block.parts = std::move(parts);
  return true;
}

void Composer::add_our_changes(const Transaction& transaction, PlannedBlock& block) {
  block.parts.reserve(transaction.changes.size());
  for (const Change& change : transaction.changes) {
    if (assets_.is_implied(change.id())) continue;
    Followed* followed = followed_.empty() ? nullptr : followed_.find(ids_.to_native(change.id()));
    if (followed == nullptr) {
      block.parts.push_back({&change});
      continue;
    }
    block.parts.push_back(
        {.native = our_change(block, block.parts.size(), change, followed->native)});
    followed->native.apply(block.parts.back().native, std::nullopt, carry_);
    followed->record = change.after;
  }
}

Value Composer::our_change(const PlannedBlock& block, std::size_t part, const Change& change,
                           const NativeRecord& before) const {
  std::vector<Member> set;
  if (change.after) set = keys_to_set(before.keys, written(change.after).keys);
  if (!change.after || before.is_deleted) set.push_back({kDeleted, !change.after});
  return Object{{"_cid", derive_change_id({block.seed, change.id()})},
                {"_id", ids_.to_native(change.id())},
                {"_index", part},
                {"_time", block.header["t"]},
                {"$set", Object(std::move(set))}};
}

void Composer::render(const PlannedBlock& block, std::size_t part, std::string& out) const {
  const Change* change = block.parts[part].change;
  if (change == nullptr) return append_json(out, block.parts[part].native);
  append_json(out, our_change(block, part, *change, {written(change->before).keys}));
}

/// `time`, or a later one if the block would else replay before another chain's that it follows.
Value Composer::time_in_turn(std::size_t chain, Value time, bool is_ours) const {
  const auto& own = chains_.row(chain);
  // Nothing forces our own times to rise, but it is what a reader of the chain would expect.
  if (is_ours && own.value.length > 0) time = std::max(time.integer(), latest_second_);
  const auto rival = std::partition_point(rivals_.begin(), rivals_.end(), [&](const Rival& each) {
    return each.turn <= own.value.last_turn;
  });
  if (rival == rivals_.end()) return time;
  const std::optional<Time> at = time_from(time);
  const bool wins_tie = own.id < chains_.row(rival->chain).id;
  const std::int64_t earliest = rival->milliseconds + (wins_tie ? 1 : 0);
  if ((at ? at->milliseconds : INT64_MIN) >= earliest) return time;
  return Time{earliest + 999}.seconds();
}

void Composer::take_turn(const Transaction& transaction, PlannedBlock& block,
                         const Value& true_time, bool is_ours) {
  auto& [instance, chain] = chains_.row(block.chain);
  const Value time = block.header["t"];
  if (carry_) {
    const Transaction native = transaction_of(instance, chain.length, chain.last_id, time, is_ours);
    Value carried = carry_transaction(transaction, native, kFormatName);
    if (const auto* parents =
            transaction.parents.size() == 1 ? skipped_.find(transaction.parents[0]) : nullptr) {
      carried =
          carried.with("parents", Array(std::vector<Value>(parents->begin(), parents->end())));
    }
    if (is_ours) carried = carried.with("ours", true);
    if (!is_ours && time != true_time) carried = carried.with("t", true_time);
    block.header = block.header.with(kOurKey, carried);
  }

  const std::optional<Time> at = time_from(time);
  const Rival rival{++turns_, at ? at->milliseconds : INT64_MIN, block.chain};
  const auto rank = [&](const Rival& each) {
    return std::pair(each.milliseconds, chains_.row(each.chain).id.view());
  };
  while (!rivals_.empty() && rank(rivals_.back()) <= rank(rival)) rivals_.pop_back();
  rivals_.push_back(rival);
  if (at) latest_second_ = at->seconds();
  block.number = chain.length;
  chain = {chain.length + 1, turns_, transaction.id};
}

}  // namespace haul::onepile
