#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <thread>

#include "core/crypto/sha256.hpp"
#include "tests/cli/child.hpp"
#include "tests/cli/workplace.hpp"

namespace haul::cli {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// `Big.json` has an attachment that takes a while to write, and `Out.json` is an old output.
class Interruption : public testing::Test {
 protected:
  static constexpr std::string_view kConvert =
      "taskhaul convert Big.json -o Out.json --embed --force";

  Interruption() {
    const std::string bytes(std::size_t{24} << 20, 'x');
    write_file(place_.path("big"), bytes);
    write_file(place_.path("Big.json"), fmt::format(R"({{"format": "taskhaul-archive", "version": 1,
                               "records": [{{"id": "a", "kind": "attachment", "sha256": "{0}"}}],
                               "blobs": [{{"sha256": "{0}", "size": {1}, "file": "big"}}]}})",
                                                    sha256(bytes).hex(), bytes.size()));
    write_file(output(), "old");
  }

  std::string output() const { return place_.path("Out.json"); }
  bool is_staging() const { return place_.names().front().starts_with('.'); }
  void expect_nothing_left_over() const {
    EXPECT_THAT(place_.names(), ElementsAre("Big.json", "Out.json", "big", "samples"));
  }

  /// Sends the signal while the output is being written, and gives the exit status. On a busy
  /// machine the program can be done first, which proves nothing, so then it is run again.
  int interrupt(int signal) {
    for (int attempt = 0; attempt < 20; ++attempt) {
      write_file(output(), "old");
      Child child(place_.path(), fmt::format("exec {}", kConvert));
      while (!is_staging() && !child.has_ended()) std::this_thread::yield();
      child.send(signal);
      const int status = child.finish();
      if (read_file(output()) == "old") return status;
      EXPECT_EQ(run("taskhaul diff Big.json Out.json").first, 0);
    }
    return -1;
  }

  std::pair<int, std::string> run(std::string_view script) const {
    Child child(place_.path(), std::string(script));
    const int status = child.finish();
    return {status, child.wire().read_all()};
  }

 private:
  Workplace place_;
};

TEST_F(Interruption, ASignalKeepsTheOldOutputAndCleansUp) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    EXPECT_EQ(interrupt(signal), 128 + signal);
    expect_nothing_left_over();
  }
}

TEST_F(Interruption, AKillKeepsTheOldOutputAndTheNextRunCleansUp) {
  EXPECT_EQ(interrupt(SIGKILL), 128 + SIGKILL);
  EXPECT_TRUE(is_staging());
  EXPECT_EQ(run(kConvert).first, 0);
  expect_nothing_left_over();
}

TEST_F(Interruption, AFullDiskKeepsTheOldOutput) {
  const auto [status, messages] = run(fmt::format("ulimit -f 1000; exec {}", kConvert));
  EXPECT_EQ(status, 6);
  EXPECT_THAT(messages, HasSubstr("Out.json"));
  EXPECT_EQ(read_file(output()), "old");
  expect_nothing_left_over();
}

TEST_F(Interruption, AClosedPipeEndsTheDataQuietly) {
  EXPECT_EQ(run("{ taskhaul convert Big.json -o - --to json; echo $? >&2; } | true").second,
            fmt::format("{}\n", 128 + SIGPIPE));
}

TEST_F(Interruption, AClosedPipeEndsAReportQuietly) {
  // The loop ends once the reader has gone.
  EXPECT_EQ(run("{ (while echo; do :; done) 2> /dev/null; taskhaul log samples/Tasks.json; "
                "echo $? >&2; } | true")
                .second,
            fmt::format("{}\n", 128 + SIGPIPE));
}

TEST_F(Interruption, AReportThatCannotBeWrittenIsAFailure) {
  const auto [status, messages] = run("taskhaul formats --json 1< big");
  EXPECT_EQ(status, 6);
  EXPECT_THAT(messages, HasSubstr("Standard output"));
}

}  // namespace
}  // namespace haul::cli
