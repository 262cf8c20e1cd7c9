#include "core/limits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/finding.hpp"

namespace haul {
namespace {

[[noreturn]] void fail_size_limit(std::string_view file, std::string message) {
  throw Failure({.code = Code::limit_exceeded,
                 .message = std::move(message),
                 .advice = {"", "no-size-limit", "read it all the same, if you trust it"},
                 .file = std::string(file)});
}

}  // namespace

void fail_nesting_limit(std::string_view file) {
  throw Failure({.code = Code::limit_exceeded,
                 .message = fmt::format("{} nests deeper than the limit of {} levels.", file,
                                        limits::kNesting),
                 .advice = "No app writes such a file; restore it from a backup.",
                 .file = std::string(file)});
}

void UnpackBudget::admit(std::string_view file, std::uint64_t unpacked, std::uint64_t packed) {
  if (!enforced_) return;
  if (unpacked > limits::kDocumentBytes) {
    fail_size_limit(file, fmt::format("{} unpacks to {} MiB, past the limit of 2 GiB for one file.",
                                      file, unpacked >> 20U));
  }
  const std::uint64_t packed_so_far = packed_ += packed;
  const std::uint64_t total = unpacked_ += unpacked;
  if (total <= std::max(limits::kFreelyUnpackedBytes, packed_so_far * limits::kUnpackRatio)) return;

  std::call_once(measured_, [&] { all_packed_ = packed_total_(); });
  if (total <= all_packed_ * limits::kUnpackRatio) return;
  fail_size_limit(
      file, fmt::format("With {}, the input unpacks past the limit of {} times its size.", file,
                        limits::kUnpackRatio));
}

}  // namespace haul
