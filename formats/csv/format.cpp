#include "formats/csv/format.hpp"

#include <algorithm>

#include "core/text/ascii.hpp"
#include "formats/common/describe.hpp"
#include "formats/common/lines.hpp"
#include "formats/common/notes.hpp"
#include "formats/common/tags.hpp"

namespace haul::csv {
namespace {

constexpr std::string_view kHeader =
    "Task ID,Type,Name,Status,Project,Context,Start Date,Due Date,Completion Date,Duration,Flagged,"
    "Notes,Tags\r\n";

constexpr FormatOption kRawOption = {
    .name = "csv-raw", .help = "Leave cells as they are where a spreadsheet would run them"};

bool would_run(std::string_view cell) {
  return !cell.empty() && std::string_view("=+-@\t\r").find(cell[0]) != std::string_view::npos;
}

bool needs_quotes(char c) { return c == ',' || c == '"' || c == '\n' || c == '\r' || c == '\0'; }

/// The note with LF between its lines.
std::string notes_of(const Record& record) {
  std::string note = note_with_addresses(record);
  if (note.find('\r') == std::string::npos) return note;
  return replace_all(replace_all(note, "\r\n", "\n"), "\r", "\n");
}

class Table {
 public:
  Table(Export& run, bool raw) : run_(run), rows_(run.rows()), tags_(run), raw_(raw) {
    std::vector<std::size_t> counts;  // Of the rows so far, at each depth down to the present.
    for (const Rows::Row& row : rows_.all()) {
      counts.resize(row.depth + 1);
      Place place{.number = ++counts.back()};
      if (row.parent != Rows::kNone) {
        const Record& parent = rows_[row.parent].record;
        place.project =
            parent.kind() == Kind::project ? parent.title() : places_[row.parent].project;
      }
      places_.push_back(place);
    }
  }

  void append_row(std::size_t row, std::string& out) const {
    const Record& record = rows_[row].record;
    const std::vector<std::string_view> tags = tags_.of(row);
    const std::int64_t minutes = record[Field::estimate_minutes].integer();
    append_position(row, out);
    append_cell(record.kind() == Kind::project ? "Project" : "Action", out);
    append_cell(record.title(), out);
    append_cell(status(record), out);
    append_cell(places_[row].project, out);
    append_cell(tags.empty() ? "" : tags.front(), out);
    for (const Field field : {Field::defer, Field::due, Field::completed}) {
      const std::optional<Time> time = record.time(field);
      out += ',';
      if (time) out.append(to_second(run_.zone().to_instant(*time))).append(" +0000");
    }
    append_cell(minutes == 0 ? "" : std::to_string(minutes) + "m", out);
    append_cell(record.has(Field::flagged) ? "1" : "0", out);
    append_cell(notes_of(record), out, would_run(record[Field::note].text()));
    append_cell(join(tags, ", "), out);
    out += "\r\n";
  }

 private:
  struct Place {
    std::size_t number = 0;    // Among its siblings, from 1.
    std::string_view project;  // The title of the nearest one above it.
  };

  void append_position(std::size_t row, std::string& out) const {
    std::vector<std::size_t> numbers;
    for (; row != Rows::kNone; row = rows_[row].parent) numbers.push_back(places_[row].number);
    for (; !numbers.empty(); numbers.pop_back()) {
      out += std::to_string(numbers.back());
      if (numbers.size() > 1) out += '.';
    }
  }

  /// The record's own status in OmniFocus's words.
  std::string_view status(const Record& record) const {
    const std::string_view own = record[Field::status].text();
    std::string_view cell;
    if (record.is_dropped()) {
      cell = "dropped";
    } else if (record.kind() == Kind::project) {
      cell = own == "on-hold" ? "inactive" : "active";
      if (record.is_done()) cell = "done";
    }
    const bool shown = own == "done" ? cell == "done" || record.has(Field::completed)
                                     : own != "on-hold" || cell == "inactive";
    if (!shown) run_.lose(record, Field::status);
    return cell;
  }

  void append_cell(std::string_view text, std::string& out, bool risky = false) const {
    const bool quoted = std::any_of(text.begin(), text.end(), needs_quotes);
    out += quoted ? ",\"" : ",";
    if (!raw_ && (risky || would_run(text))) out += '\'';
    if (!quoted) {
      out += text;
      return;
    }
    // Many readers stop at a NUL.
    out += replace_all(replace_all(text, "\"", "\"\""), std::string_view("\0", 1), "\u2400");
    out += '"';
  }

  Export& run_;
  const Rows& rows_;
  TagNames tags_;
  bool raw_;
  std::vector<Place> places_;
};

class Csv : public Format {
 public:
  Csv()
      : Format({.name = "csv",
                .title = "CSV table",
                .suffixes = {".csv"},
                .abilities = item_abilities({Field::title, Field::note, Field::status, Field::tags,
                                             Field::flagged, Field::defer, Field::due,
                                             Field::completed, Field::estimate_minutes}),
                .options = {kRawOption}}) {}

  Writing write(const Database& database, Output& output, const WriteOptions& options,
                Progress& progress) const override {
    Export run(database, kItemKinds, options, progress);
    const Table table(run, options.own.contains(kRawOption.name));
    output.file().write(kHeader);
    run.write_rows(output.file(),
                   [&](std::size_t row, std::string& out) { table.append_row(row, out); });
    return run.finish();
  }
};

}  // namespace

const Format& format() {
  static const Csv instance;
  return instance;
}

}  // namespace haul::csv
