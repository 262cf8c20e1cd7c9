#include "formats/ofocus/writer.hpp"

#include <fmt/format.h>

#include "core/limits.hpp"
#include "core/model/carry.hpp"
#include "core/model/lineage.hpp"
#include "core/model/remainder.hpp"
#include "core/parallel.hpp"
#include "formats/ofocus/container/capabilities.hpp"
#include "formats/ofocus/container/contents.hpp"
#include "formats/ofocus/mapping/composer.hpp"
#include "formats/ofocus/mapping/settings.hpp"
#include "formats/ofocus/mapping/transaction.hpp"
#include "formats/ofocus/native/document.hpp"
#include "formats/ofocus/options.hpp"

// Documents are composed in order, and then turned into XML and zipped on all cores.

namespace haul::ofocus {
namespace {

Finding too_large_to_read(const std::string& path) {
  return {.code = Code::limit_exceeded,
          .message = fmt::format("{} holds more than 2 GiB of XML, so Taskhaul will read it only "
                                 "with its size limits lifted.",
                                 path),
          .file = path,
          .severity = Severity::warning};
}

class BundleWriter {
 public:
  BundleWriter(const Database& database, const WriteOptions& options)
      : database_(database),
        options_(options),
        remainder_(database.extra[kFormatName]),
        attachments_(database.blobs),
        composer_(database, options, attachments_) {}

  Writing write(OutputTree& bundle, Progress& progress) {
    compose(progress);
    progress.begin("Writing", zips_.size());
    std::vector<std::size_t> sizes(zips_.size());
    parallel_for(
        zips_.size(),
        [&](std::size_t i) {
          const std::string xml = write_document(std::exchange(zips_[i].document, {}));
          sizes[i] = xml.size();
          write_contents(bundle, zips_[i].path, xml, zips_[i].entries);
          progress.advance();
        },
        8);
    attachments_.write(bundle, progress);
    const Transaction* first = database_.history.empty() ? nullptr : database_.history.data();
    const std::optional<Time> start = first == nullptr ? std::nullopt
                                      : first->time    ? first->time
                                                       : latest_record_time(*first);
    capabilities_.write(bundle,
                        chosen_dialect(options_) == "v1" ? Value() : remainder_["capabilities"],
                        start.value_or(kInventedTime));

    for (std::size_t i = 0; i < sizes.size(); ++i) {
      if (sizes[i] > limits::kDocumentBytes)
        writing_.findings.push_back(too_large_to_read(zips_[i].path));
    }
    composer_.count_records(writing_);
    count_unknown_extras(database_, kFormatName, options_.carry ? writing_.carried : writing_.lost);
    writing_.findings.push_back(unverified_target("OmniFocus", "TaskPaper text"));
    return std::move(writing_);
  }

 private:
  struct Planned {
    std::string path;
    Document document;
    Entries entries;
  };

  void compose(Progress& progress) {
    const std::vector<ZipName> names = name_transactions(database_);
    const std::size_t invented = names.size() - database_.history.size();
    progress.begin("Converting", names.size());
    zips_.reserve(names.size());
    if (invented > 0) add_zip(names[0], {}, true);
    for (std::size_t i = invented; i < names.size(); ++i) {
      add_zip(names[i], database_.history[i - invented], false);
      progress.advance();
    }

    if (!options_.carry) return;
    // Beside an `extra` the identity always stands, since only version 1.0 left it out there.
    const Value extra = database_.extra.with(kFormatName, {});
    const Text& identity = database_.identity;
    const bool is_carried =
        !identity.empty() && (!extra.is_null() || identity != names[0].parents[0]);
    const Value setting = sparse_object({{"identity", is_carried ? identity : Value()},
                                         {"extra", extra},
                                         {"blobs", attachments_.add_carried()}});
    add_setting(zips_.front().document, kBundleSetting, setting);
  }

  Dialect dialect_for(const Value& remainder) const {
    const Value& own = remainder["root"].is<Object>() ? remainder : remainder_;
    return dialect_named(chosen_dialect(options_).empty() ? own["dialect"].text()
                                                          : chosen_dialect(options_))
        .value_or(Dialect::v2);
  }

