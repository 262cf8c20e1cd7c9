#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/terminal/console.hpp"
#include "converters/passes/diff.hpp"
#include "core/value/id_table.hpp"
#include "core/value/time_zone.hpp"

namespace haul::cli {

/// Puts changes into words, with titles in place of ids. The words are not escaped yet.
class Narrator {
 public:
  explicit Narrator(TimeZone zone) : zone_(std::move(zone)) {}

  /// From now on, this version's title stands for its id.
  void learn(const Record& record) { known_[record.id()] = record; }

  /// `renamed from "Milk", moved to "Shopping"`
  std::string tell(const Change& change) const;
  /// `"Milk" -> "Oat milk"`
  std::string contrast(const FieldChange& change) const;
  /// The value before and the value after, shown so that they differ.
  std::pair<std::string, std::string> show_both(const FieldChange& change) const;

 private:
  std::string name(std::string_view id) const;
  std::string show(Field field, const Value& value) const;
  std::string tell_tags(const FieldChange& change) const;
  std::string tell_field(const FieldChange& change, const Record& after) const;

  TimeZone zone_;
  IdTable<Record> known_;
};

/// `  + task     "Buy milk" added  [aBuyMilk001]`, escaped and with its line ending. `sign` is one
/// of `+`, `-` and `~`.
std::string record_line(const Console& console, char sign, const Record& record,
                        std::string_view event = {});

}  // namespace haul::cli
