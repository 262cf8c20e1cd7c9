#include "converters/input/load.hpp"

#include <fmt/format.h>

#include <iterator>
#include <set>
#include <utility>

#include "converters/formats.hpp"
#include "converters/input/arrival.hpp"
#include "converters/passes/references.hpp"
#include "converters/passes/remainders.hpp"
#include "core/encryption.hpp"

namespace haul {
namespace {

/// The reader names only the placeholders that it meets, and may know more about them.
void drop_placeholders_among(const Findings& of_reader, Findings& of_arrival) {
  std::set<std::string_view> met;
  for (const Finding& finding : of_reader) {
    if (finding.code == Code::not_downloaded) met.insert(finding.file);
  }
  std::erase_if(of_arrival, [&](const Finding& finding) {
    return finding.code == Code::not_downloaded && met.contains(finding.file);
  });
}

Value overlay(Value object, const Value& more) {
  for (const Member& member : more.members()) object = object.with(member.key, member.value);
  return object;
}

}  // namespace

OpenInput open_input(const std::string& path, const LoadOptions& options) {
  Arrival arrival = receive_input(path, {.formats = all_formats(),
                                         .named_format = options.format,
                                         .size_limits = options.read.size_limits});
  OpenInput opened{.format = arrival.format,
                   .input = std::move(arrival.input),
                   .findings = std::move(arrival.findings),
                   .copies = std::move(arrival.copies)};

  const Encryption* encryption = opened.format->encryption();
  if (encryption != nullptr && opened.input.file.empty() &&
      encryption->is_encrypted(*opened.input.tree)) {
    opened.encrypted = opened.locked = true;
    opened.encryption = encryption->inspect(*opened.input.tree);
  }
  return opened;
}

void unlock(OpenInput& opened, const Passwords& passwords) {
  if (!opened.locked) return;
  const Encryption& encryption = *opened.format->encryption();
  const std::string& name = opened.input.name;
  std::size_t attempt = 0;
  while (const Secret* password = passwords ? passwords(name, attempt) : nullptr) {
    if (std::optional<Unlocked> unlocked = encryption.unlock(opened.input.tree, *password)) {
      opened.input.tree = std::move(unlocked->tree);
      opened.locked = false;
      opened.encryption = overlay(opened.encryption, unlocked->details);
      append(opened.findings, std::move(unlocked->findings));
      return;
    }
    ++attempt;
  }
  if (attempt > 0) throw Failure(encryption.refusal(name));
  throw Failure({.code = Code::password_required,
                 .message = fmt::format("{} is encrypted, and no password was given.", name),
                 .advice = "Type it when asked on a terminal, or use --password-file FILE or the "
                           "environment variable TASKHAUL_PASSWORD."});
}

Survey survey_locked(const OpenInput& opened) {
  Survey survey = opened.format->survey_locked(opened.input);
  survey.details = overlay(survey.details, opened.encryption);
  return survey;
}

Reading read_input(const OpenInput& opened, const ReadOptions& options, Progress& progress) {
  Reading reading = opened.format->read(opened.input, options, progress);
  if (options.remainders) drop_outdated_remainders(reading.database, *opened.format);
  Findings own = std::exchange(reading.findings, opened.findings);
  drop_placeholders_among(own, reading.findings);
  for (const ConflictedCopy& copy : opened.copies) {
    reading.findings.push_back(check_copy(*opened.input.tree, copy));
  }
  append(reading.findings, std::move(own));
  append(reading.findings, check_references(reading.database.records));
  reading.survey.details = overlay(reading.survey.details, opened.encryption);
  return reading;
}

Loaded load(const std::string& path, const LoadOptions& options, const Passwords& passwords,
            Progress& progress) {
  OpenInput opened = open_input(path, options);
  unlock(opened, passwords);
  return {opened.format, opened.encrypted, read_input(opened, options.read, progress)};
}

}  // namespace haul
