#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <vector>

#include "taskhaul/export.hpp"

namespace taskhaul {

/// Only errors count as damage.
enum class Severity : std::uint8_t { error, warning, note };

/// Something that a person should know. Its text may quote the input: escape it for a terminal.
struct Finding {
  std::string code;  ///< As in the command's reports, such as `checksum-mismatch`.
  Severity severity = Severity::error;
  std::string message;  ///< What happened.
  std::string advice;   ///< What to do about it; may be empty.
  std::string file;     ///< Relative to the bundle; may be empty.
  std::string id;       ///< The record concerned; may be empty.
  std::string input;    ///< Which one it is about, where there are several.
};

/// Thrown when work cannot go on. `what()` is the first finding's message.
class TASKHAUL_API Error : public std::exception {
 public:
  const char* what() const noexcept override;
  /// The first finding's code, such as `wrong-password`.
  const std::string& code() const noexcept;
  /// At least one, with the errors first.
  const std::vector<Finding>& findings() const noexcept;

 private:
  friend struct detail::Access;
  explicit Error(std::vector<Finding> findings);

  std::shared_ptr<const std::vector<Finding>> findings_;
};

}  // namespace taskhaul
