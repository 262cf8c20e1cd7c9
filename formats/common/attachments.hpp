#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/common/export.hpp"

namespace haul {

/// An attachment that has its bytes.
struct Attachment {
  const Record& record;
  std::size_t index;  ///< In the outline.
  std::string_view sha256;
  const Blob& blob;
  /// Its title, and the suffix of its type if the title has none.
  std::string name;
  /// Going by its first bytes.
  std::string_view media_type;

  /// Whether it is a picture that every browser shows, and that cannot hold a script.
  bool is_picture() const;
  /// Hands over the bytes in pieces, checking them against the hash.
  void stream(const std::function<void(std::string_view)>& consume) const;
};

/// The attachments of a database, numbered in order of id. Reports those without bytes as lost.
class Attachments {
 public:
  Attachments(const Database& database, Export& run);

  std::size_t size() const { return all_.size(); }
  const Attachment& operator[](std::size_t number) const { return all_[number]; }
  /// The number of the one with this id, or Rows::kNone.
  std::size_t find(std::string_view id) const;
  /// The numbers of a row's attachments; for Rows::kNone, of those that belong to no row.
  std::vector<std::size_t> of(std::size_t row) const;

 private:
  const Rows& rows_;
  std::vector<Attachment> all_;
  IdTable<std::size_t> numbers_;
};

/// The end of a file name from its last dot, if that looks like a type's suffix; or else nothing.
std::string_view type_suffix_of(std::string_view name);

}  // namespace haul
