#include "tests/conformance/generators.hpp"

#include <fmt/format.h>

#include <set>

#include "core/crypto/sha256.hpp"
#include "core/model/replay.hpp"
#include "tests/support/json.hpp"
#include "tests/support/native.hpp"

namespace haul::conformance {
namespace {

// Few ids, so that records meet: the same one may be a task and a folder, alive or deleted.
std::string xml_id(Dice& dice) { return dice.pick({"a", "b", "c", "d.1", "9 odd", "e"}); }

std::string xml_time(Dice& dice) {
  return dice.pick({"2024-05-06T07:08:09.010Z", "", "2024-03-31T02:30:00.000",
                    "2010-01-02T03:04:05Z", "someday"});
}

std::string task_child(Dice& dice) {
  const auto wrap = [](std::string_view name, std::string_view text) {
    return fmt::format("<{0}>{1}</{0}>", name, text);
  };
  switch (dice.below(12)) {
    case 0:
      return wrap("name",
                  dice.pick({"Plain", "", " sp\u00e4ce &amp; &lt;b&gt;\n", "cr&#13;", "false"}));
    case 1:
      return fmt::format(R"(<task idref="{}"/>)", xml_id(dice));
    case 2:
      return fmt::format(R"(<context idref="{}"/>)", xml_id(dice));
    case 3: {
      const std::string name =
          dice.pick({"due", "start", "planned", "completed", "modified", "hidden"});
      return wrap(name, xml_time(dice));
    }
    case 4:
      return dice.pick(
          {"<project/>", "<project><status>inactive</status></project>",
           R"(<project><folder idref="a"/><review-interval>~2w</review-interval><later x="1"/></project>)",
           "<project><singleton>true</singleton><status>paused</status></project>"});
    case 5:
      return dice.pick(
          {"<note/>", "<note>bare\ntext</note>", "<note><text><p/></text></note>",
           "<note><text><p><run><lit> one </lit></run></p><p/></text></note>",
           R"(<note><text><p><run><style><value key="font-weight">11</value></style><lit>b</lit></run>)"
           R"(<run><lit><cell refid="b" name="n"/></lit></run></p></text></note>)"});
    case 6:
      return dice.pick({"<inbox/>", "<inbox>true</inbox>", "<flagged>true</flagged>",
                        "<flagged>maybe</flagged>", "<hidden>true</hidden>",
                        "<order>parallel</order>", "<order>odd</order>"});
    case 7:
      return dice.pick({"<rank>-5</rank>", "<rank>007</rank>",
                        "<estimated-minutes>0</estimated-minutes>",
                        "<next-clone-identifier>3</next-clone-identifier>"});
    case 8:
      return dice.pick({"<repeat>~3d</repeat>", "<repetition-rule>FREQ=DAILY</repetition-rule>",
                        "<repetition-method>start-after-completion</repetition-method>",
                        "<repetition-rule/>"});
    case 9:
      return dice.pick({R"(<future a="1"><b>2</b></future>)", "<future/>", "<other>x</other>"});
    case 10:
      return R"(<added order="2">2020-02-02T02:02:02.020Z</added>)";
    default:
      return dice.pick({"<task/>", "<context/>", R"(<task idref=""/>)"});
  }
}

std::string other_children(Dice& dice, std::string_view type, FileMap& files) {
  const std::string owner = fmt::format(R"(<task idref="{}"/>)", xml_id(dice));
  if (type == "context") {
    return dice.pick(
        {"<name>Tag</name>", R"(<context idref="a"/><hidden>true</hidden>)",
         R"(<prohibits-next-action>true</prohibits-next-action><location radius="1" latitude="1.50" altitude="3"/>)"});
  }
  if (type == "folder") return dice.pick({"<name>Folder</name>", R"(<folder idref="b"/>)"});
  if (type == "alarm") {
    return owner + dice.pick({"<kind>due-relative</kind><fire-offset>0</fire-offset>",
                              "<kind>absolute</kind><fire-date>2024-01-01T08:00:00.000</"
                              "fire-date><fire-offset>5</fire-offset>"});
  }
  if (type == "setting") {
    return dice.pick(
        {R"(<plist version="1.0"><false/></plist>)",
         R"(<plist version="1.0"><string> s </string></plist>)",
         R"(<plist version="1.0"><dict><key>z</key><data>AA==</data><key>a</key><real>1</real></dict></plist>)"});
  }
  if (type != "attachment") return owner;
  const std::string bytes = dice.pick({"first", "", "second"});
  native::attachment(files, "", "", bytes);
  return fmt::format("{}<name>f.txt</name><data-identifier>data-{}</data-identifier>",
                     dice.one_in(4) ? "" : owner, sha256(bytes).hex());
}

std::string operation(Dice& dice, std::string_view dialect, FileMap& files) {
  const std::string type =
      dice.pick({"task", "task", "task", "context", "task-to-tag", "task-to-tag", "folder",
                 "attachment", "alarm", "setting", "gadget"});
  const std::string op = dice.pick({"", "", "update", "update", "delete", "reference"});
  std::string id = xml_id(dice);
  std::string children = dice.one_in(8) ? "" : native::kAdded;
  if (type == "task-to-tag") {
    const std::string tag = xml_id(dice);
    children +=
        fmt::format(R"(<task idref="{}"/><context idref="{}"/><rank-in-task>{}</rank-in-task>)", id,
                    tag, dice.pick({"0001", "8bc2", ""}));
    id = dice.one_in(6) ? "link" : fmt::format("{}.{}", id, tag);
  } else if (type == "task") {
    std::set<std::string> names;  // No app writes a child twice.
    for (std::size_t count = dice.below(6); count > 0; --count) {
      const std::string child = task_child(dice);
      if (names.insert(child.substr(0, child.find_first_of(" />"))).second) children += child;
    }
  } else {
    children += other_children(dice, type, files);
  }
  if (op == "reference" && dialect == "v2")
    children = fmt::format("<reference-snapshot>{}</reference-snapshot>", children);
  return fmt::format(R"(<{0} id="{1}"{2}>{3}</{0}>)", type, id,
                     op.empty() ? "" : fmt::format(R"( op="{}")", op), children);
}

std::string native_change(Dice& dice, std::int64_t time, std::size_t position) {
  std::string set;
  for (std::size_t count = dice.below(4); count > 0; --count) {
    set += set.empty() ? "" : ",";
    set += dice.pick({R"("title":"One")",
                      R"("title":"bell\u0007 \/ \uffff")",
                      R"("title":"")",
                      R"("title":null)",
                      R"("text":"a\n\nb")",
                      R"("text":"<p>x <b>y</b></p>")",
                      R"("text":null)",
                      R"("note":"<b>plain</b>")",
                      R"("content":{"content":[{"type":"paragraph","content":[{"text":"t"}]}]})",
                      R"("body":"second")",
                      R"("due":5)",
                      R"("due":"2024-01-01")",
                      R"("created":1567758506)",
                      R"("modified":"2001-01-01T00:00:00.000Z")",
                      R"("kind":"project")",
                      R"("kind":"note")",
                      R"("kind":null)",
                      R"("modified":null)",
                      R"("_type":"tag")",
                      R"("tags":["a","b"])",
                      R"("parent":"a")",
                      R"("flagged":false)",
                      R"("id":"mine")",
                      R"("extra":{"big":12345678901234567890123,"f":1.10})",
                      R"("_deleted":true)",
                      R"("_deleted":false)",
                      R"("note_rich":[[{"text":"stale","bold":true}]])"});
  }
  const std::string id = dice.pick({"a", "b", "S-JrCZq0TuuPlJCBcNozBA", "c d"});
  const std::size_t index = dice.one_in(6) ? 0 : position;
  const std::int64_t at = dice.one_in(6) ? time - 7 : time;
  return fmt::format(R"({{"_cid":"c{}","_id":"{}","_index":{},"_time":{},"$set":{{{}}}{}}})", time,
                     id, index, at, set,
                     dice.pick({"", "", "", "", R"(,"$unset":["text"])", R"(,"$inc":{"n":1})",
                                R"(,"_deleted":true)", R"(,"by":null)"}));
}

std::string model_id(Dice& dice) {
  return dice.pick(
      {"a", "b", "1 \u00fc", "c", "taskhaul-x", "S-JrCZq0TuuPlJCBcNozBA", "taskhaul-attachments"});
}

Record random_record(Dice& dice, const std::string& id, Blobs& blobs) {
  // The holder's id is reserved: it is a task's, once someone has made that task their own.
  const std::string kind =
      id == "taskhaul-attachments"
          ? "task"
          : dice.pick({"task", "task", "project", "note", "tag", "folder", "attachment",
                       "attachment", "alarm", "setting", "other"});
  std::string fields = fmt::format(R"("id":"{}","kind":"{}")", id, kind);
  for (std::size_t count = dice.below(6); count > 0; --count) {
    fields += ',';
    if (dice.one_in(4)) {
      const std::string first = model_id(dice);
      fields += dice.one_in(2) ? fmt::format(R"("parent":"{}")", first)
                               : fmt::format(R"("tags":["{}","{}"])", first, model_id(dice));
      continue;
    }
    fields += dice.pick(
        {R"("title":"T")",
         R"("title":" \u0000\r\n]]> ")",
         R"("note":"n\n\n\u001b")",
         R"("note":"\n")",
         R"("note":"x","note_rich":[[{"text":"x","italic":true,"style":{"k":1}},{"attachment":"b"}]])",
         R"("rank":-99999999999)",
         R"("created":"2020-01-01T00:00:00.001Z")",
         R"("modified":"1960-01-01T00:00:00.000")",
         R"("status":"on-hold")",
         R"("status":"done")",
         R"("status":"dropped")",
         R"("dropped":"2021-01-01T00:00:00.000Z")",
         R"("inbox":true)",
         R"("sequential":true)",
         R"("planned":"2022-02-02T02:02:02.000")",
         R"("single_actions":true)",
         R"("repeat":{"rule":" FREQ=DAILY "})",
         R"("review":{"interval":"P1Y2M","last":"2020-01-01T00:00:00.000Z"})",
         R"("location":{"name":"x","latitude":1e2,"more":[]})",
         R"("at":"2024-01-01T00:00:00.000Z","offset_seconds":-5)",
         R"("value":{"b":null,"a":[1.5,true]})",
         R"("media_type":"a/b")",
         R"("colour":{"r":1})",
         R"("extra":{"script":{"unknown":{"k":"v"}}})"});
  }
  if (kind == "attachment") {
    const std::string bytes = dice.pick({"first", "", "second"});
    blobs[sha256(bytes).hex()] = {bytes.size(), [bytes] { return stream_of(memory_file(bytes)); }};
    fields += fmt::format(R"(,"sha256":"{}")", sha256(bytes).hex());
  }
  return record_of("{" + fields + "}");
}

}  // namespace

