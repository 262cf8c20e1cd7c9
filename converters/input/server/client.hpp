#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "converters/input/server/connection.hpp"
#include "core/finding.hpp"

namespace haul::server {

/// Where the body of an answer goes.
struct Body {
  std::function<void()> start;  ///< Before each try.
  Receive receive;
  /// Is told where the request ended. It throws Malformed if the body may have been cut short.
  std::function<void(const Url&)> finish;
};

/// Sees requests through redirects and through trouble that may pass. For one thread at a time.
class Client {
 public:
  explicit Client(const Session& session) : session_(session) {}

  /// False if there is nothing at the address. Throws a Failure, which is never of damage.
  bool request(Method method, Url url, const Body& body);

 private:
  Answer send(Method method, const Url& url, const Body& body);
  Answer send_patiently(Method method, const Url& url, const Body& body);
  [[noreturn]] void fail_to_enter(const Url& url, const Answer& answer) const;

  const Session& session_;
  std::map<std::string, Connection> connections_;  // By origin.
};

/// The Failure of `unreachable`: "WHAT cannot be read: CAUSE."
Failure unreachable(std::string_view what, std::string_view cause,
                    Advice advice = "Nothing is known to be wrong with the data. Try again later.");

}  // namespace haul::server
