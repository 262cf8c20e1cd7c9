#pragma once

#include <string>

#include "cli/commands.hpp"
#include "cli/terminal/console.hpp"

namespace haul::cli {

std::string program_help(const Console& console);
std::string command_help(const Command& command, const Console& console);
std::string version_text();

}  // namespace haul::cli
