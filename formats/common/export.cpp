#include "formats/common/export.hpp"

#include "core/parallel.hpp"

namespace haul {

Export::Export(const Database& database, KindSet kinds, const WriteOptions& options,
               Progress& progress)
    : zone_(options.zone),
      rows_(database, kinds, options.own.contains(kInheritDatesOption.name) ? &zone_ : nullptr),
      progress_(progress),
      written_(database.records.size()) {
  progress.begin("Writing", rows_.size());
}

std::string_view Export::status(std::size_t row) {
  const Rows::Row& item = rows_[row];
  const std::string_view own = item.record[Field::status].text();
  if (item.state == State::open) return own.empty() ? "active" : own;
  const std::string_view closed = item.state == State::done ? "done" : "dropped";
  if (!own.empty() && own != closed) lose(item.record, Field::status);
  return closed;
}

void Export::write_rows(Sink& sink, const std::function<void(std::size_t, std::string&)>& render) {
  constexpr std::size_t kRowsPerBuffer = 512;
  render_in_order(
      rows_.size(), kRowsPerBuffer,
      [&](std::size_t row, std::string& out) {
        render(row, out);
        wrote(rows_[row].index);
        progress_.advance();
      },
      [&](std::string_view bytes) { sink.write(bytes); });
}

void Export::lose(const Record& record) {
  const std::lock_guard lock(mutex_);
  writing_.lost.add_record(record);
}

void Export::lose(const Record& record, Field field) {
  const std::lock_guard lock(mutex_);
  writing_.lost.add_fields(record, {field});
}

void Export::lose_ownerless_alarms() {
  for (const std::size_t alarm : rows_.ownerless(Kind::alarm)) lose(outline()[alarm]);
}

void Export::rename(const Record& record, std::string_view name) {
  writing_.renamed.push_back({record.id().str(), std::string(record.title()), std::string(name)});
}

Writing Export::finish() {
  for (std::size_t i = 0; i < written_.size(); ++i) {
    if (written_[i]) ++writing_.written[outline()[i].kind()];
  }
  return std::move(writing_);
}

Abilities item_abilities(FieldSet fields) {
  // It is the same text as the note.
  if (fields.contains(Field::note)) fields.insert(Field::note_markdown);
  Abilities abilities;
  for (const Kind kind : kItemKinds) abilities.fields[kind] = kPositionFields | fields;
  abilities.fields[Kind::tag] = kPositionFields | FieldSet{Field::title};
  return abilities;
}

Abilities document_abilities(KindSet kinds) {
  Abilities abilities = item_abilities({});
  for (const Kind kind : kinds) abilities.fields[kind] = FieldSet::all();
  abilities.fields[Kind::alarm] = kPositionFields | kAlarmFields;
  abilities.fields[Kind::attachment] =
      kPositionFields | FieldSet{Field::title, Field::sha256, Field::media_type};
  return abilities;
}

}  // namespace haul
