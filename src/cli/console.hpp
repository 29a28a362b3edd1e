#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "cli/api.hpp"

namespace tdbem::cli {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

inline double share(int64_t part, int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

/// Messages and the progress bar on standard error, from the one process that writes.
class Console {
 public:
  /// Takes the context's warnings and progress.
  explicit Console(tdbem_context context);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void say(const std::string& message);
  void warn(const std::string& message);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Writes a result to standard output.
  void print(const std::string& result);

  /// Shows the library's progress as this part of a stage of our own, until `end_stage`.
  void set_stage(const std::string& stage, double from, double to);
  void end_stage();

 private:
  void show(const std::string& stage, double fraction);
  void clear_bar();

  bool writes_;
  bool has_terminal_;
  std::vector<std::string> warnings_;

  std::string own_stage_;
  double from_ = 0;
  double to_ = 1;

  std::string shown_stage_;
  double first_fraction_ = 0;
  Stopwatch in_stage_;
  Stopwatch since_drawn_;
  bool bar_is_drawn_ = false;
};

/// From here on, Ctrl-C and SIGTERM cancel the work. Another one, a second later, ends the program.
void catch_interrupts();

/// Throws TDBEM_ERROR_CANCELLED on all processes if one was interrupted.
void stop_if_interrupted(tdbem_context context);

}  // namespace tdbem::cli
