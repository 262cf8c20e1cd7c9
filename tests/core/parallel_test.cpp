#include "core/parallel.hpp"

#include <gmock/gmock.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <numeric>
#include <set>
#include <thread>

#include "tests/support/sandbox.hpp"

namespace haul {
namespace {

std::vector<std::size_t> numbers_below(std::size_t count) {
  std::vector<std::size_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// Holds each caller until `count` have come, which takes that many threads.
class Meeting {
 public:
  explicit Meeting(std::size_t count) : count_(count) {}

  void attend() {
    std::unique_lock lock(mutex_);
    threads_.insert(std::this_thread::get_id());
    arrived_.notify_all();
    arrived_.wait_for(lock, std::chrono::seconds(30), [&] { return threads_.size() >= count_; });
  }

  std::size_t threads() const { return threads_.size(); }

 private:
  std::size_t count_;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::set<std::thread::id> threads_;
};

TEST(Executor, NestedLoopsShareOneSetOfThreads) {
  const Setting threads("TASKHAUL_THREADS", "4");
  Meeting meeting(4);
  std::atomic<int> calls{0};
  parallel_for(2, [&](std::size_t /*outer*/) {
    parallel_for(50, [&](std::size_t /*inner*/) {
      meeting.attend();
      ++calls;
    });
  });
  EXPECT_EQ(calls, 100);
  EXPECT_EQ(meeting.threads(), 4);
}

TEST(Executor, RethrowsTheLowestFailure) {
  const Setting threads("TASKHAUL_THREADS", "4");
  Meeting meeting(4);
  const auto fail = [&](std::size_t i) {
    meeting.attend();
    if (i > 0) throw std::runtime_error(std::to_string(i));
  };
  EXPECT_THAT([&] { parallel_for(100, fail); }, testing::ThrowsMessage<std::runtime_error>("1"));
}

TEST(Executor, FinishesInOrderWhatWasWorkedOnAtOnce) {
  const Setting threads("TASKHAUL_THREADS", "3");
  Meeting meeting(3);
  std::vector<std::size_t> worked(1000), finished;
  parallel_then_in_order(
      worked.size(), 7,
      [&](std::size_t i) {
        meeting.attend();
        worked[i] = i;
      },
      [&](std::size_t i) { finished.push_back(worked[i]); });
  EXPECT_EQ(finished, numbers_below(1000));
  EXPECT_EQ(meeting.threads(), 3);
}

TEST(Executor, FinishesNothingAfterAFailure) {
  const Setting threads("TASKHAUL_THREADS", "3");
  std::vector<std::size_t> finished;
  const auto work = [](std::size_t i) {
    if (i == 40) throw std::runtime_error("forty");
  };
  EXPECT_THROW(
      parallel_then_in_order(1000, 10, work, [&](std::size_t i) { finished.push_back(i); }),
      std::runtime_error);
  EXPECT_EQ(finished, numbers_below(40));
}

}  // namespace
}  // namespace haul
