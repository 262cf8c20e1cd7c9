#include "converters/archive.hpp"
#include "converters/sync.hpp"
#include "core/value/json.hpp"
#include "library/job.hpp"
#include "taskhaul/taskhaul.hpp"

namespace taskhaul {

using detail::Access;
using detail::Job;

JoinReport detail::to_public(const haul::JoinReport& report) {
  const auto held = std::make_shared<const haul::JoinReport>(report);
  JoinReport result{.superseded = report.superseded};
  for (const haul::Conflict& each : report.conflicts) {
    const auto json = [&](const haul::Value& value) {
      return each.field.empty() ? "" : to_json(value);
    };
    result.conflicts.push_back({each.record.id().str(), std::string(each.record.title()),
                                each.field.str(), json(each.kept), json(each.overruled)});
  }
  for (const haul::Record& record : held->left_out)
    result.left_out.push_back(*Access::record(held, record));
  for (const haul::Record& record : held->revived)
    result.revived.push_back(*Access::record(held, record));
  for (const haul::Gap& gap : report.gaps)
    result.gaps.push_back({to_public(gap.after), to_public(gap.before)});
  return result;
}

ArchiveReport archive(const std::vector<std::string>& inputs, const std::string& path,
                      const OpenOptions& options) {
  Job job(options);
  const haul::Archived archived = job.run([&](haul::Host& host) {
    haul::InputRequest request = detail::input_request(inputs, options);
    request.salvage = false;
    return haul::archive_copies({std::move(request), path}, host);
  });
  return {archived.added, detail::to_public(archived.conversion.loaded.selected.join),
          job.findings()};
}

SyncReport sync(const std::string& a, const std::string& b, const OpenOptions& from,
                const SyncOptions& options) {
  Job job(from.password, "", from.progress);
  const haul::Synced synced = job.run([&](haul::Host& host) {
    haul::InputRequest request = detail::input_request({a, b}, from);
    request.salvage = false;
    haul::Synced done = haul::sync_copies(
        {std::move(request), options.live, options.force, options.strict, options.dry_run}, host);
    if (done.refused) throw Access::error(host.findings);
    return done;
  });
  return {synced.sides[0].added, synced.sides[1].added, detail::to_public(synced.report),
          job.findings()};
}

}  // namespace taskhaul
