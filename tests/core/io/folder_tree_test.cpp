#include "core/io/folder_tree.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include "core/io/disk_file.hpp"
#include "tests/support/sandbox.hpp"

namespace haul {
namespace {

TEST(FolderTree, NoticesAFileThatIsRewritten) {
  const Sandbox box;
  const auto tree = folder_tree(box.put({{"listed", "old"}, {"same", "same"}}));
  ASSERT_EQ(tree->paths().size(), 2);
  EXPECT_EQ(tree->read("listed") + tree->read("same"), "oldsame");
  tree->check_unchanged();

  box.put({{"listed", "newer"}});
  EXPECT_EQ(finding_thrown_by([&] { tree->check_unchanged(); }).file, "listed");
  EXPECT_EQ(finding_thrown_by([&] { tree->open("listed"); }).code, Code::input_changed);
}

TEST(FolderTree, AFileThatShrinksOrGoesIsNoDamage) {
  const Sandbox box;
  const auto tree = folder_tree(box.put({{"a", "contents"}, {"b", ""}}));
  ASSERT_EQ(tree->paths().size(), 2);
  const std::unique_ptr<File> file = tree->open("a");
  ASSERT_EQ(truncate(box.path("a").c_str(), 2), 0);
  ASSERT_EQ(unlink(box.path("b").c_str()), 0);
  std::string contents;
  EXPECT_EQ(finding_thrown_by([&] { file->read_all(contents); }).code, Code::input_changed);
  EXPECT_EQ(finding_thrown_by([&] { tree->open("b"); }).code, Code::input_changed);
}

TEST(FolderTree, ManyTreesAndFilesNeedFewDescriptors) {
  const Sandbox box;
  box.put({{"folder/a", "contents"}});
  std::vector<std::shared_ptr<const StoredTree>> trees;
  std::vector<std::unique_ptr<File>> files;
  files.reserve(300);
  for (int i = 0; i < 300; ++i)
    files.push_back(trees.emplace_back(folder_tree(box.path()))->open("folder/a"));

  EXPECT_LT(Descriptor(open("/dev/null", O_RDONLY)).get(), 128);
  std::string contents;
  files.back()->read_all(contents);
  EXPECT_EQ(contents, "contents");
  EXPECT_THAT(trees.back()->paths(), testing::ElementsAre("folder/a"));
}

TEST(CannotRead, OnlyAFaultOfTheFileIsDamage) {
  EXPECT_TRUE(is_damage(cannot_read("a", EIO).code));
  for (const int error : {EDEADLK, ETIMEDOUT, ESTALE, EMFILE, ENOMEM, EAGAIN, ENOTCONN}) {
    const Finding finding = cannot_read("a", error);
    EXPECT_FALSE(is_damage(finding.code)) << finding.message;
    EXPECT_EQ(finding.advice.option, "");
  }
  EXPECT_EQ(name_of(cannot_read("a", EDEADLK).code), "not-downloaded");
}

}  // namespace
}  // namespace haul
