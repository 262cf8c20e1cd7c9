#include "cli/keyring.hpp"

#include <fmt/format.h>

#include "cli/terminal/console.hpp"
#include "cli/terminal/escape.hpp"
#include "cli/terminal/prompt.hpp"
#include "core/finding.hpp"

namespace haul::cli {
namespace {

constexpr std::size_t kTries = 3;

[[noreturn]] void fail_new_password(std::string message, std::string advice) {
  throw Failure({.code = Code::password_required,
                 .message = std::move(message),
                 .advice = std::move(advice)});
}

}  // namespace

const std::deque<Secret>& Keyring::given() {
  if (given_) return *given_;
  std::deque<Secret>& passwords = given_.emplace();
  for (const std::string& path : arguments_.password_files) {
    passwords.push_back(read_password_file(path));
  }
  const std::string_view variable = environment("TASKHAUL_PASSWORD");
  if (passwords.empty() && !variable.empty()) passwords.emplace_back(variable);
  return passwords;
}

const Secret* Keyring::candidate(std::string_view input, std::size_t attempt) {
  if (!given().empty()) return attempt < given().size() ? &given()[attempt] : nullptr;

  if (attempt == 0) typed_earlier_ = typed_.size();
  if (attempt < typed_earlier_) return &typed_[attempt];
  typed_.resize(typed_earlier_);  // Forgets the one that has just failed.
  const std::size_t failures = attempt - typed_earlier_;
  if (failures == kTries) return nullptr;
  std::optional<Secret> answer = prompt_(fmt::format(
      "{}Password for {}: ", failures > 0 ? "That did not open it.\n" : "", escape_line(input)));
  return answer && !answer->empty() ? &typed_.emplace_back(std::move(*answer)) : nullptr;
}

const Secret* Keyring::server_password(std::string_view user, std::string_view server) {
  const std::string& file = arguments_.server_password_file;
  const std::string account = fmt::format("{} on {}", user, server);
  // A file may be a pipe, which can be read only once.
  Secret& password = accounts_[file.empty() ? account : file];
  if (!password.empty()) return &password;
  if (!file.empty()) {
    password = read_password_file(file);
  } else if (const auto variable = environment("TASKHAUL_SERVER_PASSWORD"); !variable.empty()) {
    password = Secret(variable);
  } else if (auto typed = prompt_(fmt::format("Password of {}: ", escape_line(account)))) {
    password = std::move(*typed);
  }
  return password.empty() ? nullptr : &password;
}

const Secret& Keyring::new_password(std::string_view output, bool replaces) {
  if (!arguments_.new_password_file.empty()) {
    new_ = read_password_file(arguments_.new_password_file);
  } else if (!replaces && !given().empty()) {
    new_ = Secret(given().front().view());
  } else {
    new_ = ask_for_new(output, replaces);
  }
  if (new_.empty()) {
    fail_new_password("The new password is empty.", "An empty password protects nothing.");
  }
  return new_;
}

Secret Keyring::ask_for_new(std::string_view output, bool replaces) {
  std::optional<Secret> first = prompt_(fmt::format("New password for {}: ", escape_line(output)));
  if (!first) {
    fail_new_password(
        fmt::format("{} needs a new password, and none was given.", output),
        fmt::format("Type it when asked on a terminal, or use --new-password-file "
                    "FILE{}.",
                    replaces ? "" : " or the environment variable TASKHAUL_PASSWORD"));
  }
  if (!first->empty() && prompt_("The same password again: ") != first) {
    fail_new_password("The two passwords differ.", "Nothing was written; run the command again.");
  }
  return std::move(*first);
}

}  // namespace haul::cli
