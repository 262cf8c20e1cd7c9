#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <new>
#include <utility>
#include <vector>

namespace haul {

/// An immutable sequence in one allocation. Copies share it, also across threads, which is what
/// lets every version of a record stay in memory.
template <class T>
class Shared {
 public:
  using value_type = T;
  using const_iterator = const T*;

  Shared() = default;
  Shared(std::initializer_list<T> items)
      : Shared(build(items.size(), [&](std::size_t i) { return items.begin()[i]; })) {}
  explicit Shared(std::vector<T> items)
      : Shared(build(items.size(), [&](std::size_t i) { return std::move(items[i]); })) {}

  /// The sequence `make(0)`, `make(1)`, ..., made in that order.
  template <class Make>
  static Shared build(std::size_t count, Make&& make) {
    Shared result;
    if (count == 0) return result;
    if (count > UINT32_MAX) throw std::bad_alloc();
    result.block_ = new (::operator new(sizeof(Block) + count * sizeof(T)))
        Block{{1}, static_cast<std::uint32_t>(count)};
    std::size_t made = 0;
    try {
      for (; made < count; ++made) new (result.items() + made) T(make(made));
    } catch (...) {
      std::uninitialized_value_construct_n(result.items() + made, count - made);
      throw;
    }
    return result;
  }

  Shared(const Shared& other) noexcept : block_(other.block_) {
    if (block_ != nullptr) block_->owners.fetch_add(1, std::memory_order_relaxed);
  }
  Shared(Shared&& other) noexcept : block_(std::exchange(other.block_, nullptr)) {}
  Shared& operator=(Shared other) noexcept {
    std::swap(block_, other.block_);
    return *this;
  }
  ~Shared() {
    if (block_ != nullptr) release();
  }

  std::size_t size() const { return block_ != nullptr ? block_->size : 0; }
  bool empty() const { return block_ == nullptr; }
  const T* begin() const { return block_ != nullptr ? items() : nullptr; }
  const T* end() const { return begin() + size(); }
  const T& operator[](std::size_t index) const { return items()[index]; }

  /// True for copies of one another: equal without looking inside.
  bool shares(const Shared& other) const { return block_ == other.block_; }

 private:
  struct Block {
    std::atomic<std::uint32_t> owners;
    std::uint32_t size;
  };

  T* items() const { return reinterpret_cast<T*>(block_ + 1); }

  void release() noexcept {
    if (block_->owners.fetch_sub(1, std::memory_order_acq_rel) != 1) return;
    std::destroy_n(items(), block_->size);
    ::operator delete(block_);
  }

  Block* block_ = nullptr;
};

}  // namespace haul
