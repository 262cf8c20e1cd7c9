#pragma once

#include <vector>

#include "formats/things/items.hpp"

namespace haul::things {

/// Makes one item of each repeat. Its rule goes to the newest open occurrence, and the template,
/// with all that is in it, into that one's remainder. If no occurrence is open, the template stays
/// as the next one. `is_trashed` must have been passed down to children.
void settle_repeats(std::vector<Item>& items);

}  // namespace haul::things
