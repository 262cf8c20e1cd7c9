#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "converters/formats.hpp"
#include "converters/input/open_input.hpp"
#include "formats/archive/history_json.hpp"
#include "tests/conformance/oracles.hpp"
#include "tests/support/native.hpp"
#include "tests/support/sandbox.hpp"

// What each release wrote must open whole for ever. See tests/compatibility/README.md.

namespace haul::conformance {
namespace {

namespace fs = std::filesystem;

const fs::path kFolder = fs::path(TASKHAUL_SOURCE_DIR) / "tests/compatibility";

std::vector<std::string> frozen_samples() {
  std::set<std::string> names;
  for (const auto& release : fs::directory_iterator(kFolder)) {
    if (!release.is_directory()) continue;
    for (const auto& entry : fs::directory_iterator(release)) {
      if (format_of_suffix(entry.path().string()) != nullptr)
        names.insert(fs::relative(entry, kFolder).string());
    }
  }
  return {names.begin(), names.end()};
}

Reading open(const fs::path& path) {
  const Secret password(std::string_view("sample"));
  Host host{.password = [&](std::string_view, std::size_t attempt) {
    return attempt == 0 ? &password : nullptr;
  }};
  const InputRequest request{.origins = {{path.string()}}, .salvage = true};
  std::vector<OpenInput> inputs = open_inputs(request, host);
  return read_inputs(inputs, request, host).front();
}

/// The model, less the parents and time that version 1.0 made up for an implied transaction.
std::string describe_frozen(Database database) {
  for (Transaction& transaction : database.history) {
    if (!transaction.implied) continue;
    transaction.parents.clear();
    transaction.time.reset();
  }
  return describe_model(database);
}

class Compatibility : public testing::TestWithParam<std::string> {
 protected:
  static fs::path path() { return kFolder / GetParam(); }
  /// The plain sample of the same data in another format.
  static fs::path sibling(const std::string& suffix) {
    const std::string name = path().filename().string();
    return path().parent_path() / (name.substr(0, name.find('.')) + suffix);
  }
};

TEST_P(Compatibility, OpensWhole) {
  const Reading reading = open(path());
  EXPECT_EQ(native::faults(reading), std::vector<std::string>());
  const Database archived = open(sibling(".json")).database;
  EXPECT_EQ(describe_frozen(reading.database), describe_frozen(archived));
  EXPECT_EQ(reading.database.identity.view(), archived.identity.view());

  nlohmann::json expected = nlohmann::json::parse(std::ifstream(sibling(".json")));
  ASSERT_EQ(reading.database.records.size(), expected["records"].size());
  EXPECT_EQ(reading.database.history.size(), expected["history"].size());
  EXPECT_EQ(reading.database.blobs.size(), expected["blobs"].size());
  for (std::size_t i = 0; i < reading.database.records.size(); ++i) {
    std::string text;
    archive::append_record(text, native::bare(reading.database.records[i]));
    expected["records"][i].erase("extra");
    EXPECT_EQ(nlohmann::json::parse(text), expected["records"][i]);
  }

  // Its remainders must still lead back to the native form, unless a join has added to that.
  if (path().filename().string().starts_with("Joined")) return;
  const auto written = [&](const char* format) {
    return native::write(*format_named(format), reading.database);
  };
  const auto frozen = [](const char* suffix) {
    Host host;
    return read_every_file(
        *open_inputs({.origins = {{sibling(suffix).string()}}}, host)[0].input.tree);
  };
  if (reading.database.extra["ofocus"].is<Object>()) {
    EXPECT_EQ(describe_bundle(written("ofocus")), describe_bundle(frozen(".ofocus")));
  } else if (reading.database.extra["onepile"].is<Object>()) {
    EXPECT_EQ(describe_workspace(written("onepile")), describe_workspace(frozen(".onepile")));
  }
}

INSTANTIATE_TEST_SUITE_P(Releases, Compatibility, testing::ValuesIn(frozen_samples()));

}  // namespace
}  // namespace haul::conformance
