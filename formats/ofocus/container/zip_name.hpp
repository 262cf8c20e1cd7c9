#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/value/text.hpp"
#include "core/value/time.hpp"

namespace haul::ofocus {

/// `STAMP=PARENT+...+OWN.zip`: a transaction's place in the graph.
struct ZipName {
  std::optional<Time> stamp;  ///< A base has none.
  std::vector<Text> parents;  ///< Of a base: one id that names no file.
  Text own;

  /// Also reads a name that was changed on its way: `%3D`, `%2B`, a space for `+`, `.ZIP`.
  static std::optional<ZipName> parse(std::string_view name);

  bool is_base() const { return !stamp; }
  std::string str() const;
};

/// The order in which zips replay when their parents do not decide: by stamp, then by name.
bool precedes(const ZipName& a, const ZipName& b);

/// Whether an id may stand in a zip's name.
bool is_transaction_id(std::string_view id);

/// The device's id and the time in `STAMP=ID.client`.
struct ClientName {
  Time stamp;
  std::string id;

  static std::optional<ClientName> parse(std::string_view name);
};

}  // namespace haul::ofocus
