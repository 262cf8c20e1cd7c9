#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/finding.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/disk.hpp"
#include "core/io/stream.hpp"

namespace haul {

/// The `write-failed` finding for an `errno` value.
Finding cannot_write(std::string_view name, int error);

/// Writes to a descriptor, gathering small pieces so that a small file costs one call.
class DiskSink : public Sink {
 public:
  /// `name` stands for the file in messages.
  DiskSink(Disk& disk, Descriptor descriptor, std::string name)
      : disk_(disk), descriptor_(std::move(descriptor)), name_(std::move(name)) {}

  void write(std::string_view bytes) override;
  /// Does nothing the second time.
  void close() override;

 private:
  void send(std::string_view bytes);
  void recover_from(int error);

  Disk& disk_;
  Descriptor descriptor_;
  std::string name_;
  std::string gathered_;
  std::uint64_t since_writeback_ = 0;
};

}  // namespace haul
