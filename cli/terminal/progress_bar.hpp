#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "cli/terminal/console.hpp"
#include "core/io/interrupt.hpp"

namespace haul::cli {

/// `Reading  [######------------------]  2,500 of 10,000  6 s left`, in under `width` columns.
/// `elapsed` is the time spent in this phase.
std::string progress_line(std::string_view phase, std::size_t done, std::size_t total,
                          std::chrono::milliseconds elapsed, std::size_t width);

/// Shows work that lasts over half a second on a terminal's last line, and erases it when
/// destroyed. Nothing else may write to that terminal meanwhile.
class ProgressBar {
 public:
  explicit ProgressBar(const Console& console);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// As a Progress::Listener is told.
  void show(const char* phase, std::size_t done, std::size_t total);

 private:
  void keep_drawing();
  void erase();

  const Console& console_;
  std::mutex mutex_;
  std::condition_variable wake_;
  const char* phase_ = nullptr;
  std::size_t done_ = 0, total_ = 0;
  bool stopped_ = false, drawn_ = false;
  OnInterrupt on_interrupt_;
  std::thread thread_;
};

}  // namespace haul::cli
