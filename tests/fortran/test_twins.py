"""Every C function and constant has a twin in the Fortran modules and in FORTRAN 77."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TDBEM_BUILD_DIR", ROOT / "build")).resolve()
BINDING = ROOT / "bindings" / "fortran"


def text_of(folder, pattern):
    return "\n".join(path.read_text() for path in sorted(folder.glob(pattern)))


HEADERS = re.sub(r"/\*.*?\*/", "", text_of(ROOT / "include" / "tdbem", "*.h"), flags=re.DOTALL)
FUNCTIONS = re.findall(r"TDBEM_API [^;(#]*?(tdbem_\w+)\(", HEADERS)
CONSTANTS = {name: int(value) for name, value in
             re.findall(r"\b(TDBEM_[A-Z0-9_]+)(?: +=)? +(-?\d+)\b", HEADERS)}
MODULES = re.sub(r"&\n *", "", text_of(BINDING / "modules", "*.f90"))

IN_MPI_MODULE = {"tdbem_context_set_communicator", "tdbem_context_set_fortran_communicator"}


def run(*command, folder=None):
    result = subprocess.run(command, cwd=folder, text=True, capture_output=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def compile_in(folder, name, lines, *flags):
    (folder / name).write_text("\n".join(lines) + "\n")
    run(os.environ.get("FC", "gfortran"), f"-I{BUILD / 'modules'}", *flags, name, folder=folder)


def test_the_headers_were_understood():
    assert len(FUNCTIONS) == HEADERS.count("TDBEM_API") - HEADERS.count("define TDBEM_API") > 100
    assert set(CONSTANTS) == {name for name in re.findall(r"\bTDBEM_\w+", HEADERS)
                              if name != "TDBEM_API" and not name.endswith("_H")}


@pytest.mark.parametrize("name, opening", [("free.f90", "use tdbem"),
                                           ("fixed.f", "include 'tdbem.inc'")])
def test_constants_have_the_same_values(tmp_path, name, opening):
    statements = [opening, *[f"print *, {constant}" for constant in CONSTANTS], "end"]
    compile_in(tmp_path, name, [" " * 6 + line for line in statements], "-fimplicit-none",
               "-Werror=line-truncation", "-std=f2018")
    assert dict(zip(CONSTANTS, map(int, run(tmp_path / "a.out").split()))) == CONSTANTS


def test_the_modules_have_every_function_and_type(tmp_path):
    types = re.findall(r"typedef struct \w+\* (\w+);", HEADERS)
    types += re.findall(r"\(\*(\w+)\)", HEADERS)
    lines = [f"use {'tdbem_mpi' if name in IN_MPI_MODULE else 'tdbem'}, only: {name}"
             for name in [*FUNCTIONS, *types]]
    compile_in(tmp_path, "uses.f90", [*lines, "end"], "-fsyntax-only")


def test_the_module_leaves_other_names_to_its_user(tmp_path):
    words = set(re.findall(r"\b[a-z]\w*", MODULES))
    lines = [f"integer :: {word}" for word in sorted(words) if not word.startswith("tdbem")]
    compile_in(tmp_path, "names.f90", ["use tdbem", *lines, "end"], "-fsyntax-only")


def test_every_subroutine_is_exported_under_both_names_of_the_manual():
    addresses = {}
    for library in ("libtdbem_fortran.so", "libtdbem_fortran_mpi.so"):
        for line in run("nm", "-D", "--defined-only", BUILD / "lib" / library).splitlines():
            addresses[line.split()[2].split("@")[0]] = library, line.split()[0]
    manual = (ROOT / "docs/reference/fortran.md").read_text()
    short_names = {prefix + ending: short.lower()
                   for prefix, row in re.findall(r"^\| `(tdbem_\w*)` \|(.*)", manual, re.MULTILINE)
                   for ending, short in re.findall(r"`(\w+)` (TB\w+)", row)}
    for name in FUNCTIONS:
        assert addresses[f"{name}_"] == addresses[f"{short_names[name]}_"], name


@pytest.mark.parametrize("name", ["sphere.f", "response.f", "coupling.f"])
def test_the_fixed_form_example_needs_no_extension(name):
    example = ROOT / "docs" / "examples" / name
    run(os.environ.get("FC", "gfortran"), "-std=f95", "-fsyntax-only", example)
    statements = [line for line in example.read_text().splitlines() if not line.startswith("C")]
    assert max(map(len, statements)) <= 72
    assert all(len(name) <= 6 for name in re.findall(r"CALL (\w+)", "\n".join(statements)))
