#include "library/job.hpp"

#include "converters/formats.hpp"
#include "core/value/time_zone.hpp"

namespace taskhaul::detail {
namespace {

haul::Progress::Listener listener_for(const OnProgress& progress) {
  if (!progress) return nullptr;
  return [progress](const char* phase, std::size_t done, std::size_t total) {
    if (phase != nullptr) progress(phase, done, total);
  };
}

haul::Filter filter_of(const OpenOptions& options) {
  const Filter& given = options.filter;
  haul::Filter filter{given.projects, given.folders, given.tags, given.searches};
  filter.flagged = given.flagged;
  filter.zone = options.time_zone;
  filter.completed = filter.parse_ranges(given.completed);
  filter.due = filter.parse_ranges(given.due);
  return filter;
}

}  // namespace

Job::Job(std::string_view password, std::string_view new_password, const OnProgress& progress)
    : password_(password),
      new_password_(new_password),
      host_{.progress = haul::Progress(listener_for(progress))} {
  host_.password = [this](std::string_view /*input*/, std::size_t attempt) {
    return attempt == 0 && !password_.empty() ? &password_ : nullptr;
  };
  host_.new_password = [this](std::string_view output, bool /*replaces*/) -> const haul::Secret& {
    if (!new_password_.empty()) return new_password_;
    throw haul::Failure(
        {haul::Code::password_required, std::string(output) + " needs a new password."});
  };
}

Job::Job(const OpenOptions& options, std::string_view new_password, const OnProgress& progress)
    : Job(options.password, new_password, progress ? progress : options.progress) {
  server_password_ = haul::Secret(options.server.password);
  host_.has_passwords = [this] { return !password_.empty(); };
  host_.server_password = [this](std::string_view /*user*/, std::string_view /*server*/) {
    return server_password_.empty() ? nullptr : &server_password_;
  };
}

haul::InputRequest input_request(const std::vector<std::string>& paths,
                                 const OpenOptions& options) {
  if (paths.empty()) haul::fail_usage("No input is given.");
  haul::InputRequest request{
      .format = options.format.empty() ? nullptr : &haul::format_to_read(options.format),
      .read = {.size_limits = options.size_limits,
               .zone = std::string(options.time_zone),
               .own = {options.format_options.begin(), options.format_options.end()}},
      .salvage = options.salvage,
      .server = {std::string(options.server.user), std::string(options.server.ca_file)}};
  for (const std::string& path : paths) request.origins.push_back({path});
  return request;
}

haul::Selection selection_of(const OpenOptions& options) {
  haul::Selection selection{.include_deleted = options.include_deleted,
                            .open_only = options.open_only,
                            .filter = filter_of(options),
                            .redact = options.redact};
  if (options.at) {
    const haul::Time time{options.at->point.time_since_epoch().count(), options.at->floating};
    selection.at = time.floating ? haul::TimeZone(options.time_zone).to_instant(time) : time;
  }
  return selection;
}

haul::OutputRequest output_request(const std::string& path, const WriteOptions& options) {
  haul::OutputRequest request{
      .path = path,
      .write = {.carry = options.carry,
                .zone = std::string(options.time_zone),
                .own = {options.format_options.begin(), options.format_options.end()}},
      .force = options.force,
      .dry_run = options.dry_run,
      .strict = options.strict,
      .encrypt = !options.password.empty()};
  if (options.embed) request.write.own.emplace("embed", "");
  return request;
}

}  // namespace taskhaul::detail
