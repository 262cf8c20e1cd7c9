#include "formats/onepile/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/carry.hpp"
#include "core/model/remainder.hpp"
#include "core/model/replay.hpp"
#include "core/parallel.hpp"
#include "core/text/encoding.hpp"
#include "formats/onepile/container/chain.hpp"
#include "formats/onepile/container/info.hpp"
#include "formats/onepile/mapping/assets.hpp"
#include "formats/onepile/mapping/block_remainder.hpp"
#include "formats/onepile/mapping/mapper.hpp"
#include "formats/onepile/mapping/note_text.hpp"
#include "formats/onepile/mapping/order.hpp"
#include "formats/onepile/mapping/suspects.hpp"
#include "formats/onepile/options.hpp"

// Blocks are parsed on all cores, replayed natively in order, and each version of a record is then
// mapped on all cores again.

namespace haul::onepile {
namespace {

constexpr std::uint32_t kNoVersion = UINT32_MAX;

Value read_info(const FileTree& tree, Findings& findings) {
  Value info;
  if (!tree.contains(kInfoFile)) {
    findings.push_back(
        {.code = Code::missing_file,
         .message = "info.json is missing. It holds the workspace's id, and no notes.",
         .advice = restore_or_salvage(),
         .file = std::string(kInfoFile)});
    return info;
  }
  report_damage(kInfoFile, findings, [&] { info = parse_info(tree.read(kInfoFile), findings); });
  return info;
}

/// The operators that are not applied, as the keys of an object: their values are in the
/// remainders.
Value operators_in(const Array& changes) {
  std::vector<Member> operators;
  for (const Value& change : changes) {
    for (const Member& member : change.members()) {
      if (is_unapplied_operator(member)) operators.push_back({member.key, true});
    }
  }
  sort_members(operators);
  return object_or_null(std::move(operators));
}

class WorkspaceReader {
 public:
  WorkspaceReader(const Input& input, const ReadOptions& options, Progress& progress)
      : tree_(*input.tree),
        field_keys_(assigned_keys(options)),
        progress_(progress),
        findings_(reading_.findings),
        info_(read_info(*input.tree, findings_)),
        workspace_(*input.tree),
        chains_(*input.tree, workspace_, options, findings_, progress),
        assets_(input.tree, workspace_, findings_, progress),
        order_(replay_order(chains_)) {}

  Reading read() {
    replay();
    build_history();
    mark_damage();
    describe_workspace();
    name_suspects(tree_, to_model_, findings_);
    return std::move(reading_);
  }

 private:
  /// A record at the end of a block that changed it.
  struct Version {
    std::uint32_t row;
    NativeRecord native;
    Record record;
    FieldSet invalid;
    /// An earlier version with the same note, which is mapped first so that this one can share it.
    std::uint32_t note_from = kNoVersion;
    bool lends_note = false;
  };
  struct Step {
    std::uint64_t position;  // In its chain.
    std::uint32_t first_change, end_version;
    Value extra;
  };
  /// A chain, as far as it has been added to the history.
  struct Device {
    Text instance;
    Text last_id;
    std::uint64_t next_position = 0;
  };
  struct Latest {
    NativeRecord native;
    std::uint32_t version = kNoVersion;
    bool is_named = false;
  };

  std::string_view path_at(std::size_t turn) const {
    return workspace_.blocks[order_[turn].block].path;
  }

  void replay() {
    progress_.begin("Replaying", 0);
    steps_.reserve(order_.size());
    versions_.reserve(order_.size());
    std::vector<std::uint32_t> lengths(chains_.count());
    std::vector<std::vector<std::uint64_t>> positions;
    for (std::size_t i = 0; i < chains_.count(); ++i) positions.push_back(chains_.positions_in(i));
    for (std::size_t turn = 0; turn < order_.size(); ++turn) {
      const Block& block = chains_.block(order_[turn].block);
      const std::optional<Time> time = time_from(block.time);
      const bool is_ours = is_our_block(block.other_keys);
      const auto first_change = static_cast<std::uint32_t>(version_of_change_.size());
      const std::size_t first = versions_.size();
      for (const Value& change : block.changes) {
        check_change(change, turn);
        version_of_change_.push_back(
            change["_id"].text().empty() ? kNoVersion : apply(change, time, is_ours, first));
      }
      const std::uint32_t chain = order_[turn].chain;
      steps_.push_back({positions[chain][lengths[chain]++], first_change,
                        static_cast<std::uint32_t>(versions_.size())});
    }
  }

