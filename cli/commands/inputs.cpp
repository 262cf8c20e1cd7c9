#include "cli/commands/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "converters/formats.hpp"
#include "converters/input/arrival.hpp"
#include "core/text/ascii.hpp"
#include "core/value/time_zone.hpp"

namespace haul::cli {

const Format& find_format(std::string_view option, const std::string& name, bool readable) {
  std::vector<std::string_view> names;
  for (const Format* format : all_formats()) {
    if (readable && !format->description().reads) continue;
    if (format->name() == name) return *format;
    names.push_back(format->name());
  }
  const std::string choices = fmt::format("{} takes: {}.", option, join(names));
  if (format_named(name) != nullptr) {
    fail_usage(fmt::format("The format {} can be written, but not read.", name), choices);
  }
  fail_usage(fmt::format("There is no format \"{}\".", name), suggest(name, names, choices));
}

LoadOptions load_options(const Arguments& arguments) {
  LoadOptions options{.read = {.size_limits = !arguments.no_size_limit}};
  if (!arguments.from.empty()) options.format = &find_format("--from", arguments.from, true);
  for (const std::string& text : arguments.onepile_fields) {
    format_named("onepile")->description().options[0].check(text);
    options.read.own.emplace("onepile-field", text);
  }
  return options;
}

std::vector<OpenInput> open_inputs(Context& context) {
  const Arguments& arguments = context.arguments();
  const LoadOptions options = load_options(arguments);
  if (!arguments.timezone.empty()) {
    const TimeZone refused_if_unknown(arguments.timezone);
  }
  std::vector<OpenInput> inputs;
  for (const std::string& path : arguments.inputs) {
    // No bar while waiting on a pipe: the program that feeds it may be asking something.
    context.progress().begin(path == "-" ? nullptr : "Opening", 0);
    inputs.push_back(open_input(path, options));
    drop_needless_archive_notes(inputs.back().findings, arguments.inputs);
  }
  return inputs;
}

void unlock_input(Context& context, OpenInput& opened) {
  unlock(opened, [&](std::string_view input, std::size_t attempt) {
    context.progress().begin(nullptr, 0);
    const Secret* password = context.keyring().candidate(input, attempt);
    context.progress().begin("Unlocking", 0);
    return password;
  });
}

std::vector<Reading>& read_inputs(Context& context, const std::vector<OpenInput>& inputs,
                                  bool remainders) {
  ReadOptions options = load_options(context.arguments()).read;
  options.remainders = remainders;
  auto& readings = context.keep(std::vector<Reading>());
  for (const OpenInput& opened : inputs) {
    context.progress().begin("Reading", 0);
    readings.push_back(read_input(opened, options, context.progress()));
  }
  return readings;
}

std::vector<Reading>& load_inputs(Context& context) {
  std::vector<OpenInput> inputs = open_inputs(context);
  for (OpenInput& opened : inputs) unlock_input(context, opened);
  std::vector<Reading>& readings = read_inputs(context, inputs);
  report_findings(context, readings);
  return readings;
}

void report_findings(Context& context, const std::vector<Reading>& readings, bool converting) {
  for (std::size_t i = 0; i < readings.size(); ++i) {
    Findings findings = readings[i].findings;
    std::erase_if(findings, [&](const Finding& finding) {
      return finding.code == Code::file_left_behind && !converting;
    });
    context.report().add(std::move(findings),
                         readings.size() > 1 ? context.arguments().inputs[i] : "");
  }
}

bool is_damaged(const std::vector<Reading>& readings) {
  return std::any_of(readings.begin(), readings.end(),
                     [](const Reading& reading) { return has_errors(reading.findings); });
}

void explain_damage(Context& context, std::string_view consequence) {
  context.say(fmt::format("{} Add --salvage to go on with all that can be read.\n", consequence));
}

}  // namespace haul::cli
