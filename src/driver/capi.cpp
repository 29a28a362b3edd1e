#include <tdbem/io_driver.h>

#include "driver/setup.hpp"
#include "driver/structures.hpp"
#include "formats/text/words.hpp"

using namespace tdbem;
using namespace tdbem::io;
using namespace tdbem::io::driver;

struct tdbem_driver_s {
  OwnedContext context = OwnedContext::from(tdbem_context_create);
  NoteCallback notes;
  std::vector<Argument> arguments;
  std::optional<Report> report;
  OwnedResponse response;
};

namespace {

struct Task {
  const char* name;
  const char* help;
  Report (*run)(const Job&);
};

/// Each is at the value of its tdbem_task.
constexpr std::array<Task, 7> tasks{{
    {"info", "Describes a mesh, and what a run on it needs", info},
    {"assemble", "Computes the matrices A_d", assemble},
    {"solve", "Solves a problem and saves the run", solve},
    {"evaluate", "Gives new traces of a saved run", evaluate},
    {"decompose", "Lists the hulls of two polygons, and integrates r^m", decompose},
    {"response", "Gives frequency responses over a band", response},
    {"hrtf", "Gives a head's HRTFs, and a SOFA file", response},
}};

Report::List options_of(Tasks task, const std::vector<Declaration>& declarations) {
  Report::List options;
  for (const Declaration& option : declarations) {
    if ((option.tasks & task) == 0) continue;
    const Default* const preset = option.default_for(task);
    options.emplace_back()
        .add("name", option.name)
        .add("number", static_cast<int64_t>(&option - declarations.data()))
        .add("value", option.placeholder)
        .add("positional", option.is_positional())
        .add("section", option.section.title)
        .add("help", option.help)
        .add("default", preset != nullptr ? preset->text : "")
        .add("required", (option.required_by & task) != 0)
        .add("repeated", option.may_be_repeated)
        .add("columns", static_cast<int64_t>(option.columns));
  }
  return options;
}

/// Fails if there is no such option, or if it cannot take this value.
Declaration check_argument(const Argument& argument) {
  return Options({&argument, 1}, 0).declaration_of(argument.name);
}

tdbem_driver_s& the(tdbem_driver driver) { return required(driver, "driver"); }

Options options_for(tdbem_driver driver, tdbem_task task) {
  if (task < 0 || task >= std::ssize(tasks)) wrong_call("there is no task ", task);
  return parse_options(the(driver).arguments, task);
}

void replace(tdbem_driver driver, Argument argument) {
  std::vector<Argument>& arguments = the(driver).arguments;
  check_argument(argument);
  arguments.reserve(arguments.size() + 1);
  std::erase_if(arguments, [&](const Argument& old) { return old.name == argument.name; });
  if (!argument.is_empty()) arguments.push_back(std::move(argument));
}

void append(tdbem_driver driver, Argument argument) {
  if (!check_argument(argument).may_be_repeated)
    wrong_call("--", argument.name, " takes only one value");
  if (argument.is_empty()) wrong_call("--", argument.name, ": the value is empty");
  the(driver).arguments.push_back(std::move(argument));
}

Argument with_numbers(const char* name, const double* values, int64_t length) {
  const std::span<const double> numbers = input_array(values, length, "values");
  Argument argument{&required(name, "name"), "", {numbers.begin(), numbers.end()}};
  if (numbers.empty()) wrong_call("--", name, ": there are no numbers");
  for (const double number : numbers) {
    if (!std::isfinite(number)) wrong_call("--", name, ": ", number, " is not a finite number");
    argument.value += text(argument.value.empty() ? "" : ",", exact_text(number));
  }
  return argument;
}

const Report& last_report(tdbem_driver driver) {
  const std::optional<Report>& report = the(driver).report;
  if (!report) fail(TDBEM_ERROR_STATE, "the driver has no report: run a task first");
  return *report;
}

void copy_text(const std::string& from, char* to, int64_t length) {
  std::copy_n(from.c_str(), from.size() + 1,
              output_array(to, length, "text", std::ssize(from) + 1).begin());
}

/// Runs `work(job)`, which does not communicate. What it makes must not keep the job's context.
template <class Work>
auto with_job(tdbem_driver driver, const Work& work) {
  // The band belongs to a response, which refines the mesh for itself.
  std::vector<Argument> arguments = the(driver).arguments;
  std::erase_if(arguments, [](const Argument& given) { return given.name == "band"; });
  const Options options = parse_options(arguments, TDBEM_TASK_INFO);
  Monitor monitor(driver->context, driver->notes);
  return work(Job{options, monitor.context(), monitor, driver->response});
}

OwnedProblem problem_of(const Job& job) { return PreparedProblem(job).take_problem(); }

}  // namespace

