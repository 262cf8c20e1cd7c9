#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/model/rich_text.hpp"
#include "formats/markdown/markup.hpp"

namespace haul::markdown {

/// Renders the runs of one line.
using LineRenderer = std::function<std::string(const Paragraph& runs, Setting setting)>;

/// A note's blocks as lines of Markdown, which may all be indented alike. Nothing that they open
/// reaches past their end.
std::vector<std::string> render_blocks(const NoteBlocks& blocks, const LineRenderer& render_line);

}  // namespace haul::markdown
