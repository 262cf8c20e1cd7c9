#include "formats/archive/listed_records.hpp"

#include <fmt/format.h>

#include "core/model/ids.hpp"

namespace haul::archive {
namespace {

/// Most often a line was copied to make a new record, so a twin that differs is kept.
void add_twin(ListedRecords& listed_records, ListedRecords::Listed twin, Document& document) {
  const Text id = twin.version.record.id();
  std::string outcome = "read it once";
  if (twin.version.record != listed_records.find(id)) {
    const Text new_id =
        derive_id({"archive twin", id, std::to_string(listed_records.by_id.size())});
    twin.version.record = twin.version.record.with(Field::id, new_id);
    listed_records.by_id[new_id] = twin;
    outcome = fmt::format("keep this one as {}", new_id.view());
  }
  document.report(twin.offset,
                  {.code = Code::duplicate_id,
                   .message = fmt::format("an earlier record has the id {} too", id.view()),
                   .advice = {"Give it an id of its own.", kSalvage, outcome},
                   .id = id.str()});
}

}  // namespace

const Record& ListedRecords::find(std::string_view id) const {
  static const Record none;
  const Listed* listed = by_id.find(id);
  return listed != nullptr ? listed->version.record : none;
}

ListedRecords read_listed_records(const FileIndex& index, Document& document) {
  std::vector<Version> versions(index.records.size());
  document.parse_objects(index.records, "a record", kRecordNesting,
                         [&](std::size_t i, const Value& object) {
                           const std::uint64_t offset = index.records[i].offset;
                           const Text id = read_id(object["id"], "a record", offset, document);
                           if (!id.empty()) versions[i] = read_record(id, object, offset, document);
                         });

  ListedRecords listed_records{.whole = index.records_whole};
  listed_records.by_id.reserve(versions.size());
  for (std::size_t i = 0; i < versions.size(); ++i) {
    ListedRecords::Listed listed{std::move(versions[i]), index.records[i].offset};
    if (!listed.version.record) {
      listed_records.whole = false;
      continue;
    }
    ListedRecords::Listed& place = listed_records.by_id[listed.version.record.id()];
    if (place.version.record) {
      add_twin(listed_records, std::move(listed), document);
    } else {
      place = std::move(listed);
    }
  }
  return listed_records;
}

}  // namespace haul::archive
