#include <gtest/gtest.h>

#include <cstdlib>

#include "tests/simulation/life.hpp"

namespace haul::simulation {
namespace {

std::uint32_t setting(const char* name, std::uint32_t usual) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value != nullptr ? static_cast<std::uint32_t>(std::stoul(value)) : usual;
}

TEST(Simulation, NoLifeLosesAnEditInSilence) {
  const std::uint32_t first = setting("TASKHAUL_FIRST_LIFE", 0);
  for (std::uint32_t seed = first; seed < first + setting("TASKHAUL_LIVES", 300); ++seed) {
    if (const std::string fault = live(seed); !fault.empty())
      ADD_FAILURE() << "life " << seed << ": " << fault;
  }
}

}  // namespace
}  // namespace haul::simulation
