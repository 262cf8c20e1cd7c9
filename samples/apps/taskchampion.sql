-- An invented database of Taskwarrior 3. To make it:
--   sqlite3 taskchampion.sqlite3 < taskchampion.sql
CREATE TABLE tasks (uuid STRING PRIMARY KEY, data STRING);
CREATE TABLE working_set (id INTEGER PRIMARY KEY, uuid STRING);
CREATE TABLE version (singleton INTEGER PRIMARY KEY, major INTEGER, minor INTEGER);
CREATE TABLE operations (id INTEGER PRIMARY KEY AUTOINCREMENT, data STRING,
  uuid GENERATED ALWAYS AS (json_extract(data, "$.Update.uuid")) VIRTUAL);

INSERT INTO version VALUES (0, 0, 1);
INSERT INTO tasks VALUES ('aaaaaaaa-0000-4000-8000-000000000001',
  '{"description":"Sow runner beans","status":"pending","tag_outside":"x","due":"1746288000"}');
INSERT INTO operations (data) VALUES
  ('"UndoPoint"'),
  ('{"Create":{"uuid":"aaaaaaaa-0000-4000-8000-000000000001"}}'),
  ('{"Update":{"uuid":"aaaaaaaa-0000-4000-8000-000000000001","property":"description","old_value":null,"value":"Sow beans","timestamp":"2025-03-01T09:00:00.123456789Z"}}'),
  ('{"Update":{"uuid":"aaaaaaaa-0000-4000-8000-000000000001","property":"status","old_value":null,"value":"pending","timestamp":"2025-03-01T09:00:00.2Z"}}'),
  ('"UndoPoint"'),
  ('{"Update":{"uuid":"aaaaaaaa-0000-4000-8000-000000000001","property":"description","old_value":"Sow beans","value":"Sow runner beans","timestamp":"2025-03-02T09:00:00Z"}}'),
  ('{"Update":{"uuid":"aaaaaaaa-0000-4000-8000-000000000001","property":"tag_outside","old_value":null,"value":"x","timestamp":"2025-03-02T09:00:00Z"}}'),
  ('{"Update":{"uuid":"aaaaaaaa-0000-4000-8000-000000000001","property":"due","old_value":null,"value":"1746288000","timestamp":"2025-03-02T09:00:00Z"}}');
