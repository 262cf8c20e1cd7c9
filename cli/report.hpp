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
  /// `input` says which one they are about, where a command has several.
  void add(Findings findings, std::string_view input = {});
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
  struct Entry {
    Finding finding;
    std::string input;
  };
  struct LongList {
    std::string key;
    std::size_t count = 0;
    std::function<void(std::size_t, std::string&)> render;
  };

  static std::string describe(const std::vector<const Entry*>& alike, const Console& console);

  std::vector<Entry> entries_;
  std::size_t taken_ = 0;
  std::vector<Member> members_;
  LongList long_list_;
};

}  // namespace haul::cli
