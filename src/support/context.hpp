#pragma once

#include <tdbem/context.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "support/huge_pages.hpp"
#include "support/processes.hpp"

namespace tdbem {

/// How work is run and reported. See <tdbem/context.h>.
struct Context {
  int requested_threads = 0;
  tdbem_warning_callback warning = nullptr;
  void* warning_user = nullptr;
  tdbem_progress_callback progress = nullptr;
  void* progress_user = nullptr;
  Processes processes;

  [[nodiscard]] int threads() const;
  void warn(const std::string& message) const;
};

/// Passes one stage's progress to the callback, at a rate that costs nothing.
class Progress {
 public:
  Progress(const Context& context, const char* stage) : context_(context), stage_(stage) {}

  /// Throws TDBEM_ERROR_CANCELLED if the callback says so. For the calling thread only.
  void report(double fraction);

 private:
  const Context& context_;
  const char* stage_;
  std::chrono::steady_clock::time_point next_report_{};
};

/// Runs `task(index, thread)` for each index below `count`, handing them out in order, with
/// `thread` below `threads`. Thread 0 is the caller. Each thread starts on the task of its own
/// number, so repeated calls find their data in its cache. An exception stops the rest and is
/// rethrown.
void parallel_for(int threads, int64_t count, const std::function<void(int64_t, int)>& task);

/// The same on the context's threads, reporting progress between tasks: keep each well under 1 s.
void parallel_for(const Context& context, const char* stage, int64_t count,
                  const std::function<void(int64_t, int)>& task);

/// Runs `work(first, end)` on equal parts of the numbers below `count`.
template <class Work>
void in_parts(int parts, int64_t count, const Work& work) {
  if (parts == 1) return work(0, count);
  const auto task = [&](int64_t part, int) {
    work(count * part / parts, count * (part + 1) / parts);
  };
  parallel_for(parts, parts, std::cref(task));  // By reference, so that nothing is allocated.
}

/// Called between short pieces of work. It throws if the work is to stop.
using Poll = std::function<void()>;

/// Grows a vector a part at a time, since the system takes seconds to hand out gigabytes.
template <class Element>
void grow_polled(std::vector<Element>& values, size_t size, const Poll& poll) {
  constexpr size_t part = (size_t{1} << 24) / sizeof(Element);
  values.reserve(size);
  prefer_huge_pages(values.data(), size * sizeof(Element));
  while (values.size() < size) {
    poll();
    values.resize(std::min(size, values.size() + part));
  }
}

/// Like parallel_for, for tasks too long to wait for. Each gets a poll, which runs `report` on the
/// calling thread, and ends the task on any thread once another has failed.
void parallel_for_polled(int threads, int64_t count, const Poll& report,
                         const std::function<void(int64_t, int, const Poll&)>& work);

}  // namespace tdbem
