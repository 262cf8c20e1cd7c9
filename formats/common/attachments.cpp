#include "formats/common/attachments.hpp"

#include <algorithm>
#include <array>

#include "core/text/ascii.hpp"
#include "core/text/media_type.hpp"

namespace haul {
namespace {

MediaType sniff(const Blob& blob) {
  std::array<char, 32> start{};
  const std::unique_ptr<Source> source = blob.open();
  std::size_t size = 0;
  for (std::size_t more = 1; more > 0 && size < start.size(); size += more) {
    more = source->read(std::span(start).subspan(size));
  }
  return sniff_media_type({start.data(), size});
}

}  // namespace

bool Attachment::is_picture() const {
  return media_type == "image/png" || media_type == "image/jpeg" || media_type == "image/gif" ||
         media_type == "image/webp";
}

void Attachment::stream(const std::function<void(std::string_view)>& consume) const {
  drain(*open_checked(sha256, blob), consume);
}

Attachments::Attachments(const Database& database, Export& run) : rows_(run.rows()) {
  const std::string_view unknown_suffix = sniff_media_type({}).suffix;
  for (std::size_t index = 0; index < database.records.size(); ++index) {
    const Record& record = database.records[index];
    if (record.kind() != Kind::attachment) continue;
    const auto blob = database.blobs.find(record[Field::sha256].text());
    if (blob == database.blobs.end()) {
      run.lose(record);
      continue;
    }
    const MediaType type = sniff(blob->second);
    std::string name(shown_title(record));
    if (type_suffix_of(name).empty() && type.suffix != unknown_suffix) name += type.suffix;
    numbers_[record.id()] = size();
    all_.push_back({record, index, blob->first, blob->second, std::move(name), type.name});
  }
}

std::size_t Attachments::find(std::string_view id) const {
  const std::size_t* number = numbers_.find(id);
  return number != nullptr ? *number : Rows::kNone;
}

std::vector<std::size_t> Attachments::of(std::size_t row) const {
  std::vector<std::size_t> numbers;
  if (all_.empty()) return numbers;
  for (const std::size_t index : row == Rows::kNone ? rows_.ownerless(Kind::attachment)
                                                    : rows_.belongings(row, Kind::attachment)) {
    const std::size_t number = find(rows_.outline()[index].id());
    if (number != Rows::kNone) numbers.push_back(number);
  }
  return numbers;
}

std::string_view type_suffix_of(std::string_view name) {
  constexpr std::size_t kLongest = 16;
  const std::size_t dot = name.rfind('.');
  if (dot == std::string_view::npos || dot == 0 || name.size() - dot > kLongest) return {};
  const std::string_view letters = name.substr(dot + 1);
  const bool plausible = std::any_of(letters.begin(), letters.end(), is_letter) &&
                         std::all_of(letters.begin(), letters.end(),
                                     [](char c) { return is_letter(c) || is_digit(c); });
  return plausible ? name.substr(dot) : std::string_view();
}

}  // namespace haul