std::string random_operations(Dice& dice, std::string_view dialect, FileMap& files) {
  std::string body;
  for (std::size_t n = dice.below(5); n > 0; --n) body += operation(dice, dialect, files);
  return body;
}

std::string random_changes(Dice& dice, std::int64_t time) {
  std::string body;
  for (std::size_t i = 0, n = (dice.below(4) + 1) % 4; i < n; ++i)
    body += (i > 0 ? "," : "") + native_change(dice, time, i);
  return "[" + body + "]";
}

FileMap random_bundle(Dice& dice) {
  FileMap files;
  const std::size_t count = 1 + dice.below(6);
  const std::size_t first_v2 = dice.one_in(3) ? dice.below(8) : 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string_view dialect = i < first_v2 ? "v1" : "v2";
    std::string body;
    for (std::size_t n = dice.below(i == 0 ? 12 : 5); n > 0; --n)
      body += operation(dice, dialect, files);
    std::string name = "00000000000000=root";
    if (i > 0) {
      const std::size_t parent = i - 1 - dice.below(i);
      name = fmt::format("2024010100000{}=t{}", dice.below(4), parent);
      if (parent > 0 && dice.one_in(3)) name += fmt::format("+t{}", dice.below(parent));
    }
    FileMap entries = {{"contents.xml", native::document(body, dialect)}};
    if (dice.one_in(8)) entries["old/attachment"] = name;
    files[fmt::format("{}+t{}.zip", name, i)] = native::zip_of(entries);
  }
  return files;
}

