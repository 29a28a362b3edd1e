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
FUNCTIONS = {name: [" ".join(part.split()) for part in arguments.split(",") if part != "void"]
             for name, arguments in re.findall(r"TDBEM_API [^;(#]*?(tdbem_\w+)\((.*?)\);", HEADERS,
                                               flags=re.DOTALL)}
CONSTANTS = {name: int(value) for name, value in
             re.findall(r"\b(TDBEM_[A-Z0-9_]+)(?: +=)? +(-?\d+)\b", HEADERS)}
MODULES = re.sub(r"&\n *", "", text_of(BINDING / "modules", "*.f90"))
SUBROUTINES = {name: (short, arguments, body) for name, short, arguments, body in re.findall(
    r"^TDBEM_F77\((\w+),\s+(\w+),(.*?)\) \{(.*?)\}\n(?:\n|\Z)", text_of(BINDING / "f77", "*.cpp"),
    flags=re.DOTALL | re.MULTILINE)}

# Fortran has one kind of communicator, so this function's twins call the other one.
CALLS_ANOTHER = {"tdbem_context_set_communicator", "tdbem_context_set_fortran_communicator"}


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
    lines = [f"use {'tdbem_mpi' if name in CALLS_ANOTHER else 'tdbem'}, only: {name}"
             for name in [*FUNCTIONS, *types]]
    compile_in(tmp_path, "uses.f90", [*lines, "end"], "-fsyntax-only")


def test_the_module_leaves_other_names_to_its_user(tmp_path):
    words = set(re.findall(r"\b[a-z]\w*", MODULES))
    lines = [f"integer :: {word}" for word in sorted(words) if not word.startswith("tdbem")]
    compile_in(tmp_path, "names.f90", ["use tdbem", *lines, "end"], "-fsyntax-only")


def c_kind(argument):
    """The argument as Fortran must declare it: a type, and whether it goes by value."""
    c_type = re.sub(r"const |struct | \w+$", "", argument)
    base = c_type.rstrip("*")
    stars = len(c_type) - len(base)
    plain = {"double": "real(c_double)", "int64_t": "integer(long)", "char": "character"}
    if base in plain:
        return plain[base], stars == 0
    if base in ("int", "MPI_Fint") or f"typedef int {base};" in HEADERS:
        return "integer(c_int)", stars == 0
    if base.endswith("_callback"):
        return "type(c_funptr)", True
    return "type(c_ptr)", stars == (0 if base.startswith("tdbem_") else 1)


def fortran_kinds(arguments, declarations):
    kinds = {}
    for attributes, names in re.findall(r"^ *(.*) :: (.*)", declarations, flags=re.MULTILINE):
        kind = re.match(r"character|\w+\(\w+\)", attributes)[0]
        kinds.update({name: (kind, "value" in attributes) for name in re.findall(r"\w+", names)})
    return [kinds[name] for name in re.findall(r"\w+", arguments)]


def test_the_modules_declare_what_the_headers_do():
    """The compiler takes an interface on trust."""
    interfaces = {label or name: fortran_kinds(arguments, declarations)
                  for name, arguments, label, declarations in re.findall(
                      r'function (\w+)\(([^)]*)\) +bind\(c(?:, name="(\w+)")?\)(.*?)end function',
                      MODULES, flags=re.DOTALL)}
    for shared, name in re.findall(r'procedure\((\w+)\), bind\(c, name="(\w+)"\)', MODULES):
        interfaces[name] = interfaces[shared]
    for name in FUNCTIONS.keys() - {"tdbem_context_set_communicator"}:
        assert interfaces.get(name) == [c_kind(argument) for argument in FUNCTIONS[name]], name


def test_each_module_function_calls_its_own_twin():
    for name, body in re.findall(r"^  \S.*?\b(tdbem_\w+)\((?s:(.*?))^  end function", MODULES,
                                 flags=re.MULTILINE):
        assert re.findall(r'name="(tdbem_\w+)"', body) in ([name], []), name
        # gfortran 12 would pass the arguments of a second call by reference.
        if re.search(r"procedure\(\w+\), bind", body):
            assert body.count("c_function") == 2, name


def test_every_subroutine_is_exported_under_both_names():
    addresses = {}
    for library in ("libtdbem_fortran.so", "libtdbem_fortran_mpi.so"):
        for line in run("nm", "-D", "--defined-only", BUILD / "lib" / library).splitlines():
            addresses[line.split()[2].split("@")[0]] = library, line.split()[0]
    assert SUBROUTINES.keys() == FUNCTIONS.keys()
    for name, (short, _, _) in SUBROUTINES.items():
        assert re.fullmatch("tb[a-z]{4}", short), name
        assert addresses[name + "_"] == addresses[short + "_"], name


def test_subroutines_pass_on_their_arguments_in_order():
    for name in FUNCTIONS.keys() - CALLS_ANOTHER:
        _, arguments, body = SUBROUTINES[name]
        declared = re.findall(r"(\w+)(?:,|$)", arguments.split("Status ierr")[0])
        gives_text = re.search(rf"const char\* {name}\(", HEADERS) is not None
        wanted = [argument for argument in FUNCTIONS[name] if argument != "void* user"
                  and argument not in ("int64_t name_length", "int64_t text_length")]
        assert len(declared) == len(wanted) + gives_text, name
        used = [word for word in re.findall(r"\w+", body[body.index(name):]) if word in declared]
        if "call([&]" not in body:
            assert list(dict.fromkeys(reversed(used))) == declared[::-1], name


@pytest.mark.parametrize("name", ["sphere.f", "response.f"])
def test_the_fixed_form_example_needs_no_extension(name):
    example = ROOT / "docs" / "examples" / name
    run(os.environ.get("FC", "gfortran"), "-std=f95", "-fsyntax-only", example)
    statements = [line for line in example.read_text().splitlines() if not line.startswith("C")]
    assert max(map(len, statements)) <= 72
    assert all(len(name) <= 6 for name in re.findall(r"CALL (\w+)", "\n".join(statements)))


def test_the_manual_lists_every_short_name():
    manual = (ROOT / "docs/reference/fortran.md").read_text()
    rows = re.findall(r"^\| `(tdbem_\w*)` \|(.*)", manual, flags=re.MULTILINE)
    listed = {prefix + ending: short.lower() for prefix, row in rows
              for ending, short in re.findall(r"`(\w+)` (TB\w+)", row)}
    assert listed == {name: short for name, (short, _, _) in SUBROUTINES.items()}
