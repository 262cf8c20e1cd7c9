#pragma once

#include <string>
#include <string_view>

// TaskPaper has no escapes but for the brackets in a tag. Where a person's text would read as
// structure, a zero-width space breaks up the pattern and leaves the text looking the same.

namespace haul::taskpaper {

/// On one line, and without anything that reads as a tag.
std::string task_title(std::string_view title);
/// The same, and not to be taken for a task.
std::string project_title(std::string_view title);
/// A line that is neither a task nor a project, and adds no indentation.
std::string note_line(std::string_view line);

/// Text that can stand between a tag's brackets.
std::string tag_value(std::string_view text);
/// The same, and not to be taken for a list of names or a nested name.
std::string tag_name(std::string_view title);

/// These three undo the above, and leave any other zero-width space alone.
std::string read_title(std::string_view title);
std::string read_note_line(std::string_view line);
std::string read_tag_value(std::string_view value);

}  // namespace haul::taskpaper
