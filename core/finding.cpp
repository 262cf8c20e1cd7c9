#include "core/finding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>

namespace haul {
namespace {

// In the order of Code.
constexpr auto kCodeNames = std::to_array<std::string_view>({"checksum-mismatch",
                                                             "chain-broken",
                                                             "index-mismatch",
                                                             "checksum-rule-unknown",
                                                             "missing-file",
                                                             "unreadable-file",
                                                             "authentication-failed",
                                                             "missing-attachment",
                                                             "attachment-mismatch",
                                                             "not-downloaded",
                                                             "conflicted-copy",
                                                             "duplicate-id",
                                                             "unsafe-path",
                                                             "dangling-reference",
                                                             "parent-cycle",
                                                             "invalid-value",
                                                             "edited-after-delete",
                                                             "leftover-file",
                                                             "ambiguous-base",
                                                             "missing-tail",
                                                             "unauthenticated",
                                                             "unknown-operator",
                                                             "file-left-behind",
                                                             "written-in-clear",
                                                             "removed-but-in-history",
                                                             "repeated-key",
                                                             "text-altered",
                                                             "option-ignored",
                                                             "history-gap",
                                                             "archive-not-included",
                                                             "unverified-target",
                                                             "partial-source",
                                                             "usage",
                                                             "before-history",
                                                             "unrecognised-input",
                                                             "limit-exceeded",
                                                             "input-changed",
                                                             "unreachable",
                                                             "not-downloaded",
                                                             "password-required",
                                                             "wrong-password",
                                                             "would-lose-data",
                                                             "output-exists",
                                                             "write-failed",
                                                             "internal-error"});
static_assert(kCodeNames.size() == static_cast<std::size_t>(Code::internal_error) + 1);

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

std::string Advice::str(std::string_view use_option) const {
  if (option.empty() || use_option.empty()) return text;
  if (!text.empty()) {
    return fmt::format("{}, or {} to {}.", text.substr(0, text.size() - 1), use_option, effect);
  }
  std::string sentence = fmt::format("{} to {}.", use_option, effect);
  sentence[0] = static_cast<char>(sentence[0] - 'a' + 'A');
  return sentence;
}

Advice restore_or_salvage(std::string effect) {
  return {"Restore it from another device or a backup.", kSalvage, std::move(effect)};
}

void append(Findings& findings, Findings more) {
  findings.insert(findings.end(), std::make_move_iterator(more.begin()),
                  std::make_move_iterator(more.end()));
}

bool has_errors(const Findings& findings) {
  return std::any_of(findings.begin(), findings.end(),
                     [](const Finding& finding) { return finding.severity == Severity::error; });
}

void fail_usage(std::string message, Advice advice) {
  throw Failure({.code = Code::usage, .message = std::move(message), .advice = std::move(advice)});
}

Finding input_changed(std::string_view file) {
  return {.code = Code::input_changed,
          .message = fmt::format("{} changed while it was being read.", file),
          .advice = "Quit the app and pause syncing, or work on a copy, and try again.",
          .file = std::string(file)};
}

Finding unreadable(std::string_view file, std::string_view cause) {
  return {.code = Code::unreadable_file,
          .message = fmt::format("{} cannot be read: {}.", file, cause),
          .advice = restore_or_salvage(),
          .file = std::string(file)};
}

}  // namespace haul
