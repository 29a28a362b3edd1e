#pragma once

#include <tdbem/io.h>

#include <string>

#include "small_solve.hpp"

namespace embedding {

using CsvWriter = Handle<tdbem_csv_writer_s, tdbem_csv_writer_destroy>;
using Driver = Handle<tdbem_driver_s, tdbem_driver_destroy>;
using MeshReader = Handle<tdbem_mesh_reader_s, tdbem_mesh_reader_destroy>;
using Run = Handle<tdbem_run_s, tdbem_run_destroy>;
using Table = Handle<tdbem_table_s, tdbem_table_destroy>;
using TableReader = Handle<tdbem_table_reader_s, tdbem_table_reader_destroy>;
using Vibration = Handle<tdbem_vibration_s, tdbem_vibration_destroy>;

/// A temporary folder with body.off (a tetrahedron), mode.frd (a triangle), signal.csv and
/// faces.csv.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] std::string path(const char* name) const { return root_ + "/" + name; }
  [[nodiscard]] std::string content(const char* name) const;

 private:
  std::string root_;
};

/// Reads the folder's files, and writes traces.csv and traces.wav and reads them back.
std::vector<double> small_tables(const Folder& folder, const Caller& caller);

/// Writes A_0.mtx, and saves a run under run/ and loads it again.
std::vector<double> small_run(const Folder& folder, const Caller& caller);

}  // namespace embedding
