#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/value/value.hpp"

// The cell CONTENT, which holds more than text.

namespace haul::todoist {

/// Of a task.
struct Content {
  std::string title;
  std::vector<std::string_view> labels;  ///< Without their `@`.
  bool is_uncompletable = false;
};

/// Labels stand at the start or the end, and are part of `cell`.
Content read_content(std::string_view cell);

/// A title on one line, with the full-width form of each `@` or `*` that Todoist would take for the
/// start of a label or of a heading. It has no escape for them. `read_content` changes them back.
std::string inert_title(std::string_view title);

struct Comment {
  std::string text;  ///< With its attachment as a link.
  Value attachment;  ///< What Todoist says of a file or of a link's preview; null if it has none.
};

Comment read_comment(std::string_view cell, std::string_view file);

}  // namespace haul::todoist
