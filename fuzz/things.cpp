// The database of Things, and the property list of a repeat.

#include "formats/things/rule.hpp"
#include "fuzz/read_file.hpp"

void haul::fuzz::try_input(const std::string& bytes) {
  if (const auto rule = things::Rule::read(bytes)) rule->repeat(true, 1);
  if (bytes.starts_with("SQLite")) read_file("things", bytes);
}
