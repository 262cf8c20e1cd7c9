#include "converters/compare.hpp"

namespace haul {

Comparison compare(const InputRequest& request, Host& host) {
  std::vector<OpenInput> inputs = open_inputs(request, host);
  std::vector<Reading> readings = read_inputs(inputs, request, host);
  Difference difference = diff(readings.front().database, readings.back().database);
  return {std::move(readings.front().database), std::move(readings.back().database),
          std::move(difference), is_damaged(readings)};
}

}  // namespace haul
