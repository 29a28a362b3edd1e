"""The examples and small projects, against an installation that has been moved."""

import json
import math
import sys

import numpy as np
import pytest
from consumers import (BUILD, EXAMPLES, ROOT, STRICT, Prefix, assert_sphere_error,
                       assert_struck_ball, assert_target_strengths, build_project,
                       configure_project, is_built, reference, run)

needs_fortran = pytest.mark.skipif(not is_built("FORTRAN"), reason="Fortran is not built")
needs_mpi = pytest.mark.skipif(not is_built("MPI"), reason="MPI is not built")

READ_MESH = """#include <tdbem/io.h>
int main(void) {
  tdbem_mesh mesh;
  tdbem_run run;
  return tdbem_mesh_read("sphere:0", &mesh) || tdbem_run_create(&run);
}
"""


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return Prefix((folder / "first").rename(folder / "moved"))


@pytest.mark.parametrize("name", ["sphere.c", pytest.param("sphere.f90", marks=needs_fortran),
                                  pytest.param("sphere.f", marks=needs_fortran)])
def test_sphere_examples_print_the_papers_error(prefix, tmp_path, name):
    assert_sphere_error(prefix.run_example(name, tmp_path))


@pytest.mark.parametrize("name", ["response.c", pytest.param("response.f90", marks=needs_fortran),
                                  pytest.param("response.f", marks=needs_fortran)])
def test_response_examples_print_a_spheres_target_strength(prefix, tmp_path, name):
    assert_target_strengths(prefix.run_example(name, tmp_path))


@needs_fortran
@pytest.mark.parametrize("name", ["coupling.f90", "coupling.f"])
def test_coupling_examples_match_the_closed_form(prefix, tmp_path, name):
    assert_struck_ball(prefix.run_example(name, tmp_path))


def test_python_finds_the_libraries_of_its_installation(prefix, tmp_path, monkeypatch):
    monkeypatch.delenv("TDBEM_BUILD_DIR", raising=False)
    package = next(prefix.path.rglob("py.typed")).parent
    assert_target_strengths(run(sys.executable, EXAMPLES / "response.py", cwd=tmp_path,
                                PYTHONPATH=package.parent))


def assert_near_series(traces, wall, tolerance=0.03):
    rows = reference("sphere_scattering.csv")
    for column, name in ((1, f"{wall}_back"), (2, f"{wall}_front")):
        exact = np.interp(traces[:, 0], *([float(row[key]) for row in rows] for key in ("t", name)))
        assert abs(traces[:, column] - exact).max() < tolerance * abs(exact).max()


def test_solve_example_matches_the_series_and_the_command(prefix, tmp_path):
    prefix.run_example("solve.c", tmp_path)
    traces = np.loadtxt(tmp_path / "run" / "probes.csv", delimiter=",", skiprows=1)
    assert_near_series(traces, "hard", 0.05)  # A rigid sphere:2 errs by 4.1 %.
    (tmp_path / "points.csv").write_text("0,0,-2\n0,0,2\n")
    run(prefix.path / "bin" / "tdbem", *"solve sphere:2 --boundary hard --plane-wave 0,0,1 --signal"
        " gauss:4,0.6 --duration 12 --probes points.csv --out same".split(), cwd=tmp_path)
    same = np.loadtxt(tmp_path / "same" / "probes.csv", delimiter=",", skiprows=1)
    assert abs(traces - same).max() < 1e-12


def test_host_loop_gives_the_spherical_wave(prefix, tmp_path):
    t, pressure = np.loadtxt(prefix.run_example("host_loop.c", tmp_path).splitlines()).T
    exact = 3 * np.exp(-(t - 5) ** 2) / 2
    assert len(t) == 80
    assert abs(pressure - exact).max() < 0.02 * exact.max()


def test_own_kernel_example_matches_a_radial_integral(prefix, tmp_path):
    integral = float(prefix.run_example("own_kernel.c", tmp_path).split()[0])
    nodes, weights = np.polynomial.legendre.leggauss(20)
    r = 0.4 * (nodes + 1)
    exact = 0.4 * weights @ (np.exp(-3 * r) * (np.pi - 4 * r + r * r)) / (2 * np.pi)
    assert integral == pytest.approx(exact, abs=2e-12)


