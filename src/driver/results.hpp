#pragma once

#include "driver/out_directory.hpp"
#include "driver/tasks.hpp"
#include "store/view.hpp"

namespace tdbem::io::driver {

ViewPlane plane_asked(const Options& options, const PlaneOptions& plane, tdbem_problem problem);

/// The traces and the plane that the options ask of a run.
class Results {
 public:
  /// Reads and checks all that they need, so that nothing wrong is found after the solve. It sets
  /// up the run's view too, and does not communicate.
  Results(const Job& job, tdbem_run run, tdbem_problem problem);

  /// The files that `write_traces` writes.
  [[nodiscard]] std::vector<std::string> file_names() const;

  /// Refuses what cannot be written for a run of this many steps.
  void check_length(int64_t steps) const;

  /// Refuses a plane that the memory or the disk cannot hold.
  void check_plane(int64_t steps, double free_disk_bytes) const;

  /// How many steps must be solved for the traces to be right up to the end of `steps`.
  [[nodiscard]] int64_t steps_needed(int64_t steps) const;

  /// Adds the probes and the directions.
  /// As xyz[probes][3].
  [[nodiscard]] std::span<const double> probes() const {
    return job_.options.probes.is_given() ? traces_.front().points : std::span<const double>();
  }

  void describe(Report& report) const;

  void write_traces(const OutDirectory& out, int64_t steps) const;
  void write_mean_density(const OutDirectory& out, int64_t steps) const;

 private:
  struct TraceFile {
    std::string stem;
    OwnedField field;
    std::vector<double> points{};
    /// Sample k is at (k + offset) dt.
    double offset = 0;
    /// The name of the only trace; otherwise they are p1, p2, ...
    const char* name = nullptr;
    bool as_wav = false;
  };

  template <class Create>
  tdbem_field add_traces(const char* stem, const TableOption& option, tdbem_table_kind kind,
                         Create create);
  void write(const TraceFile& traces, const OutDirectory& out, int64_t samples) const;

  const Job& job_;
  tdbem_run run_;
  tdbem_problem problem_;
  double time_step_;
  int64_t plane_points_ = 0;
  std::vector<TraceFile> traces_;
};

}  // namespace tdbem::io::driver
