#include "cli/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "cli/terminal/escape.hpp"
#include "converters/wording.hpp"
#include "core/parallel.hpp"
#include "core/text/encoding.hpp"
#include "core/value/json.hpp"

namespace haul::cli {
namespace {

constexpr std::size_t kMostAlike = 10;
constexpr std::size_t kShownOfMany = 5;
constexpr std::size_t kItemsPerBuffer = 64;

Style style_of(Severity severity) {
  if (severity == Severity::error) return Style::red;
  return severity == Severity::warning ? Style::yellow : Style::cyan;
}

Value text_or_null(const std::string& text) { return text.empty() ? Value() : mend_utf8(text); }

std::string advice_lines(const Finding& finding, const Console& console) {
  return finding.advice.text.empty() ? ""
                                     : fmt::format("  {}\n", console.paint(finding.advice.text));
}

}  // namespace

void Report::set(std::string_view key, Value value) {
  std::erase_if(members_, [&](const Member& member) { return member.key == key; });
  members_.push_back({key, std::move(value)});
}

void Report::set_long_list(std::string_view key, std::size_t count,
                           std::function<void(std::size_t, std::string&)> render) {
  long_list_ = {std::string(key), count, std::move(render)};
}

void Report::write_json(const Console& console, bool ok) const {
  std::vector<Value> findings;
  findings.reserve(findings_.size());
  for (const Finding& finding : findings_) {
    findings.push_back(sparse_object({{"code", name_of(finding.code)},
                                      {"severity", name_of(finding.severity)},
                                      {"message", text_or_null(finding.message)},
                                      {"advice", text_or_null(finding.advice.text)},
                                      {"input", text_or_null(finding.input)},
                                      {"file", text_or_null(finding.file)},
                                      {"id", text_or_null(finding.id)}}));
  }
  std::vector<Member> members = {{"ok", ok}, {"findings", Array(std::move(findings))}};
  members.insert(members.end(), members_.begin(), members_.end());
  std::string text = escape_lines(to_indented_json(Object(std::move(members))));
  if (!long_list_.render) {
    console.write(text + '\n');
    return;
  }

  text.erase(text.rfind('\n'));  // Opens the object again.
  console.write(fmt::format("{},\n  \"{}\": [", text, long_list_.key));
  const auto render = [&](std::size_t i, std::string& out) {
    std::string item = i == 0 ? "\n    " : ",\n    ";
    long_list_.render(i, item);
    out += escape_lines(item);
  };
  render_in_order(long_list_.count, kItemsPerBuffer, render,
                  [&](std::string_view items) { console.write(items); });
  console.write("\n  ]\n}\n");
}

std::string Report::take_findings(const Console& console, bool errors_only) {
  using Likeness = std::tuple<int, std::string_view, Code>;
  std::map<Likeness, std::vector<const Finding*>> groups;
  for (; taken_ < findings_.size(); ++taken_) {
    const Finding& finding = findings_[taken_];
    if (errors_only && finding.severity != Severity::error) continue;
    const int mildest_first = -static_cast<int>(finding.severity);
    groups[{mildest_first, finding.input, finding.code}].push_back(&finding);
  }
  std::string out;
  for (const auto& group : groups) out += describe(group.second, console);
  return out;
}

std::string Report::describe(const std::vector<const Finding*>& alike, const Console& console) {
  std::size_t shown = alike.size() > kMostAlike ? kShownOfMany : alike.size();
  if (alike.front()->severity == Severity::note && alike.front()->code == Code::file_left_behind)
    shown = 1;
  std::string out;
  for (std::size_t i = 0; i < shown; ++i) {
    const Finding& finding = *alike[i];
    out += console.paint(fmt::format("{}:", name_of(finding.severity)), style_of(finding.severity));
    if (!finding.message.starts_with(finding.input))
      out += fmt::format(" {}:", console.paint(finding.input, Style::bold));
    out += fmt::format(" {}\n", console.paint(finding.message));
    if (i + 1 == shown && shown < alike.size()) {
      out += fmt::format("  ... and {} more like it ({}); --json lists them all.\n",
                         with_separators(alike.size() - shown), name_of(finding.code));
    }
    if (i + 1 == shown || alike[i + 1]->advice != finding.advice) {
      out += advice_lines(finding, console);
    }
  }
  return out;
}

}  // namespace haul::cli
