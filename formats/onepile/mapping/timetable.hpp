#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/value/value.hpp"

namespace haul::onepile {

/// Finds times for blocks, such that they replay in the order in which they are written.
///
/// A reader always takes the waiting block with the lowest time; see order.hpp. So a block must
/// have a later time than every block that is to be taken while it waits. To find the latest of
/// those quickly, the timetable forgets a block once one with a later time has followed it. What is
/// left falls in time as it rises in turn, and the first block after a turn is the latest since.
class Timetable {
 public:
  /// The number of blocks so far, which is the turn of the last.
  std::size_t turns() const { return turns_; }

  /// `time`, raised if need be, for the next block, which has waited since the turn `since`.
  Value time_for(std::string_view instance, std::size_t since, Value time) const;
  void add(const Text& instance, const Value& time);

 private:
  struct Taken {
    std::size_t turn;
    std::int64_t milliseconds;
    Text instance;
  };

  std::vector<Taken> taken_;
  std::size_t turns_ = 0;
};

}  // namespace haul::onepile
