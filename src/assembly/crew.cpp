#include "assembly/crew.hpp"

#include <atomic>

#include "support/context.hpp"

namespace tdbem {

void run_crew(int threads, int64_t count, const Poll& report,
              const std::function<void(int64_t task, int thread, const Poll& poll)>& work) {
  struct Abandoned {};
  std::atomic<bool> failed = false;
  const Poll follow = [&] {
    if (failed) throw Abandoned();
  };
  const Poll lead = [&] {
    follow();
    report();
  };
  parallel_for(threads, count, [&](int64_t task, int thread) {
    try {
      work(task, thread, thread == 0 ? lead : follow);
    } catch (const Abandoned&) {
      return;
    } catch (...) {
      failed = true;
      throw;
    }
  });
}

}  // namespace tdbem
