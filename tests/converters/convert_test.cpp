#include "converters/convert.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include <thread>

#include "converters/formats.hpp"
#include "converters/inspect.hpp"
#include "core/crypto/sha256.hpp"
#include "core/text/encoding.hpp"
#include "tests/support/sandbox.hpp"

namespace haul {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

std::string archive_of(const std::string& records, const std::string& blobs = "") {
  return R"({"format":"taskhaul-archive","version":1,"records":[)" + records + R"(],"blobs":[)" +
         blobs + "]}";
}

std::string attachment_of(const std::string& bytes) {
  return R"({"id":")" + bytes + R"(","kind":"attachment","sha256":")" + sha256(bytes).hex() + "\"}";
}

std::string embedded(const std::string& bytes) { return R"({"data":")" + to_base64(bytes) + "\"}"; }

class Converting : public testing::Test {
 protected:
  Converting() { box.put({{"in.json", archive_of(attachment_of("mine"), embedded("mine"))}}); }

  /// The codes of the findings, ending with that of the Failure if there is one.
  std::vector<std::string> run(const std::string& input, const std::string& output,
                               OutputRequest request = {}, std::string_view format = "") const {
    request.path = box.path(output);
    request.format = &format_to_write(format, output);
    const Secret password(std::string_view("sample"));
    Host host{.password = [&](std::string_view, std::size_t attempt) {
      return attempt == 0 ? &password : nullptr;
    }};
    try {
      convert({.inputs = {.origins = {{input.starts_with('/') ? input : box.path(input)}}},
               .output = request},
              host);
    } catch (const Failure& failure) {
      host.findings.push_back(failure.finding());
    }
    std::vector<std::string> codes;
    for (const Finding& finding : host.findings) codes.emplace_back(name_of(finding.code));
    return codes;
  }

  Sandbox box;
};

TEST_F(Converting, ABlobThatNothingNamesStaysBehind) {
  box.put({{"two.json",
            archive_of(attachment_of("mine"), embedded("mine") + "," + embedded("stray"))}});
  EXPECT_THAT(run("two.json", "out.json"), testing::ElementsAre("file-left-behind"));
  EXPECT_THAT(box.contents(), Contains(testing::Pair(HasSubstr("out.files/"), "mine")));
  EXPECT_THAT(box.contents(), Not(Contains(testing::Pair(testing::_, "stray"))));
}

TEST_F(Converting, WarnsOfPlainOutputAndOfOptionsWithoutEffect) {
  EXPECT_THAT(run(TASKHAUL_SOURCE_DIR "/samples/Locked.ofocus", "plain.json"),
              Contains("written-in-clear"));
  EXPECT_THAT(run("in.json", "a.ics", {.write = {.own = {{"csv-raw", ""}}}}),
              Contains("option-ignored"));
  EXPECT_THAT(run("in.json", "b.ics", {.write = {.carry = false}}), Contains("option-ignored"));
  EXPECT_THAT(run("in.json", "c.csv", {.write = {.own = {{"csv-raw", ""}}}}), testing::IsEmpty());
}

TEST_F(Converting, ANotesPictureIsLostToABundleThatCarriesNothing) {
  const auto archive_with = [](const std::string& html) {
    return archive_of(R"({"id":"n","kind":"task","inbox":true,"note":"a","extra":{"onepile":{
      "keys":{"note":"html"},"spelling":{"html":")" +
                      html + R"("}}}})");
  };
  box.put(
      {{"text.json", archive_with("<p>a</p>")}, {"picture.json", archive_with("a<img src=x>")}});
  OutputRequest request = {.write = {.carry = false}};
  request.strict = true;
  EXPECT_THAT(run("text.json", "a.ofocus", request), Not(Contains("would-lose-data")));
  EXPECT_THAT(run("picture.json", "b.ofocus", request), Contains("would-lose-data"));
}

TEST_F(Converting, ForceSparesAnInputsAttachment) {
  box.put({{"beside.json", archive_of(attachment_of("mine"), R"({"file":"report.csv"})")},
           {"report.csv", "mine"}});
  EXPECT_THAT(run("beside.json", "report.csv", {.force = true}), Contains("usage"));
  EXPECT_EQ(box.contents().at("report.csv"), "mine");
}

TEST_F(Converting, ForceSparesAFolderWithALink) {
  ASSERT_THAT(run("in.json", "vault", {}, "markdown"), testing::IsEmpty());
  box.put({{"mine/a", "a"}});
  ASSERT_EQ(symlink(box.path("mine").c_str(), box.path("vault/Link").c_str()), 0);
  EXPECT_THAT(run("in.json", "vault", {.force = true}, "markdown"), Contains("output-exists"));
}

TEST_F(Converting, ADryRunFailsWhereTheRunWould) {
  box.put({{"out.files", "mine"}});
  for (const bool dry_run : {true, false}) {
    EXPECT_THAT(run("in.json", "out.json", {.dry_run = dry_run}), Contains("output-exists"));
    EXPECT_THAT(run("in.json", std::string(250, 'a') + ".json", {.dry_run = dry_run}),
                Contains("write-failed"));
  }
}

TEST_F(Converting, TwoRunsAtOnceLeaveAWholeArchive) {
  for (const std::string name : {"a", "b"}) {
    std::string records = attachment_of(name), blobs = embedded(name);
    for (int i = 0; i < 40; ++i) {
      records += "," + attachment_of(name + std::to_string(i));
      blobs += "," + embedded(name + std::to_string(i));
    }
    box.put({{name + ".json", archive_of(records, blobs)}});
  }
  for (int round = 0; round < 5; ++round) {
    std::thread other([&] { run("a.json", "out.json", {.force = true}); });
    run("b.json", "out.json", {.force = true});
    other.join();
    Host host;
    EXPECT_FALSE(inspect({{.origins = {{box.path("out.json")}}}}, host).damaged);
  }
}

TEST_F(Converting, AnInputRewrittenWhileItIsReadStopsTheJob) {
  Host host{.progress = Progress([&](const char* phase, std::size_t, std::size_t total) {
              if (phase != nullptr && phase == std::string_view("Reading") && total > 0)
                box.put({{"in.json", archive_of("")}});
            })};
  const InputRequest request{.origins = {{box.path("in.json")}}, .salvage = true};
  EXPECT_EQ(finding_thrown_by([&] { load(request, {}, host); }).code, Code::input_changed);
}

TEST_F(Converting, TheArchiveBesideAnInputIsNotMissedIfItIsAnInputToo) {
  const std::string home = TASKHAUL_SOURCE_DIR "/samples/Home.ofocus";
  run(home, "Live.ofocus");
  run(home, "Archive.ofocus-archive");
  Host host;
  InputRequest request{.origins = {{box.path("Live.ofocus")}}};
  EXPECT_EQ(open_inputs(request, host)[0].findings.size(), 1);
  request.origins.push_back({box.path("Archive.ofocus-archive/")});
  EXPECT_EQ(open_inputs(request, host)[0].findings.size(), 0);
}

TEST_F(Converting, AFileNameHasNoCharacterThatAMacWouldRefuse) {
  box.put(
      {{"new.json",
        archive_of(R"({"id":"p","kind":"project","title":"Tired \ud83e\udee9 \ud83e\udde0"})")}});
  run("new.json", "vault", {}, "markdown");
  EXPECT_THAT(box.contents().at("vault/Tired _ \U0001F9E0.md"), HasSubstr("\U0001FAE9"));
}

}  // namespace
}  // namespace haul
