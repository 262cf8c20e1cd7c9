#include "converters/output/pending_output.hpp"

#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>

#include "converters/output/place.hpp"
#include "core/io/disk.hpp"
#include "core/io/interrupt.hpp"
#include "tests/support/sandbox.hpp"

namespace haul {
namespace {

using testing::HasSubstr;

/// Calls `before` ahead of each system call, and fails the call if that returns true.
class FaultyDisk : public Disk {
 public:
  FaultyDisk(bool portable, std::function<bool(int call)> before)
      : portable_(portable), before_(std::move(before)) {}

  int calls() const { return calls_; }

  int create_file(int base, const std::string& path, mode_t mode) override {
    return fails() ? -1 : Disk::create_file(base, path, mode);
  }
  int make_folder(int base, const std::string& path, mode_t mode) override {
    return fails() ? -1 : Disk::make_folder(base, path, mode);
  }
  /// Takes only a few bytes at a time, as a real disk may.
  ssize_t write(int file, std::string_view bytes) override {
    return fails() ? -1 : Disk::write(file, bytes.substr(0, 100));
  }
  int close(int file) override { return Disk::close(file) != 0 || fails() ? -1 : 0; }
  // Real syncs would only slow the test down.
  int sync(int /*file*/) override { return fails() ? -1 : 0; }
  int sync_fully(int file) override { return sync(file); }
  int sync_file_system(int file) override { return lacks() ? -1 : sync(file); }
  int rename(const std::string& from, const std::string& to) override {
    return fails() ? -1 : Disk::rename(from, to);
  }
  int rename_exclusively(const std::string& from, const std::string& to) override {
    return lacks() || fails() ? -1 : Disk::rename_exclusively(from, to);
  }
  int exchange(const std::string& a, const std::string& b) override {
    return lacks() || fails() ? -1 : Disk::exchange(a, b);
  }

 private:
  bool fails() {
    const bool failing = before_(calls_++);
    errno = ENOSPC;
    return failing;
  }
  bool lacks() const {
    errno = ENOSYS;
    return portable_;
  }

