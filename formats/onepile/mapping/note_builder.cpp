#include "formats/onepile/mapping/note_builder.hpp"

#include <algorithm>
#include <tuple>

#include "core/text/ascii.hpp"

namespace haul::onepile {
namespace {

auto look_of(const Run& run) {
  return std::tie(run.bold, run.italic, run.underline, run.strikethrough, run.link, run.code);
}

}  // namespace

void apply_style(Run& style, std::string_view name) {
  if (name == "b" || name == "strong" || name == "bold") style.bold = true;
  if (name == "i" || name == "em" || name == "italic") style.italic = true;
  if (name == "u" || name == "underline") style.underline = true;
  if (name == "s" || name == "del" || name.starts_with("strike")) style.strikethrough = true;
}

void NoteBuilder::add(std::string_view text, const Run& style) {
  for (;;) {
    const std::size_t end = text.find('\n');
    if (end != 0 && !text.empty()) {
      if (!marker_.empty()) add(std::exchange(marker_, {}), {});
      if (look_of(style) != look_of(style_)) {
        close_run();
        style_ = style;
      }
      run_ += text.substr(0, end);
      ++progress_;
    }
    if (end == std::string_view::npos) return;
    break_line();
    text.remove_prefix(end + 1);
  }
}

void NoteBuilder::add_collapsing(std::string_view text, const Run& style) {
  while (!text.empty()) {
    const auto word =
        static_cast<std::size_t>(std::find_if(text.begin(), text.end(), is_space) - text.begin());
    if (word > 0) {
      if (std::exchange(owes_space_, false)) add(" ", space_style_);
      add(text.substr(0, word), style);
    } else if (!owes_space_ && has_line()) {
      owes_space_ = true;
      space_style_ = style;
    }
    text.remove_prefix(std::max<std::size_t>(word, 1));
  }
}

void NoteBuilder::add_picture(Run picture) {
  if (std::exchange(owes_space_, false)) add(" ", space_style_);
  close_run();
  line_.push_back(std::move(picture));
  ++progress_;
}

void NoteBuilder::close_run() {
  if (run_.empty()) return;
  line_.push_back(style_);
  line_.back().text = std::exchange(run_, {});
}

void NoteBuilder::break_line() {
  close_run();
  text_.push_back(std::exchange(line_, {}));
  owes_space_ = false;
  ++progress_;
}

void NoteBuilder::end_block() {
  if (has_line()) break_line();
}

RichText NoteBuilder::finish() {
  end_block();
  while (!text_.empty() && text_.back().empty()) text_.pop_back();
  return std::move(text_);
}

}  // namespace haul::onepile
