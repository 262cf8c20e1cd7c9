#include "taskhaul/finding.hpp"

#include <algorithm>

#include "core/text/ascii.hpp"
#include "library/access.hpp"

namespace taskhaul {
namespace {

Severity to_public(haul::Severity severity) {
  if (severity == haul::Severity::error) return Severity::error;
  return severity == haul::Severity::warning ? Severity::warning : Severity::note;
}

/// How the library's user takes up an option that advice offers.
std::string use_of(std::string_view option) {
  if (option == haul::kNotStrict) return "turn off the option strict";
  if (option == "no-size-limit") return "turn off the option size_limits";
  if (option == "to") return "set the option format";
  if (option == "timezone") return "set the option time_zone";
  if (option == "user") return "set the option server.user";
  if (option == "server-password-file") return "set the option server.password";
  if (option == "ca-file") return "set the option server.ca_file";
  if (haul::kind_named(option)) return "set the option filter." + std::string(option) + "s";
  if (option == "encrypt") return "set the option password";
  return "set the option " + haul::replace_all(option, "-", "_");
}

}  // namespace

Error::Error(std::vector<Finding> findings)
    : findings_(std::make_shared<const std::vector<Finding>>(std::move(findings))) {}

const char* Error::what() const noexcept { return findings_->front().message.c_str(); }

const std::string& Error::code() const noexcept { return findings_->front().code; }

const std::vector<Finding>& Error::findings() const noexcept { return *findings_; }

Error detail::Access::error(haul::Findings findings) {
  std::stable_partition(findings.begin(), findings.end(), [](const haul::Finding& finding) {
    return finding.severity == haul::Severity::error;
  });
  return Error(detail::to_public(findings));
}

std::vector<Finding> detail::to_public(const haul::Findings& findings) {
  std::vector<Finding> result;
  result.reserve(findings.size());
  for (const haul::Finding& finding : findings) {
    result.push_back({std::string(name_of(finding.code)), taskhaul::to_public(finding.severity),
                      finding.message, finding.advice.str(use_of(finding.advice.option)),
                      finding.file, finding.id, finding.input});
  }
  return result;
}

}  // namespace taskhaul
