#include "formats/markdown/blocks.hpp"

#include <algorithm>
#include <string_view>

#include "core/text/ascii.hpp"

namespace haul::markdown {
namespace {

using Lines = std::vector<std::string>;
using Type = NoteBlock::Type;

constexpr std::size_t kItemIndent = 4;

/// The name of a language, unless Obsidian's Dataview plugin would run code in it.
std::string_view language_of(const NoteBlock& code) {
  const std::string_view name = code.language.view().substr(0, code.language.view().find(' '));
  const bool is_name = std::all_of(name.begin(), name.end(), [](char c) {
    return is_letter(c) || is_digit(c) || c == '+' || c == '#' || c == '-';
  });
  if (to_lower(name) == "dataviewjs") return "js";
  return is_name ? name : "";
}

Lines render_code(const NoteBlock& code) {
  const std::string text = plain_text(code.lines);
  const std::string fence(std::max<std::size_t>(3, longest_backticks(text) + 1), '`');
  Lines lines = {fence + std::string(language_of(code))};
  for (const std::string_view line : split(text, '\n')) lines.emplace_back(line);
  lines.push_back(fence);
  return lines;
}

/// Whether it may follow a paragraph without an empty line.
bool interrupts(const NoteBlock& block) {
  return block.type == Type::list && block.number.value_or(1) == 1 && !block.children.empty() &&
         !block.children[0].children.empty();
}

class BlockRenderer {
 public:
  explicit BlockRenderer(const LineRenderer& render_line) : render_line_(render_line) {}

  Lines render(const NoteBlocks& blocks, bool in_item = false) const {
    Lines lines;
    const NoteBlock* previous = nullptr;
    bool other_marker = false;  // Two lists in a row are one, unless their markers differ.
    for (const NoteBlock& block : blocks) {
      const bool repeats = previous != nullptr && previous->type == Type::list &&
                           previous->number.has_value() == block.number.has_value();
      const Lines more = render_block(block, repeats && !other_marker);
      if (more.empty()) continue;
      other_marker = repeats && !other_marker;
      if (previous != nullptr &&
          !(in_item && previous->type == Type::paragraph && interrupts(block))) {
        lines.emplace_back();
      }
      lines.insert(lines.end(), more.begin(), more.end());
      previous = &block;
    }
    return lines;
  }

 private:
  Lines render_block(const NoteBlock& block, bool other_marker) const {
    switch (block.type) {
      case Type::heading:
        return {std::string(static_cast<std::size_t>(block.number.value_or(1)), '#') + " " +
                joined(block, " ", {.is_typed = block.is_typed})};
      case Type::code:
        return render_code(block);
      case Type::rule:
        return {"***"};
      case Type::quote: {
        Lines lines = render(block.children);
        for (std::string& line : lines) line.insert(0, line.empty() ? ">" : "> ");
        return lines;
      }
      case Type::list:
        return render_list(block, other_marker);
      case Type::table:
        return render_table(block);
      default:
        return render_paragraph(block);
    }
  }

  Lines render_paragraph(const NoteBlock& block) const {
    Lines lines;
    for (const Paragraph& runs : block.lines) {
      std::string line = guard_start(render_line_(runs, {.is_typed = block.is_typed}));
      const bool follows_text = !lines.empty() && !lines.back().empty();
      if (follows_text && !line.empty()) lines.back() += "  ";
      if (follows_text || !line.empty()) lines.push_back(std::move(line));
    }
    if (!lines.empty() && lines.back().empty()) lines.pop_back();
    return lines;
  }

  std::string joined(const NoteBlock& block, std::string_view separator, Setting setting) const {
    Lines lines;
    for (const Paragraph& runs : block.lines) lines.push_back(render_line_(runs, setting));
    return join(lines, separator);
  }

  Lines render_list(const NoteBlock& list, bool other_marker) const {
    constexpr int kHighestNumber = 999'999'999;
    Lines lines;
    int number = list.number.value_or(0);
    for (const NoteBlock& item : list.children) {
      std::string marker = other_marker ? "+ " : "- ";
      if (list.number) marker = std::to_string(number) + (other_marker ? ") " : ". ");
      number = std::min(number + 1, kHighestNumber);
      Lines content = render(item.children, true);
      const bool starts_with_text = !content.empty() && item.children[0].type == Type::paragraph;
      // Only text can share its line with a box, or stand left of the lines that follow it.
      if (content.empty() || (item.checked && !starts_with_text)) content.emplace(content.begin());
      const std::size_t indent = std::max(marker.size(), starts_with_text ? kItemIndent : 0);
      if (item.checked) marker += *item.checked ? "[x] " : "[ ] ";
      lines.push_back(marker + content[0]);
      for (std::size_t i = 1; i < content.size(); ++i) {
        lines.push_back(content[i].empty() ? "" : std::string(indent, ' ') + content[i]);
      }
    }
    return lines;
  }

  Lines render_table(const NoteBlock& table) const {
    std::vector<std::string_view> sides;
    for (const NoteBlock& row : table.children) {
      sides.resize(std::max(sides.size(), row.children.size()));
      for (std::size_t i = 0; i < row.children.size(); ++i) {
        if (sides[i].empty()) sides[i] = row.children[i].align;
      }
    }
    if (sides.empty()) return {};
    Lines lines;
    for (const NoteBlock& row : table.children) {
      Lines cells;
      for (const NoteBlock& cell : row.children) {
        cells.push_back(joined(cell, "<br>", {.is_typed = cell.is_typed, .is_cell = true}));
      }
      // The head decides how many columns there are.
      if (lines.empty()) cells.resize(sides.size());
      lines.push_back("| " + join(cells, " | ") + " |");
    }
    std::string rule = "|";
    for (const std::string_view side : sides) {
      rule += side == "left" || side == "center" ? " :---" : " ---";
      rule += side == "right" || side == "center" ? ": |" : " |";
    }
    lines.insert(lines.begin() + 1, std::move(rule));
    return lines;
  }

  const LineRenderer& render_line_;
};

}  // namespace

std::vector<std::string> render_blocks(const NoteBlocks& blocks, const LineRenderer& render_line) {
  return BlockRenderer(render_line).render(blocks);
}

}  // namespace haul::markdown
