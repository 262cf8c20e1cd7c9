// A TaskPaper outline.

#include "fuzz/read_file.hpp"

void haul::fuzz::try_input(const std::string& bytes) { read_file("taskpaper", bytes); }
