#include "converters/passes/blobs.hpp"

#include <set>

namespace haul {
namespace {

using Hashes = std::set<std::string, std::less<>>;

void strike_out(const Value& value, Hashes& unnamed) {
  if (const auto found = unnamed.find(value.text()); found != unnamed.end()) unnamed.erase(found);
  for (const Value& item : value.items()) strike_out(item, unnamed);
  for (const Member& member : value.members()) strike_out(member.value, unnamed);
}

}  // namespace

std::vector<std::string> drop_unnamed_blobs(Database& database) {
  Hashes unnamed;
  for (const auto& blob : database.blobs) unnamed.insert(unnamed.end(), blob.first);
  // Attachments name nearly all, so the second round seldom has anything to look for.
  for (const FieldSet fields : {FieldSet{Field::sha256}, FieldSet{Field::custom, Field::extra}}) {
    for (const Transaction& transaction : database.history) {
      if (unnamed.empty()) return {};
      if (fields.contains(Field::extra)) strike_out(transaction.extra, unnamed);
      for (const Change& change : transaction.changes) {
        for (const Field field : fields& change.after.keys())
          strike_out(change.after[field], unnamed);
      }
    }
  }
  strike_out(database.extra, unnamed);
  for (const std::string& hash : unnamed) database.blobs.erase(hash);
  return {unnamed.begin(), unnamed.end()};
}

std::vector<Record> attachments_without_bytes(const Database& database) {
  std::vector<Record> found;
  for (const Record& record : database.records) {
    if (record.has(Field::sha256) && record.kind() == Kind::attachment &&
        !database.blobs.contains(record[Field::sha256].text())) {
      found.push_back(record);
    }
  }
  return found;
}

}  // namespace haul