FileMap random_workspace(Dice& dice) {
  std::map<std::string, std::vector<native::Block>> chains;
  for (std::size_t count = dice.below(9); count > 0; --count) {
    const std::int64_t time = native::kT0 + static_cast<std::int64_t>(dice.below(6));
    std::string body = random_changes(dice, time);
    chains[dice.pick({"mac", "phone", "0 first"})].push_back({time, std::move(body)});
  }
  FileMap files = native::workspace(chains);
  if (dice.one_in(3)) files["assets/mac/1/0"] = "%PDF-";
  if (dice.one_in(4)) files["assets/phone/1/3.dat"] = dice.pick({"%PDF-", ""});
  return files;
}

Database random_database(Dice& dice) {
  Database database;
  Replay replay;
  const std::size_t count = 1 + dice.below(5);
  for (std::size_t i = 0; i < count; ++i) {
    Transaction transaction{.id = fmt::format("{}{}", dice.pick({"t", "t", "../", "9"}), i)};
    if (i > 0 && !dice.one_in(5))
      transaction.parents.push_back(replay.history()[i - 1 - dice.below(i)].id);
    transaction.time = Time::parse(
        dice.pick({"", "2024-01-02T00:00Z", "2024-01-01T00:00:00.500Z", "1969-01-01T00:00"}));
    transaction.device = dice.pick({"", "Laptop"});
    if (dice.one_in(6)) transaction.extra = json(R"({"script":{"n":1}})");
    replay.begin(std::move(transaction));
    for (std::size_t n = dice.below(6); n > 0; --n) {
      const std::string id = model_id(dice);
      const Record record = dice.one_in(5) ? Record() : random_record(dice, id, database.blobs);
      replay.set(id, record, dice.one_in(10) ? json(R"({"script":{"why":"x"}})") : Value());
    }
  }
  replay.finish(database);
  return database;
}

}  // namespace haul::conformance
