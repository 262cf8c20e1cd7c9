#include "formats/csv/columns.hpp"

#include <optional>
#include <string>

#include "core/model/remainder.hpp"
#include "core/text/ascii.hpp"
#include "formats/csv/cells.hpp"
#include "formats/csv/reader.hpp"

namespace haul::csv {
namespace {

/// Null for one that is active, and nothing for a word that we do not know.
std::optional<Value> read_status(std::string_view cell) {
  const std::string word = to_lower(trim(cell));
  if (word.empty() || word == "active" || word == "available") return Value();
  if (word == "inactive" || word == "on-hold" || word == "on hold") return Value("on-hold");
  if (word == "done" || word == "completed") return Value("done");
  if (word == "dropped") return Value("dropped");
  return std::nullopt;
}

bool is_known_type(std::string_view cell) {
  const std::string word = to_lower(trim(cell));
  return word.empty() || word == "action" || word == "project" || word == "inbox" ||
         word == "folder" || word == "task" || word == "action group";
}

}  // namespace

Columns::Columns(CsvTable& table, const std::vector<CsvTable::Row>& rows, std::string_view file)
    : task_id(table.claim("Task ID")),
      type(table.claim("Type")),
      name(table.claim("Name")),
      status(table.claim("Status")),
      project(table.claim("Project")),
      context(table.claim("Context")),
      tags(table.claim("Tags")),
      folder(table.claim("Folder")),
      // Somebody's own column of that name may be no more than a row's number.
      id(table.column("Repeat Rule") != CsvTable::kNoColumn ? table.claim("ID")
                                                            : CsvTable::kNoColumn),
      completed(table.column("Completion Date")),
      table_(table),
      file_(file),
      duration_(table.claim("Duration")),
      flagged_(table.claim("Flagged")),
      notes_(table.claim("Notes")),
      repeat_(table.claim("Repeat")),
      rule_(table.claim("Repeat Rule")),
      method_(table.claim("Repeat Method")) {
  for (TimeColumn& column : times_) {
    column.index = table.claim(column.name);
    if (column.index == CsvTable::kNoColumn && column.field == Field::defer) {
      column.index = table.claim("Defer Date");
    }
  }
  for (const CsvTable::Row& row : rows) {
    for (const TimeColumn& column : times_) order_.observe(row[column.index]);
  }
}

Value Columns::repeat_of(const CsvTable::Row& row) const {
  const std::string_view rule = trim(unguarded(row[rule_]));
  if (rule.empty()) return {};
  const std::string_view both = row[method_];
  const std::size_t at = both.find(kAnchorSeparator);
  const std::string_view method = trim(both.substr(0, at));
  Value repeat = Object{{"rule", rule}};
  if (!method.empty()) repeat = repeat.with("method", method);
  if (at == std::string_view::npos) return repeat;
  const std::string_view anchor = trim(both.substr(at + kAnchorSeparator.size()));
  return anchor.empty() ? repeat : repeat.with("anchor", anchor);
}

void Columns::fill(const CsvTable::Row& row, Record::Draft& record, Findings& findings) const {
  std::vector<Member> unknown = table_.unclaimed(row);
  const auto refuse = [&](std::string_view column, std::string_view cell, const char* advice) {
    unknown.push_back({column, cell});
    findings.push_back(not_understood(file_, row.line, column, cell, advice));
  };
  const auto set = [&](Field field, const auto& value, std::string_view column,
                       std::string_view cell, const char* advice) {
    value ? record.set(field, *value) : refuse(column, cell, advice);
  };

  record.set(Field::title, unguarded(row[name]));
  record.set(Field::note, unguarded(row[notes_]));
  record.set(Field::repeat, repeat_of(row));
  if (record[Field::repeat].is_null() && !trim(row[repeat_]).empty()) {
    refuse("Repeat", row[repeat_], "Put a rule such as FREQ=WEEKLY in a column Repeat Rule.");
  }
  if (!is_known_type(row[type])) refuse("Type", row[type], "Write Project or Action.");
  set(Field::status, read_status(row[status]), "Status", row[status],
      "Write active, inactive, done or dropped.");
  set(Field::flagged, read_flag(row[flagged_]), "Flagged", row[flagged_], "Write 1 or 0.");
  set(Field::estimate_minutes, read_minutes(unguarded(row[duration_])), "Duration", row[duration_],
      "Write it like 90m.");
  for (const TimeColumn& column : times_) {
    const std::string_view cell = row[column.index];
    if (trim(cell).empty()) continue;
    if (const std::optional<SpelledTime> time = read_spelled_time(cell, order_)) {
      time->store(record, column.field);
      continue;
    }
    unknown.push_back({column.name, cell});
    findings.push_back(unreadable_time(file_, row.line, column.name, cell));
    // Whenever that was, it was done.
    if (column.field == Field::completed && record[Field::status].is_null()) {
      record.set(Field::status, "done");
    }
  }
  if (unknown.empty()) return;
  record.set(Field::extra, Object{{kName, Object{{kUnknown, Object(std::move(unknown))}}}});
}

}  // namespace haul::csv
