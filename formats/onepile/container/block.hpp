#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/crypto/sha256.hpp"
#include "core/finding.hpp"
#include "core/limits.hpp"
#include "core/value/value.hpp"

// One file of a chain: `SEA\n`, a JSON header, and a JSON array of changes.

namespace haul::onepile {

inline constexpr std::string_view kMagic = "SEA\n";
/// The key that holds what we carry.
inline constexpr std::string_view kOurKey = "taskhaul";

/// How deep a file may nest, given its header or its whole object: deeper if we carry data in it.
inline int nesting_limit(const Value& header) {
  return header[kOurKey].is_null() ? limits::kNesting : limits::kCarriedNesting;
}

/// Which bytes a block's `c` is the hash of.
enum class BodyRule : std::uint8_t { none, whole, trimmed };

struct Block {
  enum class State : std::uint8_t {
    unreadable,  ///< Nothing else here is known.
    packed,      ///< Likewise, and it looks compressed or encrypted.
    cut,         ///< Its header and some of its changes were rescued.
    whole,
  };

  State state = State::unreadable;
  BodyRule body_rule = BodyRule::none;
  bool has_link = false;
  Digest link, checksum;  ///< `p` and `c`; zeros unless well-formed.
  Digest file_hash;
  std::optional<std::int64_t> index;  ///< `i`
  Value time;                         ///< `t`
  Value other_keys;                   ///< Of the header.
  Array changes;
};

/// Never throws for damage: it adds one finding, and rescues what it can. Flaws in its JSON are
/// warnings.
Block read_block(std::string_view bytes, std::string_view path, Findings& findings);

/// The start of a block's file, up to its body. `rest` has `t` and any further keys.
std::string block_header(std::uint64_t index, const std::optional<Digest>& link,
                         const Digest& checksum, const Value& rest);

/// A time in a header or a change: seconds, or milliseconds if it is too large for that.
std::optional<Time> time_from(const Value& number);

}  // namespace haul::onepile