def test_dlopen_example_gives_the_closed_form(prefix, tmp_path):
    run("cc", "-std=c99", *STRICT, EXAMPLES / "dlopen.c", *prefix.flags("--cflags", "tdbem"),
        "-ldl", "-o", tmp_path / "example")
    output = run(tmp_path / "example", prefix.libraries / "libtdbem.so.1")
    exact = (math.asinh(1) + (1 - math.sqrt(2)) / 3) / math.pi
    assert float(output.split()[-1]) == pytest.approx(exact, rel=1e-10)


def test_python_example_matches_the_series(prefix):
    traces = np.loadtxt(prefix.run(sys.executable, EXAMPLES / "scatter.py").splitlines())
    assert_near_series(traces, "soft")


def test_command_finds_its_libraries(prefix):
    program = prefix.path / "bin" / "tdbem"
    assert json.loads(run(program, "info", "sphere:1", "--json"))["faces"] == 192
    assert str(BUILD) not in run("ldd", program)


def test_no_file_names_the_builders_folders(prefix):
    for path in prefix.libraries.rglob("*"):
        if path.suffix in (".cmake", ".pc"):
            for folder in (ROOT, BUILD, prefix.path.parent):
                assert str(folder) not in path.read_text(), path


def test_each_header_stands_alone_in_c99_and_cpp(prefix):
    # mpi.h needs MPI's header, and is compiled by the test of its component.
    headers = [path for path in (prefix.path / "include" / "tdbem").glob("*.h")
               if path.name != "mpi.h"]
    for compiler in (["cc", "-std=c99", "-xc"], ["c++", "-std=c++11", "-xc++"]):
        run(*compiler, *STRICT, "-fsyntax-only", *prefix.flags("--cflags", "tdbem"), *headers)


def static_flags(prefix):
    return [f"-l:lib{flag[2:]}.a" if flag.startswith("-ltdbem") else flag
            for flag in prefix.flags("--static", "--cflags", "--libs", "tdbem")]


def test_static_libraries_link_with_pkg_config(prefix, tmp_path):
    (tmp_path / "read.c").write_text(READ_MESH)
    run("cc", "read.c", *static_flags(prefix), cwd=tmp_path)
    run(tmp_path / "a.out")


def test_c_project_finds_shared_and_static_libraries(prefix, tmp_path):
    (tmp_path / "read.c").write_text(READ_MESH)
    build = build_project(tmp_path, "C", """
        find_package(tdbem 1.0 REQUIRED COMPONENTS core io)
        foreach(kind "" _static)
          add_executable(sphere${kind} ${EXAMPLES}/sphere.c)
          target_link_libraries(sphere${kind} tdbem::core${kind} m)
          add_executable(read${kind} read.c)
          target_link_libraries(read${kind} tdbem::io${kind})
        endforeach()""", f"-DCMAKE_PREFIX_PATH={prefix.path}")
    for kind in ("", "_static"):
        assert_sphere_error(run(build / f"sphere{kind}"))
        run(build / f"read{kind}")
    assert "libtdbem" not in run("ldd", build / "sphere_static", build / "read_static")


@needs_fortran
def test_fortran_project_finds_shared_and_static_libraries(prefix, tmp_path):
    build = build_project(tmp_path, "Fortran", """
        find_package(tdbem REQUIRED)
        add_executable(sphere ${EXAMPLES}/sphere.f90)
        target_link_libraries(sphere tdbem::fortran)
        add_executable(sphere_static ${EXAMPLES}/sphere.f)
        target_link_libraries(sphere_static tdbem::fortran_static)
        """, f"-DCMAKE_PREFIX_PATH={prefix.path}")
    for name in ("sphere", "sphere_static"):
        assert_sphere_error(run(build / name))


