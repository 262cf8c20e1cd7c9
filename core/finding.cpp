#include "core/finding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace haul {
namespace {

// In the order of Code.
constexpr auto kCodeNames =
    std::to_array<std::string_view>({"checksum-mismatch",     "chain-broken",
                                     "index-mismatch",        "checksum-rule-unknown",
                                     "missing-file",          "unreadable-file",
                                     "authentication-failed", "missing-attachment",
                                     "attachment-mismatch",   "not-downloaded",
                                     "conflicted-copy",       "duplicate-id",
                                     "unsafe-path",           "dangling-reference",
                                     "parent-cycle",          "invalid-value",
                                     "edited-after-delete",   "leftover-file",
                                     "ambiguous-base",        "missing-tail",
                                     "unauthenticated",       "unknown-operator",
                                     "file-left-behind",      "archive-not-included",
                                     "unverified-target",     "usage",
                                     "before-history",        "unrecognised-input",
                                     "limit-exceeded",        "password-required",
                                     "wrong-password",        "would-lose-data",
                                     "output-exists",         "write-failed"});
static_assert(kCodeNames.size() == static_cast<std::size_t>(Code::write_failed) + 1);

}  // namespace

std::string_view name_of(Severity severity) {
  constexpr std::array<std::string_view, 3> kNames = {"error", "warning", "note"};
  return kNames[static_cast<std::size_t>(severity)];
}

std::string_view name_of(Code code) { return kCodeNames[static_cast<std::size_t>(code)]; }

bool is_damage(Code code) { return code < Code::dangling_reference; }

Severity usual_severity(Code code) {
  if (is_damage(code) || code >= Code::usage) return Severity::error;
  return code < Code::archive_not_included ? Severity::warning : Severity::note;
}

bool has_errors(const Findings& findings) {
  return std::any_of(findings.begin(), findings.end(),
                     [](const Finding& finding) { return finding.severity == Severity::error; });
}

Finding unreadable(std::string_view file, std::string_view cause) {
  return {.code = Code::unreadable_file,
          .message = fmt::format("{} cannot be read: {}.", file, cause),
          .advice =
              "Restore it from another device or a backup, or use --salvage to go on "
              "without it.",
          .file = std::string(file)};
}

}  // namespace haul
