#include "core/crypto/sha256.hpp"
#include "core/model/remainder.hpp"
#include "tests/formats/ofocus/fixture.hpp"

namespace haul::ofocus {
namespace {

const std::string kSecond = "20240102000000=a+b";

std::string policy(std::string_view op = "add", std::string_view name = "policy.txt") {
  return R"(<attachment id="p" op=")" + std::string(op) + R"("><task idref="t"/>)" +
         native::kAdded + "<name>" + std::string(name) + "</name></attachment>";
}

void add_zip(FileMap& files, const std::string& name, const std::string& body, FileMap entries,
             std::string_view dialect = "v1") {
  entries["contents.xml"] = native::document(body, dialect);
  files[name + ".zip"] = native::zip_of(entries);
}

FileMap with_entries(const FileMap& entries, std::string_view dialect = "v1") {
  FileMap files;
  add_zip(files, kBase, task("t", "t") + policy(), entries, dialect);
  return files;
}

/// Each zip's entries but for its XML, as `ZIP/ENTRY`.
FileMap bytes_in(const FileMap& files) {
  FileMap found;
  for (const auto& [name, bytes] : files) {
    if (!name.ends_with(".zip")) continue;
    for (const auto& [entry, contents] : native::unzip(bytes)) {
      if (entry != "contents.xml") found[(name + "/").append(entry)] = contents;
    }
  }
  return found;
}

FileMap rewritten(const FileMap& files, const WriteOptions& options = {}) {
  return native::write(format(), read(files).database, options);
}

TEST(Inline, IsAnAttachmentAndReturnsToItsZip) {
  for (const char* dialect : {"v1", "v2"}) {
    const FileMap files = with_entries({{"data/p/policy.txt", "12"}}, dialect);
    const Reading reading = read(files);
    EXPECT_THAT(faults(reading), IsEmpty());
    EXPECT_EQ(reading.database.find("p")[Field::sha256], sha256("12").hex());
    EXPECT_EQ(bytes_in(rewritten(files)), bytes_in(files));
    EXPECT_THAT(xml_in(rewritten(files)), Not(HasSubstr("<setting")));
  }
}

TEST(Inline, MovesWithTheDialect) {
  const FileMap v1 = with_entries({{"data/p/policy.txt", "12"}});
  const FileMap v2 = rewritten(v1, kAsV2);
  EXPECT_EQ(bytes_in(v2), (FileMap{{"data/data-" + sha256("12").hex() + ".zip/policy.txt", "12"}}));
  EXPECT_EQ(bytes_in(rewritten(v2, kAsV1)), bytes_in(v1));
}

TEST(Inline, OutlastsCopiesAndRenamesUntilItIsReplaced) {
  FileMap files = with_entries({{"data/p/other name", "12"}});
  add_zip(files, kSecond, policy("reference"), {{"data/p/policy.txt", "12"}});
  add_zip(files, "20240103000000=b+c", policy("update", "new.txt"), {});
  EXPECT_EQ(read(files).database.find("p")[Field::sha256], sha256("12").hex());
  add_zip(files, "20240104000000=c+d", policy("update", "new.txt"), {{"data/p/new.txt", "13"}});
  EXPECT_EQ(read(files).database.find("p")[Field::sha256], sha256("13").hex());
  EXPECT_EQ(bytes_in(rewritten(files)), bytes_in(files));
}

TEST(Inline, OnlyEntriesOfNoAttachmentLast) {
  FileMap files = with_entries({{"data/p/policy.txt", "12"}, {"data/q/stray", "?"}});
  add_zip(files, kSecond, R"(<attachment id="p" op="delete"/>)", {{"data/p/policy.txt", "12"}});
  EXPECT_EQ(lasting_extra(read(files).database.history)["ofocus"][kLasting],
            Value(Object{{"entry:data/q/stray", sha256("?").hex()}}));
  EXPECT_EQ(bytes_in(rewritten(files)), bytes_in(files));
}

TEST(Inline, AFolderIsOneBlobAndUnpacksAgain) {
  const FileMap files = with_entries({{"data/p/Papers/a", "1"}, {"data/p/Papers/b", ""}});
  EXPECT_EQ(read(files).database.blobs.size(), 1U);
  EXPECT_EQ(bytes_in(rewritten(files)), bytes_in(files));
  EXPECT_EQ(bytes_in(rewritten(files, kAsV2)).size(), 2U);
  EXPECT_EQ(bytes_in(rewritten(rewritten(files, kAsV2), kAsV1)), bytes_in(files));
}

TEST(Inline, MissingBytesAreSaid) {
  EXPECT_THAT(faults(read(with_entries({}))),
              ElementsAre("missing-attachment 00000000000000=root+a.zip"));
}

TEST(Inline, AnEntryThatVersion1KeptAsLastingComesBack) {
  Database database = read(with_entries({})).database;
  const std::string hash = sha256("12").hex();
  database.blobs[hash] = {2, [] { return stream_of(memory_file("12")); }};
  Value& extra = database.history[0].extra;
  extra = extra.with("ofocus",
                     extra["ofocus"].with(kLasting, Object{{"entry:data/p/policy.txt", hash}}));
  EXPECT_EQ(read(native::write(format(), database)).database.find("p")[Field::sha256], hash);
}

}  // namespace
}  // namespace haul::ofocus
