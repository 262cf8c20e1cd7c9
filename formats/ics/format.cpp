#include "formats/ics/format.hpp"

#include "formats/common/notes.hpp"
#include "formats/common/tags.hpp"
#include "formats/ics/content_line.hpp"
#include "formats/ics/schedule.hpp"

namespace haul::ics {
namespace {

std::string_view status_value(State state) {
  if (state == State::open) return "NEEDS-ACTION";
  return state == State::done ? "COMPLETED" : "CANCELLED";
}

class Calendar {
 public:
  explicit Calendar(Export& run) : run_(run), rows_(run.rows()), tags_(run) {
    run.lose_ownerless_alarms();
  }

  void append_todo(std::size_t row, std::string& out) const {
    const Rows::Row& item = rows_[row];
    const Record& record = item.record;
    append_line(out, "BEGIN", "VTODO");
    append_line(out, "UID", text_value(record.id()));
    // The clock would make each run's output differ.
    append_instant("DTSTAMP", record.last_change().value_or(Time()), out);
    append_instant("CREATED", record.time(Field::created), out);
    append_instant("LAST-MODIFIED", record.time(Field::modified), out);
    if (record.has(Field::title)) append_line(out, "SUMMARY", text_value(record.title()));
    if (const std::string note = note_with_addresses(record); !note.empty()) {
      append_line(out, "DESCRIPTION", text_value(note));
    }
    append_schedule(schedule_of(record, run_), out);
    append_instant("COMPLETED", record.time(Field::completed), out);
    append_line(out, "STATUS", status_value(item.state));
    if (record[Field::status].text() == "on-hold") run_.lose(record, Field::status);
    if (record.has(Field::flagged)) append_line(out, "PRIORITY", "1");
    append_categories(row, out);
    if (item.parent != Rows::kNone) {
      append_line(out, "RELATED-TO", text_value(rows_[item.parent].record.id()));
    }
    for (const std::size_t alarm : rows_.belongings(row, Kind::alarm)) {
      append_alarm(alarm, record, out);
    }
    append_line(out, "END", "VTODO");
  }

 private:
  void append_instant(std::string_view name, std::optional<Time> time, std::string& out) const {
    if (time) append_line(out, name, time_value(run_.zone().to_instant(*time)));
  }

  static void append_schedule(const Schedule& schedule, std::string& out) {
    if (schedule.start) append_line(out, "DTSTART", time_value(*schedule.start));
    if (schedule.due) append_line(out, "DUE", time_value(*schedule.due));
    if (!schedule.rule.empty()) append_line(out, "RRULE", schedule.rule);
  }

  void append_categories(std::size_t row, std::string& out) const {
    std::string categories;
    for (const std::string_view name : tags_.of(row)) {
      categories.append(categories.empty() ? "" : ",").append(text_value(name));
    }
    if (!categories.empty()) append_line(out, "CATEGORIES", categories);
  }

  void append_alarm(std::size_t index, const Record& owner, std::string& out) const {
    const Record& alarm = run_.outline()[index];
    if (!alarm.has(Field::at) && !owner.has(Field::due)) {
      run_.lose(alarm);
      return;
    }
    append_line(out, "BEGIN", "VALARM");
    append_line(out, "ACTION", "DISPLAY");
    append_line(out, "DESCRIPTION", text_value(shown_title(owner)));
    if (alarm.has(Field::at)) {
      append_instant("TRIGGER;VALUE=DATE-TIME", alarm.time(Field::at), out);
      run_.lose(alarm, Field::offset_seconds);
    } else {
      append_line(out, "TRIGGER;RELATED=END",
                  duration_value(alarm[Field::offset_seconds].integer()));
    }
    append_line(out, "END", "VALARM");
    run_.wrote(index);
  }

  Export& run_;
  const Rows& rows_;
  TagNames tags_;
};

Abilities abilities() {
  Abilities result = item_abilities({Field::title, Field::note, Field::created, Field::modified,
                                     Field::status, Field::tags, Field::flagged, Field::defer,
                                     Field::due, Field::completed, Field::repeat});
  result.fields[Kind::alarm] = kPositionFields | kAlarmFields;
  return result;
}

class ICalendar : public Format {
 public:
  ICalendar()
      : Format({.name = "ics",
                .title = "iCalendar to-dos",
                .suffixes = {".ics"},
                .abilities = abilities()}) {}

  Writing write(const Database& database, Output& output, const WriteOptions& options,
                Progress& progress) const override {
    Export run(database, kItemKinds, options, progress);
    const Calendar calendar(run);
    Sink& file = output.file();
    file.write("BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Taskhaul//Taskhaul//EN\r\n");
    run.write_rows(file,
                   [&](std::size_t row, std::string& out) { calendar.append_todo(row, out); });
    file.write("END:VCALENDAR\r\n");
    return run.finish();
  }
};

}  // namespace

const Format& format() {
  static const ICalendar instance;
  return instance;
}

}  // namespace haul::ics
