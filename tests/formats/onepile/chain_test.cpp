#include "core/crypto/sha256.hpp"
#include "core/text/ascii.hpp"
#include "core/text/encoding.hpp"
#include "formats/onepile/container/block.hpp"
#include "formats/onepile/container/workspace.hpp"
#include "tests/formats/onepile/fixture.hpp"
#include "tests/support/sandbox.hpp"

namespace haul::onepile {
namespace {

TEST(Place, NumbersGoInFoldersOfAThousand) {
  const std::vector<std::pair<std::uint64_t, std::string>> cases = {
      {0, "1/0"}, {999, "1/999"}, {1000, "2/1/0"}, {999'999, "2/999/999"}, {1'000'001, "3/1/0/1"}};
  for (const auto& [number, path] : cases) {
    EXPECT_EQ((Place{kAssets, "i", number}.path()), "assets/i/" + path);
    EXPECT_EQ(Place::parse("assets/i/" + path + ".dat").value_or(Place{.number = 7}).number,
              number);
  }
  for (const std::string path : {"1/1000", "2/0/5", "1/01", "2/1", "1/3 2", "1/1/1", "1/", "0"}) {
    EXPECT_FALSE(Place::parse("assets/i/" + path)) << path;
  }
}

/// Five blocks, of which block n makes a note with the id n.
FileMap five_blocks(native::Link rule = native::Link::file) {
  std::vector<native::Block> blocks;
  for (std::int64_t n = 0; n < 5; ++n)
    blocks.push_back(change(std::to_string(n), kT0 + n, R"({"title":"kept"})"));
  return workspace({{"mac", blocks}}, rule);
}

std::string block(int n) { return "transactions/mac/1/" + std::to_string(n); }

void edit(std::string& bytes, std::string_view from, std::string_view to) {
  ASSERT_THAT(bytes, HasSubstr(from));
  bytes.replace(bytes.find(from), from.size(), to);
}

void expect_fault(const FileMap& files, const std::string& fault, std::size_t notes_left) {
  const Reading reading = read(files);
  EXPECT_THAT(faults(reading), ElementsAre(fault));
  EXPECT_EQ(reading.database.records.size(), notes_left);
  EXPECT_THAT(faults(read(native::write(format(), reading.database))), IsEmpty());
}

TEST(Variants, EachRuleForLinksIsFoundAndNamed) {
  const std::map<native::Link, std::string> rules = {
      {native::Link::file, "previous file"},
      {native::Link::body, "previous body"},
      {native::Link::after_magic, "previous file less its first line"}};
  for (const auto& [rule, name] : rules) {
    const Reading reading = read(five_blocks(rule));
    EXPECT_THAT(faults(reading), IsEmpty());
    EXPECT_EQ(reading.survey.details["chains"].items()[0]["links_to"], name);
  }
}

TEST(Variants, SpaceAroundABodyASuffixAndAStartAtOne) {
  const std::string body = change("n", kT0, "{}").body;
  FileMap files = workspace({});
  files["transactions/mac/1/1.dat"] =
      "SEA\n{\"i\":1,\"c\":\"" + to_base64(sha256(body).view()) + "\",\"t\":1}\n" + body + "\n";
  const Reading reading = read(files);
  EXPECT_THAT(faults(reading), IsEmpty());
  EXPECT_EQ(reading.survey.details["checksum_of"], "body less surrounding space");
}

TEST(Variants, CompressedBlocksAreUnknownAndNotDamaged) {
  FileMap files = five_blocks();
  for (int n = 0; n < 5; ++n) files[block(n)] = "\x1F\x8B" + noise_bytes(60);
  EXPECT_EQ(finding_thrown_by([&] { read(files); }).code, Code::unrecognised_input);
  files.erase("info.json");
  EXPECT_THAT(faults(read(files)), ElementsAre("missing-file info.json"));
}

TEST(Variants, AnUnknownRuleIsSaidOnce) {
  for (const std::string key : {"\"c\":\"", "\"p\":\""}) {
    FileMap files = five_blocks();
    for (auto& file : files) file.second = replace_all(file.second, key, key + "AAAA");
    expect_fault(files, "checksum-rule-unknown", 5);
  }
}

TEST(Damage, AnEditedBody) {
  FileMap files = five_blocks();
  edit(files[block(1)], "kept", "Kept");
  expect_fault(files, "checksum-mismatch " + block(1), 5);
  EXPECT_THAT(read(files).findings[0].message, HasSubstr("The record 1 may be wrong"));
}

TEST(Damage, AnEditedTime) {
  FileMap files = five_blocks();
  edit(files[block(1)], "\"t\":17", "\"t\":16");
  expect_fault(files, "chain-broken " + block(2), 5);
}

TEST(Damage, AnEditedLink) {
  FileMap files = five_blocks();
  edit(files[block(2)], R"("p":")", R"("p":"AAAA)");
  expect_fault(files, "chain-broken " + block(2), 5);
}

TEST(Damage, AnEditedIndex) {
  FileMap files = five_blocks();
  edit(files[block(2)], "\"i\":2", "\"i\":7");
  expect_fault(files, "index-mismatch " + block(2), 5);
}

TEST(Damage, ALinkUnderAnotherRule) {
  FileMap files = five_blocks();
  files[block(4)] = five_blocks(native::Link::body)[block(4)];
  expect_fault(files, "chain-broken " + block(4), 5);
}

TEST(Damage, SwappedBlocksAreReadInTheirOwnOrder) {
  FileMap files = workspace(
      {{"mac", {change("n", kT0, R"({"title":"old"})"), change("n", kT0, R"({"title":"new"})")}}});
  std::swap(files[block(0)], files[block(1)]);
  const Reading reading = read(files);
  EXPECT_THAT(faults(reading),
              ElementsAre("index-mismatch " + block(0), "index-mismatch " + block(1)));
  EXPECT_EQ(reading.database.find("n").title(), "new");
}

TEST(Damage, AGap) {
  for (const int n : {0, 2}) {
    FileMap files = five_blocks();
    files.erase(block(n));
    expect_fault(files, "missing-file " + block(n), 4);
  }
}

TEST(Damage, AHugeGapIsOneFault) {
  FileMap files = workspace({});
  files["transactions/mac/5/1/0/0/0/0"] =
      replace_all(five_blocks()[block(0)], "\"i\":0", "\"i\":1000000000000");
  expect_fault(files, "missing-file " + block(0), 1);
}

TEST(Damage, ABlockCutAnywhere) {
  const FileMap whole = five_blocks();
  for (std::size_t size = 0; size < whole.at(block(2)).rfind('}'); size += 7) {
    FileMap files = whole;
    files[block(2)].resize(size);
    expect_fault(files, "unreadable-file " + block(2), 4);
  }
}

TEST(Damage, OneMalformedChangeCostsOnlyItself) {
  const std::string body =
      R"([{"_id":"a","$set":{}},{"_id":"b","$set":{"title":oops}},{"_id":"c","$set":{}}])";
  expect_fault(workspace({{"mac", {{kT0, body}}}}), "unreadable-file " + block(0), 2);
}

TEST(Damage, InfoMissingOrMalformed) {
  FileMap files = five_blocks();
  files["info.json"] = R"({"databaseID" : "cut)";
  expect_fault(files, "unreadable-file info.json", 5);
  files.erase("info.json");
  expect_fault(files, "missing-file info.json", 5);
}

TEST(Damage, TwoFilesForOneNumber) {
  FileMap files = five_blocks();
  files[block(3) + ".dat"] = files[block(3)];
  EXPECT_THAT(faults(read(files)), IsEmpty());
  files[block(3) + ".dat"] += ' ';
  expect_fault(files, "conflicted-copy " + block(3) + ".dat", 5);
}

TEST(Order, GoesByTimeThenInstanceAndNeverReordersAChain) {
  const auto at = [](std::int64_t second) { return change("n", kT0 + second, "{}"); };
  std::string order;
  for (const Transaction& each :
       read(workspace({{"b", {at(1), at(5), at(0)}}, {"a", {at(1), at(3), at(6)}}}))
           .database.history) {
    order += each.id.str() + ' ';
  }
  EXPECT_EQ(order, "a.0 b.0 a.1 b.1 b.2 a.2 ");
}

TEST(Blocks, ATimeInMillisecondsMustLieInTheYears0To9999) {
  EXPECT_EQ(time_from(Time::kEarliest).value_or(Time()).str(), "0000-01-01T00:00:00.000Z");
  EXPECT_EQ(time_from(Time::kLatest).value_or(Time()).str(), "9999-12-31T23:59:59.999Z");
  EXPECT_FALSE(time_from(Time::kEarliest - 1));
  EXPECT_FALSE(time_from(Time::kLatest + 1));
}

TEST(Blocks, ALargeOneAndALongChain) {
  std::vector<native::Block> blocks(1002, change("n", kT0, "{}"));
  blocks.back().body = "[";
  for (int i = 0; i < 600; ++i) {
    blocks.back().body += R"({"_id":")" + std::to_string(i) + R"(","$set":{"title":")" +
                          std::string(2000, ']') + "\"}},";
  }
  blocks.back().body.back() = ']';
  const Reading reading = read(workspace({{"mac", blocks}}));
  EXPECT_THAT(faults(reading), IsEmpty());
  EXPECT_EQ(reading.database.records.size(), 601);
  EXPECT_TRUE(native::write(format(), reading.database).contains("transactions/mac/2/1/1"));
}

}  // namespace
}  // namespace haul::onepile
