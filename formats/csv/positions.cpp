#include "formats/csv/positions.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "core/text/ascii.hpp"
#include "core/value/id_table.hpp"

namespace haul::csv {
namespace {

/// An export of a filtered view may leave out the rows in between.
constexpr int kMostLevelsSkipped = 8;

/// Numbers between dots, or nothing.
std::string tidy(std::string_view cell) {
  std::string id(trim(cell));
  std::replace(id.begin(), id.end(), ',', '.');
  if (id.find_first_not_of("0123456789.") != std::string::npos) return {};
  const std::size_t dot = id.find('.');
  if (dot != std::string::npos && id.find_first_not_of('0', dot + 1) == std::string::npos) {
    id.resize(dot);
  }
  return id;
}

/// The row with this id, which as a number would have lost its last zeros.
std::optional<std::size_t> row_with(const IdTable<std::size_t>& rows, std::string_view id) {
  const std::size_t* row = rows.find(id);
  if (row == nullptr && std::count(id.begin(), id.end(), '.') == 1) {
    row = rows.find(id.substr(0, id.find_last_not_of('0') + 1));
  }
  return row != nullptr ? std::optional(*row) : std::nullopt;
}

}  // namespace

std::vector<Position> read_positions(const std::vector<std::string_view>& task_ids) {
  std::vector<std::string> ids;
  ids.reserve(task_ids.size());
  for (const std::string_view cell : task_ids) ids.push_back(tidy(cell));

  // Of several rows with one id, the nearest above is meant, or else the first.
  IdTable<std::size_t> rows;
  rows.reserve(ids.size());
  for (std::size_t row = ids.size(); row-- > 0;) {
    if (!ids[row].empty()) rows[ids[row]] = row;
  }
  const bool numbers_tell_order =
      rows.size() + static_cast<std::size_t>(std::count(ids.begin(), ids.end(), "")) == ids.size();

  std::vector<Position> positions(ids.size());
  for (std::size_t row = 0; row < ids.size(); ++row) {
    std::string_view id = ids[row];
    const std::optional<std::int64_t> number = parse_integer(id.substr(id.rfind('.') + 1));
    positions[row].rank =
        numbers_tell_order && number ? *number : static_cast<std::int64_t>(row + 1);
    if (!id.empty()) rows[id] = row;
    for (int level = 0; level <= kMostLevelsSkipped && id.find('.') != std::string::npos; ++level) {
      id = id.substr(0, id.rfind('.'));
      if (const std::optional<std::size_t> parent = row_with(rows, id)) {
        positions[row].parent = *parent;
        break;
      }
    }
  }
  return positions;
}

}  // namespace haul::csv
