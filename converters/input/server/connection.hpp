#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "converters/input/server/access.hpp"
#include "converters/input/server/url.hpp"
#include "core/crypto/secret.hpp"

namespace haul::server {

/// What all the connections for one input share.
struct Session {
  Url named;
  ServerAccess access;
  std::shared_ptr<const Secret> password;  ///< Null without an account.
  std::string authority;                   ///< The contents of `access.ca_file`.
  std::atomic<bool> is_given_up{false};    ///< Ends every request that is under way.
};

/// The only two requests that are ever sent. Neither changes the server.
enum class Method : std::uint8_t { list, get };

/// Is given the body of a successful answer in pieces. It may throw to end the request.
using Receive = std::function<void(std::string_view)>;

/// What came of sending a request once.
struct Answer {
  enum class Trouble : std::uint8_t { none, passing, stall, certificate };

  Trouble trouble = Trouble::none;
  std::string cause;  ///< Of the trouble, as a phrase.
  long status = 0;
  bool is_success = false;  ///< The status is the one that the method hopes for.
  std::string location;     ///< Where a redirect leads, as a whole address.
  std::chrono::seconds retry_after{0};
  bool wants_basic = false;  ///< The server asks for Basic authentication.
};

/// A kept connection to one origin, which authenticates as far as that origin is trusted. It is for
/// one thread at a time.
class Connection {
 public:
  Connection(const Session& session, const Url& origin);
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// Follows no redirect, and does not try again.
  Answer send(Method method, const Url& url, const Receive& receive);

 private:
  struct Handle;
  std::unique_ptr<Handle> handle_;
};

}  // namespace haul::server