tdbem_status tdbem_driver_create(tdbem_driver* driver) {
  return safe_call([&] {
    required(driver, "driver");
    *driver = new tdbem_driver_s;
  });
}

tdbem_status tdbem_driver_destroy(tdbem_driver* driver) { return destroy_handle(driver, "driver"); }

tdbem_status tdbem_driver_set_context(tdbem_driver driver, tdbem_context context) {
  return safe_call(
      [&] { the(driver).context = OwnedContext::from(tdbem_context_create_copy, context); });
}

tdbem_status tdbem_driver_set_note_callback(tdbem_driver driver, tdbem_warning_callback callback,
                                            void* user) {
  return safe_call([&] { the(driver).notes = {callback, user}; });
}

tdbem_status tdbem_driver_set_option(tdbem_driver driver, const char* name, const char* value) {
  return safe_call([&] { replace(driver, {&required(name, "name"), &required(value, "value")}); });
}

tdbem_status tdbem_driver_add_option(tdbem_driver driver, const char* name, const char* value) {
  return safe_call([&] { append(driver, {&required(name, "name"), &required(value, "value")}); });
}

tdbem_status tdbem_driver_set_numbers(tdbem_driver driver, const char* name, const double* values,
                                      int64_t values_length) {
  return safe_call([&] { replace(driver, with_numbers(name, values, values_length)); });
}

tdbem_status tdbem_driver_add_material(tdbem_driver driver, const char* group,
                                       tdbem_table_kind kind, const double* values,
                                       int64_t values_length) {
  return safe_call([&] {
    if (kind != TDBEM_TABLE_IMPEDANCE && kind != TDBEM_TABLE_ABSORPTION)
      wrong_call("`kind` must be TDBEM_TABLE_IMPEDANCE or TDBEM_TABLE_ABSORPTION, not ", kind);
    Argument argument = with_numbers(material_kind_name(kind), values, values_length);
    argument.value = text(&required(group, "group"), "=", argument.value);
    append(driver, std::move(argument));
  });
}

tdbem_status tdbem_driver_add_structure(tdbem_driver driver, tdbem_mesh mesh,
                                        tdbem_analysis analysis, tdbem_derivative derivative,
                                        const double* abscissae, int64_t abscissae_length,
                                        const double* vectors, int64_t vectors_length) {
  return safe_call([&] {
    if (analysis < TDBEM_ANALYSIS_MODAL || analysis > TDBEM_ANALYSIS_HARMONIC)
      wrong_call("`analysis` must be modal, transient or harmonic, not ", analysis);
    StructureRecord structure;
    structure.set_surface(mesh);
    std::ranges::copy(input_array(abscissae, abscissae_length, "abscissae"),
                      back_inserter(structure.abscissae));
    std::ranges::copy(input_array(vectors, vectors_length, "vectors"),
                      back_inserter(structure.vectors));
    structure.derivative =
        setting<int>(derivative, TDBEM_DERIVATIVE_ACCELERATION, "tdbem_derivative");
    (void)structure.create_motion(analysis);  // It refuses what could not be created later.
    append(driver, {.name = analysis == TDBEM_ANALYSIS_MODAL ? "modes" : "vibration",
                    .value = "arrays",
                    .structure = std::make_shared<const StructureRecord>(std::move(structure)),
                    .analysis = analysis});
  });
}

