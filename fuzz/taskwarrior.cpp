// What `task export` prints, or TaskChampion's database.

#include "fuzz/read_file.hpp"

void haul::fuzz::try_input(const std::string& bytes) { read_file("taskwarrior", bytes); }
