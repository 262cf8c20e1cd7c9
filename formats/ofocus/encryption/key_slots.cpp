#include "formats/ofocus/encryption/key_slots.hpp"

#include <algorithm>

#include "core/finding.hpp"
#include "core/io/path.hpp"
#include "formats/ofocus/encryption/big_endian.hpp"

namespace haul::ofocus {
namespace {

// A slot is its type, its payload's length in words, a two-byte id, and the payload.
constexpr std::size_t kSlotHeader = 4;
constexpr std::size_t kWord = 4;
constexpr std::size_t kIdSize = 2;
/// Each key takes guarded pages of its own. A real table gains one per change of password.
constexpr std::size_t kMostKeys = 1000;

enum SlotType : std::uint8_t {
  end_of_table,
  wrapping_key,
  retired_wrapping_key,
  file_key,
  retired_file_key,
  mask,
  transitional_mask,
};

std::string slot_header(SlotType type, std::size_t payload_size, std::uint16_t id) {
  return to_big_endian(type, 1) + to_big_endian(payload_size / kWord, 1) +
         to_big_endian(id, kIdSize);
}

bool is_aes_key(std::string_view key) {
  return key.size() == 16 || key.size() == 24 || key.size() == 32;
}

}  // namespace

KeySlots::KeySlots(Secret table) : table_(std::move(table)) {
  std::string_view rest = table_.view();
  while (!rest.empty() && rest[0] != end_of_table) {
    const std::size_t size = from_big_endian(rest.substr(1, 1)) * kWord;
    if (rest.size() < kSlotHeader + size)
      throw Malformed("a key slot runs past the end of the table");
    add(static_cast<std::uint8_t>(rest[0]), from_big_endian(rest.substr(2, kIdSize)),
        rest.substr(kSlotHeader, size));
    rest.remove_prefix(kSlotHeader + size);
  }
  if (rest.find_first_not_of('\0') != std::string_view::npos) {
    throw Malformed("there is data after the last key slot");
  }
}

void KeySlots::add(std::uint8_t type, std::uint64_t id, std::string_view payload) {
  if (type == mask || type == transitional_mask) {
    masks_.push_back(payload.substr(0, payload.find_last_not_of('\0') + 1));
  }
  // Of two slots with one id, the first counts.
  const auto [slot, is_first] = slots_.emplace(id, Slot{type, payload});
  if (!is_first || type > retired_file_key) return;
  if (++key_count_ > kMostKeys) throw Malformed("it has far too many keys");
  if (type >= file_key && payload.size() == FileKey::kSize) {
    slot->second.key = std::make_shared<FileKey>(payload);
    if (type == file_key && !active_slot_) active_slot_ = static_cast<std::uint16_t>(id);
  }
}

KeySlots KeySlots::fresh() {
  std::string layout = slot_header(file_key, FileKey::kSize, kFreshSlot);
  layout.append(FileKey::kSize, '\0');
  std::uint16_t id = kFreshSlot;
  for (std::string suffix : {".client", ".capability", ".inbox"}) {
    suffix.resize((suffix.size() + kWord - 1) / kWord * kWord);
    layout += slot_header(mask, suffix.size(), ++id) + suffix;
  }
  layout.resize((layout.size() + 7) / 8 * 8);
  Secret table(layout);
  randomise(table.bytes().subspan(kSlotHeader, FileKey::kSize));
  return KeySlots(std::move(table));
}

std::shared_ptr<const FileKey> KeySlots::key_for(std::string_view key_info) const {
  const auto found = slots_.find(from_big_endian(key_info.substr(0, kIdSize)));
  if (key_info.size() < kIdSize || found == slots_.end()) {
    throw Malformed(
        "its key is not in the file \"encrypted\", so one of the two is damaged or "
        "comes from another copy of the database");
  }
  const Slot& slot = found->second;
  if (slot.key && key_info.size() == kIdSize) return slot.key;
  if (slot.type <= retired_wrapping_key && is_aes_key(slot.payload)) {
    const std::optional<Secret> material = unwrap_keys(slot.payload, key_info.substr(kIdSize));
    if (material && material->size() == FileKey::kSize) {
      return std::make_shared<FileKey>(material->view());
    }
  }
  throw Malformed("its header names no usable key");
}

bool KeySlots::may_be_plain(std::string_view path) const {
  return std::any_of(masks_.begin(), masks_.end(),
                     [&](std::string_view suffix) { return file_name(path).ends_with(suffix); });
}

}  // namespace haul::ofocus
