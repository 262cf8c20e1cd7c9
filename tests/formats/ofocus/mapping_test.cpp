#include "core/crypto/sha256.hpp"
#include "core/model/remainder.hpp"
#include "tests/formats/ofocus/fixture.hpp"
#include "tests/support/sandbox.hpp"

namespace haul::ofocus {
namespace {

/// The record `r`, less what every record of these tests has.
Record mapped(std::string_view type, std::string_view children, const std::string& others = "") {
  const Database database = database_of({{kBase, element(type, "r", "", children) + others}});
  return bare(database.find("r")).with(Field::created, {}).with(Field::sequential, {});
}

Record expected(std::string_view kind, const std::string& fields) {
  return record_of(R"({"id":"r","kind":")" + std::string(kind) + "\"," + fields + "}");
}

TEST(ToRecord, Task) {
  EXPECT_EQ(
      mapped("task", R"(<task idref="p"/><rank> -7 </rank><start>2024-03-31T02:30:00.000</start>)"
                     "<due>2024-04-02T17:00:00Z</due><estimated-minutes>90</estimated-minutes>"
                     "<hidden>2024-02-01T10:00:00.000Z</hidden><repeat>~3d</repeat>"),
      expected("task", R"("parent":"p","rank":-7,"defer":"2024-03-31T02:30:00.000",
                "due":"2024-04-02T17:00:00.000Z","estimate_minutes":90,"status":"dropped",
                "dropped":"2024-02-01T10:00:00.000Z",
                "repeat":{"rule":"FREQ=DAILY;INTERVAL=3","method":"due-after-completion"})"));
}

TEST(ToRecord, RepeatsOfEveryAge) {
  const auto repeat = [](const std::string& children) {
    return mapped("task", children)[Field::repeat];
  };
  EXPECT_EQ(repeat("<repeat>~2(s)d</repeat>"),
            json(R"({"rule":"FREQ=DAILY;INTERVAL=2","method":"start-after-completion"})"));
  EXPECT_EQ(repeat("<repeat>@90M</repeat>"),
            json(R"({"rule":"FREQ=MINUTELY;INTERVAL=90","method":"fixed"})"));
  EXPECT_EQ(repeat("<repetition-rule>FREQ=WEEKLY</repetition-rule>"
                   "<repetition-schedule-type>from-completion</repetition-schedule-type>"
                   "<repetition-anchor-date>dateToStart</repetition-anchor-date>"),
            json(R"({"rule":"FREQ=WEEKLY","method":"start-after-completion","anchor":"defer"})"));
  EXPECT_EQ(repeat("<repetition-rule>FREQ=DAILY</repetition-rule>"
                   "<repetition-anchor-date>dateOfBirth</repetition-anchor-date>"),
            json(R"({"rule":"FREQ=DAILY","method":"fixed"})"));
}

std::string xml_for(const Record& record) {
  return xml_in(native::write(format(), native::edited({}, "r", record)));
}

TEST(ToNative, AnAnchorBringsItsScheduleType) {
  EXPECT_THAT(xml_for(expected(
                  "task", R"("repeat":{"rule":"FREQ=DAILY","method":"fixed","anchor":"planned"})")),
              HasSubstr("<repetition-schedule-type>from-assigned</repetition-schedule-type>"
                        "<repetition-anchor-date>datePlanned</repetition-anchor-date>"));
}

TEST(ToNative, WhatVersionOneDidNotUnderstandOfARepeatGoesBack) {
  EXPECT_THAT(xml_for(expected("task", R"("repeat":{"rule":"FREQ=WEEKLY","method":"fixed"},
                "extra":{"ofocus":{"children":{"repetition-method":null},"unknown":{
                "repetition-schedule-type":"from-completion","repetition-anchor-date":"dateToStart"}}})")),
              HasSubstr("<repetition-anchor-date>dateToStart</repetition-anchor-date>"));
  EXPECT_THAT(xml_for(expected("task", R"-("extra":{"ofocus":{"unknown":{"repeat":"~2(s)d"}}})-")),
              HasSubstr("<repeat>~2(s)d</repeat>"));
}

TEST(ToRecord, Project) {
  EXPECT_EQ(
      mapped("task",
             R"(<project><folder idref="f"/><singleton>true</singleton><status>inactive</status>)"
             "<review-interval>@2m</review-interval><next-review>2025-01-01T00:00:00.000Z</"
             "next-review></project>"),
      expected("project", R"("parent":"f","single_actions":true,"status":"on-hold",
                "review":{"interval":"P2M","next":"2025-01-01T00:00:00.000Z"})"));
}

TEST(ToRecord, TagAlarmAndSetting) {
  EXPECT_EQ(
      mapped(
          "context",
          R"(<prohibits-next-action>true</prohibits-next-action><location name="Pier" latitude="-33.85" altitude="2"/>)"),
      expected("tag", R"("status":"on-hold","location":{"name":"Pier","latitude":-33.85})"));
  EXPECT_EQ(mapped("alarm",
                   R"(<task idref="t"/><kind>due-relative</kind><fire-offset>-60</fire-offset>)"),
            expected("alarm", R"("parent":"t","offset_seconds":-60)"));
  EXPECT_EQ(mapped("setting",
                   "<plist><dict><key>a</key><array><true/><real>1.5</real><data>\nAAEC\n</data></"
                   "array></dict></plist>"),
            expected("setting", R"("value":{"a":[true,1.5,"AAEC"]})"));
}

TEST(ToRecord, TagsAreLinksInOrderAfterAnUnlinkedContext) {
  std::string others = link("r", "y", "10") + link("r", "z", "0f") + link("r", "gone", "01");
  for (const char* id : {"x", "y", "z"}) others += element("context", id, id);
  EXPECT_EQ(mapped("task", R"(<context idref="x"/>)", others)[Field::tags],
            json(R"(["x","z","y"])"));
  EXPECT_EQ(mapped("task", R"(<context idref="y"/>)", others)[Field::tags], json(R"(["z","y"])"));
}

TEST(ToRecord, RichNote) {
  EXPECT_EQ(mapped("task", R"(<note><text>
      <p> <run><style><value key="font-weight">9</value><value key="font-fill"><color r="1"/></value></style>
        <lit>Red</lit></run> <run><lit> </lit></run>
        <run><style><value key="link">https://example.org</value></style><lit>go</lit></run></p>
      <p/><p><run><lit><cell refid="f" name="map"/></lit></run></p></text></note>)"),
            expected("task", R"("note":"Red go\n\n","note_rich":[
                [{"text":"Red","bold":true,"style":{"font-fill":{"color":{"r":"1"}}}},{"text":" "},
                 {"text":"go","link":"https://example.org"}],[],[{"text":"","attachment":"f"}]])"));
  EXPECT_EQ(mapped("task", "<note>\n bare\ntext </note>")[Field::note], "bare\ntext");
}

TEST(ToRecord, VersionsShareARichNote) {
  const auto note = [](char letter) {
    return R"(<note><text><p><run><style><value key="font-weight">9</value></style><lit>)" +
           std::string(100, letter) + "</lit></run></p></text></note>";
  };
  const Database database = database_of({{kBase, task("t", "old", note('a'))},
                                         {"20240101000001=a+b", update("t", "<name>new</name>")},
                                         {"20240101000002=b+c", update("t", note('b'))}});
  const Change& renamed = database.history.at(1).changes.at(0);
  EXPECT_TRUE(
      renamed.before[Field::note_rich].items().shares(renamed.after[Field::note_rich].items()));
  EXPECT_EQ(database.find("t")[Field::note].text(), std::string(100, 'b'));
}

TEST(ToRecord, WhatDoesNotParseIsKeptAndReported) {
  const Reading reading =
      read(bundle({{kBase, task("t", "t", "<due>someday</due><future>1</future>")}}));
  EXPECT_THAT(faults(reading), ElementsAre("invalid-value 00000000000000=root+a.zip"));
  EXPECT_EQ(Value(Object(unknown_values(reading.database.find("t")[Field::extra]))),
            json(R"({"due":"someday","future":"<future>1</future>"})"));
}

TEST(ToRecord, NamesakesAreBothKept) {
  const Database database = database_of(
      {{kBase, task("x", "task", R"(<context idref="x"/>)") + element("context", "x", "tag")}});
  EXPECT_EQ(database.find(database.find("x")[Field::tags].items()[0].text()).title(), "tag");
}

Database script(const std::vector<std::string>& records) {
  Database database;
  for (const std::string& text : records) {
    const Record record = record_of(text);
    database = native::edited(database, record.id(), record);
  }
  return database;
}

std::string xml_for(const Database& database, const WriteOptions& options = {}) {
  return xml_in(native::write(format(), database, options));
}

TEST(Write, AnInsertHasEveryChildInTheAppsOrder) {
  EXPECT_THAT(
      xml_for(script(
          {R"({"id":"t","kind":"task","title":"a<b\r","inbox":true,"created":"2024-01-01T00:00Z"})"})),
      HasSubstr(
          R"(<task id="t"><project/><inbox>true</inbox><task/><added>2024-01-01T00:00:00.000Z</added>)"
          "<name>a&lt;b&#13;</name><note/><rank>0</rank><hidden/><context/><start/><due/"
          "><completed/>"
          "<estimated-minutes/><order>parallel</order><flagged>false</flagged>"
          "<completed-by-children>false</completed-by-children><repetition-rule/"
          "><repetition-method/>"
          "<next-clone-identifier>0</next-clone-identifier><due-date-alarm-policy/>"
          "<defer-date-alarm-policy/><latest-time-to-start-alarm-policy/></task>"));
}

TEST(Write, AnUpdateHasItsDatesAndWhatChanged) {
  const Database database =
      database_of({{kBase, task("t", "t", "<due>2024-06-01T00:00:00.000Z</due>")}});
  const Record after = database.find("t").with(Field::due, {}).with(Field::modified, Time{0});
  const std::string xml = xml_for(native::edited(database, "t", after));
  EXPECT_THAT(xml, HasSubstr(update("t", "<due/><modified>1970-01-01T00:00:00.000Z</modified>")));
  EXPECT_THAT(xml, Not(HasSubstr("<setting")));
}

TEST(Write, V1HasWholeRecordsAndReferenceCopies) {
  const Database database = database_of(
      {{kBase, task("p", "P", "<project/>") + task("t", "T", R"(<task idref="p"/>)")}}, "v1");
  EXPECT_THAT(
      xml_for(native::edited(database, "t", database.find("t").with(Field::flagged, true))),
      HasSubstr(std::string(R"(<task id="p" op="reference"><project></project>)") + native::kAdded +
                "<name>P</name></task>" + R"(<task id="t" op="update"><task idref="p"/>)" +
                native::kAdded + "<name>T</name><flagged>true</flagged></task>"));
}

TEST(Write, ForcedV1CarriesLinksForAsLongAsItStaysV1) {
  const Database database =
      database_of({{kBase, task("t", "t") + element("context", "x", "") + link("t", "x", "8bc2")}});
  const Database in_v1 =
      read(native::write(format(), database, {.own = {{"ofocus-dialect", "v1"}}})).database;
  EXPECT_THAT(xml_for(in_v1), Not(HasSubstr("<task-to-tag")));
  EXPECT_THAT(xml_for(in_v1, {.own = {{"ofocus-dialect", "v2"}}}),
              HasSubstr("<rank-in-task>8bc2</rank-in-task>"));
}

TEST(Write, EditedTagsKeepTheirLinksDetails) {
  const Database database = database_of(
      {{kBase,
        task("t", "t") + element("context", "x", "") + element("context", "y", "") +
            R"(<task-to-tag id="odd"><task idref="t"/><context idref="y"/><rank-in-tag>7</rank-in-tag></task-to-tag>)"}});
  const std::string xml = xml_for(
      native::edited(database, "t", database.find("t").with(Field::tags, json(R"(["x","y"])"))));
  EXPECT_THAT(xml, HasSubstr(update("t", R"(<context idref="x"/>)")));
  EXPECT_THAT(
      xml,
      HasSubstr(
          R"(<task-to-tag id="odd" op="update"><rank-in-task>0002</rank-in-task></task-to-tag>)"));
}

TEST(Write, AnAttachmentGetsATaskAndACell) {
  const std::string hash = sha256("bytes").hex();
  Database database =
      script({R"({"id":"f","kind":"attachment","title":"map.png","sha256":")" + hash + "\"}"});
  database.blobs[hash] = {5, [] { return stream_of(memory_file("bytes")); }};
  FileMap files = native::write(format(), database);
  EXPECT_THAT(xml_in(files),
              HasSubstr(R"(<attachment id="f"><task idref="taskhaul-attachments"/>)"));
  EXPECT_THAT(xml_in(files), HasSubstr(R"(<cell refid="f" name="map"/>)"));
  EXPECT_EQ(native::unzip(files.at("data/data-" + hash + ".zip")), (FileMap{{"map.png", "bytes"}}));
  EXPECT_THAT(read(files).database.records, ElementsAre(database.find("f")));

  // Once someone uses the holder for their own ends, it is theirs.
  FileMap with_child = bundle(
      {{"20310101000000=edit+z", task("c", "c", R"(<task idref="taskhaul-attachments"/>)")}});
  with_child.insert(files.begin(), files.end());
  EXPECT_TRUE(read(with_child).database.find("taskhaul-attachments"));
  files.merge(
      bundle({{"20310101000000=edit+z", update("taskhaul-attachments", "<name>Maps</name>")}}));
  EXPECT_EQ(read(files).database.find("taskhaul-attachments").title(), "Maps");
}

TEST(Write, EachFurtherHundredOfAttachmentsGoesBelowTheOneHolder) {
  Database database;
  for (int i = 100; i < 350; ++i) {
    const std::string id = "f" + std::to_string(i);
    database = native::edited(database, id, Record::Draft(id, Kind::attachment).finish());
  }
  const FileMap files = native::write(format(), database);
  for (const char* xml : {R"(<attachment id="f199"><task idref="taskhaul-attachments"/>)",
                          R"(<attachment id="f200"><task idref="taskhaul-attachments-2"/>)",
                          R"(<task id="taskhaul-attachments-3"><project/><inbox>false</inbox>)"
                          R"(<task idref="taskhaul-attachments"/>)"}) {
    EXPECT_THAT(xml_in(files), HasSubstr(xml));
  }

  // One that somebody edits brings the first with it, and no other.
  FileMap edited =
      bundle({{"20310101000000=edit+z", update("taskhaul-attachments-2", "<name>Maps</name>")}});
  edited.insert(files.begin(), files.end());
  const Database theirs = read(edited).database;
  EXPECT_EQ(theirs.find("taskhaul-attachments-2").title(), "Maps");
  EXPECT_TRUE(theirs.find("taskhaul-attachments"));
  EXPECT_EQ(theirs.records.size(), 252);
  EXPECT_EQ(read(native::write(format(), theirs)).database.records.size(), 252);

  // So does one into which somebody moves an attachment from another.
  FileMap moved =
      bundle({{"20310101000000=edit+z",
               update("f200", R"(<task idref="taskhaul-attachments"/>)", "attachment")}});
  moved.insert(files.begin(), files.end());
  EXPECT_TRUE(read(moved).database.find("taskhaul-attachments"));
}

TEST(Write, WhatHasNoPlaceIsCarriedOrCountedAsLost) {
  const Database database =
      script({R"({"id":"n","kind":"note","title":"a\u0007b"})", R"({"id":"o","kind":"other"})"});
  const std::map<Tally::Key, std::size_t> unplaced = {
      {{"note", "kind"}, 1}, {{"note", "title"}, 1}, {{"other", ""}, 1}};
  Writing writing;
  EXPECT_EQ(read(native::write(format(), database, {}, &writing)).database.records,
            database.records);
  EXPECT_EQ(writing.carried.counts(), unplaced);

  EXPECT_THAT(xml_in(native::write(format(), database, {.carry = false}, &writing)),
              Not(HasSubstr("<setting")));
  EXPECT_THAT(writing.lost.counts(), testing::IsSupersetOf(unplaced));
}

TEST(Write, CapabilitiesFollowTheFeaturesUsed) {
  const auto has = [](const std::string& fields, const std::string& name,
                      const WriteOptions& options = {}) {
    return native::write(format(), script({R"({"id":"t","kind":"task")" + fields + "}"}), options)
        .contains(name + ".capability");
  };
  EXPECT_TRUE(has("", "delta_transactions"));
  EXPECT_FALSE(has("", "delta_transactions", {.own = {{"ofocus-dialect", "v1"}}}));
  EXPECT_FALSE(has(R"(,"due":"2024-01-01T09:00Z")", "floating_time_zones"));
  EXPECT_TRUE(has(R"(,"due":"2024-01-01T09:00")", "floating_time_zones"));
  EXPECT_TRUE(has(R"(,"planned":"2024-01-01T09:00Z")", "v4_7_features"));
}

TEST(Write, ANewTransactionMergesTheHeadsAndIsNeverStampedBeforeThem) {
  const Database database = database_of(
      {{kBase, task("t", "t")}, {"20350101000000=a+z", ""}, {"20360101000000=a+b", ""}});
  EXPECT_TRUE(native::write(format(), native::edited(database, "t", {}))
                  .contains("20360101000000=b+z+edit.zip"));
}

TEST(Write, ACompactionByTheAppKeepsWhatWeCarried) {
  const Database database = script({R"({"id":"1 \u00fc","kind":"note","title":"t"})"});
  const std::string xml = xml_for(database);
  const std::size_t start = xml.find("<task ");
  const Database compacted = database_of(
      {{"00000000000000=x+edit", xml.substr(start, xml.rfind("</omnifocus>") - start)}});
  EXPECT_EQ(compacted.records, database.records);
  EXPECT_FALSE(compacted.history.at(0).time);
}

TEST(Write, RefusesARemainderThatWouldInjectXml) {
  const Database database = script(
      {R"({"id":"t","kind":"task","extra":{"ofocus":{"unknown":{"x":"</task><task id='u'>"}}}})"});
  EXPECT_THAT(finding_thrown_by([&] { xml_for(database); }).message, HasSubstr("the record t"));
}

}  // namespace
}  // namespace haul::ofocus
