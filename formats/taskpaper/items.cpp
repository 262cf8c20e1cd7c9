#include "formats/taskpaper/items.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "core/text/ascii.hpp"
#include "formats/taskpaper/escape.hpp"
#include "formats/taskpaper/line.hpp"

namespace haul::taskpaper {
namespace {

std::vector<Line> lines_in(std::string_view text) {
  constexpr std::size_t kLinesAtOnce = 2048;
  const std::vector<std::string_view> texts = split(text, '\n');
  std::vector<Line> lines(texts.size());
  parallel_for(
      lines.size(), [&](std::size_t i) { lines[i] = Line::parse(texts[i]); }, kLinesAtOnce);
  return lines;
}

/// OmniFocus writes a title's line breaks as they are, so that its tags end up on a later line,
/// without indentation. Such lines become one, and leave empty ones behind.
void join_broken_titles(std::vector<Line>& lines) {
  std::size_t start = Item::kNone;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const Line line = lines[i];
    if (line.type == LineType::task || line.indent > 0 || line.type == LineType::project) {
      start = line.type == LineType::task && !line.has_both_settings ? i : Item::kNone;
    } else if (line.has_both_settings && start != Item::kNone) {
      const char* first = lines[start].text.data();
      lines[start] = Line::parse(
          {first, static_cast<std::size_t>(line.text.data() + line.text.size() - first)});
      for (std::size_t rest = start + 1; rest <= i; ++rest) lines[rest] = {};
      start = Item::kNone;
    }
  }
}

/// Only OmniFocus spells out that a task without any below it does not complete with them.
bool is_from_omnifocus(const std::vector<Line>& lines) {
  const Line* last = nullptr;
  const auto shows_it = [&] {
    return last != nullptr && last->type == LineType::task && last->has_both_settings &&
           !last->completes_with_children;
  };
  for (const Line& line : lines) {
    if (!line.is_item()) continue;
    if (shows_it() && line.indent <= last->indent) return true;
    last = &line;
  }
  return shows_it();
}

class Outliner {
 public:
  explicit Outliner(bool is_from_omnifocus) : is_from_omnifocus_(is_from_omnifocus) {}

  void add(const Line& line, std::size_t number) {
    if (line.type == LineType::empty) {
      // Only an empty line that is indented is part of a note.
      if (!open_.empty() && line.indent > open_.back().indent) ++empty_lines_;
      return;
    }
    const bool is_item = line.is_item() && !is_in_note(line);
    if (!open_.empty() && open_.back().indent >= line.indent) empty_lines_ = 0;
    while (!open_.empty() && open_.back().indent >= line.indent) open_.pop_back();
    if (is_item || open_.empty()) {
      add_item(line, number);
    } else {
      add_to_note(line);
    }
    empty_lines_ = 0;
  }

  /// A project that holds only projects is a folder. Any other holds tasks, however they are
  /// written.
  std::vector<Item> finish() {
    for (std::size_t i = 0; i < items_.size(); ++i) {
      Item& item = items_[i];
      if (!item.has_colon) continue;
      if (item.parent != Item::kNone && items_[item.parent].kind != Kind::folder) {
        item.kind = Kind::task;
      } else {
        item.kind =
            shapes_[i].holds_projects && !shapes_[i].is_for_tasks ? Kind::folder : Kind::project;
      }
    }
    return std::move(items_);
  }

 private:
  struct Open {
    std::size_t item, indent;
    bool has_both_settings;
  };
  struct Shape {
    bool holds_projects = false;
    bool is_for_tasks = false;  // It holds some, or has tags, as a folder cannot.
  };

  /// OmniFocus does not guard a note's lines that read as items, but gives its settings to every
  /// true one.
  bool is_in_note(const Line& line) const {
    return is_from_omnifocus_ && !line.has_both_settings && !open_.empty() &&
           open_.back().has_both_settings && line.indent > open_.back().indent;
  }

  void add_item(const Line& line, std::size_t number) {
    const Item item{.line = number,
                    .parent = open_.empty() ? Item::kNone : open_.back().item,
                    .kind = line.type == LineType::note ? Kind::note : Kind::task,
                    .has_colon = line.type == LineType::project,
                    .state = line.state,
                    .content = line.content()};
    if (item.parent != Item::kNone)
      (item.has_colon ? shapes_[item.parent].holds_projects : shapes_[item.parent].is_for_tasks) =
          true;
    open_.push_back({items_.size(), line.indent, line.has_both_settings});
    items_.push_back(item);
    shapes_.push_back({.is_for_tasks = item.has_colon && !trim(item.content).ends_with(':')});
  }

  void add_to_note(const Line& line) {
    std::string& note = items_[open_.back().item].note;
    if (!note.empty()) note.append(empty_lines_ + 1, '\n');
    note += read_note_line(line.outdented(open_.back().indent + Line::kLevel));
  }

  bool is_from_omnifocus_;
  std::vector<Item> items_;
  std::vector<Shape> shapes_;  // One for each item.
  std::vector<Open> open_;     // The last item, and those above it.
  std::size_t empty_lines_ = 0;
};

}  // namespace

std::vector<Item> items_of(std::string_view text) {
  std::vector<Line> lines = lines_in(text);
  join_broken_titles(lines);
  Outliner outliner(is_from_omnifocus(lines));
  for (std::size_t i = 0; i < lines.size(); ++i) outliner.add(lines[i], i + 1);
  return outliner.finish();
}

}  // namespace haul::taskpaper
