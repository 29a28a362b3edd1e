// io_read.h for FORTRAN 77.
#include <tdbem/io_read.h>

#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_mesh_read, tbmrea, const char* path, tdbem_mesh& mesh, Status ierr, size_t size) {
  ierr = call(tdbem_mesh_read, Text(path, size), &mesh);
}

TDBEM_F77(tdbem_mesh_reader_create, tbenew, tdbem_mesh_reader& reader, Status ierr) {
  ierr = tdbem_mesh_reader_create(&reader);
}

TDBEM_F77(tdbem_mesh_reader_destroy, tbeend, tdbem_mesh_reader& reader, Status ierr) {
  ierr = tdbem_mesh_reader_destroy(&reader);
}

TDBEM_F77(tdbem_mesh_reader_set_context, tbectx, tdbem_mesh_reader& reader, tdbem_context& context,
          Status ierr) {
  ierr = tdbem_mesh_reader_set_context(reader, context);
}

TDBEM_F77(tdbem_mesh_reader_select_group, tbesel, tdbem_mesh_reader& reader, const char* name,
          Status ierr, size_t size) {
  ierr = call(tdbem_mesh_reader_select_group, reader, Text(name, size));
}

TDBEM_F77(tdbem_mesh_reader_set_weld_tolerance, tbeswt, tdbem_mesh_reader& reader, Real tolerance,
          Status ierr) {
  ierr = tdbem_mesh_reader_set_weld_tolerance(reader, tolerance);
}

TDBEM_F77(tdbem_mesh_reader_set_repair, tbesre, tdbem_mesh_reader& reader, Integer repair,
          Status ierr) {
  ierr = tdbem_mesh_reader_set_repair(reader, repair);
}

TDBEM_F77(tdbem_mesh_reader_read, tberea, tdbem_mesh_reader& reader, const char* path,
          tdbem_mesh& mesh, Status ierr, size_t size) {
  ierr = call(tdbem_mesh_reader_read, reader, Text(path, size), &mesh);
}

TDBEM_F77(tdbem_signal_read, tbgrea, const char* path, tdbem_signal& signal, Status ierr,
          size_t size) {
  ierr = call(tdbem_signal_read, Text(path, size), &signal);
}

TDBEM_F77(tdbem_signal_parse, tbgpar, const char* description, tdbem_signal& signal, Status ierr,
          size_t size) {
  ierr = call(tdbem_signal_parse, Text(description, size), &signal);
}

TDBEM_F77(tdbem_table_read, tbtrea, const char* path, Integer columns, tdbem_table& table,
          Status ierr, size_t size) {
  ierr = call(tdbem_table_read, Text(path, size), columns, &table);
}

TDBEM_F77(tdbem_table_destroy, tbtend, tdbem_table& table, Status ierr) {
  ierr = tdbem_table_destroy(&table);
}

TDBEM_F77(tdbem_table_get_shape, tbtgsh, tdbem_table& table, int& rows, int& columns, Status ierr) {
  ierr = call(tdbem_table_get_shape, table, Out(rows), Out(columns));
}

TDBEM_F77(tdbem_table_get_values, tbtgva, tdbem_table& table, double* values, Integer length,
          Status ierr) {
  ierr = tdbem_table_get_values(table, values, length);
}

TDBEM_F77(tdbem_table_reader_create, tblnew, tdbem_table_reader& reader, Status ierr) {
  ierr = tdbem_table_reader_create(&reader);
}

TDBEM_F77(tdbem_table_reader_destroy, tblend, tdbem_table_reader& reader, Status ierr) {
  ierr = tdbem_table_reader_destroy(&reader);
}

TDBEM_F77(tdbem_table_reader_set_context, tblctx, tdbem_table_reader& reader,
          tdbem_context& context, Status ierr) {
  ierr = tdbem_table_reader_set_context(reader, context);
}

TDBEM_F77(tdbem_table_reader_set_si, tblssi, tdbem_table_reader& reader, Integer si, Status ierr) {
  ierr = tdbem_table_reader_set_si(reader, si);
}

TDBEM_F77(tdbem_table_reader_get_si, tblgsi, tdbem_table_reader& reader, int& si, Status ierr) {
  ierr = tdbem_table_reader_get_si(reader, &si);
}

TDBEM_F77(tdbem_table_reader_set_channel, tblsch, tdbem_table_reader& reader, Integer channel,
          Status ierr) {
  ierr = tdbem_table_reader_set_channel(reader, channel);
}

TDBEM_F77(tdbem_table_reader_get_channel, tblgch, tdbem_table_reader& reader, int& channel,
          Status ierr) {
  ierr = call(tdbem_table_reader_get_channel, reader, Out(channel));
}

TDBEM_F77(tdbem_table_reader_read, tblrea, tdbem_table_reader& reader, const char* path,
          Integer kind, tdbem_table& table, Status ierr, size_t size) {
  ierr = call(tdbem_table_reader_read, reader, Text(path, size), kind, &table);
}

TDBEM_F77(tdbem_table_reader_read_signal, tblsig, tdbem_table_reader& reader, const char* path,
          tdbem_signal& signal, Status ierr, size_t size) {
  ierr = call(tdbem_table_reader_read_signal, reader, Text(path, size), &signal);
}

TDBEM_F77(tdbem_mesh_read_face_values, tbmrfv, tdbem_mesh& mesh, const char* path, double* values,
          Integer length, Status ierr, size_t size) {
  ierr = call(tdbem_mesh_read_face_values, mesh, Text(path, size), values, length);
}

TDBEM_F77(tdbem_csv_writer_create, tbcnew, const char* path, Integer traces,
          tdbem_csv_writer& writer, Status ierr, size_t size) {
  ierr = call(tdbem_csv_writer_create, Text(path, size), traces, &writer);
}

TDBEM_F77(tdbem_csv_writer_destroy, tbcend, tdbem_csv_writer& writer, Status ierr) {
  ierr = tdbem_csv_writer_destroy(&writer);
}

TDBEM_F77(tdbem_csv_writer_set_name, tbcsna, tdbem_csv_writer& writer, Integer trace,
          const char* name, Status ierr, size_t size) {
  ierr = call(tdbem_csv_writer_set_name, writer, from_one(trace), Text(name, size));
}

TDBEM_F77(tdbem_csv_writer_append, tbcapp, tdbem_csv_writer& writer, const double* times,
          Integer times_length, const double* values, Integer values_length, Status ierr) {
  ierr = tdbem_csv_writer_append(writer, times, times_length, values, values_length);
}

TDBEM_F77(tdbem_csv_writer_finish, tbcfin, tdbem_csv_writer& writer, Status ierr) {
  ierr = tdbem_csv_writer_finish(writer);
}

TDBEM_F77(tdbem_wav_write, tbwwri, const char* path, Real interval, Integer channels,
          const double* values, Integer length, Integer rate, Real full_scale, Status ierr,
          size_t size) {
  ierr =
      call(tdbem_wav_write, Text(path, size), interval, channels, values, length, rate, full_scale);
}

TDBEM_F77(tdbem_mesh_write, tbmwri, tdbem_mesh& mesh, const char* path, Status ierr,
          size_t path_size) {
  ierr = call(tdbem_mesh_write, mesh, Text(path, path_size));
}