  std::uint32_t apply(const Value& change, const std::optional<Time>& time, bool is_ours,
                      std::size_t first_of_block) {
    const Text& id = *change["_id"].get<Text>();
    const auto row = static_cast<std::uint32_t>(natives_.intern(id));
    Latest& latest = natives_.row(row).value;
    latest.native.apply(change, time, is_ours);
    if (const Value& own = change["$set"][kOurKey]["id"]; !latest.is_named && !own.text().empty()) {
      to_model_.bind(id, own.shared_text());
      latest.is_named = true;
    }
    if (latest.version == kNoVersion || latest.version < first_of_block) {
      Version next{row};
      if (latest.version != kNoVersion)
        next.note_from = lender_of_note(latest.version, latest.native);
      latest.version = static_cast<std::uint32_t>(versions_.size());
      versions_.push_back(std::move(next));
    }
    versions_[latest.version].native = latest.native;
    return latest.version;
  }

  bool holds_note(std::string_view key) const {
    return is_text_key(key) || key == "note_rich" ||
           std::any_of(field_keys_.begin(), field_keys_.end(), [&](const auto& assigned) {
             return assigned.first == Field::note && assigned.second == key;
           });
  }

  /// The first version to have the note that both the version `earlier` and `later` have, if any.
  std::uint32_t lender_of_note(std::uint32_t earlier, const NativeRecord& later) {
    const Version& version = versions_[earlier];
    bool needs_parsing = false;
    for (const Member& member : later.keys) {
      if (!holds_note(member.key)) continue;
      if (version.native[member.key] != member.value) return kNoVersion;
      needs_parsing = needs_parsing || member.key != "note";
    }
    if (!needs_parsing || version.native.is_deleted) return kNoVersion;
    const std::uint32_t lender = version.note_from != kNoVersion ? version.note_from : earlier;
    versions_[lender].lends_note = true;
    return lender;
  }

  void check_change(const Value& change, std::size_t turn) {
    const auto warn = [&](Code code, std::string_view what) {
      findings_.push_back(
          {.code = code,
           .message = fmt::format("{} has {}. It is kept, but not applied.", path_at(turn), what),
           .file = std::string(path_at(turn))});
    };
    if (change["_id"].text().empty()) warn(Code::invalid_value, "a change without an _id");
    for (const Member& member : change.members()) {
      if (!is_unapplied_operator(member) || std::exchange(operators_[member.key], true)) continue;
      warn(Code::unknown_operator,
           fmt::format("the operator {}, which Taskhaul does not know in this form",
                       member.key.view()));
    }
  }

  /// Leaves the block's remainder in place of its changes.
  void describe_block(std::size_t turn) {
    Block& block = chains_.block(order_[turn].block);
    const Array changes = std::exchange(block.changes, {});
    if (is_our_block(block.other_keys)) return;
    const Value true_time =
        block.other_keys[kOurKey]["t"].is_null() ? block.time : block.other_keys[kOurKey]["t"];
    const Value remainders = Array::build(changes.size(), [&](std::size_t i) {
      const std::uint32_t version = version_of_change_[steps_[turn].first_change + i];
      return change_remainder(changes[i], i, true_time,
                              version == kNoVersion ? nullptr : &versions_[version].native);
    });
    const std::optional<Time> time = time_from(true_time);
    const bool is_usual = time && true_time.is<std::int64_t>() && true_time == time->seconds();
    const Value header =
        block.other_keys.with(kOurKey, {}).with("t", is_usual ? Value() : true_time);
    steps_[turn].extra = Object{{kFormatName, sparse_object({{"changes", remainders},
                                                             {"header", header},
                                                             {kUnknown, operators_in(changes)}})}};
  }