tdbem_status tdbem_driver_get_option(tdbem_driver driver, const char* name, char* text,
                                     int64_t text_length) {
  return safe_call([&] {
    check_argument({&required(name, "name"), ""});
    std::string values;
    for (const Argument& argument : the(driver).arguments)
      if (argument.name == name) values += (values.empty() ? "" : "\n") + argument.value;
    copy_text(values, text, text_length);
  });
}

tdbem_status tdbem_driver_set_mesh(tdbem_driver driver, tdbem_mesh mesh) {
  return safe_call([&] {
    replace(driver,
            {"mesh",
             "",
             {},
             std::make_shared<const OwnedMesh>(OwnedMesh::from(tdbem_mesh_create_copy, mesh))});
  });
}

tdbem_status tdbem_driver_check(tdbem_driver driver, tdbem_task task) {
  return safe_call([&] { options_for(driver, task); });
}

tdbem_status tdbem_driver_run(tdbem_driver driver, tdbem_task task) {
  return safe_call([&] {
    the(driver).report.reset();
    driver->response = {};
    std::optional<Options> options;
    std::optional<Monitor> monitor;
    collectively(driver->context, [&] {
      options.emplace(options_for(driver, task));
      monitor.emplace(driver->context, driver->notes);
      if (options->threads > 0)
        check(tdbem_context_set_threads(monitor->context(), options->threads));
      *options = with_structures(std::move(*options), driver->arguments, task, *monitor);
    });
    if (options && monitor)
      driver->report = tasks[task].run({*options, monitor->context(), *monitor, driver->response});
  });
}

tdbem_status tdbem_driver_create_problem(tdbem_driver driver, tdbem_problem* problem) {
  return safe_call([&] {
    required(problem, "problem");
    *problem = with_job(driver, problem_of).release();
  });
}

tdbem_status tdbem_driver_create_operator(tdbem_driver driver, tdbem_operator* op) {
  return safe_call([&] {
    required(op, "op");
    *op = with_job(driver, [&](const Job& job) {
            OwnedOperator made = create_operator(job, problem_of(job));
            const auto context = OwnedContext::from(tdbem_context_create_copy, driver->context);
            if (job.options.threads > 0)
              check(tdbem_context_set_threads(context, job.options.threads));
            check(tdbem_operator_set_context(made, context));
            return made;
          }).release();
  });
}

tdbem_status tdbem_driver_take_response(tdbem_driver driver, tdbem_response* response) {
  return safe_call([&] {
    required(response, "response");
    if (the(driver).response == nullptr)
      fail(TDBEM_ERROR_STATE, "the driver has no response: run TDBEM_TASK_RESPONSE or _HRTF first");
    // The task's own context has ended with it.
    check(tdbem_response_set_context(driver->response, driver->context));
    *response = driver->response.release();
  });
}

tdbem_status tdbem_driver_list_options(tdbem_driver driver) {
  return safe_call([&] {
    const Options options({}, 0);
    Report::List list;
    for (int64_t task = 0; task < std::ssize(tasks); ++task)
      list.emplace_back()
          .add("task", task)
          .add("name", tasks[task].name)
          .add("help", tasks[task].help)
          .add("options", options_of(1U << task, options.declarations()));
    the(driver).report = Report().add("tasks", std::move(list));
  });
}

tdbem_status tdbem_driver_get_report_size(tdbem_driver driver, int64_t* size) {
  return safe_call([&] { required(size, "size") = std::ssize(last_report(driver).as_json()) + 1; });
}

tdbem_status tdbem_driver_get_report(tdbem_driver driver, char* text, int64_t text_length) {
  return safe_call([&] { copy_text(last_report(driver).as_json(), text, text_length); });
}

tdbem_status tdbem_driver_get_report_number(tdbem_driver driver, const char* key, double* number) {
  return safe_call(
      [&] { required(number, "number") = last_report(driver).number(&required(key, "key")); });
}
