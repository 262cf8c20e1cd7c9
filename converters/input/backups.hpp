#pragma once

#include <string>
#include <vector>

#include "converters/input/arrival.hpp"

namespace haul {

/// The origins, with each folder of backups replaced by the databases in it, at any depth: bundles,
/// archives and zips of them. What is at the path `but` is passed over. Throws a Failure if part of
/// such a folder cannot be listed.
std::vector<Origin> with_backups_listed(const std::vector<Origin>& origins, const std::string& but);

/// Whether `path` is a database itself, rather than a folder or a zip that holds one.
bool is_database(const std::string& path);

}  // namespace haul
