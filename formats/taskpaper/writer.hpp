#pragma once

#include "formats/common/export.hpp"

namespace haul::taskpaper {

void write(Export& run, Sink& file);

}  // namespace haul::taskpaper
