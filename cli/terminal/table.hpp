#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "cli/terminal/console.hpp"

namespace haul::cli {

struct Cell {
  Cell(std::string words, Style look = Style::plain) : text(std::move(words)), style(look) {}
  Cell(std::string_view words, Style look = Style::plain) : text(words), style(look) {}
  Cell(const char* words, Style look = Style::plain) : text(words), style(look) {}

  std::string text;  ///< Not yet escaped.
  Style style;
};

/// Rows in aligned columns. The last cell of a row takes no part in the alignment, and wraps.
class Table {
 public:
  explicit Table(std::size_t indent = 0) : indent_(indent) {}

  void add(std::vector<Cell> row) { rows_.push_back(std::move(row)); }
  /// One row for each of `lines`, with the label on the first.
  void add_labelled(Cell label, const std::vector<std::string>& lines);

  std::string render(const Console& console) const { return render(console, console.width()); }
  std::string render(const Console& console, std::size_t width) const;

 private:
  std::size_t indent_;
  std::vector<std::vector<Cell>> rows_;
};

/// The text in lines of at most `width` columns, broken at spaces. A longer word stays whole.
std::vector<std::string_view> wrap(std::string_view text, std::size_t width);

}  // namespace haul::cli