  bool portable_;
  std::function<bool(int)> before_;
  std::atomic<int> calls_{0};
};

std::string blob(char digit) { return "out.files/" + std::string(64, digit) + ".png"; }

std::string archive_naming(const std::vector<std::string>& files) {
  std::string blobs;
  for (const std::string& file : files)
    blobs += (blobs.empty() ? R"({"file":")" : R"(,{"file":")") + file + "\"}";
  return R"({"format":"taskhaul-archive","version":1,"records":[],"blobs":[)" + blobs + "]}";
}

/// The file `out`, which names its blobs, and the blobs.
FileMap archive(std::string_view digits) {
  FileMap files;
  std::vector<std::string> names;
  for (const char digit : digits) files[names.emplace_back(blob(digit))] = digit;
  files["out"] = archive_naming(names);
  return files;
}

FileMap bundle(const std::string& contents, int count) {
  FileMap files;
  for (int i = 0; i < count; ++i) files["out/a/" + std::to_string(i)] = contents;
  return files;
}

FileMap plus(FileMap files, FileMap more) {
  files.merge(more);
  return files;
}

/// Writes files named as in `archive` or `bundle`.
void write_files(Output& output, const FileMap& files) {
  for (const auto& [path, contents] : files) {
    const std::string inner = path.substr(path.find('/') + 1);
    if (path == "out") {
      output.file().write(contents);
    } else {
      (path.starts_with("out/") ? output.folder() : *output.sidecar()).write(inner, contents);
    }
  }
}

void commit_files(const Sandbox& box, const FileMap& files, const StagingOptions& options) {
  const auto output = stage_output(box.path("out"), options);
  write_files(*output, files);
  output->commit();
}

bool includes(const FileMap& all, const FileMap& some) {
  return std::includes(all.begin(), all.end(), some.begin(), some.end());
}

/// The wait status of a child process that runs `action`.
int status_of_child(const std::function<void()>& action) {
  const pid_t child = fork();
  if (child == 0) {
    action();
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return status;
}

struct Change {
  const char* name;
  FileMap before, after;
};

class EveryFault : public testing::TestWithParam<std::tuple<Change, bool>> {
 protected:
  const Change& change = std::get<0>(GetParam());
  const bool portable = std::get<1>(GetParam());
};

TEST_P(EveryFault, AFailedCallLeavesTheOldOutputOrTheWholeNewOne) {
  int failures = 0;
  for (int failing = 0;; ++failing) {
    const Sandbox box;
    box.put(change.before);
    FaultyDisk disk(portable, [&](int call) { return call == failing; });
    try {
      commit_files(box, change.after, {.replace = !change.before.empty(), .disk = &disk});
      ASSERT_TRUE(includes(box.contents(), change.after)) << failing;
    } catch (const Failure& failure) {
      ++failures;
      EXPECT_EQ(failure.finding().code, Code::write_failed);
      ASSERT_EQ(box.contents(), change.before) << failing;
    }
    if (disk.calls() > failing) continue;
    EXPECT_EQ(box.contents(), change.after);
    // Only tidying up after the last rename may fail unreported.
    EXPECT_GE(failures, failing - 2);
    break;
  }
}

TEST_P(EveryFault, AStopAtAnyCallLosesNothing) {
  const Sandbox box;
  box.put(change.before);
  // What is on the disk before each call is what a kill at that moment would leave.
  std::mutex mutex;
  FaultyDisk disk(portable, [&](int call) {
    const std::lock_guard lock(mutex);
    FileMap visible;
    for (const auto& [path, contents] : box.contents()) {
      const bool aside = path.starts_with("out-previous");
      if (path[0] != '.') visible.emplace(aside ? "out" + path.substr(12) : path, contents);
    }
    EXPECT_TRUE(
        includes(visible, change.after) ||
        (includes(visible, change.before) && (!change.before.empty() || !visible.contains("out"))))
        << call;
    return false;
  });
  commit_files(box, change.after, {.replace = true, .disk = &disk});
}

INSTANTIATE_TEST_SUITE_P(
    Staging, EveryFault,
    testing::Combine(testing::Values(Change{"NewFolder", {}, bundle("new", 2)},
                                     Change{"Folder", bundle("old", 3), bundle("new", 2)},
                                     Change{"LargeFolder", bundle("old", 1), bundle("", 24)},
                                     Change{"NewArchive", {}, archive("12")},
                                     Change{"Archive", archive("12"), archive("234")},
                                     Change{"ArchiveLosesItsBlobs", archive("12"), archive("")},
                                     Change{"FileBecomesFolder", archive(""), bundle("new", 1)}),
                     testing::Bool()),
    [](const auto& test) {
      return std::string(std::get<0>(test.param).name) +
             (std::get<1>(test.param) ? "Portably" : "");
    });

TEST(Staging, SaysWhereTheOldOutputIsIfItCannotBePutBack) {
  struct DyingDisk : FaultyDisk {
    DyingDisk() : FaultyDisk(true, [](int) { return false; }) {}
    int rename(const std::string& from, const std::string& to) override {
      errno = EIO;
      return from.ends_with("/out") ? Disk::real().rename(from, to) : -1;
    }
  } disk;
  const Sandbox box;
  box.put(bundle("old", 1));
  EXPECT_THAT(finding_thrown_by([&] {
                commit_files(box, bundle("new", 1), {.replace = true, .disk = &disk});
              }).advice.str("use --force"),
              HasSubstr("out-previous"));
  EXPECT_EQ(box.contents(), (FileMap{{"out-previous/a/0", "old"}}));
}

TEST(Staging, KeepsAnOutputThatAppearedMeanwhile) {
  const Sandbox box;
  auto output = stage_output(box.path("out"), {});
  write_files(*output, archive("1"));
  box.put({{"out", "theirs"}});
  EXPECT_EQ(finding_thrown_by([&] { output->commit(); }).code, Code::output_exists);
  output.reset();
  EXPECT_EQ(box.contents(), (FileMap{{"out", "theirs"}}));
}

TEST(Staging, PrunesOnlyWhatTheOldOutputAloneNamed) {
  const FileMap others = {
      {"out.files/notes.txt", "mine"},
      {blob('9'), "a stranger's"},
      {"backup.old", archive_naming({"\\u006fut.files\\/" + blob('2').substr(10)})},
      {blob('2'), "2"},
      {blob('4'), "4"}};
  const Sandbox box;
  box.put(plus(archive("124"), others));
  commit_files(box, archive("3"), {.replace = true, .spared = {box.path(blob('4'))}});
  EXPECT_EQ(box.contents(), plus(archive("3"), others));
}

TEST(Staging, IsPrivateOnRequestAndWhereTheOldOutputWas) {
  const mode_t old_mask = umask(022);
  const auto mode_of = [](const std::string& path) {
    struct stat status {};
    stat(path.c_str(), &status);
    return status.st_mode & 0777;
  };
  const Sandbox box;
  commit_files(box, bundle("open", 1), {});
  EXPECT_EQ(mode_of(box.path("out")), 0755U);
  EXPECT_EQ(mode_of(box.path("out/a/0")), 0644U);
  for (const bool owner_only : {true, false}) {
    commit_files(box, bundle("private", 1), {.replace = true, .owner_only = owner_only});
    EXPECT_EQ(mode_of(box.path("out")), 0700U);
    EXPECT_EQ(mode_of(box.path("out/a/0")), 0600U);
  }
  umask(old_mask);
}

TEST(Staging, RefusesANameThatLeadsOutsideEvenInADryRun) {
  const Sandbox box;
  for (const auto& output :
       {stage_output(box.path("out"), {}), discarding_output(box.path("out"))}) {
    EXPECT_EQ(finding_thrown_by([&] { output->folder().write("a/../../b", ""); }).code,
              Code::unsafe_path);
    EXPECT_EQ(output->sidecar_name(), "out.files");
  }
  EXPECT_THAT(box.contents(), testing::IsEmpty());
}

TEST(StagingDeathTest, TheNextRunClearsUpAfterAKillButSparesARunningOne) {
  const Sandbox box;
  status_of_child([&] {
    const auto output = stage_output(box.path("out"), {});
    write_files(*output, bundle("killed", 1));
    raise(SIGKILL);
  });
  ASSERT_EQ(box.contents().size(), 1U);
  auto running = stage_output(box.path("other"), {});
  running->file().write("running");
  commit_files(box, archive(""), {});
  running->commit();
  running.reset();
  EXPECT_EQ(box.contents(), plus(archive(""), {{"other", "running"}}));
}

TEST(StagingDeathTest, ASignalClearsUpWhileFilesAreStillBeingMade) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const Sandbox box;
    box.put(bundle("old", 1));
    const int status = status_of_child([&] {
      std::signal(signal, SIG_DFL);
      clean_up_on_signals();
      const auto output = stage_output(box.path("out"), {.replace = true});
      try {
        for (int i = 0;; ++i) {
          output->folder().write("a/" + std::to_string(i), "new");
          if (i == 20) raise(signal);
        }
      } catch (const Failure&) {
        pause();
      }
    });
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == signal);
    EXPECT_EQ(box.contents(), bundle("old", 1));
  }
}

TEST(StagingDeathTest, AFileSizeLimitIsAFailureToWrite) {
  const Sandbox box;
  EXPECT_EQ(status_of_child([&] {
              clean_up_on_signals();
              const rlimit limit{10, 10};
              setrlimit(RLIMIT_FSIZE, &limit);
              const Finding finding =
                  finding_thrown_by([&] { commit_files(box, archive("1"), {}); });
              _exit(finding.code == Code::write_failed ? 0 : 1);
            }),
            0);
  EXPECT_THAT(box.contents(), testing::IsEmpty());
}

TEST(StagingDeathTest, AClosedPipeEndsTheProcessEvenIfItsSignalIsIgnored) {
  const int status = status_of_child([] {
    std::signal(SIGPIPE, SIG_IGN);
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) return;
    dup2(ends[1], STDOUT_FILENO);
    close(ends[0]);
    const auto output = standard_output();
    output->file().write("unheard");
    output->commit();
  });
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGPIPE);
}

