#include "core/value/text.hpp"

#include <new>

namespace haul {

void Text::share(std::string_view text) {
  auto* shared = new (::operator new(sizeof(Block) + text.size())) Block{{1}, text.size()};
  text.copy(reinterpret_cast<char*>(shared + 1), text.size());
  std::memcpy(bytes_.data(), &shared, sizeof(void*));
  bytes_.back() = kShared;
}

void Text::release() noexcept {
  if (block()->owners.fetch_sub(1, std::memory_order_acq_rel) != 1) return;
  ::operator delete(block());
}

}  // namespace haul
