#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>

#include "tests/simulation/life.hpp"

namespace haul::simulation {
namespace {

std::uint32_t setting(const char* name, std::uint32_t usual) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value != nullptr ? static_cast<std::uint32_t>(std::stoul(value)) : usual;
}

void add(Alarms& sum, const Alarms& more) {
  sum.all += more.all;
  sum.needless += more.needless;
}

TEST(Simulation, NoLifeLosesAnEditInSilence) {
  const std::uint32_t first = setting("TASKHAUL_FIRST_LIFE", 0);
  Alarms ordinary, otherwise;
  for (std::uint32_t seed = first; seed < first + setting("TASKHAUL_LIVES", 300); ++seed) {
    const Fate fate = live(seed);
    if (!fate.fault.empty()) ADD_FAILURE() << "life " << seed << ": " << fate.fault;
    add(ordinary, fate.in_ordinary_use);
    add(otherwise, fate.otherwise);
  }
  fmt::print("Conflicts in ordinary use: {}, {} needless. Otherwise: {}, {} needless.\n",
             ordinary.all, ordinary.needless, otherwise.all, otherwise.needless);
}

void expect_sound(std::initializer_list<std::uint32_t> seeds, std::uint32_t first = 0) {
  for (const std::uint32_t seed : seeds)
    EXPECT_EQ(live(first + seed).fault, "") << "life " << first + seed;
}

TEST(Simulation, ForksTakenForBackupsAndReusedIds) {
  expect_sound({842, 909, 927, 1057, 1584, 2434, 2778, 3429, 10357, 24997, 26538, 26579});
}

TEST(Simulation, ADeleteThatArrivesBeforeItsUndoing) { expect_sound({1720}, kFirstRoughLife); }

TEST(Simulation, ABaseThatASyncHasReconciled) {
  expect_sound({5169});
  expect_sound({396, 1292, 1297, 20263}, kFirstRoughLife);
}

TEST(Simulation, ATransactionWithTheIdOfTheBasesFile) {
  expect_sound({1095, 1987}, kFirstRoughLife);
}

TEST(Simulation, ADeleteThatWasCompactedAway) {
  expect_sound({3132, 5397, 6052, 11059}, kFirstRoughLife);
}

TEST(Simulation, ADeleteByHandOfWhatARunCutShortHadSent) { expect_sound({32202, 44039}); }

TEST(Simulation, AValueThatOnlyARunCutShortHadBrought) { expect_sound({113266, 119045}); }

TEST(Simulation, AnEditThatReplaysBeforeItsRecordComesBack) { expect_sound({100482, 201670}); }

TEST(Simulation, ABaseThatEndsInAMarkOrComesBeforeABlock) { expect_sound({57979, 79331}); }

}  // namespace
}  // namespace haul::simulation
