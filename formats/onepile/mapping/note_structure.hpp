#pragma once

#include "core/model/record.hpp"
#include "core/model/rich_text.hpp"

namespace haul::onepile {

/// See `Format::note_structure`. It is read from the note's spelling, and so lapses with that.
NoteStructure note_structure(const Record& record);

}  // namespace haul::onepile
