#include "converters/input/server/client.hpp"
#include "converters/input/server/status.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

namespace haul::server {
namespace {

using Trouble = Answer::Trouble;

constexpr int kMostRedirects = 10, kMostTries = 5, kMostStalls = 2;
constexpr std::chrono::seconds kLongestWait{120};

bool may_pass(long status) {
  return status == kTimeout || status == kLocked || status == kTooMany ||
         (status >= kServerError && status != kNotImplemented);
}

/// Without its query, which may hold a token.
std::string shown(const Url& url) { return url.origin() + percent_decoded(url.path); }

std::string cause_of(const Answer& answer) {
  if (answer.trouble == Trouble::stall) return "the server has stopped answering";
  if (answer.trouble != Trouble::none) return answer.cause.substr(0, answer.cause.find('\n'));
  return fmt::format("the server answers with the status {}", answer.status);
}

void wait(std::chrono::milliseconds time, const Session& session) {
  constexpr std::chrono::milliseconds kStep{50};
  for (; time.count() > 0 && !session.is_given_up; time -= kStep) {
    std::this_thread::sleep_for(std::min(time, kStep));
  }
}

Url redirected(const Url& from, const std::string& location) {
  const std::optional<Url> to = Url::parse(location);
  constexpr const char* kAdvice = "Check the address, or ask whoever runs the server.";
  if (!to) throw unreachable(shown(from), "it redirects to what is no web address", kAdvice);
  if (from.is_secure && !to->is_secure) {
    throw unreachable(shown(from), fmt::format("it redirects from https to {}", to->origin()),
                      kAdvice);
  }
  return *to;
}

}  // namespace

bool Client::request(Method method, Url url, const Body& body) {
  for (int redirects = 0; redirects <= kMostRedirects; ++redirects) {
    const Answer answer = send_patiently(method, url, body);
    if (answer.is_success) return true;
    if (!answer.location.empty()) {
      url = redirected(url, answer.location);
      continue;
    }
    // Apache may say 406 of something absent, having found files with similar names.
    const long status = answer.status;
    if (status == kNotFound || status == kGone || status == kNotAcceptable) return false;
    if (status == kUnauthorised || (status == kForbidden && method == Method::list)) {
      fail_to_enter(url, answer);
    }
    if (method == Method::get) throw unreachable(shown(url), cause_of(answer));
    throw Failure({.code = Code::unrecognised_input,
                   .message = fmt::format("{} is not served by WebDAV: asked for a listing, {}.",
                                          shown(url), cause_of(answer)),
                   .advice = "Give the address that the app syncs with, or download the file."});
  }
  throw unreachable(shown(url), "the server's redirects do not end",
                    "Check the address, or ask whoever runs the server.");
}

Answer Client::send(Method method, const Url& url, const Body& body) {
  const auto [entry, is_new] = connections_.try_emplace(url.origin(), session_, url);
  body.start();
  Answer answer = entry->second.send(method, url, body.receive);
  if (answer.status == kUnauthorised && !is_new) {
    // A server that has forgotten its challenge refuses the right password too.
    connections_.erase(entry);
    return send(method, url, body);
  }
  try {
    if (answer.is_success) body.finish(url);
  } catch (const Malformed& fault) {
    return {.trouble = Trouble::passing, .cause = fault.what()};
  }
  return answer;
}

Answer Client::send_patiently(Method method, const Url& url, const Body& body) {
  std::chrono::milliseconds pause = session_.access.pause;
  for (int tries = 1, stalls = 0;; ++tries, pause *= 2) {
    Answer answer = send(method, url, body);
    if (answer.trouble == Trouble::none && !may_pass(answer.status)) return answer;
    if (answer.trouble == Trouble::certificate) {
      throw unreachable(shown(url),
                        fmt::format("its server's certificate is not trusted ({})", answer.cause),
                        {"Check the address.", "ca-file", "trust your own authority"});
    }
    if (answer.retry_after > kLongestWait) {
      throw unreachable(shown(url), fmt::format("the server asks to be left alone for {} seconds",
                                                answer.retry_after.count()));
    }
    if (tries == kMostTries || session_.is_given_up ||
        (answer.trouble == Trouble::stall && ++stalls == kMostStalls)) {
      throw unreachable(shown(url), cause_of(answer));
    }
    wait(std::max<std::chrono::milliseconds>(pause, answer.retry_after), session_);
  }
}

void Client::fail_to_enter(const Url& url, const Answer& answer) const {
  const auto fail = [](Code code, std::string message, Advice advice) {
    return Failure({.code = code, .message = std::move(message), .advice = std::move(advice)});
  };
  const Trust trust = trust_in(url, session_.named);
  if (!session_.password) {
    throw fail(Code::password_required, fmt::format("{} needs an account.", shown(url)),
               {"", "user", "name the account"});
  }
  if (trust == Trust::none) {
    throw fail(Code::password_required,
               fmt::format("{} redirects to {}, which wants a password but was not sent yours.",
                           session_.named.origin(), url.origin()),
               fmt::format("If you trust that server, give its address: {}", shown(url)));
  }
  if (trust == Trust::digest_only && answer.wants_basic) {
    throw fail(Code::password_required,
               fmt::format("{} wants the password in the clear, so it was not sent.", url.origin()),
               "Use the server's https address.");
  }
  throw fail(Code::wrong_password,
             fmt::format("The server refuses the account \"{}\" access to {}.",
                         session_.access.user, shown(url)),
             "Check the account's name and its password, which may not be the passphrase.");
}

Failure unreachable(std::string_view what, std::string_view cause, Advice advice) {
  return Failure({.code = Code::unreachable,
                  .message = fmt::format("{} cannot be read: {}.", what, cause),
                  .advice = std::move(advice)});
}

}  // namespace haul::server
