#pragma once

#include <set>
#include <string_view>

#include "core/io/output.hpp"
#include "formats/ofocus/container/bundle.hpp"
#include "formats/ofocus/native/element.hpp"

// `NAME.capability` files, which tell the app which of its features a bundle uses.

namespace haul::ofocus {

/// File name -> contents, for those that we did not make; null if there are none.
Value read_capabilities(const FileTree& tree, const Bundle& bundle, Findings& findings);

/// The capabilities that what we write calls for.
class Capabilities {
 public:
  /// Takes note of an operation in a v2 transaction of our making.
  void require_for(const Operation& operation);
  void require_basics();

  /// Writes `remainder` as it was read, and whatever is required besides.
  void write(OutputTree& bundle, const Value& remainder, Time enabled) const;

 private:
  std::set<std::string_view> required_;
};

}  // namespace haul::ofocus
