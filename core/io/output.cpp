#include "core/io/output.hpp"

namespace haul {

void OutputTree::write(std::string_view path, std::string_view contents) {
  const std::unique_ptr<Sink> sink = create(path);
  sink->write(contents);
  sink->close();
}

}  // namespace haul
