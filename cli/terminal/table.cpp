#include "cli/terminal/table.hpp"

#include <algorithm>

#include "cli/terminal/escape.hpp"
#include "core/text/ascii.hpp"
#include "core/text/unicode.hpp"

namespace haul::cli {
namespace {

constexpr std::size_t kGap = 2;
constexpr std::size_t kNarrowestWrap = 24;

std::size_t width_of(const Cell& cell) { return display_width(escape_line(cell.text)); }

}  // namespace

void Table::add_labelled(Cell label, const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    add({label, line});
    label.text.clear();
  }
}

std::string Table::render(const Console& console, std::size_t width) const {
  std::vector<std::size_t> widths;
  for (const auto& row : rows_) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i + 1 < row.size(); ++i) {
      widths[i] = std::max(widths[i], width_of(row[i]));
    }
  }

  std::string out;
  for (const auto& row : rows_) {
    std::size_t margin = indent_;
    out.append(indent_, ' ');
    for (std::size_t i = 0; i + 1 < row.size(); ++i) {
      out += console.paint(row[i].text, row[i].style);
      out.append(widths[i] + kGap - width_of(row[i]), ' ');
      margin += widths[i] + kGap;
    }
    const std::string last = escape_line(row.back().text);
    std::string lead;
    for (const std::string_view line :
         wrap(last, std::max(width, margin + kNarrowestWrap) - margin)) {
      out += lead + console.paint(line, row.back().style);
      lead = '\n' + std::string(margin, ' ');
    }
    out.erase(out.find_last_not_of(' ') + 1);
    out += '\n';
  }
  return out;
}

std::vector<std::string_view> wrap(std::string_view text, std::size_t width) {
  if (text.size() <= width) return {text};
  std::vector<std::string_view> lines;
  std::size_t used = 0;
  for (const std::string_view word : split(text, ' ')) {
    const std::size_t columns = display_width(word);
    if (lines.empty() || used + 1 + columns > width) {
      lines.push_back(word);
      used = columns;
    } else {
      lines.back() = {lines.back().data(), lines.back().size() + 1 + word.size()};
      used += 1 + columns;
    }
  }
  return lines;
}

}  // namespace haul::cli
