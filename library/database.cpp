#include <fmt/format.h>

#include <filesystem>

#include "converters/formats.hpp"
#include "converters/input/load.hpp"
#include "converters/output/write.hpp"
#include "converters/passes/rewrite.hpp"
#include "library/access.hpp"
#include "taskhaul/taskhaul.hpp"

namespace taskhaul {
namespace {

using detail::Access;
using detail::guarded;
using detail::to_public;

[[noreturn]] void fail(haul::Code code, std::string message) {
  throw Access::error({{code, std::move(message)}});
}

const haul::Format& format_called(std::string_view name) {
  const haul::Format* format = haul::format_named(name);
  if (format == nullptr) fail(haul::Code::usage, fmt::format("There is no format \"{}\".", name));
  return *format;
}

const haul::Format& output_format(const std::string& path, std::string_view name) {
  if (!name.empty()) return format_called(name);
  if (const haul::Format* format = haul::format_of_suffix(path)) return *format;
  fail(haul::Code::usage, fmt::format("The name {} does not say which format to write.", path));
}

haul::Loaded load(const std::string& path, const OpenOptions& options) {
  haul::LoadOptions how{.read = {.size_limits = options.size_limits}};
  if (!options.format.empty()) how.format = &format_called(options.format);
  if (how.format != nullptr && !how.format->description().reads) {
    fail(haul::Code::usage,
         fmt::format("The format {} can be written, but not read.", options.format));
  }
  const haul::Secret password(options.password);
  const auto passwords = [&](std::string_view /*input*/, std::size_t attempt) {
    return attempt == 0 && !password.empty() ? &password : nullptr;
  };
  haul::Progress progress;
  return haul::load(path, how, passwords, progress);
}

/// The findings that only a conversion passes on, or all the others.
std::vector<Finding> select(haul::Findings findings, bool left_behind) {
  std::erase_if(findings, [&](const haul::Finding& finding) {
    return (finding.code == haul::Code::file_left_behind) != left_behind;
  });
  return to_public(findings);
}

std::vector<Count> counts_of(const haul::Tally& tally) {
  std::vector<Count> counts;
  for (const auto& [key, count] : tally.counts()) counts.push_back({key.first, key.second, count});
  return counts;
}

/// The path as it will still be right when the working directory has changed.
std::string anchored(const std::string& path) {
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  return path == "-" || error ? path : absolute.string();
}

}  // namespace

struct Database::State {
  std::string path;
  haul::Loaded loaded;

  const haul::Database& data() const { return loaded.reading.database; }
};

std::string_view version() { return TASKHAUL_VERSION; }

Database::Database(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Database Database::open(const std::string& path, const OpenOptions& options) {
  State state{anchored(path), guarded([&] { return load(path, options); })};
  const haul::Findings& findings = state.loaded.reading.findings;
  if (has_errors(findings) && !options.salvage) throw Access::error(findings);
  return Database(std::make_shared<const State>(std::move(state)));
}

std::string_view Database::format() const { return state_->loaded.format->name(); }

bool Database::encrypted() const { return state_->loaded.encrypted; }

std::vector<Finding> Database::findings() const {
  return select(state_->loaded.reading.findings, false);
}

std::vector<Record> Database::records() const {
  std::vector<Record> records;
  records.reserve(state_->data().records.size());
  for (const haul::Record& record : state_->data().records) {
    records.push_back(*Access::record(state_, record));
  }
  return records;
}

std::optional<Record> Database::find(std::string_view id) const {
  return Access::record(state_, state_->data().find(id));
}

std::vector<Transaction> Database::history() const {
  std::vector<Transaction> history;
  history.reserve(state_->data().history.size());
  for (const haul::Transaction& inner : state_->data().history) {
    Transaction transaction{
        .id = inner.id.str(), .time = to_public(inner.time), .device = inner.device.str()};
    for (const haul::Text& parent : inner.parents) transaction.parents.push_back(parent.str());
    for (const haul::Change& change : inner.changes) {
      transaction.changes.push_back(
          {Access::record(state_, change.before), Access::record(state_, change.after)});
    }
    history.push_back(std::move(transaction));
  }
  return history;
}

void Database::read_attachment(const Record& attachment,
                               const std::function<void(std::string_view)>& consume) const {
  const haul::Blobs& blobs = state_->data().blobs;
  const auto blob = blobs.find(attachment.text("sha256"));
  if (blob == blobs.end()) {
    fail(haul::Code::missing_attachment,
         fmt::format("The database has no bytes for the record {}.", attachment.id()));
  }
  guarded([&] { drain(*open_checked(blob->first, blob->second), consume); });
}

WriteReport Database::write(const std::string& path, const WriteOptions& options) const {
  const haul::Account account = guarded([&] {
    const haul::Secret password(options.password);
    const haul::Target target{.path = path,
                              .format = &output_format(path, options.format),
                              .inputs = {state_->path},
                              .force = options.force,
                              .owner_only = encrypted(),
                              .password = password.empty() ? nullptr : &password};
    const haul::StoreOptions how{.write = {.zone = std::string(options.time_zone),
                                           .own = options.embed ? haul::FormatOptions{{"embed", ""}}
                                                                : haul::FormatOptions()},
                                 .strict = options.strict};
    haul::Progress progress;
    if (!options.flatten) return store(state_->data(), target, how, progress);
    haul::Database flat = state_->data();
    flatten(flat);
    return store(flat, target, how, progress);
  });
  if (has_errors(account.findings)) throw Access::error(account.findings);

  WriteReport report{counts_of(account.lost), counts_of(account.carried),
                     select(state_->loaded.reading.findings, true)};
  for (Finding& finding : to_public(account.findings))
    report.findings.push_back(std::move(finding));
  return report;
}

std::vector<Finding> verify(const std::string& path, const OpenOptions& options) {
  return guarded([&] {
    try {
      return select(load(path, options).reading.findings, false);
    } catch (const haul::Failure& failure) {
      if (!is_damage(failure.finding().code)) throw;
      return to_public(haul::Findings{failure.finding()});
    }
  });
}

}  // namespace taskhaul
