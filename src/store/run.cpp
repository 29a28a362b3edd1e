#include "store/run.hpp"

#include <algorithm>

#include "client/getters.hpp"
#include "store/disjoint_groups.hpp"
#include "store/frames.hpp"

namespace tdbem::io {

Run::Run() : context_(OwnedContext::from(tdbem_context_create)) {}

void Run::require_unopened() const {
  if (stage_ != Stage::describing) fail(TDBEM_ERROR_STATE, "the run is already started or loaded");
}

void Run::require_opened() const {
  if (stage_ == Stage::describing) fail(TDBEM_ERROR_STATE, "the run is neither started nor loaded");
}

void Run::require_started() const {
  if (stage_ != Stage::started) fail(TDBEM_ERROR_STATE, "the run was not started for writing");
}

void Run::set_context(tdbem_context context) {
  require_unopened();
  context_ = OwnedContext::from(tdbem_context_create_copy, context);
}

Record& Run::record_to_change() {
  require_unopened();
  return record_;
}

const Record& Run::record() const {
  if (record_.vertices.empty()) fail(TDBEM_ERROR_STATE, "the run has no problem yet");
  return record_;
}

int64_t Run::count(tdbem_run_count what) const {
  switch (what) {
    case TDBEM_RUN_STORED_STEPS: return stored_steps_;
    case TDBEM_RUN_FINISHED_STEPS: return finished_steps_;
    case TDBEM_RUN_STEPS: return has_grown_ ? stored_steps_ : finished_steps_;
    case TDBEM_RUN_UNKNOWNS: return record().unknowns;
    case TDBEM_RUN_SOURCES: return std::ssize(record_.sources);
    default: fail(TDBEM_ERROR_ARGUMENT, "a run has no count ", what);
  }
}

void Run::open(std::unique_ptr<Store> store, Stage stage) {
  stored_steps_ = broadcast(context_, store ? store->steps() : 0);
  finished_steps_ = broadcast(context_, store ? store->finished_steps() : 0);
  has_grown_ = broadcast(context_, store && store->has_grown() ? 1 : 0) != 0;
  store_ = std::move(store);
  stage_ = stage;
}

void Run::start(const std::string& directory, tdbem_start_mode mode) {
  require_unopened();
  Record wanted;
  if (mode < TDBEM_START_NEW || mode > TDBEM_START_OVERWRITE)
    fail(TDBEM_ERROR_ARGUMENT, "there is no start mode ", mode);
  collectively(context_, [&] { wanted = with_disjoint_groups(record()); });
  std::unique_ptr<Store> store;
  on_writer(context_, [&] {
    store = std::make_unique<Store>(context_, directory, true);
    const std::string path = store->run_path();
    if (mode == TDBEM_START_OVERWRITE || !file_exists(path)) return store->restart(wanted.unknowns);
    if (mode == TDBEM_START_NEW) fail(TDBEM_ERROR_FILE, path, " already holds a run");
    store->load([&](const Record& saved) {
      if (const auto difference = first_difference(saved, wanted))
        fail(TDBEM_ERROR_STATE, "cannot resume ", path,
             ", which is a different run: ", *difference);
      if (!wanted.preparation) wanted.preparation = saved.preparation;
    });
  });
  open(std::move(store), Stage::started);
  stored_record_ = std::move(wanted);
}

void Run::load(const std::string& directory) {
  require_unopened();
  std::unique_ptr<Store> store;
  Record loaded;
  collectively(context_, [&] {
    store = std::make_unique<Store>(context_, directory, false);
    if (is_writer(context_)) return store->load([&](Record saved) { loaded = std::move(saved); });
    const Hdf5Reader file(store->run_path());
    read_state(file, store->run_path());
    loaded = read_record(file);
  });
  open(std::move(store), Stage::loaded);
  record_ = std::move(loaded);
  if (has_grown_ && stored_steps_ != finished_steps_)
    warn(context_,
         text("the run in ", directory, " is unfinished; it has ", stored_steps_, " steps"));
}

void Run::append(std::span<const double> density) {
  require_started();
  on_writer(context_, [&] { store_->append(density); });
  stored_steps_ += std::ssize(density) / record_.unknowns;
  has_grown_ = has_grown_ || !density.empty();
}

void Run::rewind() {
  require_started();
  if (store_) store_->restart(record_.unknowns);
  stored_steps_ = finished_steps_ = 0;
  has_grown_ = false;
}

void Run::checkpoint() {
  require_started();
  on_writer(context_, [&] { store_->checkpoint(stored_record_); });
}

void Run::finish(int64_t steps) {
  require_started();
  if (steps < 1 || steps > stored_steps_)
    fail(TDBEM_ERROR_ARGUMENT, "a run of ", stored_steps_, " steps cannot finish at step ", steps);
  std::optional<RunView> view;
  collectively(context_, [&] { view.emplace(record_, view_settings, steps); });
  std::unique_ptr<Hdf5Writer> file;
  on_writer(context_, [&] { file = store_->write_all(stored_record_, steps, view->bytes()); });
  write_frames(*view, file.get());
  on_writer(context_, [&] { store_->commit(*file, steps); });
  finished_steps_ = steps;
  has_grown_ = false;
  on_writer(context_, [&] { view->write_xdmf(store_->directory(), "run"); });
}

void Run::write_view(const std::string& directory) const {
  require_opened();
  const int64_t steps = count(TDBEM_RUN_STEPS);
  if (steps == 0) fail(TDBEM_ERROR_STATE, "the run has no steps to view");
  std::optional<RunView> view;
  collectively(context_, [&] { view.emplace(record_, view_settings, steps); });
  std::optional<Hdf5Writer> file;
  on_writer(context_, [&] { file.emplace(directory + "/view.h5", view->bytes()); });
  write_frames(*view, file ? &*file : nullptr);
  on_writer(context_, [&] {
    file->close();
    file->commit();
    view->write_xdmf(directory, "view");
  });
}

void Run::write_frames(const RunView& view, Hdf5Writer* file) const {
  OwnedProblem problem;
  collectively(context_, [&] { problem = create_problem(record_); });
  on_writer(context_, [&] { view.write_meshes(*file); });
  write_surface_frames(*this, problem, view, file);
  if (const std::optional<ViewLayer>& plane = view.plane())
    write_plane_frames(*this, problem, view.frame_steps(), *plane, file);
}

void Run::read(int64_t first_step, std::span<double> density) const {
  on_writer(context_, [&] { store_->read(first_step, density); });
  check(tdbem_context_broadcast(context_, density.data(), std::ssize(density)));
}

void Run::get_density(int64_t first_step, int64_t steps, double* density, int64_t length) const {
  require_opened();
  if (first_step < 0 || steps < 0 || steps > stored_steps_ - first_step)
    fail(TDBEM_ERROR_ARGUMENT, "a run of ", stored_steps_, " steps has no ", steps,
         " steps from step ", first_step, " on");
  read(first_step, output_array(density, length, "density", steps * record_.unknowns));
}

void Run::evaluate(tdbem_field field, int64_t first_sample, int64_t samples, double* values,
                   int64_t length) const {
  require_opened();
  const auto traces = get<int64_t>(tdbem_field_get_trace_count, field);
  collectively(context_, [&] {
    if (const auto difference =
            first_difference(record_, OwnedProblem::from(tdbem_field_create_problem, field)))
      fail(TDBEM_ERROR_ARGUMENT,
           "the run, there, is of another problem than the field, here: ", *difference);
    for (size_t i = 0; !record_.fluids.empty() && i < record_.sources.size(); ++i)
      check(tdbem_field_declare_source(field, create_source(record_.sources[i])));
  });
  const int64_t needed = StepRange(field, first_sample, samples).end();
  if (needed > stored_steps_)
    fail(TDBEM_ERROR_STATE, "these samples need ", needed, " steps, and the run has ",
         stored_steps_);
  const std::span<double> all = output_array(values, length, "values", samples * traces);
  if (samples == 0) return;

  // A field gains from long calls, and chunks as long as the steps of one sample read a step twice.
  constexpr int64_t most_values = 1 << 24;
  const int64_t chunk = std::max(std::clamp<int64_t>(most_values / record_.unknowns, 1, 1024),
                                 StepRange(field, first_sample + samples - 1, 1).steps);
  std::vector<double> density;
  for (int64_t done = 0; done < samples; done += chunk) {
    const int64_t count = std::min(chunk, samples - done);
    const StepRange range(field, first_sample + done, count);
    collectively(context_, [&] { density.resize(range.steps * record_.unknowns); });
    read(range.first, density);
    check(tdbem_field_evaluate(field, range.first, density.data(), std::ssize(density),
                               first_sample + done, count, all.subspan(done * traces).data(),
                               count * traces));
  }
}

}  // namespace tdbem::io
