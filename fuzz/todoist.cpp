// A Todoist project's CSV, with its dates in words.

#include "fuzz/read_file.hpp"

void haul::fuzz::try_input(const std::string& bytes) {
  read_file("todoist", bytes, {{"exported-on", "2025-03-04"}});
}
