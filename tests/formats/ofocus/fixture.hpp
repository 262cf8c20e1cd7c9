#pragma once

#include <gmock/gmock.h>

#include "formats/ofocus/format.hpp"
#include "tests/support/json.hpp"
#include "tests/support/native.hpp"

namespace haul::ofocus {

using native::attachment;
using native::bare;
using native::bundle;
using native::element;
using native::faults;
using native::kBase;
using native::link;
using native::task;
using native::update;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

using Titles = std::map<std::string, std::string>;

inline const WriteOptions kAsV1 = {.own = {{"ofocus-dialect", "v1"}}};
inline const WriteOptions kAsV2 = {.own = {{"ofocus-dialect", "v2"}}};

inline Reading read(FileMap files) { return native::read(format(), std::move(files)); }
inline Database database_of(const FileMap& bodies, std::string_view dialect = "v2") {
  return read(bundle(bodies, dialect)).database;
}

/// The XML of every transaction, in order of name.
inline std::string xml_in(const FileMap& files) {
  std::string xml;
  for (const auto& [name, bytes] : files) {
    if (name.find('=') != std::string::npos) xml += native::unzip(bytes).at("contents.xml");
  }
  return xml;
}

}  // namespace haul::ofocus
