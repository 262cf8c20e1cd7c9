// A JSON archive, which is only read: many times as quick as to convert it too.

#include "fuzz/harness.hpp"

void haul::fuzz::try_input(const std::string& bytes) {
  read("json", {{"in.json", bytes}}, "in.json");
}
