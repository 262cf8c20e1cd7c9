#pragma once

#include <string>

#include "core/io/disk.hpp"

namespace haul {

/// The step that makes a staged file or folder the output. Both paths are on one file system.
struct Replacement {
  Disk& disk;
  std::string staged;
  std::string place;
  std::string name;  ///< Of the output, for messages.

  /// Throws a Failure of `output-exists` if the place is taken.
  void move_in() const;
  /// What was in the place is gone afterwards, or else at `staged`. On a Failure it is untouched.
  void replace() const;
};

}  // namespace haul
