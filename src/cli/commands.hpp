#pragma once

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/program.hpp"
#include "cli/report.hpp"

namespace tdbem::cli {

/// What every command works with. All processes run the same command.
struct Job {
  const Options& options;
  const Platform& platform;
  tdbem_context context;
  Console& console;

  /// Prints the report to standard output, as text unless --json was given.
  void print(const Report& report, int digits = 7) const {
    together(context,
             [&] { console.print(options.json ? report.as_json() : report.as_text(digits)); });
  }
};

void info(const Job& job);
void assemble(const Job& job);
void solve(const Job& job);
void evaluate(const Job& job);
void decompose(const Job& job);

}  // namespace tdbem::cli
