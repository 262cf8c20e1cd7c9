#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/format.hpp"
#include "formats/ofocus/mapping/composer.hpp"
#include "formats/ofocus/mapping/transaction.hpp"

namespace haul::ofocus {

/// The zips to be written. Their documents are composed in order, and turned into XML and zipped on
/// all cores. The first is written last, as it gets the bundle's setting.
class ZipPlan {
 public:
  /// Which zips get a transaction setting.
  enum class Describes : std::uint8_t { none, those_that_need_it, all };

  ZipPlan(Composer& composer, AttachmentWriter& attachments, Describes describes,
          OutputTree& bundle)
      : composer_(composer), attachments_(attachments), describes_(describes), bundle_(bundle) {}

  /// Takes note of the namespaces that a transaction declares for those after it.
  void inherit(const Transaction& transaction);
  /// Takes note of the model's id for a zip that may be a parent.
  void know(const Text& native_id, const Text& model_id) { model_ids_[native_id] = model_id; }

  /// Calls `add_one(i)` for each i below `count`, in order, and meanwhile writes what it has added.
  void add_each(std::size_t count, const std::function<void(std::size_t)>& add_one);
  /// The document is valid until the next is added.
  const Document& add(const ZipName& name, const Transaction& transaction, Dialect dialect);
  const Document& add_invented_base(const ZipName& name, Dialect dialect);
  /// Gives the bundle's setting this content, in the first zip.
  void set_bundle_setting(const Value& content);

  /// What is lost of transactions that are not described.
  const Tally& lost() const { return lost_; }
  const std::vector<std::string>& paths() const { return paths_; }
  /// Writes the rest. Gives a warning for each zip that is past a reader's limit.
  Findings finish();

 private:
  struct Planned {
    std::string path;
    Document document;
    Entries entries;
  };

  void write(std::vector<Planned>& zips);
  Document& compose(const ZipName& name, const Transaction& transaction, Dialect dialect);
  void add_entry(Planned& zip, std::string_view name, const Value& sha256);
  void describe(Document& document, const ZipName& name, Value carried);
  void count_lost(const Transaction& transaction, const Value& carried);
  void add_setting(Document& document, std::string_view id, const Value& content);

  Composer& composer_;
  AttachmentWriter& attachments_;
  Describes describes_;
  OutputTree& bundle_;
  Value own_root_ = our_root();
  IdTable<Text> model_ids_;  // Of transactions, by native id.
  std::vector<Planned> first_, waiting_;
  std::vector<std::string> paths_;
  Findings too_large_;
  Tally lost_;
};

}  // namespace haul::ofocus
