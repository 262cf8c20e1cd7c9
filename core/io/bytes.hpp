#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace haul {

/// A buffer that is about to be filled, and so is not cleared first.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::size_t size) : data_(static_cast<char*>(::operator new(size))), size_(size) {}

  std::span<char> span() { return {data_.get(), size_}; }
  std::string_view view() const { return {data_.get(), size_}; }

 private:
  struct Free {
    void operator()(char* data) const { ::operator delete(data); }
  };

  std::unique_ptr<char, Free> data_;
  std::size_t size_ = 0;
};

}  // namespace haul
