#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/format.hpp"
#include "formats/onepile/mapping/assets.hpp"
#include "formats/onepile/mapping/mapper.hpp"

namespace haul::onepile {

/// A block, but for its checksums.
struct PlannedBlock {
  struct Part {
    const Change* change = nullptr;  ///< One of ours, which is only worked out when it is rendered;
    Value native;                    ///< or else the native change itself.
  };

  std::size_t chain = 0;
  std::uint64_t number = 0;
  Value header;  ///< `t` and any further keys.
  Text seed;     ///< For the ids of its changes.
  std::vector<Part> parts;
};

/// Turns transactions into blocks: those that came from OnePile into their own again, and all
/// others into blocks of our instance, timed so that they replay in the history's order.
class Composer {
 public:
  Composer(const Database& database, const AssetWriter& assets, bool carry);

  /// Empty for a transaction that a reader will imply.
  std::optional<PlannedBlock> compose(const Transaction& transaction);

  /// Thread-safe.
  void render(const PlannedBlock& block, std::size_t part, std::string& out) const;
  FieldSet keyless(const Record& record) const { return written(record).keyless; }

  std::size_t chain_count() const { return chains_.size(); }
  std::string_view instance(std::size_t chain) const { return chains_.row(chain).id; }

 private:
  struct Chain {
    std::uint64_t length = 0;
    std::size_t last_turn = 0;  // Counted from 1.
    Text last_id;
  };
  /// A block that any later one, which was already waiting at the time, must not overtake.
  struct Rival {
    std::size_t turn;
    std::int64_t milliseconds;
    std::size_t chain;
  };
  /// A record whose native state must be followed, as more than our last change makes it up.
  struct Followed {
    Record record;
    NativeRecord native;
  };

  Written written(const Record& record) const;
  Value our_change(const PlannedBlock& block, std::size_t part, const Change& change,
                   const NativeRecord& before) const;
  bool replays_natively(const Transaction& transaction, const Value& time, PlannedBlock& block);
  void add_our_changes(const Transaction& transaction, PlannedBlock& block);
  Value time_in_turn(std::size_t chain, Value time, bool is_ours) const;
  void take_turn(const Transaction& transaction, PlannedBlock& block, const Value& true_time,
                 bool is_ours);

  const AssetWriter& assets_;
  bool carry_;
  IdMaps ids_;
  IdTable<Followed> followed_;  // By native id.
  IdTable<Chain> chains_;
  std::vector<Rival> rivals_;  // Each later, and each less of an obstacle than the one before.
  IdTable<std::vector<Text>> skipped_;  // A transaction -> its parents.
  std::size_t turns_ = 0;
  std::int64_t latest_second_ = 0;
};

}  // namespace haul::onepile
