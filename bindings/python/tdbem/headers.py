"""Finds the C libraries, and reads their declarations, so that the package has no copy of them."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from .errors import Error

PACKAGE = Path(__file__).resolve().parent
# These need a communicator or a cholmod_common, which Python does not have.
FOREIGN_HEADERS = ("mpi.h", "cholmod.h")


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str  # Without const and *.
    stars: int
    is_const: bool

    @property
    def is_pointer(self) -> bool:
        return self.stars > 0


@dataclass(frozen=True)
class Prototype:
    result: str
    parameters: tuple[Parameter, ...]
    comment: str = ""


def locate() -> tuple[Path, Path]:
    """The folders of the headers and the libraries: in a wheel, an installation or a checkout."""
    above = [*PACKAGE.parents, *[PACKAGE] * 4]
    build = Path(os.environ.get("TDBEM_BUILD_DIR", above[2] / "build"))
    for headers, prefix in [(PACKAGE / "prefix",) * 2, (above[3],) * 2, (above[2], build)]:
        if (headers / "include" / "tdbem" / "tdbem.h").exists():
            for pattern in ("lib*/libtdbem_io.so.1", "lib/*-linux-*/libtdbem_io.so.1"):
                for library in prefix.glob(pattern):
                    return headers / "include" / "tdbem", library.parent
    raise Error(f"the libraries of tdbem are not with {PACKAGE}: install it with pip, or in a "
                "checkout, build it and name the build folder in TDBEM_BUILD_DIR")


def parameters_of(text: str) -> tuple[Parameter, ...]:
    return tuple(Parameter(name, kind, len(stars), const != "") for const, kind, stars, name
                 in re.findall(r"(const )?(\w+)(\**)\s+(\w+)\s*(?:,|$)", text))


class Declarations:
    """Of a header, or of those in a folder. The generator of the Fortran bindings uses it too.

    Functions and constants are named without their prefix, and types with it.
    """

    def __init__(self, path: Path) -> None:
        headers = [header for header in sorted(path.glob("*.h"))
                   if header.name not in FOREIGN_HEADERS] if path.is_dir() else [path]
        text = "\n".join(header.read_text(encoding="utf-8") for header in headers)
        self.functions = {
            name: Prototype(result, parameters_of(inner), re.sub(r"\s*\n \*\s*", " ", comment))
            for comment, result, name, inner in re.findall(
                r"/\*\*((?:(?!\*/).)*)\*/\nTDBEM_API ([\w *]+?) tdbem_(\w+)\((.*?)\);", text, re.S)}
        code = re.sub(r"/\*.*?\*/", "", text, flags=re.S)
        self.callbacks = {name: Prototype(result, parameters_of(inner)) for result, name, inner
                          in re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\);", code, re.S)}
        self.handles = set(re.findall(r"typedef struct \w+\* (\w+);", code))
        self.constants = {name: int(value)
                          for name, value in re.findall(r"\bTDBEM_(\w+) = (-?\d+)", code)}
