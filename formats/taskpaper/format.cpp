#include "formats/taskpaper/format.hpp"

#include "core/text/ascii.hpp"
#include "formats/common/describe.hpp"
#include "formats/common/lines.hpp"
#include "formats/common/notes.hpp"
#include "formats/common/tags.hpp"
#include "formats/taskpaper/escape.hpp"

namespace haul::taskpaper {
namespace {

void append_tag(std::string_view name, std::string_view value, std::string& out) {
  out.append(" @").append(name);
  if (!value.empty()) out.append("(").append(value).append(")");
}

class Document {
 public:
  explicit Document(Export& run) : run_(run), tags_(run, tag_name) {}

  void append_item(std::size_t row, std::string& out) const {
    const Rows::Row& item = run_.rows()[row];
    const Record& record = item.record;
    out.append(item.depth, '\t');
    if (record.kind() == Kind::project) {
      out.append(project_title(record.title())).append(":");
    } else {
      out.append("- ").append(task_title(record.title()));
    }
    append_order(record, record.kind() == Kind::project || item.end > row + 1, out);
    append_tag_names(row, out);
    append_schedule(record, out);
    append_state(item, out);
    out += '\n';

    const std::string note = note_with_addresses(record);
    if (note.empty()) return;
    for (const std::string_view line : lines_of(note)) {
      out.append(item.depth + 1, '\t').append(note_line(line)).append("\n");
    }
  }

 private:
  /// Empty if the record has no such time.
  std::string local(const Record& record, Field field) const {
    return record.has(field) ? describe(field, record[field], run_.zone()) : std::string();
  }

  static void append_order(const Record& record, bool is_group, std::string& out) {
    const bool sequential = record.has(Field::sequential);
    const bool automatic = record.has(Field::complete_with_children);
    if (is_group || sequential) append_tag("parallel", sequential ? "false" : "true", out);
    if (is_group || automatic) append_tag("autodone", automatic ? "true" : "false", out);
  }

  void append_tag_names(std::size_t row, std::string& out) const {
    const std::vector<std::string_view> names = tags_.of(row);
    if (names.empty()) return;
    append_tag("context", names.front(), out);
    append_tag("tags", join(names, ", "), out);
  }

  void append_schedule(const Record& record, std::string& out) const {
    for (const Field field : {Field::due, Field::defer}) {
      if (record.has(field)) append_tag(name_of(field), local(record, field), out);
    }
    if (record.has(Field::flagged)) append_tag("flagged", "", out);
    if (const std::int64_t minutes = record[Field::estimate_minutes].integer(); minutes != 0) {
      append_tag("estimate", std::to_string(minutes) + "m", out);
    }
    const std::string_view rule = record[Field::repeat]["rule"].text();
    const std::string_view method = record[Field::repeat]["method"].text();
    if (!rule.empty()) {
      append_tag("repeat-method", method.empty() ? "fixed" : tag_value(method), out);
      append_tag("repeat-rule", tag_value(rule), out);
    } else if (record.has(Field::repeat)) {
      run_.lose(record, Field::repeat);
    }
  }

  /// OmniFocus has no tag for dropping, so a dropped item is done as well.
  void append_state(const Rows::Row& item, std::string& out) const {
    const Record& record = item.record;
    if (record[Field::status].text() == "on-hold") run_.lose(record, Field::status);
    if (item.state == State::open) return;
    const Field closed = record.has(Field::completed) ? Field::completed : Field::dropped;
    append_tag("done", local(record, closed), out);
    if (item.state == State::dropped) append_tag("dropped", local(record, Field::dropped), out);
  }

  Export& run_;
  TagNames tags_;
};

class TaskPaper : public Format {
 public:
  TaskPaper()
      : Format({.name = "taskpaper",
                .title = "TaskPaper outline",
                .suffixes = {".taskpaper"},
                .abilities = item_abilities(
                    {Field::title, Field::note, Field::status, Field::dropped, Field::tags,
                     Field::flagged, Field::sequential, Field::complete_with_children, Field::defer,
                     Field::due, Field::completed, Field::estimate_minutes, Field::repeat})}) {}

  Writing write(const Database& database, Output& output, const WriteOptions& options,
                Progress& progress) const override {
    Export run(database, kItemKinds, options, progress);
    const Document document(run);
    run.write_rows(output.file(),
                   [&](std::size_t row, std::string& out) { document.append_item(row, out); });
    return run.finish();
  }
};

}  // namespace

const Format& format() {
  static const TaskPaper instance;
  return instance;
}

}  // namespace haul::taskpaper
