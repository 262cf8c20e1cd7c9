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

TEST(Simulation, NorDoTheseRareOnes) {
  // Forks taken for backups, reused ids, and compactions after a sync that was cut short.
  for (const std::uint32_t seed :
       {842U, 909U, 927U, 1057U, 1584U, 2434U, 2778U, 3429U, 10357U, 26538U}) {
    EXPECT_EQ(live(seed).fault, "") << "life " << seed;
  }
}

}  // namespace
}  // namespace haul::simulation
