#include "converters/output/write.hpp"

#include <fmt/format.h>

#include <system_error>

#include "converters/output/place.hpp"
#include "converters/passes/rewrite.hpp"
#include "core/encryption.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/folder_tree.hpp"

namespace haul {
namespace {

/// An output with its folder or its file replaced.
class Redirected : public Output {
 public:
  Redirected(Output& output, std::unique_ptr<OutputTree> folder, Sink* file)
      : output_(output), folder_(std::move(folder)), file_(file) {}

  OutputTree& folder() override { return folder_ ? *folder_ : output_.folder(); }
  Sink& file() override { return file_ != nullptr ? *file_ : output_.file(); }
  OutputTree* sidecar() override { return output_.sidecar(); }
  std::string sidecar_name() const override { return output_.sidecar_name(); }

 private:
  Output& output_;
  std::unique_ptr<OutputTree> folder_;
  Sink* file_;
};

bool is_stream(const Target& target) { return target.path == "-"; }

[[noreturn]] void refuse_to_replace(const Target& target, std::string_view reason) {
  throw Failure({.code = Code::output_exists,
                 .message = fmt::format("{} will not be replaced, even with --force: {}.",
                                        target.path, reason),
                 .advice = "Choose another name for the output."});
}

void check_abilities(const Target& target) {
  const Description& format = target.format->description();
  if (is_stream(target) && format.shape == Shape::folder) {
    throw Failure({.code = Code::usage,
                   .message = fmt::format("The format {} is a folder, which cannot go to standard "
                                          "output.",
                                          format.name),
                   .advice = "Name a folder after -o."});
  }
  if (target.password != nullptr && target.format->encryption() == nullptr) {
    throw Failure(cannot_encrypt(*target.format));
  }
}

/// Without a database, judges what does not depend on it.
void check_folder(const Target& target, const std::function<const Database&()>& database) {
  const Format& format = *target.format;
  if (format.description().shape == Shape::file) refuse_to_replace(target, "it is a folder");
  try {
    const auto existing = folder_tree(target.path);
    const Database* coming = database ? &database() : nullptr;
    // A link or a final "." hides the folder's own name, and what lies beside it.
    for (const std::string& path : {target.path, resolve_output(target.path)}) {
      const auto objection = format.objection_to_replacing(*existing, path, coming);
      if (objection) refuse_to_replace(target, *objection);
    }
  } catch (const std::system_error& error) {
    refuse_to_replace(target,
                      fmt::format("it cannot be read ({})", describe_error(error.code().value())));
  }
}

Finding would_lose_data() {
  return {.code = Code::would_lose_data,
          .message = "Something would be lost, so --strict has written nothing.",
          .advice =
              "Leave out --strict to accept the losses, or choose a format that holds more; "
              "`taskhaul formats` compares them."};
}

/// `withheld` is what has been taken out of `database` because it cannot be written.
Account store_once(const Database& database, const Tally& withheld, const Target& target,
                   const StoreOptions& options, Progress& progress) {
  const auto pending = begin_output(target, [&]() -> const Database& { return database; });
  Sink* screen = is_stream(target) && !target.dry_run ? target.screen : nullptr;
  Redirected output(*pending, lock_output(*pending, target), screen);
  progress.begin("Writing", 0);
  Account account = settle_account(database, withheld, target.format->description().abilities,
                                   target.format->write(database, output, options.write, progress));
  if (options.strict && !account.lost.empty()) {
    account.findings = {would_lose_data()};
    return account;
  }
  progress.begin("Saving", 0);
  if (screen != nullptr) screen->close();
  pending->commit();
  return account;
}

Account store_complete(const Database& database, const Tally& withheld, const Target& target,
                       const StoreOptions& options, Progress& progress) {
  if (options.strict && is_stream(target) && !target.dry_run) {
    // A stream cannot be taken back, so the losses are found in a rehearsal.
    Target rehearsal = target;
    rehearsal.dry_run = true;
    Account account = store_once(database, withheld, rehearsal, options, progress);
    if (!account.lost.empty()) return account;
  }
  return store_once(database, withheld, target, options, progress);
}

}  // namespace

Finding cannot_encrypt(const Format& format) {
  return {.code = Code::usage,
          .message = fmt::format("The format {} has no encryption.", format.name()),
          .advice = "`taskhaul formats` lists those that do."};
}

void check_place(const Target& target, const std::function<const Database&()>& database) {
  check_abilities(target);
  if (is_stream(target)) return;
  check_output_place(target.path, target.inputs);
  const Occupant occupant = occupant_of(target.path);
  if (occupant == Occupant::nothing) return;
  if (!target.force || occupant == Occupant::other) throw Failure(output_exists(target.path));
  if (occupant == Occupant::folder) check_folder(target, database);
}

std::unique_ptr<PendingOutput> begin_output(const Target& target,
                                            const std::function<const Database&()>& database) {
  check_place(target, database);
  if (target.dry_run) return discarding_output(target.path);
  if (is_stream(target)) return standard_output();
  return stage_output(target.path, {.replace = target.force, .owner_only = target.owner_only});
}

std::unique_ptr<OutputTree> lock_output(Output& output, const Target& target) {
  if (target.password == nullptr) return nullptr;
  return target.format->encryption()->lock(output.folder(), *target.password);
}

Account store(const Database& database, const Target& target, const StoreOptions& options,
              Progress& progress) {
  const std::vector<Record> hollow = attachments_without_bytes(database);
  if (hollow.empty()) return store_complete(database, {}, target, options, progress);

  Tally withheld;
  withheld.add(name_of(Kind::attachment), "", hollow.size());
  Database complete = database;
  expunge(complete, hollow);
  return store_complete(complete, withheld, target, options, progress);
}

}  // namespace haul