TEST(OutputPlace, MustBeApartFromEveryInput) {
  const Sandbox box;
  box.put({{"in/bundle/a", ""}, {"a.json", ""}, {"a.files/b", ""}});
  ASSERT_EQ(symlink("in/bundle", box.path("link").c_str()), 0);
  const std::vector<std::string> inputs = {"-", box.path("in/bundle"), box.path("a.json")};
  for (const char* output :
       {"in/bundle/", "in/bundle/new", "in", "link", "link/new", "a.files/b", "in/../in/bundle"}) {
    EXPECT_EQ(finding_thrown_by([&] { check_output_place(box.path(output), inputs); }).code,
              Code::usage)
        << output;
  }
  EXPECT_NO_THROW(check_output_place(box.path("in/bundle2"), inputs));
  for (const char* output : {"absent/out", "in/bundle/a/out"}) {
    EXPECT_EQ(finding_thrown_by([&] { check_output_place(box.path(output), {}); }).code,
              Code::write_failed);
  }
}

TEST(OutputPlace, TellsWhatIsThereAndSuggestsAFreeName) {
  const Sandbox box;
  box.put({{"a.json", ""}, {"a-2.json", ""}, {"bare/.DS_Store", ""}});
  ASSERT_EQ(symlink("nowhere", box.path("broken").c_str()), 0);
  EXPECT_EQ(occupant_of(box.path("a.json")), Occupant::file);
  EXPECT_EQ(occupant_of(box.path("bare")), Occupant::empty_folder);
  EXPECT_EQ(occupant_of(box.path()), Occupant::folder);
  EXPECT_EQ(occupant_of(box.path("broken")), Occupant::other);
  EXPECT_EQ(occupant_of(box.path("b.json")), Occupant::nothing);
  EXPECT_THAT(output_exists(box.path("a.json")).advice.str("use --force"),
              testing::ContainsRegex("a-3.json.*--force"));
}

}  // namespace
}  // namespace haul
