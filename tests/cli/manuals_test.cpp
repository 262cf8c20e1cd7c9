#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "cli/commands.hpp"
#include "converters/formats.hpp"
#include "core/text/ascii.hpp"
#include "tests/cli/child.hpp"
#include "tests/cli/workplace.hpp"

namespace haul::cli {
namespace {

using Words = std::set<std::string, std::less<>>;

Words words_in(std::string_view text) {
  Words words;
  std::string word;
  for (const char c : std::string(text) + ' ') {
    if (is_letter(c) || is_digit(c) || c == '-') {
      word += c;
    } else if (!word.empty()) {
      words.insert(std::exchange(word, {}));
    }
  }
  return words;
}

std::string source_file(std::string_view path) {
  return read_file(TASKHAUL_SOURCE_DIR "/" + std::string(path));
}

class Manual : public testing::TestWithParam<const char*> {};

TEST_P(Manual, NamesEveryCommandAndOptionAndNoOther) {
  std::string text = source_file(GetParam());
  // How troff and fish spell an option.
  for (const auto& [from, to] : {std::pair("\\-", "-"), std::pair("\\fB", " "),
                                 std::pair("set -l ", " "), std::pair(" -l ", " --")}) {
    text = replace_all(text, from, to);
  }
  const Words words = words_in(text);
  for (const Command& command : all_commands()) {
    EXPECT_TRUE(words.contains(command.name)) << command.name;
  }
  for (const Option& option : all_options()) {
    EXPECT_TRUE(words.contains(option.name)) << option.name;
  }
  for (const std::string& word : words) {
    if (word.size() > 2 && word.starts_with("--") && is_letter(word[2])) {
      EXPECT_NE(option_named(word), nullptr) << word;
    }
  }
  if (!std::string_view(GetParam()).starts_with("packaging/")) return;
  for (const Format* format : all_formats()) {
    EXPECT_TRUE(words.contains(format->name())) << format->name();
  }
}

INSTANTIATE_TEST_SUITE_P(Files, Manual,
                         testing::Values("docs/commands.md", "packaging/taskhaul.1",
                                         "packaging/completions/taskhaul.bash",
                                         "packaging/completions/_taskhaul",
                                         "packaging/completions/taskhaul.fish"));

TEST(Manuals, BashCompletesExactlyEachCommandsOptions) {
  for (const Command& command : all_commands()) {
    Words expected;
    for (const Option* option : command.options()) expected.emplace(option->name);
    Child bash(
        TASKHAUL_SOURCE_DIR,
        "bash -c '. packaging/completions/taskhaul.bash; COMP_CWORD=2; COMP_WORDS=(taskhaul " +
            std::string(command.name) + " --); _taskhaul; echo ${COMPREPLY[*]}'");
    EXPECT_EQ(words_in(bash.wire().read_all()), expected) << command.name;
  }
}

TEST(Manuals, TheReportsPageNamesEveryCode) {
  const Words words = words_in(source_file("docs/reports.md"));
  for (int code = 0; code <= static_cast<int>(Code::internal_error); ++code) {
    const std::string_view name = name_of(static_cast<Code>(code));
    EXPECT_TRUE(words.contains(name)) << name;
  }
}

}  // namespace
}  // namespace haul::cli
