#pragma once

#include <string_view>

#include "core/model/record.hpp"

// OmniFocus has no attachment without a task, so those of the model share one in the inbox: the
// holder. Its note has a cell for each, and is written whole when one is added. So that this stays
// cheap, it takes a hundred, and each further hundred goes to a holder below it.

namespace haul::ofocus {

/// Of the one in the inbox.
inline constexpr std::string_view kHolderId = "taskhaul-attachments";

bool is_holder(std::string_view id);
/// The holder for an attachment, given how many have needed one before it.
Text holder_after(std::size_t attachments);

/// As we make it, without its cells.
Record empty_holder(const Text& id);
/// Whether it is a holder that nobody has made their own.
bool is_untouched_holder(const Record& record);

}  // namespace haul::ofocus
