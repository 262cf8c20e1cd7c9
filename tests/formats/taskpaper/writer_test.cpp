#include <gmock/gmock.h>
#include <unistd.h>

#include "core/text/ascii.hpp"
#include "formats/taskpaper/format.hpp"
#include "tests/support/exports.hpp"
#include "tests/support/json.hpp"

namespace haul::exports {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

TEST(TaskPaper, HasTheTagsOfOmniFocus) {
  const Result result = write(taskpaper::format(), garden());
  EXPECT_EQ(result.text(),
            "- Call Ada @dropped(2024-02-01 11:00)\n"
            "Garden: @parallel(false) @autodone(false)\n"
            "\t- Dig @parallel(true) @autodone(false) @done(2024-05-01 06:00)\n"
            "\t\t- Buy a spade @done\n"
            "\t- Water @context(Errands : Market) @tags(Errands : Market) @due(2024-05-31 20:00) "
            "@defer(2024-05-30 00:00) @flagged @estimate(39m) @repeat-method(fixed) "
            "@repeat-rule(FREQ=WEEKLY;INTERVAL=2)\n"
            "\t\tSay \"hi\", twice\n"
            "\t\tto the roses\n");
  EXPECT_THAT(result.lost, IsEmpty());
  EXPECT_THAT(result.renamed, IsEmpty());
}

TEST(TaskPaper, HasWhatOmniFocus4Added) {
  const Result result = write(taskpaper::format(), database_of(R"([
    {"id": "a", "kind": "task", "title": "Sweep", "planned": "2025-01-06T09:00", "tags": ["t"],
     "repeat": {"rule": "FREQ=WEEKLY", "method": "start-after-completion", "anchor": "defer"}},
    {"id": "t", "kind": "tag", "title": "@Home"}])"));
  EXPECT_EQ(result.text(),
            "- Sweep @context(@Home) @tags(@Home) @planned(2025-01-06 09:00) "
            "@repeat-method(start-after-completion) @repeat-rule(FREQ=WEEKLY) "
            "@repeat-schedule-type(from-completion) @repeat-anchor-date(dateToStart)\n");
  EXPECT_THAT(result.renamed, IsEmpty());
}

TEST(TaskPaper, ReportsAChangedTagNameAndAHold) {
  const Result result = write(taskpaper::format(), database_of(R"-([
    {"id": "p", "kind": "project", "title": "Mail ada@example.org", "status": "on-hold", "tags": ["t"]},
    {"id": "t", "kind": "tag", "title": "Shops, big (far)"}])-"));
  EXPECT_THAT(result.text(), HasSubstr("Mail ada@example.org: "));
  EXPECT_THAT(result.renamed, ElementsAre(Pair("Shops, big (far)", R"(Shops; big \(far\))")));
  EXPECT_THAT(result.lost, ElementsAre(Pair("project.status", 1)));
}

TEST(TaskPaper, NoTextChangesTheStructureThatBirchReads) {
  if (!is_installed("node") ||
      access(TASKHAUL_SOURCE_DIR "/node_modules/birch-outline", F_OK) != 0) {
    GTEST_SKIP() << "needs Node.js and `npm ci`";
  }
  // Each text is the title, the note and the tag of an item: by turns a project and a task in it.
  const std::vector<std::string> texts = awkward_texts(400);
  Database database;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string id = std::to_string(1000 + i);
    Record::Draft item(id, i % 2 == 0 ? Kind::project : Kind::task);
    item.set(Field::title, texts[i]);
    item.set(Field::note, texts[i]);
    item.set(Field::tags, Array{"t" + id});
    if (i % 2 == 1) item.set(Field::parent, std::to_string(999 + i));
    add(database, item.finish());
    add(database, Record::Draft("t" + id, Kind::tag).finish().with(Field::title, texts[i]));
  }
  const Value read =
      json(read_with("node '" TASKHAUL_SOURCE_DIR "/tests/formats/taskpaper/read.cjs' \"$INPUT\"",
                     write(taskpaper::format(), database).text()));

  const Value* line = read.items().begin();
  for (std::size_t i = 0; i < texts.size(); ++i) {
    ASSERT_NE(line, read.items().end());
    const Value& item = *line++;
    SCOPED_TRACE(item);
    ASSERT_EQ(item["type"].text(), i % 2 == 0 ? "project" : "task");
    EXPECT_EQ(item["depth"], Value(1 + i % 2));
    EXPECT_EQ(without_spaces(item["text"].text()), without_spaces(texts[i]));
    EXPECT_EQ(item["tags"].members().size(), i % 2 == 0 ? 4 : 2);
    EXPECT_EQ(split(item["tags"]["tags"].text(), ',').size(), 1);
    std::string note;
    for (; line != read.items().end() && (*line)["type"].text() == "note"; ++line) {
      EXPECT_EQ((*line)["depth"], Value(2 + i % 2));
      note += (*line)["line"].text();
    }
    EXPECT_EQ(without_spaces(note), without_spaces(texts[i]));
  }
}

}  // namespace
}  // namespace haul::exports
