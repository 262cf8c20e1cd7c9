#include "converters/list.hpp"

#include <utility>

namespace haul {

Listing list(InputRequest request, Selection selection, Host& host) {
  // Only a merge looks into remainders, and nothing need be cut out of the database.
  request.read.remainders = request.origins.size() > 1;
  const Filter filter = std::exchange(selection.filter, {});
  const bool open_only = std::exchange(selection.open_only, false);
  Listing listing{std::make_unique<Loaded>(load(request, selection, host))};
  listing.outline = std::make_unique<Outline>(listing.loaded->database().records);
  listing.items = apply_filter(filter, *listing.outline, open_only);
  std::erase_if(listing.items,
                [&](const Match& match) { return !is_item((*listing.outline)[match.index]); });
  return listing;
}

}  // namespace haul
