#include "formats/archive/file_index.hpp"

#include <algorithm>
#include <functional>

#include "core/value/json.hpp"
#include "formats/archive/remainder.hpp"

namespace haul::archive {
namespace {

/// Thrown once a fault has been reported that leaves no place to go on from.
struct Abandoned : std::exception {};

/// Whether a string, as it stands in the file, means `word`.
bool spells(std::string_view literal, std::string_view word) {
  if (literal.find('\\') == std::string_view::npos) {
    return literal.starts_with('"') && literal.substr(1, literal.size() - 2) == word;
  }
  try {
    return parse_json(literal, "").text() == word;
  } catch (const Malformed&) {
    return false;
  }
}

/// Calls `member(key)`, with the key as it stands in the file and the cursor at the value.
template <class Visit>
void scan_object(JsonCursor& cursor, Visit&& member) {
  cursor.expect('{');
  if (cursor.accept('}')) return;
  do {
    if (cursor.peek() != '"') cursor.fail("a key");
    const std::string key = cursor.copy_value();
    cursor.expect(':');
    member(key);
  } while (cursor.accept(','));
  if (!cursor.accept('}')) cursor.fail("',' or '}'");
}

class Scanner {
 public:
  explicit Scanner(Document& document) : document_(document), cursor_(document.text().cursor()) {}

  FileIndex scan() {
    try {
      scan_object(cursor_, [&](const std::string& key) { scan_top_member(key); });
      index_.complete = true;
      if (!has_records_) document_.report_unreadable(0, "the list \"records\" is missing");
      if (cursor_.peek() != JsonCursor::kEnd) cursor_.fail("nothing after the archive");
    } catch (const Malformed& error) {
      report(error);
    } catch (const Abandoned&) {
      index_.complete = false;
    }
    return std::move(index_);
  }

 private:
  void report(const Malformed& error) { document_.report_unreadable(error.offset(), error.what()); }

  void scan_top_member(const std::string& key) {
    if (spells(key, "records")) {
      const bool was_whole = !has_records_ || index_.records_whole;
      meet_list("records", has_records_);
      index_.records_whole = false;
      index_.records_whole = scan_ranges(key, index_.records) && was_whole;
    } else if (spells(key, "history")) {
      meet_list("history", has_history_);
      index_.history_whole &= is_null() || scan_list(key, [&] { scan_transaction(); });
    } else if (spells(key, "blobs")) {
      meet_list("blobs", has_blobs_);
      index_.blobs_whole &= is_null() || scan_list(key, [&] { scan_blob(); });
    } else {
      FileIndex::Head head = start_head();
      add_member(head, key);
      index_.members.push_back(std::move(head));
    }
  }

  void meet_list(const std::string& key, bool& was_met) {
    if (!std::exchange(was_met, true)) return;
    document_.report(cursor_.offset(),
                     {Code::repeated_key, "the list \"" + key + "\" is repeated; both are read"});
  }

  /// Skips a null.
  bool is_null() {
    if (cursor_.peek() != 'n') return false;
    const std::uint64_t start = cursor_.offset();
    if (cursor_.copy_value() == "null") return true;
    cursor_.seek(start);
    return false;
  }

  bool scan_ranges(const std::string& key, std::vector<Range>& ranges) {
    return scan_list(key, [&] { ranges.push_back(skip_element()); });
  }

  /// Looks past the element, because brackets that are wrong can still balance.
  Range skip_element() {
    const std::optional<std::size_t> indent = cursor_.indent();
    const Range range = cursor_.skip_value();
    if (cursor_.peek() == JsonCursor::kEnd) {
      // A bracket too few lets an element run to the end of the file.
      if (resume_after(range.offset, indent)) throw Malformed("a list is not closed", range.offset);
    } else if (cursor_.accept(',') && cursor_.peek() == '"') {
      // A brace too many ends it early, and half a record must not pass for a whole one.
      const Range next = cursor_.skip_value();
      if (cursor_.peek() == ':') throw Malformed("a key stands outside any object", next.offset);
    }
    cursor_.seek(range.end());
    return range;
  }

  void scan_transaction() {
    FileIndex::Head head = start_head();
    const std::size_t first_change = index_.changes.size();
    bool has_changes = false;
    const auto add = [&] {
      index_.transactions.push_back({std::move(head), index_.changes.size()});
    };
    try {
      scan_object(cursor_, [&](const std::string& key) {
        if (!spells(key, "changes")) return add_member(head, key);
        meet_list("changes", has_changes);
        if (!is_null()) scan_ranges(key, index_.changes);
      });
    } catch (const Malformed&) {
      index_.changes.resize(first_change);
      throw;
    } catch (const Abandoned&) {
      add();
      throw;
    }
    add();
  }

