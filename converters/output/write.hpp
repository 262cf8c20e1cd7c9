#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "converters/output/account.hpp"
#include "converters/output/pending_output.hpp"
#include "core/crypto/secret.hpp"
#include "core/format.hpp"

// The way out: check the place, staging, lock, write, account, commit.

namespace haul {

/// Where and how a database is to be stored.
struct Target {
  std::string path;  ///< `-` is standard output.
  const Format* format = nullptr;
  std::vector<std::string> inputs;   ///< Paths that the output must keep clear of.
  bool force = false;                ///< Replace what is there, unless it looks live or foreign.
  bool dry_run = false;              ///< Do all the work, and keep none of it.
  bool owner_only = false;           ///< Set this for data that came encrypted.
  Sink* screen = nullptr;            ///< If not null, it stands in for standard output.
  const Secret* password = nullptr;  ///< Null to write in the clear.
};

/// The `usage` finding for a password with a format that has no encryption.
Finding cannot_encrypt(const Format& format);

/// Throws a Failure of `usage`, `output-exists` or `write-failed` if the place will not do.
/// `database` gives what is to be stored, and is called only if that would replace a folder;
/// without it, the check goes as far as it can. `store` checks again; call this to fail early.
void check_place(const Target& target, const std::function<const Database&()>& database = {});

/// Starts the output, after `check_place`.
std::unique_ptr<PendingOutput> begin_output(const Target& target,
                                            const std::function<const Database&()>& database);

/// The view of `output`'s folder that encrypts; null if the target has no password.
std::unique_ptr<OutputTree> lock_output(Output& output, const Target& target);

struct StoreOptions {
  WriteOptions write;
  bool strict = false;  ///< Write nothing if anything would be lost.
};

/// Writes the database whole or not at all. Attachments without bytes are left out, and counted as
/// lost. If `strict` meets a loss, nothing is written and the account has a `would-lose-data`
/// finding; any other trouble is thrown as a Failure.
Account store(const Database& database, const Target& target, const StoreOptions& options,
              Progress& progress);

}  // namespace haul
