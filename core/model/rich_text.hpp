#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/value/value.hpp"

namespace haul {

/// A stretch of a note in one style.
struct Run {
  Text text;
  bool bold = false, italic = false, underline = false, strikethrough = false;
  Text link;
  Text attachment;  ///< The id of an attachment shown here. Such a run adds no text.
  Value style;      ///< An object of whatever else is known of its look.
  // These two stand only in a NoteBlock, and have no form in a `note_rich`.
  bool code = false;
  Text picture;  ///< The address of a picture, which may be a `data:` one. `text` describes it.
};
using Paragraph = std::vector<Run>;
using RichText = std::vector<Paragraph>;

/// A part of a note that has structure. Such parts are made for an export, and never stored.
struct NoteBlock {
  enum class Type : std::uint8_t {
    paragraph,
    heading,
    code,
    rule,
    quote,
    list,   ///< Of items.
    item,   ///< Of any blocks.
    table,  ///< Of rows, the first of which is its head.
    row,    ///< Of paragraphs, which are its cells.
  };

  Type type = Type::paragraph;
  RichText lines;  ///< Of a paragraph, a heading or code.
  std::vector<NoteBlock> children;
  std::optional<int> number;    ///< A heading's level, or where a numbered list starts.
  std::optional<bool> checked;  ///< Of an item that has a checkbox.
  Text language;                ///< Of code.
  Text align;                   ///< Of a cell: `left`, `center` or `right`, if it is given.
  /// It was typed as Markdown, so what is markup to some readers alone is meant as such.
  bool is_typed = false;
};
using NoteBlocks = std::vector<NoteBlock>;

struct NoteStructure {
  NoteBlocks blocks;
  /// The name of the unknown value that they come from, if the note has no text to be a `note`.
  Text unknown_source;
};

class Record;

/// A record's note as paragraphs: its `note_rich`, or else one plain run for each line of `note`.
RichText paragraphs_of(const Record& record);

/// To and from the value of `note_rich`: a list of paragraphs, each a list of runs.
RichText to_rich_text(const Value& value);
Value to_value(const RichText& text);
/// Whether `value` has the form of a `note_rich`.
bool is_rich_text(const Value& value);

/// Whether any run of a `note_rich` is an attachment.
bool shows_attachments(const Value& rich);

/// The paragraphs' text, joined by newlines.
std::string plain_text(const RichText& text);
/// Whether there is more to it than its plain text.
bool has_markup(const RichText& text);

/// Whether a `note_rich` has this plain text, and adds something to it.
bool enriches(const Value& rich, std::string_view plain);

}  // namespace haul
