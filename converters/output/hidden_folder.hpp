#pragma once

#include <atomic>
#include <string>

#include "core/io/descriptor.hpp"
#include "core/io/interrupt.hpp"

namespace haul {

/// A hidden folder that only its owner can enter. It is removed with this object, on a signal, or
/// after a kill by the next one made in the same place. A lock shows that it is in use.
class HiddenFolder {
 public:
  /// Throws a Failure of `write-failed` about `output_name`.
  HiddenFolder(const std::string& parent, const std::string& output_name);
  ~HiddenFolder();
  HiddenFolder(const HiddenFolder&) = delete;
  HiddenFolder& operator=(const HiddenFolder&) = delete;

  const std::string& path() const { return path_; }
  /// Once a signal has begun the removal, this never returns, so that no thread fills the folder
  /// as fast as it is emptied.
  int descriptor() const;

 private:
  void remove();

  std::string path_;
  Descriptor descriptor_;
  std::atomic<bool> removing_{false};
  OnInterrupt on_interrupt_{[this] { remove(); }};
};

}  // namespace haul
