#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/terminal/console.hpp"
#include "core/finding.hpp"
#include "core/value/value.hpp"

namespace haul::cli {

/// What a command has found out, for a script or for a person.
class Report {
 public:
  /// Their advice has been worded already.
  void add(Findings findings) { append(findings_, std::move(findings)); }
  void set(std::string_view key, Value value);
  /// Ends the report with a list too long to hold: `render(i, out)` appends one item as JSON, and
  /// is called from several threads.
  void set_long_list(std::string_view key, std::size_t count,
                     std::function<void(std::size_t, std::string&)> render);

  void write_json(const Console& console, bool ok) const;

  /// The findings that have not been taken yet, as lines for a person: errors last, and long runs
  /// of like findings summed up.
  std::string take_findings(const Console& console, bool errors_only);

 private:
  struct LongList {
    std::string key;
    std::size_t count = 0;
    std::function<void(std::size_t, std::string&)> render;
  };

  static std::string describe(const std::vector<const Finding*>& alike, const Console& console);

  Findings findings_;
  std::size_t taken_ = 0;
  std::vector<Member> members_;
  LongList long_list_;
};

}  // namespace haul::cli
