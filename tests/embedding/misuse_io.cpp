#include <fstream>

#include "misuse.hpp"
#include "small_files.hpp"
#include "testing.h"

namespace embedding {
namespace {

constexpr std::array<double, 3> direction{0, 0, 1};
constexpr std::array<double, 3> times{0, 1, 2};
constexpr std::array<double, 9> plane{0, 0, 2, 1, 0, 2, 0, 1, 2};

/// Calls that only a run being written takes.
void expect_no_writing(tdbem_run run) {
  const std::array<double, 4> density{};
  assert_out_of_order(tdbem_run_append(run, ARRAY(density)));
  assert_out_of_order(tdbem_run_rewind(run));
  assert_out_of_order(tdbem_run_checkpoint(run));
  assert_out_of_order(tdbem_run_finish(run, 1));
}

/// Calls that only a run neither started nor loaded takes.
void expect_no_setting_up(tdbem_run run, const Body& body, const char* directory) {
  assert_out_of_order(tdbem_run_set_context(run, body.context));
  assert_out_of_order(tdbem_run_set_problem(run, body.problem));
  assert_out_of_order(tdbem_run_set_integration(run, TDBEM_METHOD_AUTO, 1e-3, 0));
  assert_out_of_order(tdbem_run_add_source(run, TDBEM_SOURCE_UNIFORM, nullptr, 0, "paper"));
  assert_out_of_order(tdbem_run_add_sampled_source(run, TDBEM_SOURCE_UNIFORM, nullptr, 0,
                                                   ARRAY(times), ARRAY(times)));
  assert_out_of_order(tdbem_run_start(run, directory, TDBEM_START_OVERWRITE));
  assert_out_of_order(tdbem_run_load(run, directory));
}

void misuse_vibration(const Folder& folder) {
  MeshReader reader;
  Vibration vibration;
  Mesh mesh;
  int setting = 0;
  int64_t count = 0;
  std::array<char, 7> name{};
  std::array<double, 1> per_frame{};
  std::array<double, 9> vectors{};
  std::array<int64_t, 3> numbers{};
  assert_ok(tdbem_mesh_reader_create(reader.renewed()));
  SPOIL(tdbem_mesh_reader_set_analysis, reader, TDBEM_ANALYSIS_MODAL);
  SPOIL(tdbem_mesh_reader_get_analysis, reader, &setting);
  SPOIL(tdbem_mesh_reader_set_load_case, reader, any<int64_t>{0});
  assert_fails(tdbem_mesh_reader_set_load_case(reader, -1), TDBEM_ERROR_ARGUMENT, "load_case");
  SPOIL(tdbem_mesh_reader_get_load_case, reader, &count);
  SPOIL(tdbem_mesh_reader_set_deck, reader, "my.bdf");
  SPOIL(tdbem_mesh_reader_get_deck, reader, ARRAY(name));
  SPOIL(tdbem_mesh_reader_read_vibration, reader, folder.path("mode.frd").c_str(),
        vibration.renewed());
  SPOIL(tdbem_vibration_create_mesh, vibration, mesh.renewed());
  SPOIL(tdbem_vibration_get_count, vibration, TDBEM_VIBRATION_FRAMES, &count);
  SPOIL(tdbem_vibration_get_analysis, vibration, &setting);
  SPOIL(tdbem_vibration_get_quantity, vibration, &setting);
  SPOIL(tdbem_vibration_get_abscissae, vibration, ARRAY(per_frame));
  SPOIL(tdbem_vibration_get_modal_masses, vibration, ARRAY(per_frame));
  SPOIL(tdbem_vibration_get_values, vibration, ARRAY(vectors));
  SPOIL(tdbem_vibration_get_imaginary_values, vibration, ARRAY(vectors));
  SPOIL(tdbem_vibration_get_node_numbers, vibration, ARRAY(numbers));
  SPOIL(tdbem_vibration_get_name, vibration, 0, ARRAY(name));
  SPOIL(tdbem_vibration_destroy, vibration.address());
}

}  // namespace

void misuse_readers(void**) {
  const Folder folder;
  misuse_vibration(folder);
  Context context;
  Mesh mesh;
  MeshReader reader;
  std::array<double, 4> values{};
  assert_ok(tdbem_context_create(context.renewed()));
  SPOIL(tdbem_mesh_reader_create, reader.renewed());
  SPOIL(tdbem_mesh_reader_set_context, reader, context);
  SPOIL(tdbem_mesh_reader_set_weld_tolerance, reader, 1e-6);
  SPOIL(tdbem_mesh_reader_set_repair, reader, 1);
  SPOIL(tdbem_mesh_reader_read, reader, "sphere:0", mesh.renewed());
  SPOIL(tdbem_mesh_reader_select_group, reader, "wall");
  SPOIL(tdbem_mesh_reader_destroy, reader.address());
  SPOIL(tdbem_mesh_read, folder.path("body.off").c_str(), mesh.renewed());
  SPOIL(tdbem_mesh_write, mesh, folder.path("saved.obj").c_str());
  SPOIL(tdbem_mesh_read_face_values, mesh, folder.path("faces.csv").c_str(), ARRAY(values));

  Transducer transducer;
  std::ofstream(folder.path("driver.csv")) << "Fs,40\n";
  SPOIL(tdbem_transducer_read, folder.path("driver.csv").c_str(), transducer.renewed());

  Signal signal;
  SPOIL(tdbem_signal_read, folder.path("signal.csv").c_str(), signal.renewed());
  SPOIL(tdbem_signal_parse, "paper", signal.renewed());

  Table table;
  int64_t count = 0;
  SPOIL(tdbem_table_read, folder.path("faces.csv").c_str(), 1, table.renewed());
  SPOIL(tdbem_table_get_shape, table, &count, &count);
  SPOIL(tdbem_table_get_values, table, ARRAY(values));
  SPOIL(tdbem_table_destroy, table.address());

  TableReader tables;
  const std::string samples = folder.path("signal.csv");
  int si = 0;
  SPOIL(tdbem_table_reader_create, tables.renewed());
  SPOIL(tdbem_table_reader_set_context, tables, context);
  SPOIL(tdbem_table_reader_set_si, tables, 1);
  SPOIL(tdbem_table_reader_get_si, tables, &si);
  SPOIL(tdbem_table_reader_set_channel, tables, 1);
  SPOIL(tdbem_table_reader_get_channel, tables, &count);
  SPOIL(tdbem_table_reader_read, tables, samples.c_str(), TDBEM_TABLE_SAMPLES, table.renewed());
  SPOIL(tdbem_table_reader_read_signal, tables, samples.c_str(), signal.renewed());
  SPOIL(tdbem_table_reader_destroy, tables.address());
}

void misuse_writers(void**) {
  const Folder folder;
  CsvWriter writer;
  SPOIL(tdbem_csv_writer_create, folder.path("out.csv").c_str(), 1, writer.renewed());
  SPOIL(tdbem_csv_writer_set_name, writer, 0, "probe");
  SPOIL(tdbem_csv_writer_append, writer, ARRAY(times), ARRAY(times));
  assert_out_of_order(tdbem_csv_writer_set_name(writer, 0, "late"));
  SPOIL(tdbem_csv_writer_finish, writer);
  assert_out_of_order(tdbem_csv_writer_append(writer, ARRAY(times), ARRAY(times)));
  assert_out_of_order(tdbem_csv_writer_finish(writer));
  SPOIL(tdbem_csv_writer_destroy, writer.address());
  SPOIL(tdbem_wav_write, folder.path("out.wav").c_str(), 1e-3, 3, ARRAY(plane), 1000, 0.0);

  Body body;
  const std::string matrix = folder.path("A_0.mtx");
  prepare(body, variants[0], 1, call_once);
  assert_out_of_order(tdbem_operator_write_matrix(body.op, 0, matrix.c_str()));
  assert_ok(tdbem_operator_assemble(body.op));
  SPOIL(tdbem_operator_write_matrix, body.op, 0, any{matrix.c_str()});
}

void misuse_run(void**) {
  const Folder folder;
  const std::string path = folder.path("run");
  const char* const directory = path.c_str();
  Body body;
  prepare(body, variants[0], 1, call_once);
  Field field;
  assert_ok(tdbem_field_create_surface_mean(body.problem, field.renewed()));
  std::array<double, 8> density{};
  std::array<double, 2> values{};
  Problem problem;
  Source source;
  Run run;
  int64_t count = 0;

  SPOIL(tdbem_run_create, run.renewed());
  expect_no_writing(run);
  assert_out_of_order(tdbem_run_start(run, directory, TDBEM_START_NEW));
  assert_out_of_order(tdbem_run_create_problem(run, problem.renewed()));
  assert_out_of_order(tdbem_run_get_density(run, 0, 2, ARRAY(density)));
  assert_out_of_order(tdbem_run_evaluate(run, field, 0, 2, ARRAY(values)));
  assert_out_of_order(tdbem_run_evaluate_far(run, ARRAY(direction), ARRAY(values)));
  assert_out_of_order(tdbem_run_write_view(run, directory));

  SPOIL(tdbem_run_set_context, run, body.context);
  SPOIL(tdbem_run_set_problem, run, body.problem);
  SPOIL(tdbem_run_set_integration, run, TDBEM_METHOD_AUTO, 1e-3, 0);
  tdbem_history history = TDBEM_HISTORY_EXACT;
  SPOIL(tdbem_run_set_history, run, TDBEM_HISTORY_FAST);
  SPOIL(tdbem_run_get_history, run, &history);
  SPOIL(tdbem_run_add_source, run, TDBEM_SOURCE_PLANE_WAVE, ARRAY(direction), "paper");
  SPOIL(tdbem_run_add_sampled_source, run, TDBEM_SOURCE_PLANE_WAVE, ARRAY(direction), ARRAY(times),
        ARRAY(times));
  SPOIL(tdbem_run_start, run, directory, TDBEM_START_NEW);
  expect_no_setting_up(run, body, directory);
  SPOIL(tdbem_run_rewind, run);
  SPOIL(tdbem_run_append, run, ARRAY(density));
  SPOIL(tdbem_run_checkpoint, run);
  SPOIL(tdbem_run_set_frames, run, any{2});
  SPOIL(tdbem_run_set_plane, run, ARRAY(plane), 2, 2, TDBEM_FIELD_TOTAL);
  SPOIL(tdbem_run_finish, run, 2);
  SPOIL(tdbem_run_destroy, run.address());

  assert_ok(tdbem_run_create(run.renewed()));
  SPOIL(tdbem_run_load, run, directory);
  expect_no_setting_up(run, body, directory);
  expect_no_writing(run);
  SPOIL(tdbem_run_get_count, run, TDBEM_RUN_STEPS, &count);
  SPOIL(tdbem_run_create_problem, run, problem.renewed());
  SPOIL(tdbem_run_create_source, run, 1, source.renewed());
  SPOIL(tdbem_run_get_density, run, 0, 2, ARRAY(density));
  SPOIL(tdbem_run_evaluate, run, field, 0, 2, ARRAY(values));
  std::array<double, 3> trace{};
  SPOIL(tdbem_run_evaluate_probes, run, ARRAY(direction), TDBEM_FIELD_TOTAL, ARRAY(trace));
  SPOIL(tdbem_run_evaluate_far, run, ARRAY(direction), ARRAY(trace));
  SPOIL(tdbem_run_write_view, run, directory);
}

void misuse_driver(void**) {
  Body body;
  prepare(body, variants[0], 1, call_once);
  Driver driver;
  std::array<char, 5> option{};
  int64_t size = 0;
  double number = 0;
  SPOIL(tdbem_driver_create, driver.renewed());
  assert_out_of_order(tdbem_driver_get_report_size(driver, &size));
  assert_out_of_order(tdbem_driver_get_report(driver, ARRAY(option)));
  assert_out_of_order(tdbem_driver_get_report_number(driver, "dt", &number));
  SPOIL(tdbem_driver_set_context, driver, body.context);
  SPOIL(tdbem_driver_set_note_callback, driver, any<tdbem_warning_callback>{nullptr}, nullptr);
  SPOIL(tdbem_driver_set_option, driver, "boundary", "hard");
  SPOIL(tdbem_driver_get_option, driver, "boundary", ARRAY(option));
  SPOIL(tdbem_driver_add_option, driver, "velocity", "all");
  SPOIL(tdbem_driver_set_numbers, driver, "probes", ARRAY(direction));
  const std::array sheet{0.1, 0.2, 0.3, 0.4};
  SPOIL(tdbem_driver_add_material, driver, "all", TDBEM_TABLE_ABSORPTION, ARRAY(sheet));
  assert_ok(tdbem_driver_set_option(driver, "absorption", ""));
  Mesh mesh;
  assert_ok(tdbem_problem_create_mesh(body.problem, mesh.renewed()));
  SPOIL(tdbem_driver_set_mesh, driver, mesh);
  const std::vector<double> frames(24, 1.0);
  const std::array times{0.0, 1.0};
  SPOIL(tdbem_driver_add_structure, driver, mesh, TDBEM_ANALYSIS_TRANSIENT,
        TDBEM_DERIVATIVE_VELOCITY, ARRAY(times), ARRAY(frames));
  assert_ok(tdbem_driver_set_option(driver, "vibration", ""));
  SPOIL(tdbem_driver_check, driver, TDBEM_TASK_INFO);
  SPOIL(tdbem_driver_run, driver, TDBEM_TASK_INFO);
  SPOIL(tdbem_driver_get_report_size, driver, &size);
  std::vector<char> report(size);
  SPOIL(tdbem_driver_get_report, driver, ARRAY(report));
  SPOIL(tdbem_driver_get_report_number, driver, "faces", &number);
  Problem problem;
  Operator op;
  Response response;
  SPOIL(tdbem_driver_create_problem, driver, problem.renewed());
  SPOIL(tdbem_driver_create_operator, driver, op.renewed());
  assert_out_of_order(tdbem_driver_take_response(driver, response.renewed()));
  assert_fails(tdbem_driver_take_response(nullptr, response.renewed()), TDBEM_ERROR_ARGUMENT,
               "driver");
  assert_fails(tdbem_driver_take_response(driver, nullptr), TDBEM_ERROR_ARGUMENT, "response");
  mark_tested("tdbem_driver_take_response");
  SPOIL(tdbem_driver_list_options, driver);
  SPOIL(tdbem_driver_destroy, driver.address());
}

}  // namespace embedding
