#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/model/rich_text.hpp"

// Text within one line of Markdown, as CommonMark, GitHub and Obsidian read it.

namespace haul::markdown {

/// Where a line stands.
struct Setting {
  /// In a note that was typed as Markdown, Obsidian's own markup is left as it is: `[[links]]`,
  /// `#tags`, `==highlights==`, `$formulas$` and `[!callouts]`.
  bool is_typed = false;
  bool is_cell = false;  ///< Of a table, which any bare `|` would end.
};

/// Text that shows as itself. Only what could be taken for markup is escaped.
std::string escape(std::string_view text);
/// A rendered line that starts no list, heading or code block, and keeps its indentation.
std::string guard_start(std::string line);
/// Escaped text in which the Tasks plugin finds none of its fields.
std::string guard_task_fields(std::string text);
/// Whether the Tasks plugin takes this code point for one of its signs.
bool is_task_sign(std::string_view code_point);
/// The most backticks that stand together in the text.
std::size_t longest_backticks(std::string_view text);

/// `label` is rendered already.
std::string link(std::string_view label, std::string_view address);

/// Appends a run's text in its styles, to be followed by the text `next`.
void append_styled(std::string& line, const Run& run, std::string_view next, Setting setting);

/// An id in the letters, digits and hyphens that Obsidian allows after `^`.
std::string block_id(std::string_view id);

}  // namespace haul::markdown
