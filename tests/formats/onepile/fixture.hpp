#pragma once

#include <gmock/gmock.h>

#include "formats/onepile/container/workspace.hpp"
#include "formats/onepile/format.hpp"
#include "tests/support/json.hpp"
#include "tests/support/native.hpp"

namespace haul::onepile {

using native::bare;
using native::change;
using native::faults;
using native::kT0;
using native::workspace;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

using Titles = std::map<std::string, std::string>;

inline Reading read(FileMap files, const ReadOptions& options = {}) {
  return native::read(format(), std::move(files), options);
}

inline std::string our_block(const FileMap& files, std::uint64_t number = 0) {
  return files.at(Place{kTransactions, kOurInstance, number}.path());
}

}  // namespace haul::onepile
