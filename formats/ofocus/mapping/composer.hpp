#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/format.hpp"
#include "formats/ofocus/container/capabilities.hpp"
#include "formats/ofocus/mapping/attachments.hpp"
#include "formats/ofocus/mapping/mapper.hpp"
#include "formats/ofocus/mapping/replayer.hpp"

namespace haul::ofocus {

/// Turns each transaction's changes into native operations.
///
/// It applies every operation to a Store of its own and maps the result back, just as a reader
/// will. Whatever comes back different from the model's record is carried in a setting of ours. So
/// there is no list of what OmniFocus cannot hold that could fall out of step with the mapping.
class Composer {
 public:
  Composer(const Database& database, const WriteOptions& options, AttachmentWriter& attachments);
  /// Goes on from the bundle that `replayer` has been through, and takes its store. That bundle
  /// need not be what a fresh write of the transactions which it holds would give.
  Composer(const Appendix& appendix, Replayer& replayer, Features features,
           const WriteOptions& options, AttachmentWriter& attachments);

  /// Adds the inline bytes of attachments to `entries`.
  std::vector<Operation> compose(const Transaction& transaction, Dialect dialect, Entries& entries);

  /// The operation that gives a setting of ours this content, or removes it for null; none if it
  /// has that already.
  std::optional<Operation> set_setting(const Text& id, const Value& content, Dialect dialect);
  /// Makes the next `set_setting` give an operation, whatever the content.
  void forget_content(const Text& id);

  /// Counts the current records that are in the output, and what of them was carried or lost.
  void count_records(Writing& writing) const;

 private:
  /// A record of the model.
  struct Tracked {
    Record record;
    std::optional<Key> key;   // While it is written.
    std::vector<Text> shown;  // Attachments that needed a cell here at some time.
    Value own_parts;  // For its setting: the `links` or `stored` that v1 cannot hold, or `purged`.
    FieldSet carried_fields;
    LastNote last_note;
    bool is_dirty = false;
  };
  using Links = IdTable<std::optional<Element>>;

  void bind_ids(std::span<const Transaction> history);
  void remove_twins(const Text& id, Links& links);
  bool is_free(const Key& key, const Text& model_id) const;
  void note_references(std::span<const Transaction> held);
  void name_cell(const Key& key, const Record& attachment);
  void take_over_ids(const Replayer& replayer);
  void take_over_records(std::span<const Transaction> held);
  Element fitted(const Key& key, const Record& record, const Element& element) const;
  Key key_for(const Record& record) const;
  void mark_dirty(const Text& id);
  Text owner_for(const Record& attachment) const;
  Record as_written(const Text& id, const Tracked& tracked) const;
  void write_record(const Text& id, Links& links);
  bool goes_inline(const Key& key, const Record& attachment) const;
  void write_attachment(const Key& key, const Record& record, const Element& element,
                        Tracked& tracked);
  void emit(const Key& key, const std::optional<Element>& element);
  void write_settings(const Text& transaction);
  Value setting_for(const Store::Version& version, Tracked& tracked);
  void add_references();

  const WriteOptions& options_;
  AttachmentWriter& attachments_;
  Context context_;
  Store store_;
  IdTable<Tracked> tracked_;
  IdTable<Value> settings_;

  // Only when appending.
  std::optional<Features> features_;
  IdTable<bool> referenced_;         // By some version that the bundle holds.
  IdTable<std::vector<Key>> twins_;  // A record -> its elements, if it has several.

  // Of the transaction being composed.
  Dialect dialect_ = Dialect::v2;
  Value remainder_;
  bool is_as_it_came_ = false;  // The app wrote it, and in this dialect.
  Entries* entries_ = nullptr;
  std::vector<Text> dirty_;
  std::vector<Operation> operations_;
};

}  // namespace haul::ofocus
