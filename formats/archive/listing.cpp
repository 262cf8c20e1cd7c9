#include "formats/archive/listing.hpp"

#include <fmt/format.h>

#include "core/model/ids.hpp"

namespace haul::archive {
namespace {

/// Most often a line was copied to make a new record, so a twin that differs is kept.
void add_twin(Listing& listing, Listing::Entry twin, Document& document) {
  const Text id = twin.version.record.id();
  std::string outcome = "read it once";
  if (twin.version.record != listing.find(id)) {
    const Text new_id = derive_id({"archive twin", id, std::to_string(listing.entries.size())});
    twin.version.record = twin.version.record.with(Field::id, new_id);
    listing.entries[new_id] = twin;
    outcome = fmt::format("keep this one as {}", new_id.view());
  }
  document.report(
      twin.offset,
      {.code = Code::duplicate_id,
       .message = fmt::format("an earlier record has the id {} too", id.view()),
       .advice = fmt::format("Give it an id of its own, or use --salvage to {}.", outcome),
       .id = id.str()});
}

}  // namespace

const Record& Listing::find(std::string_view id) const {
  static const Record none;
  const Entry* entry = entries.find(id);
  return entry != nullptr ? entry->version.record : none;
}

Listing read_listing(const Layout& layout, Document& document) {
  std::vector<Version> versions(layout.records.size());
  document.parse_objects(layout.records, "a record", kRecordNesting,
                         [&](std::size_t i, const Value& object) {
                           const std::uint64_t offset = layout.records[i].offset;
                           const Text id = read_id(object["id"], "a record", offset, document);
                           if (!id.empty()) versions[i] = read_record(id, object, offset, document);
                         });

  Listing listing{.whole = layout.records_whole};
  listing.entries.reserve(versions.size());
  for (std::size_t i = 0; i < versions.size(); ++i) {
    Listing::Entry entry{std::move(versions[i]), layout.records[i].offset};
    if (!entry.version.record) {
      listing.whole = false;
      continue;
    }
    Listing::Entry& place = listing.entries[entry.version.record.id()];
    if (place.version.record) {
      add_twin(listing, std::move(entry), document);
    } else {
      place = std::move(entry);
    }
  }
  return listing;
}

}  // namespace haul::archive
