#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/value/id_table.hpp"
#include "formats/ofocus/native/element.hpp"

namespace haul::ofocus {

/// A `task-to-tag` record.
struct Link {
  Text id;
  Element element;
  bool tag_is_gone = false;

  bool operator==(const Link&) const = default;
};

/// All that one record of the model is made of.
struct Native {
  Element element;
  std::vector<Link> links;  ///< A task's, by `rank-in-task` and then id.
};

void sort_links(std::vector<Link>& links);

/// Native records under replay. It knows which of them each operation affects, named or not:
/// deleting a tag changes its tasks, and editing a note may hide an attachment.
class Store {
 public:
  /// Identifies a record for the store's lifetime.
  using Index = std::uint32_t;

  /// A record as it stands after some operations.
  struct Version {
    Index index = 0;
    bool exists = false;
    bool lacks_cell = false;  ///< Of an attachment: no task's note shows it.
    Native native;
    Value carried;      ///< The content of our setting for it.
    Value inline_file;  ///< Of an attachment whose bytes are inline: their `sha256`, and `packed`.
  };
  /// A link whose task does not exist. Without an element: it has stopped being one.
  struct Orphan {
    Text id;
    std::optional<Element> element;
  };

  void reserve(std::size_t records, std::size_t links);

  /// Returns false if it updated a deleted record, which has brought that back.
  bool apply(const Operation& operation);
  /// Gives a record the content of its setting, which counts as changing it. A record of Type::none
  /// exists while it has one.
  void set_carried(const Key& key, Value carried);

  /// Gives an attachment inline bytes, which it keeps until it gets others or a data identifier.
  void set_inline_file(const Key& attachment, Value file);
  /// Null if it has none.
  const Value& inline_file(const Key& attachment) const;
  /// From now on, `dependent` is affected whenever the record `key` comes or goes.
  void watch(const Key& key, Index dependent);

  /// Appends what has been affected since the last call, in order of first mention.
  void take_affected(std::vector<Version>& versions, std::vector<Orphan>& orphans);

  /// Keeps only the keys, and whose each id is.
  void forget_elements();

  std::size_t size() const { return records_.size(); }
  const Key& key(Index index) const { return record(index).key; }
  /// Whether a record of another type had this one's id first.
  bool is_namesake(Index index) const { return record(index).is_namesake; }
  /// Whether records with this key's id have existed, but none of its type.
  bool is_other_types_id(const Key& key) const;
  /// The record or link, or null if it does not exist now.
  const Element* find(const Key& key) const;
  bool was_deleted(const Key& key) const;
  /// The links of a task that exists.
  std::vector<Link> links_of(const Key& task) const;

 private:
  static constexpr Index kNone = UINT32_MAX;
  enum class Life : std::uint8_t { unseen, alive, deleted };

  struct State {
    Element element;  // The last one, also when deleted.
    Life life = Life::unseen;
    bool is_affected = false;
    bool was_taken = false;  // As existing; for a link, as an orphan.
    Index task = kNone;      // Of a link or an attachment.
  };
  struct RecordState : State {
    Key key;
    Value carried;
    // Of a task or tag: its links, and its attachments or watchers. Entries are never removed, so
    // some may be out of date.
    std::vector<Index> links, dependents;
    bool is_keyed = false;
    bool has_claimed = false;    // Has ever existed, and so laid claim to its id.
    bool id_is_claimed = false;  // By any type; kept on the record that is filed under the bare id.
    bool is_namesake = false;
  };
  struct LinkState : State {
    Index tag = kNone;
  };

  RecordState& record(Index index) { return records_.row(index).value; }
  const RecordState& record(Index index) const { return records_.row(index).value; }
  LinkState& link(Index index) { return links_.row(index).value; }
  bool exists(Index index) const { return index != kNone && record(index).life == Life::alive; }

  static bool change(State& state, const Operation& operation);
  Index intern(const Key& key);
  Index locate(const Key& key) const;
  Index follow(const Element& element, Slot reference);
  bool apply_to_link(const Operation& operation);
  void affect(Index index);
  void affect_link(Index index);
  void affect_dependents(Index index, bool life_changed);
  std::vector<Link> links_of(Index task) const;

  IdTable<RecordState> records_;
  IdTable<LinkState> links_;
  IdTable<Value> inline_files_;  // By attachment.
  IdTable<bool> not_tasks_;      // The ids of other records: few, and so quick to rule out.
  std::vector<Index> affected_, affected_links_;
};

}  // namespace haul::ofocus
