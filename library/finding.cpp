#include "taskhaul/finding.hpp"

#include <algorithm>

#include "library/access.hpp"

namespace taskhaul {
namespace {

Severity to_public(haul::Severity severity) {
  if (severity == haul::Severity::error) return Severity::error;
  return severity == haul::Severity::warning ? Severity::warning : Severity::note;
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
                      finding.message, finding.advice.str(), finding.file, finding.id});
  }
  return result;
}

}  // namespace taskhaul
