#include "small_files.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "testing.h"

namespace embedding {

Folder::Folder() : root_(std::filesystem::temp_directory_path() / "tdbem-embedding-XXXXXX") {
  assert_non_null(mkdtemp(root_.data()));
  std::ofstream(path("body.off")) << "OFF\n4 4 0\n0 0 0\n1.5 0 0\n0 1.25 0\n0 0 0.75\n"
                                     "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";
  std::ofstream(path("mode.frd")) << R"(    1C
    2C
 -1    1 0.00000E+00 0.00000E+00 0.00000E+00
 -1    2 1.50000E+00 0.00000E+00 0.00000E+00
 -1    3 0.00000E+00 1.25000E+00 0.00000E+00
 -3
    3C
 -1    1    7    0    0
 -2    1    2    3
 -3
  100CL  101 4.40000E+02           3                     2    1MODAL      0
 -4  DISP        3    1
 -5  D1          1    2    1    0
 -5  D2          1    2    2    0
 -5  D3          1    2    3    0
 -1    1 0.00000E+00 0.00000E+00 1.50000E+00
 -1    2 0.00000E+00 0.00000E+00-2.50000E-01
 -1    3 0.00000E+00 0.00000E+00 5.00000E-01
 -3
 9999
)";
  std::ofstream(path("signal.csv")) << "t,value\n0,0\n0.5,0.25\n1.5,1.5e-1\n2.5,0\n";
  std::ofstream(path("faces.csv")) << "0.5\n0.25\n0\n1.5\n";
}

Folder::~Folder() { std::filesystem::remove_all(root_); }

std::string Folder::content(const char* name) const {
  std::string text;
  std::getline(std::ifstream(path(name)), text, '\0');
  return text;
}

std::vector<double> small_tables(const Folder& folder, const Caller& caller) {
  const std::string body = folder.path("body.off");
  const std::string samples = folder.path("signal.csv");
  const std::string csv = folder.path("traces.csv");
  const std::string wav = folder.path("traces.wav");
  std::vector<double> numbers(11);
  Mesh mesh;
  CALL(tdbem_mesh_read(body.c_str(), mesh.renewed()));
  CALL(tdbem_mesh_get_measure(mesh, TDBEM_MESH_AREA, &numbers[0]));

  const std::array<double, 2> times{0.25, 1234.5};
  Signal signal;
  CALL(tdbem_signal_parse("gauss:1.5,0.75", signal.renewed()));
  CALL(tdbem_signal_evaluate(signal, ARRAY(times), &numbers[1], 2));
  CALL(tdbem_signal_parse(samples.c_str(), signal.renewed()));
  CALL(tdbem_signal_evaluate(signal, ARRAY(times), &numbers[3], 2));

  CsvWriter writer;
  Table table;
  CALL(tdbem_csv_writer_create(csv.c_str(), 1, writer.renewed()));
  CALL(tdbem_csv_writer_append(writer, ARRAY(times), numbers.data(), 2));
  CALL(tdbem_csv_writer_finish(writer));
  CALL(tdbem_table_read(csv.c_str(), 2, table.renewed()));
  CALL(tdbem_table_get_values(table, &numbers[5], 4));

  CALL(tdbem_wav_write(wav.c_str(), 0.25, 1, numbers.data(), 4, 0, 0));
  CALL(tdbem_signal_read(wav.c_str(), signal.renewed()));
  CALL(tdbem_signal_evaluate(signal, ARRAY(times), &numbers[9], 2));
  return numbers;
}

std::vector<double> small_run(const Folder& folder, const Caller& caller) {
  const std::string matrix = folder.path("A_0.mtx");
  const std::string directory = folder.path("run");
  Body body;
  prepare(body, variants[0], 1, call_once);
  assert_ok(tdbem_operator_assemble(body.op));
  CALL(tdbem_operator_write_matrix(body.op, 0, matrix.c_str()));

  const std::array<double, 3> direction{0.6, 0, 0.8};
  std::vector<double> density{0.5, 1.5, 2.5, 3.5, 1234.5, -0.25, 0, 1e-3};
  Run run;
  CALL(tdbem_run_create(run.renewed()));
  CALL(tdbem_run_set_context(run, body.context));
  CALL(tdbem_run_set_problem(run, body.problem));
  CALL(tdbem_run_add_source(run, TDBEM_SOURCE_PLANE_WAVE, ARRAY(direction), "gauss:3.5,0.75"));
  CALL(tdbem_run_start(run, directory.c_str(), TDBEM_START_OVERWRITE));
  CALL(tdbem_run_append(run, ARRAY(density)));
  CALL(tdbem_run_checkpoint(run));
  CALL(tdbem_run_finish(run, 2));

  std::vector<double> numbers(density.size() + 1);
  Problem problem;
  CALL(tdbem_run_create(run.renewed()));
  CALL(tdbem_run_load(run, directory.c_str()));
  CALL(tdbem_run_get_density(run, 0, 2, ARRAY(numbers)));
  CALL(tdbem_run_create_problem(run, problem.renewed()));
  CALL(tdbem_problem_get_measure(problem, TDBEM_PROBLEM_TIME_STEP, &numbers.back()));
  return numbers;
}

}  // namespace embedding
