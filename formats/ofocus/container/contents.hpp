#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "core/finding.hpp"
#include "core/io/bytes.hpp"
#include "core/io/file_tree.hpp"
#include "core/io/output.hpp"
#include "core/limits.hpp"
#include "core/zip/zip_writer.hpp"
#include "formats/ofocus/container/data_files.hpp"

namespace haul::ofocus {

/// Entry name -> bytes, for what a transaction's zip holds beside its `contents.xml`.
using Entries = std::map<std::string, DataFile>;

/// A transaction's zip, unpacked.
struct Contents {
  Bytes xml;
  Entries entries;
};

/// Throws a Failure if the zip is damaged or past a limit.
Contents read_contents(const std::shared_ptr<const FileTree>& tree, const std::string& path,
                       UnpackBudget& budget, Findings& findings);

/// Gives the size of the XML.
std::uint64_t write_contents(OutputTree& bundle, std::string_view path, const Pieces& xml,
                             const Entries& entries);

}  // namespace haul::ofocus