  void add_zip(const ZipName& name, const Transaction& transaction, bool is_invented) {
    const Value& remainder = transaction.extra[kFormatName];
    const bool is_native = remainder["root"].is<Object>();
    Planned& zip = zips_.emplace_back(Planned{name.str(), {dialect_for(remainder)}});
    Document& document = zip.document;
    add_lasting(zip, remainder[kLasting]);
    for (const Member& entry : remainder["entries"].members())
      add_entry(zip, entry.key, entry.value);
    document.attributes = is_native ? remainder["root"] : own_root_;
    document.operations.push_back(composer_.compose(transaction, document.dialect, zip.entries));

    if (document.dialect == Dialect::v2 && (!is_native || remainder["dialect"] == "v1")) {
      capabilities_.require_basics();
      for (const Operation& operation : document.operations[0])
        capabilities_.require_for(operation);
    }

    std::vector<Text> parents;
    for (const Text& parent : name.parents) {
      if (const Text* id = model_ids_.find(parent)) parents.push_back(*id);
    }
    if (!is_invented) model_ids_[name.own] = transaction.id;
    Value carried = is_invented ? Value()
                                : carry_transaction(
                                      transaction,
                                      transaction_of(name, std::move(parents), document.attributes),
                                      kFormatName);
    if (carried.is_null() && !is_invented) return;
    if (!options_.carry) return count_lost(transaction, carried);
    if (const Value& mark = lineage::get(transaction.extra, lineage::kMark); mark.is<Array>()) {
      carried = carried.with("extra", lineage::with(carried["extra"], lineage::kMark, {}));
      // The mark belongs to the zip that sets it, so it is set even if it has not changed.
      composer_.forget_content(kSyncSetting);
      add_setting(document, kSyncSetting, Object{{lineage::kMark, mark}});
      if (carried.is_null() && name.is_base()) return;
    }
    add_setting(document, kTransactionSetting,
                sparse_object({{"zip", name.own},
                               {"base", name.is_base() ? true : Value()},
                               {"invented", is_invented ? true : Value()},
                               {"carried", carried}}));
  }

  void add_lasting(Planned& zip, const Value& lasting) {
    for (const Member& thing : lasting.members()) {
      const std::string_view key = thing.key;
      if (key.starts_with(kLastingStray)) zip.document.strays.emplace_back(thing.value.text());
      if (key.starts_with(kLastingPrefix)) own_root_ = own_root_.with(key, thing.value);
      if (key.starts_with(kLastingEntry))
        add_entry(zip, key.substr(kLastingEntry.size()), thing.value);
    }
  }

  void add_entry(Planned& zip, std::string_view name, const Value& sha256) {
    if (std::optional<DataFile> file = attachments_.take(sha256.text())) {
      zip.entries[std::string(name)] = std::move(*file);
    }
  }

  /// Counts what would have been `carried` for a transaction.
  void count_lost(const Transaction& transaction, const Value& carried) {
    for (const std::string_view part : {"id", "parents", "time", "device"}) {
      if (!transaction.implied && !carried[part].is_null()) writing_.lost.add("transaction", part);
    }
    for (const Change& change : transaction.changes) {
      if (!unknown_values(change.extra).empty()) writing_.lost.add("transaction", "extra");
    }
  }

  void add_setting(Document& document, std::string_view id, const Value& content) {
    if (std::optional<Operation> operation = composer_.set_setting(id, content, document.dialect)) {
      document.operations[0].push_back(std::move(*operation));
    }
  }

  const Database& database_;
  const WriteOptions& options_;
  const Value& remainder_;
  AttachmentWriter attachments_;
  Composer composer_;
  Capabilities capabilities_;
  Writing writing_;
  Value own_root_ = our_root();

  IdTable<Text> model_ids_;  // Of transactions, by native id.
  std::vector<Planned> zips_;
};

}  // namespace

Writing write_bundle(const Database& database, OutputTree& bundle, const WriteOptions& options,
                     Progress& progress) {
  try {
    return BundleWriter(database, options).write(bundle, progress);
  } catch (const Malformed& fault) {
    throw damaged_remainder("the source or a transaction", fault.what());
  }
}

}  // namespace haul::ofocus
