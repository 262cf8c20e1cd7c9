#include "core/io/descriptor.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <system_error>

#include "core/text/ascii.hpp"

namespace haul {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor duplicate(int number) {
  return Descriptor(fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

std::string describe_error(int error) {
  const std::string words = std::generic_category().message(error);
  return to_lower(words.substr(0, 1)) + words.substr(1);
}

std::optional<std::string> real_path(const std::string& path) {
  std::array<char, PATH_MAX> resolved{};
  if (realpath(path.c_str(), resolved.data()) == nullptr) return std::nullopt;
  return resolved.data();
}

}  // namespace haul
