#include "formats/ofocus/mapping/version.hpp"

#include "core/model/carry.hpp"
#include "core/text/ascii.hpp"
#include "formats/ofocus/container/data_files.hpp"
#include "formats/ofocus/mapping/remainder.hpp"

namespace haul::ofocus {
namespace {

bool is_untouched_holder(const Record& record) {
  constexpr FieldSet kOwnFields = {Field::id,      Field::kind,      Field::title,
                                   Field::note,    Field::note_rich, Field::rank,
                                   Field::created, Field::modified,  Field::inbox};
  return record.id() == kHolderId && record.title() == kHolderTitle &&
         (record.keys() - kOwnFields).empty() && trim(record[Field::note].text()).empty();
}

}  // namespace

Mapped map_version(const Key& key, const Text& id, const Store::Version& version,
                   const Context& context, Dialect dialect, const Value& stored) {
  const Value& setting = version.carried;
  Mapped mapped;
  const Record native = to_record(key, id, version.native, context, mapped.invalid);
  if (setting.is_null() && !context.holder_is_in_use && is_untouched_holder(native)) return mapped;

  if (!context.wants_remainders && setting.is_null()) return {native, mapped.invalid};

  Record::Draft record(native);
  const FieldSet carried = restore_fields(record, setting["fields"]);
  const bool has_odd_data =
      context.hashes.contains(version.native.element[Slot::data_identifier].text());
  std::vector<Member> remainder;
  if (has_odd_data) {  // `stored` speaks for the identifier, or else it was wrong.
    Element::Draft element(version.native.element);
    element.set(Slot::data_identifier, identifier_for(native[Field::sha256].text()));
    remainder =
        remainder_of(key, {element.finish()}, native, context, dialect, mapped.invalid, carried);
  } else {
    remainder =
        remainder_of(key, version.native, native, context, dialect, mapped.invalid, carried);
  }

  if (version.native.links.empty() && !setting["links"].is_null()) {
    remainder.push_back({"links", setting["links"]});
    remainder.push_back({"links_were_carried", true});
  }
  if (!stored.is_null()) remainder.push_back({"stored", stored});
  if (key.type == Type::unknown) remainder.push_back({"element", key.unknown_name});
  if (setting["id"].is_null() && key.id != default_native_id(id))
    remainder.push_back({"id", key.id});
  if (version.lacks_cell && !carried.contains(Field::parent)) {
    remainder.push_back({"no_cell", native.parent()});
  }
  if (setting["extra"].is<Object>()) {
    record.set(Field::extra,
               setting["extra"].with(kFormatName, object_or_null(std::move(remainder))));
  } else if (!remainder.empty()) {
    record.set(Field::extra, Object{{kFormatName, Object(std::move(remainder))}});
  }
  mapped.record = record.finish();
  return mapped;
}

}  // namespace haul::ofocus
