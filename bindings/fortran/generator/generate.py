#!/usr/bin/python3
"""Makes the Fortran bindings, the map of the symbols and the manual's lists of the functions, from
the headers and functions.txt. It needs NumPy and clang-format."""

import argparse
import re
import sys
from pathlib import Path

from fortran77 import subroutines
from fortran_modules import fortran_files
from functions import FIRST_RELEASE, GENERATED, HERE, ROOT, Fault, Interface

# The later releases, with what each added to the modules that are written by hand. gfortran
# exports all of that.
RELEASES = {"1.1": ["get_two_lists"],
            "1.2": ["check_closure", "relay_*_with_user", "*_Tdbem_closure", "*__STAR"]}


def symbols_map(interface: Interface) -> str:
    releases = [FIRST_RELEASE, *RELEASES]
    nodes = {release: [f"*_MOD_{name};" for name in RELEASES.get(release, [])]
             for release in releases}
    if unknown := {function.release for function in interface.functions.values()} - set(releases):
        raise Fault(f"release {min(unknown)} is not among those of generate.py")
    # The symbols of a handle or a callback came with the first function that takes one.
    types = set()
    for function in sorted(interface.functions.values(), key=lambda f: releases.index(f.release)):
        node = nodes[function.release]
        node.append(f"*tdbem_{function.name}; *tdbem_{function.name}_; "
                    f"*{function.short_name.lower()}_;")
        for argument in function.arguments:
            if argument.type not in types and argument.type in interface.handles:
                node.append(f"*_MOD_*_{argument.type.capitalize()};")
            if argument.type not in types and argument.type in interface.callbacks:
                node.append(f"*_MOD_relay_{argument.callback};")
            types.add(argument.type)
    text = f"""/* {GENERATED}

   What the shared libraries export: the C functions, the FORTRAN 77 subroutines and the procedures
   of the Fortran modules. Where several patterns match a name, the last node has it. Every entry is
   a pattern, as all libraries share this file and lld refuses a plain name that is not defined. */
TDBEM_{FIRST_RELEASE} {{\n  global:\n    tdbem_*; tb????_; __tdbem*;\n  local:\n    *;\n}};\n"""
    for earlier, release in zip(releases, releases[1:]):
        entries = "".join(f"    {entry}\n" for entry in nodes[release])
        entries = entries and f"  global:\n{entries}"
        text += f"\nTDBEM_{release} {{\n{entries}}} TDBEM_{earlier};\n"
    return text


def with_table(page: Path, head: str, rows: dict[str, list[str]]) -> str:
    """The page with new rows in the table that has this head."""
    table = "".join(f"| {key} | {', '.join(entries)} |\n" for key, entries in rows.items())
    text = page.read_text()
    if not (old := re.search(rf"{re.escape(head)}\n\|.*\n((?:\|.*\n)*)", text)):
        raise Fault(f"{page} has no table that begins with {head}")
    return text[:old.start(1)] + table + text[old.end(1):]


def manual_pages(interface: Interface) -> dict[Path, str]:
    endings: dict[str, list[str]] = {}
    short_names: dict[str, list[str]] = {}
    for function in interface.functions.values():
        name = f"tdbem_{function.name}"
        prefix = max((start for start in ("tdbem", *interface.handles)
                      if name.startswith(f"{start}_")), key=len) + "_"
        ending = f"`{name.removeprefix(prefix)}`"
        if not function.has_user:
            endings.setdefault(f"`{function.header}` | `{prefix}`", []).append(ending)
        short_names.setdefault(f"`{prefix}`", []).append(f"{ending} {function.short_name}")
    c_api, fortran = (ROOT / "docs" / "reference" / name for name in ("c-api.md", "fortran.md"))
    return {c_api: with_table(c_api, "| Header | Prefix | Endings |", endings),
            fortran: with_table(fortran, "| Prefix | Functions and their short names |",
                                short_names)}


def generated_files() -> dict[Path, str]:
    interface = Interface(ROOT / "include" / "tdbem", HERE / "functions.txt")
    bindings = fortran_files(interface)
    bindings |= {f"f77/{part}.cpp": subroutines(interface, part) for part in ("core", "io")}
    return {**{HERE.parent / name: text for name, text in bindings.items()},
            ROOT / "cmake" / "symbols.map": symbols_map(interface), **manual_pages(interface)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only tell if the files are current")
    only_check = parser.parse_args().check
    try:
        stale = {path: text for path, text in generated_files().items()
                 if not path.exists() or path.read_text() != text}
    except Fault as fault:
        sys.exit(str(fault))
    if only_check and stale:
        names = ", ".join(str(path.relative_to(ROOT)) for path in stale)
        sys.exit(f"Run {Path(__file__).resolve().relative_to(ROOT)} to renew {names}")
    for path, text in stale.items():
        path.write_text(text)


if __name__ == "__main__":
    main()
