#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/io/memory.hpp"
#include "core/model/replay.hpp"
#include "tests/support/json.hpp"

namespace haul {

/// Noon on a day of May 2024.
inline Time may(int day) { return Time::from_civil({2024, 5, day, 12}).value(); }

/// A digest made of one digit.
inline std::string digest(char digit) { return std::string(64, digit); }

/// Tells a database's history, one transaction after the other.
class Story {
 public:
  /// Starts with a compacted base.
  explicit Story(Value extra = {}) { replay_.begin({.id = "base", .extra = std::move(extra)}); }

  /// Starts the transaction `mayDAY`.
  Story& on(int day, Value extra = {}) {
    return then({.id = "may" + std::to_string(day), .time = may(day), .extra = std::move(extra)});
  }
  Story& then(Transaction transaction) {
    transaction.parents = {replay_.history().back().id};
    replay_.begin(std::move(transaction));
    return *this;
  }
  Story& put(const Record& record) {
    replay_.set(record.id(), record);
    return *this;
  }
  Story& put(std::string_view record) { return put(record_of(record)); }
  /// An attachment of `owner` whose bytes have `digest(digit)`.
  Story& attach(const Text& id, const Text& owner, char digit) {
    Record::Draft draft(id, Kind::attachment);
    draft.set(Field::parent, owner);
    draft.set(Field::sha256, digest(digit));
    return put(draft.finish());
  }
  Story& remove(const Text& id) {
    replay_.set(id, {});
    return *this;
  }

  /// The database, with a blob for each of `digits`.
  Database end(std::string_view digits = "") {
    Database database;
    replay_.finish(database);
    for (const char digit : digits) {
      database.blobs[digest(digit)] = {0, [] { return stream_of(memory_file("")); }};
    }
    return database;
  }

 private:
  Replay replay_;
};

/// The ids, with spaces between.
inline std::string ids(const std::vector<Record>& records) {
  std::string text;
  for (const Record& record : records) text += (text.empty() ? "" : " ") + record.id().str();
  return text;
}

/// The digit of each blob.
inline std::string blob_digits(const Database& database) {
  std::string digits;
  for (const auto& blob : database.blobs) digits += blob.first.front();
  return digits;
}

}  // namespace haul