@needs_fortran
@pytest.mark.parametrize("last, example, check", [
    ("tdbem_{files,runs}.f90", "response.f90", assert_target_strengths),
    ("-DTDBEM_WITHOUT_IO", "sphere.f90", assert_sphere_error)], ids=["whole", "core"])
def test_modules_compile_from_the_first_releases_list(prefix, tmp_path, last, example, check):
    run("bash", "-ec", f"""
        cp {prefix.path}/include/tdbem/fortran/*.{{f90,F90,inc}} .
        gfortran -fdefault-integer-8 -frecursive \\
          tdbem_{{types,c_signatures,interop,callbacks}}.f90 \\
          tdbem_{{contexts,meshes,problems,operators,sources,solvers,fields,decompositions}}.f90 \\
          {last} tdbem.F90 {EXAMPLES / example} -L {prefix.libraries} -ltdbem_io -ltdbem
        """, cwd=tmp_path)
    check(prefix.run(tmp_path / "a.out"))


@needs_mpi
def test_mpi_component_brings_mpi(prefix, tmp_path):
    (tmp_path / "early.c").write_text("""#include <tdbem/mpi.h>
        int main(void) {
          tdbem_context context;
          return tdbem_context_create(&context) ||
                 tdbem_context_set_communicator(context, MPI_COMM_WORLD) != TDBEM_ERROR_STATE;
        }""")
    build = build_project(tmp_path, "C", """
        find_package(tdbem REQUIRED COMPONENTS mpi)
        add_executable(early early.c)
        target_link_libraries(early tdbem::mpi)""", f"-DCMAKE_PREFIX_PATH={prefix.path}")
    run(build / "early")


def test_missing_component_is_named(prefix, tmp_path):
    with pytest.raises(AssertionError, match="no component 'gpu'"):
        configure_project(tmp_path, "NONE", "find_package(tdbem REQUIRED COMPONENTS gpu)",
                          f"-DCMAKE_PREFIX_PATH={prefix.path}")


def test_core_needs_no_fortran_hdf5_or_mpi(prefix):
    needed = run("objdump", "-p", prefix.libraries / "libtdbem.so").split()
    assert needed[needed.index("SONAME") + 1] == "libtdbem.so.1"
    assert not [name for name in needed if name.startswith(("libgfortran", "libhdf5", "libmpi"))]


def test_a_host_gets_no_thread_and_lives_under_a_tight_limit(prefix, tmp_path, monkeypatch):
    if "LAPACK_ARCHIVE_FITS:INTERNAL=1" not in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("there is no static LAPACK here")
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    assert "blas" not in prefix.run("ldd", prefix.path / "bin" / "tdbem")
    prefix.run_example("sphere.c", tmp_path)
    limited = "ulimit -v 60000 && OMP_NUM_THREADS=1 timeout 60 ./example"
    assert_sphere_error(prefix.run("sh", "-c", limited, cwd=tmp_path))


def test_a_host_may_have_a_lapack_with_wide_integers(prefix, tmp_path):
    """With the static library, the host's routine is the one that is called."""
    (tmp_path / "wide.c").write_text("""#include <stdint.h>
        #include <stdio.h>
        void dsteqr_(const char*, const int*, double*, double*, double*, const int*, double*, int*);
        void dsterf_(const int64_t* size, double* diagonal, double* others, int64_t* info) {
          int n = *size < 1000 ? (int)*size : -1, one = 1, status = 0;
          dsteqr_("N", &n, diagonal, others, NULL, &one, NULL, &status);
          *info = status;
          puts("called");
        }""")
    expected = float(prefix.run_example("own_kernel.c", tmp_path).split()[0])
    run("cc", EXAMPLES / "own_kernel.c", "wide.c", *static_flags(prefix), cwd=tmp_path)
    output = run(tmp_path / "a.out")
    assert "called" in output
    assert float(output.replace("called", "").split()[0]) == pytest.approx(expected, rel=1e-12)


def test_the_plot_finds_its_package(prefix):
    assert "--source" in run(prefix.path / "bin" / "tdbem-plot", "--help")
