#pragma once

#include <cstdint>
#include <functional>

namespace tdbem {

/// Called between short pieces of work. It throws if the work is to stop.
using Poll = std::function<void()>;

/// Like parallel_for, for tasks too long to wait for. Each gets a poll, which runs `report` on the
/// calling thread, and ends the task on any thread once another has failed.
void run_crew(int threads, int64_t count, const Poll& report,
              const std::function<void(int64_t task, int thread, const Poll& poll)>& work);

}  // namespace tdbem
