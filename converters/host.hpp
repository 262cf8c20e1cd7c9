#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <string_view>

#include "core/crypto/secret.hpp"
#include "core/finding.hpp"
#include "core/format.hpp"
#include "core/io/stream.hpp"
#include "core/progress.hpp"

namespace haul {

/// The one phase whose progress is counted in bytes.
inline constexpr const char* kDownloading = "Downloading";

/// Whoever runs a job: the command, the library or a test. Any callback may be empty.
struct Host {
  /// Gives the passwords to try on the input named, for `attempt` 0, 1, ..., and null when there
  /// are no more. A password must stay valid until the next call.
  std::function<const Secret*(std::string_view input, std::size_t attempt)> password;

  /// Whether `password` has any to give without asking a person. If not, an encrypted input on a
  /// server is first tried with its account's password.
  std::function<bool()> has_passwords;

  /// Gives the password of an account on a server, or null. It must stay valid until the next call.
  std::function<const Secret*(std::string_view user, std::string_view server)> server_password;

  /// Gives the password for an encrypted output, which must outlive the job. It `replaces` the
  /// input's in a change of password.
  std::function<const Secret&(std::string_view output, bool replaces)> new_password;

  /// Is told what an input is, before any password is asked for.
  std::function<void(const Format& format, bool encrypted)> recognised;

  /// Is called before data goes to standard output. It may give a sink to use instead.
  std::function<Sink*()> standard_output;

  Progress progress;

  /// What the job has found so far. They are here also if it stops.
  Findings findings;
};

/// Thrown when a job stops at damage that it was not asked to salvage. The host has the findings.
struct Damaged : std::exception {};

}  // namespace haul
