#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace haul {

struct Digest {
  std::array<char, 32> bytes{};

  /// Empty unless the text is a digest in the standard alphabet, padded, and nothing else.
  static std::optional<Digest> from_usual_base64(std::string_view text);

  std::string_view view() const { return {bytes.data(), bytes.size()}; }
  std::string hex() const;
  bool operator==(const Digest&) const = default;
};

/// SHA-256 of data that comes in pieces.
class Sha256 {
 public:
  Sha256();
  ~Sha256();
  Sha256(const Sha256&) = delete;
  Sha256& operator=(const Sha256&) = delete;

  void update(std::string_view bytes);
  /// The digest of everything since the last call.
  Digest finish();

 private:
  struct Context;
  std::unique_ptr<Context> context_;
};

Digest sha256(std::string_view bytes);

}  // namespace haul
