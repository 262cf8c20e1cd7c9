#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/outline.hpp"

namespace haul::taskpaper {

/// A line that stands for a record, with the lines of its note.
struct Item {
  static constexpr std::size_t kNone = SIZE_MAX;

  std::size_t line = 0;  ///< Counted from 1.
  std::size_t parent = kNone;
  Kind kind = Kind::task;
  bool has_colon = false;  ///< It is written as a project, whatever its kind.
  State state = State::open;
  std::string_view content;  ///< The title and the tags.
  std::string note;
};

/// The outline of a text, each item before those below it.
std::vector<Item> items_of(std::string_view text);

}  // namespace haul::taskpaper
