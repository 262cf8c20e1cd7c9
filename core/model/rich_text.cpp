#include "core/model/rich_text.hpp"

#include <algorithm>

#include "core/model/record.hpp"
#include "core/text/ascii.hpp"

namespace haul {
namespace {

template <class Items, class Test>
bool all(const Items& items, Test test) {
  return std::all_of(items.begin(), items.end(), test);
}

bool is_run(const Value& run) {
  const auto absent_or = [&](std::string_view key, auto type) {
    return run[key].is_null() || run[key].is<decltype(type)>();
  };
  return run.is<Object>() && absent_or("text", Text()) && absent_or("link", Text()) &&
         absent_or("attachment", Text());
}

Run to_run(const Value& run) {
  const Text attachment = run["attachment"].shared_text();
  return {.text = attachment.empty() ? run["text"].shared_text() : Text(),
          .bold = run["bold"].flag(),
          .italic = run["italic"].flag(),
          .underline = run["underline"].flag(),
          .strikethrough = run["strikethrough"].flag(),
          .link = run["link"].shared_text(),
          .attachment = attachment,
          .style = run["style"]};
}

Value to_value(const Run& run) {
  const auto if_set = [](Value value) { return value.empty() ? Value() : std::move(value); };
  return sparse_object({{"text", run.text},
                        {"bold", if_set(run.bold)},
                        {"italic", if_set(run.italic)},
                        {"underline", if_set(run.underline)},
                        {"strikethrough", if_set(run.strikethrough)},
                        {"link", if_set(run.link)},
                        {"attachment", if_set(run.attachment)},
                        {"style", if_set(run.style)}});
}

}  // namespace

RichText paragraphs_of(const Record& record) {
  if (record.has(Field::note_rich)) return to_rich_text(record[Field::note_rich]);
  RichText text;
  if (!record.has(Field::note)) return text;
  for (const std::string_view line : split(record[Field::note].text(), '\n')) {
    Paragraph& paragraph = text.emplace_back();
    if (!line.empty()) paragraph.push_back({.text = line});
  }
  return text;
}

RichText to_rich_text(const Value& value) {
  RichText text;
  for (const Value& runs : value.items()) {
    Paragraph& paragraph = text.emplace_back();
    for (const Value& run : runs.items()) paragraph.push_back(to_run(run));
  }
  return text;
}

Value to_value(const RichText& text) {
  return Array::build(text.size(), [&](std::size_t line) {
    return Array::build(text[line].size(), [&](std::size_t i) { return to_value(text[line][i]); });
  });
}

bool is_rich_text(const Value& value) {
  return value.is<Array>() && all(value.items(), [](const Value& paragraph) {
           return paragraph.is<Array>() && all(paragraph.items(), is_run);
         });
}

bool shows_attachments(const Value& rich) {
  return !all(rich.items(), [](const Value& paragraph) {
    return all(paragraph.items(), [](const Value& run) { return run["attachment"].is_null(); });
  });
}

std::string plain_text(const RichText& text) {
  std::string plain;
  for (const Paragraph& paragraph : text) {
    if (&paragraph != &text.front()) plain += '\n';
    for (const Run& run : paragraph) plain += run.text.view();
  }
  return plain;
}

bool has_markup(const RichText& text) {
  return !all(text, [](const Paragraph& paragraph) {
    return all(paragraph, [](const Run& run) {
      return !run.bold && !run.italic && !run.underline && !run.strikethrough && run.link.empty() &&
             run.attachment.empty() && run.style.empty();
    });
  });
}

bool enriches(const Value& rich, std::string_view plain) {
  const RichText text = to_rich_text(rich);
  return has_markup(text) && plain_text(text) == plain;
}

}  // namespace haul
