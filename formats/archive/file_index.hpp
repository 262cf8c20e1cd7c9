#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/archive/document.hpp"

namespace haul::archive {

/// Where the parts of an archive lie in its file, so that each can be parsed alone.
struct FileIndex {
  /// An object without its one member that may be huge.
  struct Head {
    std::uint64_t offset = 0;
    std::string json;
  };
  struct Transaction {
    Head head;
    std::size_t changes_end = 0;  ///< In `changes`; they start where those before it end.
  };
  struct Blob {
    Head head;
    std::optional<Range> data;  ///< Between the quotes.
  };

  std::vector<Head> members;  ///< Of the top level, but for its lists: each as an object of one.
  std::vector<Range> records;
  std::vector<Transaction> transactions;
  std::vector<Range> changes;
  std::vector<Blob> blobs;

  /// Whether a list is there, with no element that had to be skipped.
  bool records_whole = false, history_whole = true, blobs_whole = true;
  /// Whether the scan came to the end of the top level.
  bool complete = false;

  std::size_t count_embedded() const;
};

/// Reports broken structure to the document. In a list with an element to a line, or an indented
/// one, it goes on at the next element.
FileIndex index_file(Document& document);

/// Moves a new cursor to the value of the top level's first member with this key. False if there is
/// none. Throws Malformed for what is broken before it.
bool find_top_member(JsonCursor& cursor, std::string_view key);

/// Whether the text is an object that names the archive as its `format`, in any place.
bool has_signature(const Utf8File& text);

}  // namespace haul::archive
