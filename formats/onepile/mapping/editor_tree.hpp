#pragma once

#include <string_view>

#include "core/model/rich_text.hpp"

// A note as the JSON of an editor such as ProseMirror, Slate or Lexical: nodes with a `type`, and
// `text`, `content` or `children`.

namespace haul::onepile {

/// The tree that a value is, or that it holds as a string of JSON; else null.
Value editor_tree_in(const Value& value);

RichText lines_of_tree(const Value& tree);
NoteBlocks blocks_of_tree(const Value& tree);

}  // namespace haul::onepile