  void map_version(Version& version) {
    if (version.native.is_deleted) return;
    version.record =
        to_record(natives_.row(version.row).id, version.native, field_keys_, to_model_,
                  version.note_from != kNoVersion ? versions_[version.note_from].record : Record(),
                  version.invalid);
  }

  std::size_t first_version(std::size_t turn) const {
    return turn == 0 ? 0 : steps_[turn - 1].end_version;
  }

  void build_history() {
    Replay replay;
    replay.reserve(order_.size() + 1, natives_.size());
    std::vector<Device> devices;
    for (std::size_t i = 0; i < chains_.count(); ++i)
      devices.push_back({mend_utf8(chains_.instance(i))});

    const auto convert = [&](std::size_t turn) {
      describe_block(turn);
      Version* first = versions_.data() + first_version(turn);
      parallel_for(
          steps_[turn].end_version - first_version(turn),
          [&](std::size_t i) {
            if (!first[i].lends_note) map_version(first[i]);
          },
          256);
    };
    const auto add = [&](std::size_t turn) {
      add_block(replay, turn, devices[order_[turn].chain]);
      progress_.advance();
    };
    progress_.begin("Converting", order_.size());
    parallel_for(
        versions_.size(),
        [&](std::size_t i) {
          if (versions_[i].lends_note) map_version(versions_[i]);
        },
        256);
    parallel_then_in_order(order_.size(), 256, convert, add);
    add_unclaimed_assets(replay);
    // Both take a while, and neither needs the other.
    parallel_for(2, [&](std::size_t job) {
      if (job == 0) return replay.finish(reading_.database);
      versions_ = std::vector<Version>();
      key_counts_ = count_keys();
      natives_ = {};
    });
  }

  void add_block(Replay& replay, std::size_t turn, Device& device) {
    const Block& block = chains_.block(order_[turn].block);
    const Value& carried = block.other_keys[kOurKey];
    for (const Value& implied : carried["after"].items()) add_implied(replay, implied);

    const std::uint64_t position = steps_[turn].position;
    const bool follows_gap = std::exchange(device.next_position, position + 1) != position;
    if (follows_gap) device.last_id = block_id(device.instance, position - 1);
    Transaction transaction = transaction_of(device.instance, position, device.last_id, block.time,
                                             is_our_block(block.other_keys));
    restore_transaction(transaction, carried);
    transaction.damaged = follows_gap || chains_.is_damaged(order_[turn].block);
    if (Value& remainder = steps_[turn].extra; !remainder.is_null()) {
      transaction.extra = transaction.extra.is_null()
                              ? std::move(remainder)
                              : transaction.extra.with(kFormatName, remainder[kFormatName]);
    }
    replay.begin(std::move(transaction));
    device.last_id = replay.history().back().id;

    add_attachments(replay, carried["assets"]);
    for (const Value& path : carried["blobs"].items()) assets_.claim(path.text());
    for (std::size_t i = first_version(turn); i < steps_[turn].end_version; ++i)
      add_version(replay, i, turn);
    restore_change_extras(replay, carried);
  }

  void mark_damage() {
    std::vector<Transaction>& history = reading_.database.history;
    for (const std::size_t position : with_altered_assets_) history[position].damaged = true;
    if (has_errors(findings_)) return;
    // A carried parent may be a transaction that this copy never had.
    for (Transaction& transaction : history) transaction.damaged = false;
  }

  void add_version(Replay& replay, std::size_t index, std::size_t turn) {
    Version& version = versions_[index];
    const auto& row = natives_.row(version.row);
    const bool is_current = row.value.version == index;
    const std::string_view asset = version.native[kOurKey]["asset"].text();
    // Other cores may still be borrowing its note.
    Record record = version.lends_note ? version.record : std::move(version.record);
    if (!asset.empty() || record.has(Field::sha256)) {
      const Value stated = record[Field::sha256];
      record = assets_.claim(record, asset, is_current, version.native[kOurKey][kPurged].flag());
      if (record[Field::sha256] != stated)
        with_altered_assets_.push_back(replay.history().size() - 1);
    }
    for (const Field field : is_current ? version.invalid : FieldSet()) {
      findings_.push_back(
          {.code = Code::invalid_value,
           .message = fmt::format("As of {}, the record {} has a \"{}\" that does not parse. It is "
                                  "kept as it is, but not used.",
                                  path_at(turn), row.id.view(), name_of(field)),
           .file = std::string(path_at(turn)),
           .id = record.id().str()});
    }
    replay.set(to_model_(row.id), std::move(record));
    version.native = {};
  }

