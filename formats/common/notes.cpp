#include "formats/common/notes.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "core/text/ascii.hpp"
#include "formats/common/lines.hpp"

namespace haul {
namespace {

bool look_alike(const Run& a, const Run& b) {
  const auto look = [](const Run& run) {
    return std::tie(run.bold, run.italic, run.underline, run.strikethrough, run.link);
  };
  return a.attachment.empty() && b.attachment.empty() && look(a) == look(b);
}

Paragraph join_alike(const Paragraph& runs) {
  Paragraph joined;
  for (std::size_t i = 0; i < runs.size();) {
    Run run = runs[i];
    std::string text = run.text.str();
    while (++i < runs.size() && look_alike(run, runs[i])) text += runs[i].text.view();
    run.text = text;
    joined.push_back(std::move(run));
  }
  return joined;
}

/// The address that `text` starts with, less the punctuation of the sentence around it.
std::string_view leading_address(std::string_view text) {
  std::size_t length = 0;
  for (int open = 0; length < text.size(); ++length) {
    const char c = text[length];
    if (c == '(' || c == '[') ++open;
    if ((c == ')' || c == ']') && --open < 0) break;
    if (static_cast<unsigned char>(c) <= ' ' || c == '<' || c == '>' || c == '"') break;
    // Beyond ASCII these start spaces, dashes, quotation marks and CJK punctuation.
    if (c == '\xC2' || c == '\xE2' || text.substr(length).starts_with("\xE3\x80")) break;
  }
  return text.substr(0, text.substr(0, length).find_last_not_of(".,;:!?'*") + 1);
}

/// The first bare address in the line, as a view of it; empty if there is none.
std::string_view find_address(std::string_view line) {
  constexpr std::array<std::string_view, 3> kStarts = {"https://", "http://", kItemAddress};
  for (std::size_t colon = line.find("://"); colon != std::string_view::npos;
       colon = line.find("://", colon + 1)) {
    for (const std::string_view start : kStarts) {
      const std::size_t scheme = start.find(':');
      if (colon < scheme || !line.substr(colon - scheme).starts_with(start)) continue;
      const std::string_view address = leading_address(line.substr(colon - scheme));
      if (address.size() > start.size()) return address;
    }
  }
  return {};
}

void append_line(Paragraph& paragraph, const Run& look, std::string_view line) {
  const auto append = [&](std::string_view text, std::string_view link) {
    if (text.empty()) return;
    Run& run = paragraph.emplace_back(look);
    run.text = printable(text);
    run.link = link;
  };
  while (look.link.empty()) {
    const std::string_view address = find_address(line);
    if (address.empty()) break;
    const auto before = static_cast<std::size_t>(address.data() - line.data());
    append(line.substr(0, before), {});
    append(address, address);
    line.remove_prefix(before + address.size());
  }
  append(line, look.link);
}

void append_text(RichText& paragraphs, const Run& look, std::string_view text) {
  bool first = true;
  for (const std::string_view line : lines_of(text)) {
    if (!std::exchange(first, false)) paragraphs.emplace_back();
    append_line(paragraphs.back(), look, line);
  }
}

}  // namespace

std::string note_with_addresses(const Record& record) {
  std::string note(record[Field::note].text());
  if (!record.has(Field::note_rich)) return note;
  for (const Paragraph& paragraph : paragraphs_of(record)) {
    for (const Run& run : join_alike(paragraph)) {
      const std::string label = one_line(run.text);
      if (run.link.empty() || label.find(run.link.view()) != std::string::npos) continue;
      if (!note.empty()) note += '\n';
      note += label + (label.empty() ? "<" : " <") + one_line(run.link) + ">";
    }
  }
  return note;
}

RichText linked_lines(std::string_view text) {
  if (text.empty()) return {};
  RichText paragraphs(1);
  append_text(paragraphs, Run(), text);
  return paragraphs;
}

RichText linked_note(const Record& record) {
  if (!record.has(Field::note_rich)) return linked_lines(record[Field::note].text());
  RichText paragraphs;
  for (const Paragraph& paragraph : paragraphs_of(record)) {
    paragraphs.emplace_back();
    for (const Run& part : join_alike(paragraph)) {
      if (part.attachment.empty()) {
        append_text(paragraphs, part, part.text.empty() ? part.link : part.text);
      } else {
        paragraphs.back().push_back(part);
      }
    }
  }
  return paragraphs;
}

bool has_unshown_styles(const Record& record) {
  for (const Paragraph& paragraph : to_rich_text(record[Field::note_rich])) {
    for (const Run& run : paragraph) {
      if (!run.style.empty()) return true;
    }
  }
  return false;
}

std::string scheme_of(std::string_view address) {
  const std::string_view scheme = address.substr(0, address.find(':'));
  const bool valid = !scheme.empty() && scheme.size() < address.size() && is_letter(scheme[0]) &&
                     std::all_of(scheme.begin(), scheme.end(), [](char c) {
                       return is_letter(c) || is_digit(c) || c == '+' || c == '-' || c == '.';
                     });
  return valid ? to_lower(scheme) : std::string();
}

std::size_t linked_row(std::string_view address, const Rows& rows) {
  if (!address.starts_with(kItemAddress)) return Rows::kNone;
  const std::size_t slash = address.find('/', kItemAddress.size());
  if (slash == std::string_view::npos) return Rows::kNone;
  address.remove_prefix(slash + 1);
  return rows.find(address.substr(0, address.find_first_of("?#/")));
}

}  // namespace haul
