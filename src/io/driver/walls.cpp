#include "io/driver/walls.hpp"

#include <cmath>
#include <complex>
#include <map>

#include "io/driver/group_names.hpp"
#include "io/driver/tables.hpp"
#include "io/run/disk.hpp"
#include "io/text/words.hpp"

namespace tdbem::io::driver {
namespace {

int64_t columns_of(const WallChoice& choice) {
  return choice.table == TDBEM_TABLE_IMPEDANCE ? 3 : 2;
}

OwnedMaterial fitted_material(const Job& job, const WallChoice& choice,
                              const std::vector<double>& table) {
  std::vector<double> frequencies;
  std::vector<double> values;
  for (int64_t i = 0; i < std::ssize(table); ++i)
    (i % columns_of(choice) == 0 ? frequencies : values).push_back(table[i]);
  using Warn = std::function<void(const char*)>;
  Warn warn = [&](const char* message) { job.monitor.warn(text(choice.path, ": ", message)); };
  const auto context = OwnedContext::from(tdbem_context_create);
  check(tdbem_context_set_warning_callback(
      context, [](const char* message, void* user) { (*static_cast<Warn*>(user))(message); },
      &warn));
  return blaming_file(choice.path, [&] {
    return OwnedMaterial::from(
        choice.table == TDBEM_TABLE_IMPEDANCE ? tdbem_material_create_impedance
                                              : tdbem_material_create_absorption,
        context, frequencies.data(), std::ssize(frequencies), values.data(), std::ssize(values));
  });
}

/// Each of the table's frequencies with its row, and a finer grid that reaches beyond them.
std::map<double, const double*> frequencies_to_draw(const std::vector<double>& table,
                                                    int64_t columns) {
  constexpr double reach = 4;
  constexpr int points = 240;
  std::map<double, const double*> rows;
  for (size_t i = 0; i < table.size(); i += columns) rows[table[i]] = &table[i + 1];
  const double lowest = rows.begin()->first / reach;
  const double ratio = reach * rows.rbegin()->first / lowest;
  for (int i = 0; i <= points; ++i)
    rows.try_emplace(lowest * std::pow(ratio, static_cast<double>(i) / points));
  return rows;
}

}  // namespace

Walls::Walls(const Job& job) : job_(job) {
  for (const WallChoice& choice : job.options.problem.walls) {
    if (choice.path.empty() || material_of(choice) != nullptr) continue;
    std::vector<double> table = read_table(job, {choice.path, {}}, choice.table);
    OwnedMaterial material = fitted_material(job, choice, table);
    job.monitor.note(text("fitted ", choice.path, " within ",
                          two_digits(get<double>(tdbem_material_get_fit_error, material)),
                          choice.table == TDBEM_TABLE_IMPEDANCE
                              ? " in the reflection coefficient"
                              : " in the absorption coefficient"));
    fits_.push_back({choice, std::move(table), std::move(material)});
  }
}

tdbem_material Walls::material_of(const WallChoice& choice) const {
  for (const Fit& fit : fits_)
    if (fit.choice.path == choice.path && fit.choice.table == choice.table) return fit.material;
  return nullptr;
}

void Walls::apply_to_faces(const std::vector<int64_t>& faces, const WallChoice& choice,
                           tdbem_problem problem) const {
  // One branch without mass or stiffness is a constant admittance, and no branch a hard wall.
  const std::array<double, 3> branch = {0, 1 / choice.admittance, 0};
  if (!fits_.empty()) {
    const OwnedMaterial constant =
        OwnedMaterial::from(tdbem_material_create, branch.data(), std::isnormal(branch[1]) ? 3 : 0);
    return check(
        tdbem_problem_set_face_material(problem, faces.data(), std::ssize(faces),
                                        choice.path.empty() ? constant : material_of(choice)));
  }
  const auto mesh = OwnedMesh::from(tdbem_problem_create_mesh, problem);
  auto all = get_array<double>(count_of(mesh, TDBEM_MESH_FACES), tdbem_problem_get_face_admittances,
                               problem);
  for (const int64_t face : faces) all[face] = choice.admittance;
  check(tdbem_problem_set_face_admittances(problem, all.data(), std::ssize(all)));
}

void Walls::apply(tdbem_mesh mesh, tdbem_problem problem) const {
  const ProblemOptions& options = job_.options.problem;
  check(tdbem_problem_set_admittance(problem, options.admittance));
  for (const WallChoice& choice : options.walls) {
    if (!means_all(mesh, choice.group)) continue;
    if (!choice.path.empty() && !options.admittance_file.empty())
      wrong_call("--admittance-file gives every face a value, so none is left for ", choice.path,
                 ": name the groups that are of that material");
    check(choice.path.empty() ? tdbem_problem_set_admittance(problem, choice.admittance)
                              : tdbem_problem_set_material(problem, material_of(choice)));
  }
  if (const std::string& path = options.admittance_file; !path.empty()) {
    const auto beta = get_array<double>(count_of(mesh, TDBEM_MESH_FACES),
                                        tdbem_mesh_read_face_values, mesh, path.c_str());
    blaming_file(path, [&] {
      check(tdbem_problem_set_face_admittances(problem, beta.data(), std::ssize(beta)));
    });
  }
  for (const WallChoice& choice : options.walls) {
    if (means_all(mesh, choice.group) || ball_named(choice.group)) continue;
    const auto group = get<int64_t>(tdbem_mesh_find_group, mesh, choice.group.c_str());
    check(choice.path.empty()
              ? tdbem_problem_set_group_admittance(problem, group, choice.admittance)
              : tdbem_problem_set_group_material(problem, group, material_of(choice)));
  }
  // A ball is a patch on whatever groups it meets.
  for (const WallChoice& choice : options.walls)
    if (ball_named(choice.group)) apply_to_faces(faces_of(mesh, choice.group), choice, problem);
}

void Walls::describe(Report& report) const {
  Report::List rows;
  for (const Fit& fit : fits_)
    rows.emplace_back()
        .add("file", fit.choice.path)
        .add("kind", fit.choice.table == TDBEM_TABLE_IMPEDANCE ? "impedance" : "absorption")
        .add("branches", get<int64_t>(tdbem_material_get_branch_count, fit.material))
        .add("fit_error", get<double>(tdbem_material_get_fit_error, fit.material));
  if (!rows.empty()) report.add("materials", std::move(rows));
}

void Walls::write(const OutDirectory& out) const {
  if (fits_.empty()) return;
  TextFile file(out.path_of(file_name));
  file.write("material,frequency,alpha,re,im,table_alpha,table_re,table_im\n");
  for (size_t number = 0; number < fits_.size(); ++number) {
    const Fit& fit = fits_[number];
    for (const auto& [frequency, given] : frequencies_to_draw(fit.table, columns_of(fit.choice))) {
      const auto beta =
          get_array<double>(2, tdbem_material_get_admittances, fit.material, &frequency, 1);
      const std::complex impedance = 1.0 / std::complex(beta[0], beta[1]);
      std::array<double, 7> values = {
          frequency,
          get_array<double>(1, tdbem_material_get_absorption, fit.material, &frequency, 1)[0],
          impedance.real(),
          impedance.imag(),
          NAN,
          NAN,
          NAN};
      if (given != nullptr)
        std::copy_n(given, columns_of(fit.choice) - 1, &values[2 + columns_of(fit.choice)]);
      std::string row = text(number + 1);
      for (const double value : values) {
        row += ',';
        if (std::isfinite(value)) append_exactly(row, value);
      }
      file.write(row + "\n");
    }
  }
  file.commit();
}

}  // namespace tdbem::io::driver
