#include "formats/ofocus/mapping/holder.hpp"

#include <fmt/format.h>

#include "core/text/ascii.hpp"

namespace haul::ofocus {
namespace {

constexpr std::string_view kHolderTitle = "Attachments";
constexpr std::size_t kPerHolder = 100;

std::string_view parent_of_holder(std::string_view id) { return id == kHolderId ? "" : kHolderId; }

}  // namespace

bool is_holder(std::string_view id) {
  if (!id.starts_with(kHolderId)) return false;
  id.remove_prefix(kHolderId.size());
  return id.empty() || (id.starts_with('-') && parse_integer(id));
}

Text holder_after(std::size_t attachments) {
  if (attachments < kPerHolder) return kHolderId;
  return fmt::format("{}-{}", kHolderId, attachments / kPerHolder + 1);
}

Record empty_holder(const Text& id) {
  Record::Draft holder(id, Kind::task);
  holder.set(Field::title, kHolderTitle);
  holder.set(Field::parent, parent_of_holder(id));
  return holder.finish();
}

bool is_untouched_holder(const Record& record) {
  constexpr FieldSet kOwnFields = {Field::id,        Field::kind,   Field::title, Field::note,
                                   Field::note_rich, Field::parent, Field::rank,  Field::created,
                                   Field::modified,  Field::inbox};
  return is_holder(record.id()) && record.title() == kHolderTitle &&
         record.parent() == parent_of_holder(record.id()) && (record.keys() - kOwnFields).empty() &&
         trim(record[Field::note].text()).empty();
}

}  // namespace haul::ofocus
