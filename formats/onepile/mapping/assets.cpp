#include "formats/onepile/mapping/assets.hpp"

#include <fmt/format.h>

#include "core/parallel.hpp"
#include "core/text/encoding.hpp"
#include "core/text/media_type.hpp"
#include "formats/onepile/mapping/mapper.hpp"

namespace haul::onepile {
namespace {

bool is_asset_path(std::string_view path) {
  const std::optional<Place> place = Place::parse(path);
  return place && place->folder == kAssets && is_instance_name(place->instance);
}

bool is_ours(std::string_view path) {
  return Place::parse(path).value_or(Place()).instance == kOurInstance;
}

Record implied_attachment(std::string_view path, std::string_view sha256, std::string_view title) {
  Record::Draft record(derive_app_id({"asset", path, sha256}), Kind::attachment);
  record.set(Field::title, title);
  record.set(Field::sha256, sha256);
  const Value asset = Object{{"path", path}, {"sha256", sha256}, {"title", title}};
  record.set(Field::extra, Object{{kFormatName, Object{{"asset", asset}}}});
  return record.finish();
}

bool has_bytes(const Record& record) {
  return record.has(Field::sha256) && record.kind() == Kind::attachment;
}

}  // namespace

Value foreign_asset(std::string_view path, const Value& sha256) {
  if (path.empty() || is_ours(path)) return {};
  return Object{{"path", path}, {"sha256", sha256}};
}

AssetReader::AssetReader(const std::shared_ptr<const FileTree>& tree, const Workspace& workspace,
                         Findings& findings, Progress& progress)
    : tree_(tree), findings_(findings) {
  for (const Workspace::File& file : workspace.assets)
    assets_[file.path].number = file.place.number;
  if (!assets_.empty()) progress.begin("Checking attachments", assets_.size());
  std::vector<Findings> faults(assets_.size());
  parallel_for(assets_.size(), [&](std::size_t i) {
    auto& row = assets_.row(i);
    report_damage(row.id, faults[i],
                  [&] { row.value.found = fingerprint(*stream_of(tree->open(row.id))); });
    progress.advance();
  });
  for (std::size_t i = 0; i < assets_.size(); ++i) {
    findings.insert(findings.end(), faults[i].begin(), faults[i].end());
    const std::optional<Fingerprint>& found = assets_.row(i).value.found;
    if (found && (is_ours(assets_.row(i).id) || !by_hash_.contains(found->sha256)))
      by_hash_[found->sha256] = i;
  }
}

void AssetReader::report(Code code, const Record& attachment, std::string_view path,
                         std::string_view what) {
  if (std::exchange(reported_[path.empty() ? attachment.id().view() : path], true)) return;
  findings_.push_back(
      {.code = code,
       .message = fmt::format("{}, which holds the attachment \"{}\", {}.",
                              path.empty() ? "The asset" : path, attachment.title(), what),
       .advice = restore_or_salvage(code == Code::attachment_mismatch ? "take it as it is"
                                                                      : "go on without it"),
       .file = std::string(path),
       .id = attachment.id().str()});
}

Record AssetReader::claim(const Record& attachment, std::string_view path, bool is_current) {
  if (!has_bytes(attachment)) {
    claim(path);
    return attachment;
  }
  const std::string_view sha256 = attachment[Field::sha256].text();
  if (path.empty()) {
    if (const std::size_t* index = by_hash_.find(sha256)) {
      assets_.row(*index).value.is_claimed = true;
    } else if (is_current) {
      report(Code::missing_attachment, attachment, path, "is missing");
    }
    return attachment;
  }
  Asset* asset = assets_.find(path);
  if (asset == nullptr) {
    is_asset_path(path) ? report(Code::missing_attachment, attachment, path, "is missing")
                        : report(Code::unsafe_path, attachment, path, "is no path of an asset");
    return attachment;
  }
  asset->is_claimed = true;
  if (!asset->found || asset->found->sha256 == sha256) return attachment;
  report(Code::attachment_mismatch, attachment, path,
         "does not match its hash; it changed after it was written");
  return attachment.with(Field::sha256, asset->found->sha256);
}

void AssetReader::claim(std::string_view path) {
  if (Asset* asset = assets_.find(path)) asset->is_claimed = true;
}

std::vector<Record> AssetReader::unclaimed() const {
  std::vector<Record> records;
  for (const auto& [path, asset] : assets_) {
    if (asset.is_claimed || !asset.found) continue;
    const std::string title =
        fmt::format("asset-{}{}", asset.number, sniff_media_type(asset.found->start).suffix);
    records.push_back(implied_attachment(mend_utf8(path), asset.found->sha256, title));
  }
  return records;
}

void AssetReader::add_blobs(Blobs& blobs) const {
  for (const auto& row : assets_) {
    if (!row.value.found) continue;
    const auto open = [tree = tree_, path = row.id] { return stream_of(tree->open(path)); };
    blobs.emplace(row.value.found->sha256, Blob{row.value.found->size, open});
  }
}

AssetWriter::AssetWriter(const Database& database) : blobs_(database.blobs) {
  if (blobs_.empty()) return;
  std::vector<Record> attachments;
  for (const Transaction& transaction : database.history) {
    for (const Change& change : transaction.changes) {
      if (bool* implied = implied_.find(change.id())) *implied = false;
      const Value& sha256 = change.after[Field::sha256];
      if (!has_bytes(change.after) || !blobs_.contains(sha256.text())) continue;
      attachments.push_back(change.after);
      const Value& asset = remainder_in(change.after)["asset"];
      const Text path = asset["path"].shared_text();
      if (asset["sha256"] != sha256 || !is_asset_path(path) || files_.contains(path)) continue;
      files_[path] = sha256.shared_text();
      implied_[change.id()] =
          !change.before &&
          change.after == implied_attachment(path, sha256.text(), asset["title"].text());
    }
  }
  // Only now, when it is known which numbers are taken.
  for (const Record& attachment : attachments) {
    if (path_of(attachment).empty()) place_with_ours(attachment[Field::sha256].text());
  }
  IdTable<bool> placed;
  for (const auto& file : files_) placed.intern(file.value);
  for (const auto& blob : blobs_) {
    if (!placed.contains(blob.first)) unreferenced_.emplace_back(place_with_ours(blob.first));
  }
}

const Text& AssetWriter::place_with_ours(std::string_view sha256) {
  Text path;
  while (path.empty() || files_.contains(path))
    path = Place{kAssets, kOurInstance, next_number_++}.path();
  files_[path] = sha256;
  return ours_[sha256] = path;
}

std::string_view AssetWriter::path_of(const Record& record) const {
  if (!has_bytes(record)) return {};
  const std::string_view sha256 = record[Field::sha256].text();
  const Value& asset = remainder_in(record)["asset"];
  const Text* there = files_.find(asset["path"].text());
  // A copy that a script made of an implied record must not claim the original's asset.
  const bool is_taken = !implied_.contains(record.id());
  if (there != nullptr && *there == sha256 && !is_taken) return asset["path"].text();
  const Text* path = ours_.find(sha256);
  return path != nullptr ? path->view() : std::string_view();
}

bool AssetWriter::is_implied(std::string_view id) const {
  const bool* implied = implied_.find(id);
  return implied != nullptr && *implied;
}

void AssetWriter::write(OutputTree& workspace, Progress& progress) const {
  if (!files_.empty()) progress.begin("Writing attachments", files_.size());
  parallel_for(files_.size(), [&](std::size_t i) {
    const auto& file = files_.row(i);
    const std::unique_ptr<Sink> sink = workspace.create(file.id);
    drain(*open_checked(file.value, blobs_.find(file.value.view())->second),
          [&](std::string_view bytes) { sink->write(bytes); });
    sink->close();
    progress.advance();
  });
}

}  // namespace haul::onepile
