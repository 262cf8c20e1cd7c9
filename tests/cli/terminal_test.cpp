#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <csignal>

#include "cli/terminal/progress_bar.hpp"
#include "tests/cli/child.hpp"
#include "tests/cli/workplace.hpp"

namespace haul::cli {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

class OnATerminal : public testing::Test {
 protected:
  void start(const std::string& script) { child_.emplace(place_.path(), script, Wire::terminal()); }
  void answer(std::string_view question, std::string_view keys) {
    ASSERT_TRUE(wire().wait_for(question)) << screen();
    wire().type(keys);
  }
  Wire& wire() { return child_.value().wire(); }
  int finish() { return child_.value().finish(); }
  std::string screen() { return wire().read_all(); }
  int status_of(const std::string& script) { return Child(place_.path(), script).finish(); }

 private:
  Workplace place_;
  std::optional<Child> child_;
};

TEST_F(OnATerminal, ThePasswordIsAskedForAndNotShown) {
  start("mv samples/Locked.ofocus L && exec taskhaul verify L --quiet");
  answer("Password for L: ", "sample\n");
  EXPECT_EQ(finish(), 0);
  EXPECT_THAT(screen(), Not(HasSubstr("sample")));
  EXPECT_TRUE(wire().echoes());
}

TEST_F(OnATerminal, ThereAreThreeTries) {
  start("exec taskhaul verify samples/Locked.ofocus");
  for (int i = 0; i < 3; ++i) answer("Password for", "wrong\n");
  EXPECT_EQ(finish(), 5);
}

TEST_F(OnATerminal, APasswordTypedOnceIsTriedOnTheNextInput) {
  start("exec taskhaul diff samples/Locked.ofocus samples/Locked.onepile --quiet");
  answer("Password for", "wrong\n");
  answer("Password for", "sample\n");
  EXPECT_EQ(finish(), 1);
  EXPECT_THAT(screen(), Not(HasSubstr("Locked.onepile")));
}

TEST_F(OnATerminal, ThePromptWorksWhileTheStreamsAreRedirected) {
  // The spare descriptor keeps the terminal from hanging up.
  start("exec taskhaul diff - samples/Locked.ofocus 3<&0 < samples/Tasks.json > out 2> err");
  answer("Password for", "sample\n");
  EXPECT_EQ(finish(), 1);
}

TEST_F(OnATerminal, ControlCAtThePromptRestoresTheEcho) {
  start("exec taskhaul verify samples/Locked.ofocus");
  ASSERT_TRUE(wire().wait_for("Password for"));
  EXPECT_FALSE(wire().echoes());
  wire().type("sam\x03");
  EXPECT_EQ(finish(), 128 + SIGINT);
  EXPECT_TRUE(wire().echoes());
}

TEST_F(OnATerminal, InfoGoesOnWithoutAPassword) {
  start("exec taskhaul info samples/Locked.onepile");
  answer("Password for", "\n");
  EXPECT_EQ(finish(), 0);
  EXPECT_THAT(screen(), HasSubstr("not known without the password"));
}

TEST_F(OnATerminal, ANewPasswordIsAskedForTwice) {
  start("exec taskhaul encrypt samples/Notes.onepile -o New.onepile");
  answer("New password for New.onepile: ", "open sesame\n");
  answer("again", "open sesame\n");
  EXPECT_EQ(finish(), 0);
  EXPECT_EQ(status_of("TASKHAUL_PASSWORD='open sesame' taskhaul verify New.onepile"), 0);
}

TEST_F(OnATerminal, NewPasswordsThatDifferWriteNothing) {
  start("exec taskhaul convert samples/Tasks.json --encrypt -o New.onepile");
  answer("New password", "one\n");
  answer("again", "two\n");
  EXPECT_EQ(finish(), 5);
  EXPECT_EQ(status_of("test \"$(ls -A)\" = samples"), 0);
}

TEST_F(OnATerminal, InputsAndOutputAreCheckedBeforeAnyPrompt) {
  start(
      "taskhaul convert samples/Locked.ofocus Absent.ofocus -o New.json; echo \"<$?>\"\n"
      "taskhaul convert samples/Locked.ofocus -o samples/Tasks.json; echo \"<$?>\"\n"
      "taskhaul decrypt samples/Locked.ofocus -o absent/New.ofocus; echo \"<$?>\"");
  for (const char* status : {"<4>", "<6>", "<6>"}) EXPECT_TRUE(wire().wait_for(status));
  EXPECT_THAT(screen(), Not(HasSubstr("Password")));
}

TEST_F(OnATerminal, OutputIsInColour) {
  start("exec taskhaul verify samples/Tasks.json");
  EXPECT_THAT(screen(), HasSubstr("\x1b[32mOK:\x1b[0m"));
}

TEST_F(OnATerminal, NoColorIsHonoured) {
  start("NO_COLOR=1 taskhaul verify samples/Tasks.json");
  EXPECT_THAT(screen(), HasSubstr("OK: no damage"));
}

TEST_F(OnATerminal, DataIsEscapedToo) {
  start(R"(sed 's/Hire/\\u009b2J/' samples/Tasks.json | taskhaul convert - -o - --to json -q)");
  EXPECT_THAT(screen(), HasSubstr(R"(\u009b2J a van)"));
}

TEST(ProgressBar, IsDrawnAndThenErased) {
  Wire wire = Wire::terminal();
  {
    const Console console(wire.near_end());
    ProgressBar bar(console);
    bar.show("Reading", 1, 4);
    EXPECT_TRUE(wire.wait_for("1 of 4"));
  }
  wire.close_near_end();
  EXPECT_THAT(wire.read_all(), EndsWith("\r\x1b[K"));
}

}  // namespace
}  // namespace haul::cli
