// The jobs that work on a database's files, rather than on one that has been opened.

#include "converters/inspect.hpp"
#include "converters/recrypt.hpp"
#include "core/value/json.hpp"
#include "library/job.hpp"
#include "taskhaul/taskhaul.hpp"

namespace taskhaul {
namespace {

using detail::Job;
using detail::to_public;

std::vector<Finding> recrypt(const std::string& input, const std::string& output,
                             const OpenOptions& from, const WriteOptions& to, bool encrypt) {
  Job job(from.password, to.password, to.progress ? to.progress : from.progress);
  job.run([&](haul::Host& host) {
    const haul::OutputRequest copy{
        .path = output, .force = to.force, .dry_run = to.dry_run, .encrypt = encrypt};
    haul::recrypt({detail::input_request({input}, from), copy}, host);
  });
  return job.findings();
}

}  // namespace

std::string_view version() { return TASKHAUL_VERSION; }

std::vector<Finding> verify(const std::string& path, const OpenOptions& options) {
  Job job(options.password, "", options.progress);
  job.run([&](haul::Host& host) {
    try {
      haul::inspect({detail::input_request({path}, options)}, host);
    } catch (const haul::Failure& failure) {
      if (!is_damage(failure.finding().code)) throw;
      host.findings.push_back(failure.finding());
    }
  });
  return job.findings();
}

Info info(const std::string& path, const OpenOptions& options) {
  Job job(options.password, "", options.progress);
  const haul::Inspection found = job.run([&](haul::Host& host) {
    return haul::inspect({.input = detail::input_request({path}, options), .even_if_locked = true},
                         host);
  });
  Info info{.format = std::string(found.input.format->name()),
            .encrypted = found.input.encrypted,
            .locked = found.input.locked,
            .counts = to_public(found.counts),
            .transactions = found.survey.transactions,
            .history_starts = to_public(found.history_starts),
            .history_ends = to_public(haul::measure(found.database).history_ends),
            .details = to_json(found.survey.details.members()),
            .findings = job.findings()};
  for (const haul::Survey::Device& device : found.survey.devices)
    info.devices.push_back(device.name);
  return info;
}

std::vector<Finding> decrypt(const std::string& input, const std::string& output,
                             const OpenOptions& from, const WriteOptions& to) {
  return recrypt(input, output, from, to, false);
}

std::vector<Finding> encrypt(const std::string& input, const std::string& output,
                             const OpenOptions& from, const WriteOptions& to) {
  return recrypt(input, output, from, to, true);
}

}  // namespace taskhaul