  void scan_blob() {
    FileIndex::Blob blob{.head = start_head()};
    bool has_data = false;
    scan_object(cursor_, [&](const std::string& key) {
      const bool is_data = spells(key, "data");
      if (is_data && std::exchange(has_data, true)) {
        document_.report(cursor_.offset(),
                         {Code::repeated_key, JsonFlaw{Code::repeated_key, 0, "data"}.clause()});
      }
      if (is_data && cursor_.peek() == '"') {
        const Range quoted = cursor_.skip_value();
        blob.data = {quoted.offset + 1, quoted.size - 2};
      } else {
        add_member(blob.head, key);
      }
    });
    index_.blobs.push_back(std::move(blob));
  }

  FileIndex::Head start_head() {
    cursor_.peek();
    return {cursor_.offset(), "{}"};
  }

  void add_member(FileIndex::Head& head, const std::string& key) {
    const std::string value = cursor_.copy_value();
    head.json.pop_back();
    if (head.json.size() > 1) head.json += ',';
    head.json.append(key).append(":").append(value).append("}");
  }

  /// Calls `element` at each element, and says whether none had to be skipped.
  bool scan_list(const std::string& key, const std::function<void()>& element) {
    if (!cursor_.accept('[')) {
      document_.report_unreadable(cursor_.skip_value().offset, key + " must be a list");
      return false;
    }
    bool whole = true;
    std::optional<std::size_t> indent;
    while (!cursor_.accept(']')) {
      std::uint64_t sound_until = cursor_.offset();
      if (!indent) indent = cursor_.indent();
      try {
        element();
        sound_until = cursor_.offset();
        skip_separator();
      } catch (const Malformed& error) {
        report(error);
        whole = false;
        if (!resume_after(sound_until, indent)) throw Abandoned();
      }
    }
    return whole;
  }

  /// A comma too many or too few costs no element.
  void skip_separator() {
    const std::uint64_t end = cursor_.offset();
    if (cursor_.accept(',')) {
      if (cursor_.peek() == ']') document_.report_unreadable(end, "a comma ends the list");
    } else if (cursor_.peek() == '{') {
      document_.report_unreadable(end, "a comma is missing");
    } else if (cursor_.peek() != ']') {
      cursor_.fail("',' or ']'");
    }
  }

  /// Moves to the next line that, going by its indentation, starts an element or ends the list.
  /// False if there is none.
  bool resume_after(std::uint64_t offset, std::optional<std::size_t> indent) {
    if (!indent) return false;
    cursor_.seek(offset);
    for (;;) {
      cursor_.skip_line();
      const int first = cursor_.peek();
      if (first == JsonCursor::kEnd) return false;
      if (first == '{' && cursor_.indent() <= indent) return true;
      if (first == ']' && (cursor_.indent() < indent || cursor_.indent() == 0U)) return true;
    }
  }

  Document& document_;
  JsonCursor cursor_;
  FileIndex index_;
  bool has_records_ = false, has_history_ = false, has_blobs_ = false;
};

}  // namespace

std::size_t FileIndex::count_embedded() const {
  return static_cast<std::size_t>(
      std::count_if(blobs.begin(), blobs.end(), [](const Blob& blob) { return blob.data; }));
}

FileIndex index_file(Document& document) { return Scanner(document).scan(); }

bool find_top_member(JsonCursor& cursor, std::string_view key) {
  if (!cursor.accept('{')) return false;
  do {
    if (cursor.peek() != '"') cursor.fail("a key");
    const bool is_it = spells(cursor.copy_value(), key);
    cursor.expect(':');
    if (is_it) return true;
    cursor.skip_value();
  } while (cursor.accept(','));
  cursor.expect('}');
  return false;
}

bool has_signature(const Utf8File& text) {
  JsonCursor cursor = text.cursor();
  try {
    return find_top_member(cursor, "format") && cursor.peek() == '"' &&
           spells(cursor.copy_value(), kSignature);
  } catch (const Malformed&) {
    return start_of(*text.open()).find(kSignature) != std::string::npos;
  }
}

}  // namespace haul::archive
