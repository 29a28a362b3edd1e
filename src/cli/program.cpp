#include "cli/program.hpp"

#include <csignal>
#include <cstdio>

#include "cli/commands.hpp"
#include "cli/process_settings.hpp"

namespace tdbem::cli {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_wrong_call = 2;

void set_threads(tdbem_context context, const Options& options, const Platform& platform) {
  const auto all = get<int64_t>(tdbem_context_get_threads, context);
  const int64_t unless_told = all > platform.fair_threads ? platform.fair_threads : 0;
  check(tdbem_context_set_threads(context, options.threads > 0 ? options.threads : unless_told));
}

void dispatch(const Job& job) {
  if (!job.options.help.empty()) return job.console.print(job.options.help);
  switch (job.options.command) {
    case Command::info: return info(job);
    case Command::assemble: return assemble(job);
    case Command::solve: return solve(job);
    case Command::evaluate: return evaluate(job);
    case Command::decompose: return decompose(job);
    case Command::none: return;
  }
}

int run_connected(int count, const char* const* arguments, const Platform& platform,
                  tdbem_context context) {
  Console console(context);
  bool parsed = false;
  const tdbem_status status = safe_call([&] {
    Options options;
    together(context, [&] {
      options = parse_options(count, arguments);
      set_threads(context, options, platform);
    });
    parsed = true;
    dispatch({options, platform, context, console});
  });
  console.end_stage();
  if (status == TDBEM_SUCCESS) return 0;
  console.say(text("error: ", tdbem_last_error(), parsed ? "" : " (see --help)"));
  return status == TDBEM_ERROR_ARGUMENT ? exit_wrong_call : exit_failure;
}

}  // namespace

int run_program(int count, const char* const* arguments, const Platform& platform) {
  prepare_heap();
  // A limit on the size of files is then an error like a full disk, not the program's end.
  std::signal(SIGXFSZ, SIG_IGN);
  int exit_status = exit_failure;
  const tdbem_status status = safe_call([&] {
    const auto context = OwnedContext::from(tdbem_context_create);
    check(platform.connect(context));
    exit_status = run_connected(count, arguments, platform, context);
  });
  if (status != TDBEM_SUCCESS) std::fprintf(stderr, "tdbem: error: %s\n", tdbem_last_error());
  return exit_status;
}

}  // namespace tdbem::cli
