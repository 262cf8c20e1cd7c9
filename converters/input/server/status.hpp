#pragma once

// The HTTP statuses that are told apart.

namespace haul::server {

inline constexpr long kOk = 200, kMultiStatus = 207, kUnauthorised = 401, kForbidden = 403,
                      kNotFound = 404, kNotAcceptable = 406, kTimeout = 408, kGone = 410,
                      kLocked = 423, kTooMany = 429, kServerError = 500, kNotImplemented = 501;

}  // namespace haul::server