  void add_attachments(Replay& replay, const Value& paths) {
    for (const Value& path : paths.items()) {
      if (const Record attachment = assets_.imply(path.text()))
        replay.set(attachment.id(), attachment);
    }
  }

  /// An implied transaction that the writer has described; see assets.hpp.
  void add_implied(Replay& replay, const Value& carried) {
    Transaction transaction{.id = "assets"};
    restore_transaction(transaction, carried);
    // An appended block may have given it a place before the one that info.json has for it.
    if (std::exchange(described_[transaction.id], true)) return;
    replay.begin(std::move(transaction));
    add_attachments(replay, carried["assets"]);
    restore_change_extras(replay, carried);
  }

  void add_unclaimed_assets(Replay& replay) {
    for (const Value& implied : info_[kOurKey]["last"].items()) add_implied(replay, implied);
    for (const Value& path : info_[kOurKey]["assets"].items()) assets_.claim(path.text());
    for (const Record& attachment : assets_.imply_unclaimed()) {
      if (natives_.contains(attachment.id())) continue;  // A block has deleted it.
      const std::vector<Transaction>& history = replay.history();
      replay.begin(implied_transaction(attachment, history.empty() ? nullptr : &history.back()));
      replay.set(attachment.id(), attachment);
    }
    assets_.add_blobs(reading_.database.blobs);
  }

  /// How many current records have each key.
  Value count_keys() const {
    IdTable<std::size_t> counts;
    for (const auto& row : natives_) {
      if (row.value.native.is_deleted) continue;
      for (const Member& member : row.value.native.keys) ++counts[member.key];
    }
    std::vector<Member> members;
    for (const auto& row : counts) members.push_back({row.id, row.value});
    sort_members(members);
    return Object(std::move(members));
  }

  void describe_workspace() {
    Database& database = reading_.database;
    database.source = kFormatName;
    const Value& ours = info_[kOurKey];
    const Value info = info_.with(kOurKey, {});
    database.identity =
        (ours["made_id"].flag() ? ours["identity"] : info["databaseID"]).shared_text();
    const bool is_made_up = ours["made_id"].flag() && info.members().size() == 1;
    const bool is_the_apps = info_.is<Object>() && !is_made_up;
    database.extra =
        ours["extra"].with(kFormatName, is_the_apps ? Object{{"info", info.members()}} : Value());

    std::vector<Member> details = chains_.details();
    details.push_back({"assets", workspace_.assets.size()});
    details.push_back({"keys", key_counts_});
    reading_.survey = {workspace_.blocks.size(), devices_in(database.history),
                       Object(std::move(details))};
    for (const std::string_view path : workspace_.strays) {
      findings_.push_back(
          {.code = Code::file_left_behind,
           .message = fmt::format("{} is not part of the workspace, and stays behind.", path),
           .file = std::string(path)});
    }
  }

  const FileTree& tree_;
  FieldKeys field_keys_;
  Progress& progress_;
  Reading reading_;
  Findings& findings_;
  Value info_;
  Workspace workspace_;
  Chains chains_;
  AssetReader assets_;
  std::vector<Turn> order_;
  std::vector<Step> steps_;

  std::vector<Version> versions_;
  std::vector<std::uint32_t> version_of_change_;
  IdTable<Latest> natives_;
  IdTable<bool> operators_;
  IdTable<bool> described_;  // The ids of implied transactions.
  IdMap to_model_;
  std::vector<std::size_t> with_altered_assets_;  // Positions in the history.
  Value key_counts_;
};

}  // namespace

Reading read_workspace(const Input& input, const ReadOptions& options, Progress& progress) {
  return WorkspaceReader(input, options, progress).read();
}

}  // namespace haul::onepile
