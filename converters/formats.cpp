#include "converters/formats.hpp"

#include "formats/archive/format.hpp"
#include "formats/csv/format.hpp"
#include "formats/html/format.hpp"
#include "formats/ics/format.hpp"
#include "formats/markdown/format.hpp"
#include "formats/ofocus/format.hpp"
#include "formats/onepile/format.hpp"
#include "formats/taskpaper/format.hpp"

namespace haul {

const std::vector<const Format*>& all_formats() {
  static const std::vector<const Format*> table = {
      // One row for each format: those that can be read, then the exports.
      &ofocus::format(), &onepile::format(),   &archive::format(), &markdown::format(),
      &html::format(),   &taskpaper::format(), &csv::format(),     &ics::format(),
  };
  return table;
}

const Format* format_named(std::string_view name) {
  for (const Format* format : all_formats()) {
    if (format->name() == name) return format;
  }
  return nullptr;
}

const Format* format_of_suffix(std::string_view path) {
  for (const Format* format : all_formats()) {
    if (format->has_suffix(path)) return format;
  }
  return nullptr;
}

}  // namespace haul
