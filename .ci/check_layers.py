"""Checks that the includes of src and bindings run one way, as docs/architecture.md describes."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder of the core includes only itself and those before it.
CORE = ["support", "mesh", "quadrature", "decomposition", "integration", "formulation", "linalg",
        "assembly", "history", "signals", "sources", "marching", "coupling", "potentials", "engine",
        "response", "capi"]
# The other libraries and the command, each with the folders that it may include.
OUTER = {"client": {"client"},
         "formats": {"client", "formats"},
         "store": {"client", "formats", "store"},
         "driver": {"client", "formats", "store", "driver"},
         "cli": {"client", "cli"}, "mpi": {"mpi"}, "bindings": {"bindings"}}
# These need no symbol of libtdbem, so everything may include them.
HEADER_ONLY = {f"support/{name}.hpp"
               for name in ("accuracy_limits", "error", "fluid_words", "safe_call",
                            "shared_library", "stopwatch", "text", "vec3", "whole_count")}

INCLUDE = re.compile(r'\s*#\s*(?:include|define\s+HWY_TARGET_INCLUDE)\s*["<]([^">]+)[">]')
OUTER_HEADER = re.compile(r"tdbem/(io\w*|mpi)\.h")


def folder_of(name: str) -> str:
    return name.split("/")[0]


def name_of(path: Path, root: Path) -> str:
    """The path as an include gives it, such as mesh/mesh.hpp."""
    return os.path.relpath(path, root).removeprefix("src/")


def objection(source: str, header: str) -> str | None:
    """Why `source` must not include `header`, if it must not."""
    folder, other = folder_of(source), folder_of(header)
    if header in HEADER_ONLY:
        return None
    if source in HEADER_ONLY:
        return "the other libraries include this file, so it must not need libtdbem"
    if folder in OUTER:
        return None if other in OUTER[folder] else f"{folder} may reach {other} only by a C API"
    if other in CORE[:CORE.index(folder) + 1]:
        return None
    return f"{other} comes after {folder}"


def faults_of(path: Path, root: Path) -> Iterator[str]:
    source = name_of(path, root)
    if folder_of(source) not in [*CORE, *OUTER]:
        yield f"{path}: its folder has no place in the order of {Path(__file__).name}"
        return
    for number, line in enumerate(path.read_text().splitlines(), start=1):
        if not (match := INCLUDE.match(line)):
            continue
        reason = None
        if OUTER_HEADER.fullmatch(match[1]) and folder_of(source) in CORE:
            reason = "the core must build without the other libraries"
        elif ours := [base / match[1] for base in (path.parent, root / "src")
                      if (base / match[1]).is_file()]:
            reason = objection(source, name_of(ours[0], root))
        if reason:
            yield f"{path}:{number}: includes {match[1]}, but {reason}"


def main() -> int:
    root = Path(__file__).resolve().parents[1]
    sources = sorted(path for top in ("src", "bindings") for path in (root / top).rglob("*")
                     if path.suffix in (".c", ".h", ".cpp", ".hpp"))
    faults = [f"src/{name} is missing" for name in CORE if not (root / "src" / name).is_dir()]
    faults += [fault for path in sources for fault in faults_of(path, root)]
    print(*faults, f"{len(faults)} faults in {len(sources)} files", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
