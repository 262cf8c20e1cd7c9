#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <random>
#include <string>

#include "core/text/ascii.hpp"
#include "tests/conformance/properties.hpp"

namespace haul::conformance {
namespace {

constexpr std::size_t kTapeSize = 1200;

using Property = Verdict (*)(Dice&);

Verdict verdict_on(Property property, std::string_view tape) {
  Dice dice(tape);
  try {
    return property(dice);
  } catch (const std::exception& error) {
    return Violation{std::string("thrown: ") + error.what()};
  }
}

/// A simpler tape on which the property still fails. Ever shorter runs of bytes are cut out, or
/// failing that set to zero, which is the simplest choice.
std::string shrunk(Property property, std::string tape) {
  for (std::size_t run = tape.size() / 2; run > 0; run /= 2) {
    for (std::size_t at = 0; at < tape.size();) {
      std::string cut = std::string(tape).erase(at, run);
      if (verdict_on(property, cut)) {
        tape = std::move(cut);
        continue;
      }
      std::string zeroed = cut.insert(at, std::min(run, tape.size() - at), '\0');
      if (zeroed != tape && verdict_on(property, zeroed)) tape = std::move(zeroed);
      at += run;
    }
  }
  return tape;
}

/// Seeded, and so the same on every run. TASKHAUL_PROPERTY_RUNS asks for a longer search.
Verdict smallest_violation(Property property, int usual_runs = 150) {
  const char* runs = std::getenv("TASKHAUL_PROPERTY_RUNS");
  for (auto left = parse_integer(runs != nullptr ? runs : "").value_or(usual_runs); left > 0;
       --left) {
    std::mt19937 random(static_cast<std::mt19937::result_type>(left));
    std::string tape(kTapeSize, '\0');
    for (char& byte : tape) byte = static_cast<char>(random());
    if (verdict_on(property, tape)) return verdict_on(property, shrunk(property, tape));
  }
  return {};
}

void check(Property property, int usual_runs = 150) {
  if (const Verdict violation = smallest_violation(property, usual_runs)) {
    EXPECT_EQ(violation->expected, violation->actual);
    ADD_FAILURE() << violation->what;
  }
}

TEST(Property, AFalseOneIsCaughtAndShrunk) {
  const Verdict violation = smallest_violation([](Dice& dice) -> Verdict {
    std::string word;
    for (int i = 0; i < 20; ++i) word += dice.pick({"", "a", "b", "c"});
    if (word.find("cb") == std::string::npos) return {};
    return Violation{"has cb", "", word};
  });
  ASSERT_TRUE(violation);
  EXPECT_EQ(violation->actual, "cb");
}

TEST(Property, ABundleReturnsAsItWas) { check(bundle_returns); }
TEST(Property, AWorkspaceReturnsAsItWas) { check(workspace_returns); }
TEST(Property, AnotherDevicesEditStaysItsOwn) { check(edited_workspace_returns); }
TEST(Property, AnyDatabaseSurvivesAnyRoute) { check(model_survives); }
TEST(Property, EditsBeatTheRemainder) { check(edits_survive); }
TEST(Property, ABundleGrowsByAnyTransactions) { check(bundle_grows, 60); }
TEST(Property, AWorkspaceGrowsByAnyTransactions) { check(workspace_grows, 60); }
TEST(Property, AHistoryMayBeSplitAnywhere) { check(split_history_survives); }

}  // namespace
}  // namespace haul::conformance
