#include "converters/passes/references.hpp"

#include <fmt/format.h>

#include "converters/wording.hpp"
#include "core/limits.hpp"
#include "core/model/outline.hpp"
#include "core/parallel.hpp"

namespace haul {
namespace {

struct Reference {
  std::string_view role;
  std::string_view id;
};

/// The first of a record's references that leads nowhere.
std::optional<Reference> dangling_reference(const Ancestry& ancestry, std::size_t index) {
  const Record& record = ancestry[index];
  const auto dangles = [&](std::string_view id) {
    return !id.empty() && ancestry.find(id) == Ancestry::kNone;
  };
  if (ancestry.parent(index) == Ancestry::kNone && dangles(record.parent())) {
    return Reference{"parent", record.parent()};
  }
  for (const Value& tag : record[Field::tags].items()) {
    if (dangles(tag.text())) return Reference{"tag", tag.text()};
  }
  for (const Value& paragraph : record[Field::note_rich].items()) {
    for (const Value& run : paragraph.items()) {
      const std::string_view shown = run["attachment"].text();
      if (dangles(shown)) return Reference{"attachment", shown};
    }
  }
  return std::nullopt;
}

Finding dangling_finding(const Record& record, const Reference& reference) {
  return {.code = Code::dangling_reference,
          .message = fmt::format("The {} refers to the {} {}, which does not exist.",
                                 mention(record), reference.role, reference.id),
          .advice = reference.role == "parent"
                        ? "The record is kept; exports show it at the top level."
                        : "The record is kept as it is.",
          .id = record.id().str()};
}

Finding cycle_finding(const Record& member, std::size_t length) {
  return {.code = Code::parent_cycle,
          .message = length == 1 ? fmt::format("The {} is its own parent.", mention(member))
                                 : fmt::format("The {} is its own ancestor, in a cycle of {}.",
                                               mention(member), counted(length, "record")),
          .advice = "The records are kept; exports show them at the top level.",
          .id = member.id().str()};
}

[[noreturn]] void fail_depth_limit(const Record& record) {
  throw Failure({.code = Code::limit_exceeded,
                 .message = fmt::format("The outline passes the limit of {} levels, at record {}.",
                                        with_separators(limits::kOutlineDepth), record.id().view()),
                 .advice = "No app nests so deeply; check the parents in the file.",
                 .id = record.id().str()});
}

}  // namespace

Findings check_references(const std::vector<Record>& records) {
  const Ancestry ancestry(records);
  std::vector<char> dangles(records.size());
  const auto look_at = [&](std::size_t i) {
    dangles[i] = static_cast<char>(dangling_reference(ancestry, i).has_value());
  };
  parallel_for(records.size(), look_at, 4096);

  Findings findings;
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (ancestry.depth(i) > std::size_t{limits::kOutlineDepth}) fail_depth_limit(records[i]);
    if (const auto reference = dangles[i] != 0 ? dangling_reference(ancestry, i) : std::nullopt) {
      findings.push_back(dangling_finding(records[i], *reference));
    }
  }
  for (const auto& cycle : ancestry.cycles()) {
    findings.push_back(cycle_finding(records[cycle.front()], cycle.size()));
  }
  return findings;
}

bool is_about_references(const Finding& finding) {
  return finding.code == Code::dangling_reference || finding.code == Code::parent_cycle;
}

}  // namespace haul
