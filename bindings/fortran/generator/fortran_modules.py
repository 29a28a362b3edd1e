"""The files of the Fortran modules, and the constants for INCLUDE."""

import re
from collections.abc import Iterable

from fortran_procedures import Procedure, block, c_interface, components, wrap
from functions import FIRST_RELEASE, GENERATED, HERE, WITH_USER, Fault, Function, Interface


def irregular_parts(module: str) -> tuple[str, str]:
    """What irregular.f90 has for a module before its `contains`, and after it."""
    found = re.search(rf"^module {module}\n(.*?)^(?:contains\n(.*?))?^end module",
                      (HERE / "irregular.f90").read_text(), re.M | re.S)
    return (found[1].rstrip(), (found[2] or "").rstrip()) if found else ("", "")


def module_file(comment: str, module: str, uses: list[str], parts: Iterable[str]) -> str:
    head = [f"! {GENERATED}", comment, f"module {module}", *uses, "  implicit none"]
    return "\n\n".join(["\n".join(head), *filter(None, parts)]) + "\nend module\n"


def include_file(interface: Interface) -> str:
    lines = [f"! {GENERATED}", "! The constants of tdbem, for fixed and free form. The C headers",
             "! say what they mean. Their values never change."]
    for header in interface.headers:
        constants = interface.constants(header)
        lines += ["", f"! {header}"] * bool(constants)
        lines += [f"      INTEGER {name}" for name in constants]
        lines += [f"      PARAMETER ({name} = {value})" for name, value in constants.items()]
    if len(longest := max(lines, key=len)) > 72:
        raise Fault(f"`{longest.strip()}` does not fit the 72 columns of fixed form")
    return "\n".join(lines) + "\n"


def types_module(interface: Interface) -> str:
    callbacks = irregular_parts("tdbem_types")[0]
    if missing := [name for name in interface.callbacks if f" {name}(" not in callbacks]:
        raise Fault(f"irregular.f90 has no abstract interface for {', '.join(missing)}")
    types = [block(f"type :: {handle}", [
        "type(c_ptr) :: pointer = c_null_ptr",
        *(f"integer :: {name} = 0" for name in components(interface, handle))], "end type")
        for handle in interface.handles]
    names = "c_double, c_float, c_null_ptr, c_ptr"
    return module_file(
        "! The handles, the constants and the callbacks. A handle's `pointer` is the C handle.\n"
        "! Its other components are the first extents that arrays must have; 0 skips that check.",
        "tdbem_types", [f"  use, intrinsic :: iso_c_binding, only: {names}"],
        [f"  private :: {names}", '  include "tdbem.inc"', *types, callbacks])


def signatures_module(interface: Interface) -> str:
    # MPI_Comm is a pointer in one MPI and an int in another, so Fortran never passes one.
    interfaces = [c_interface(interface, function) for function in interface.functions.values()
                  if not function.has_user
                  and all(argument.type != "MPI_Comm" for argument in function.arguments)]
    return module_file(
        "! The C functions, with `c_` in place of `tdbem_`. For the binding's own use.",
        "tdbem_c_signatures", ["  use, intrinsic :: iso_c_binding, only: c_char, c_double, "
                               "c_funptr, c_int, c_ptr, long => c_int64_t"],
        ["  interface\n" + "\n\n".join(interfaces) + "\n  end interface"])


def procedures_module(interface: Interface, module: str, functions: list[Function]) -> str:
    specification, by_hand = irregular_parts(module)
    irregular = re.findall(r"(?:function|interface) tdbem_(\w+)", specification + by_hand)
    procedures = [Procedure(interface, function).text() for function in functions
                  if function.name not in irregular] + [by_hand]
    code = "".join(procedures)
    uses = ["  use tdbem_callbacks" if "relay_" in code else "  use tdbem_interop"]
    uses += [f"  use {other.module}, only: tdbem_{name}"
             for name, other in interface.functions.items()
             if other.module != module and f"tdbem_{name}(" in code]
    headers = ", ".join(dict.fromkeys(function.header for function in functions))
    return module_file(f"! Functions of {headers}.", module, uses,
                       [specification, "contains", *procedures])


def main_module(interface: Interface, modules: dict[str, list[Function]]) -> str:
    def lines(pattern: str, items: Iterable[tuple[Function, str]]) -> list[str]:
        """Those of libtdbem_io come last, under their condition."""
        found: dict[str, list[str]] = {"core": [], "io": []}
        for function, item in items:
            found[function.library].append(pattern.format(item))
        return [*found["core"], "#ifndef TDBEM_WITHOUT_IO", *found["io"], "#endif"]

    later = [(functions[0], module) for module, functions in modules.items()
             if all(function.release != FIRST_RELEASE for function in functions)]
    comment = [
        "! Users' makefiles name the files of release 1.0, so the later modules are compiled here.",
        *lines('#include "{}.f90"', later), "",
        "! The module for users: every function and constant of libtdbem and libtdbem_io."]
    with_user = [name.replace("_callback", WITH_USER) for name in interface.callbacks]
    names = [interface.handles, interface.callbacks, ["tdbem_closure", *with_user],
             *map(interface.constants, interface.headers)]
    public = [wrap(f"  public :: {', '.join(group)}") for group in names if group]
    public += lines("  public :: tdbem_{}", ((function, function.name)
                                             for part in modules.values() for function in part))
    uses = lines("  use {}", ((functions[0], module) for module, functions in modules.items()))
    return module_file("\n".join(comment), "tdbem", uses, ["\n".join(["  private", *public])])


def fortran_files(interface: Interface) -> dict[str, str]:
    modules: dict[str, list[Function]] = {}
    for function in interface.functions.values():
        if function.library != "mpi":
            modules.setdefault(function.module, []).append(function)
            if function.library != modules[function.module][0].library:
                raise Fault(f"tdbem_{function.name} is not of the library of {function.module}")
    return {"tdbem.inc": include_file(interface),
            "modules/tdbem.F90": main_module(interface, modules),
            "modules/tdbem_types.f90": types_module(interface),
            "modules/tdbem_c_signatures.f90": signatures_module(interface),
            **{f"modules/{module}.f90": procedures_module(interface, module, functions)
               for module, functions in modules.items()}}
