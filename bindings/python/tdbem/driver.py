"""Gives Python's values to the library's driver as the options of the command."""

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .context import Progress, create_context
from .errors import ArgumentError
from .library import Handle, as_array, as_rows, as_vector, capi, text_of
from .material import Material
from .sources import Option

POINT_OPTIONS = ("probes", "far-field")


def remove_folder(path: str, owner: int) -> None:
    if os.getpid() == owner:  # A forked child has a copy of the object, but not of the folder.
        shutil.rmtree(path, ignore_errors=True)


class TemporaryFolder:
    """Made when it is first used, and removed with the last reference to it."""

    _path: str | None = None

    def path_of(self, name: str) -> Path:
        if self._path is None:
            self._path = tempfile.mkdtemp(prefix="tdbem-")
            weakref.finalize(self, remove_folder, self._path, os.getpid())
        return Path(self._path, name)


def as_text(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    numbers = as_vector(value, name).tolist()
    if not numbers:
        raise ArgumentError(f"`{name}` is empty")
    return ",".join(repr(number).removesuffix(".0") for number in numbers)


class Driver:
    """The options for one task, and the files that some of them need."""

    def __init__(self, mesh: Handle, options: Iterable[Option], progress: Progress = None) -> None:
        self.handle: Handle = capi.driver_create()
        self.folder = TemporaryFolder()
        self._files: dict[bytes, Path] = {}
        self._given: set[str] = set()
        capi.driver_set_context(self.handle, create_context(progress))
        capi.driver_set_mesh(self.handle, mesh)
        for name, value in options:
            if value is not None:
                self.set(name.replace("_", "-"), value)

    def set(self, name: str, value: Any) -> None:
        is_text = isinstance(value, (str, os.PathLike))
        if name == "materials":
            self._set_materials(value)
        elif name == "admittance" and not is_text and not isinstance(value, Mapping):
            values = as_array(value, name)
            if values.ndim > 0:
                return self._add("admittance-file", self._file_of(as_vector(values, name)))
            self.set(name, {"all": value})
        elif isinstance(value, Mapping):
            for key, own in value.items():
                self._add(name, f"{key}={as_text(name, own)}")
        elif name in (*POINT_OPTIONS, "signal") and not is_text:
            capi.driver_set_numbers(self.handle, name,
                                    as_rows(value, name, 3 if name in POINT_OPTIONS else 2))
        elif isinstance(value, (list, tuple)) and all(isinstance(own, str) for own in value):
            for own in value:
                self._add(name, own)
        else:
            self._add(name, value)

    def _set_materials(self, materials: Any) -> None:
        by_group = materials if isinstance(materials, Mapping) else {"all": materials}
        for group, material in by_group.items():
            if not isinstance(material, Material):
                raise ArgumentError(f"the material of '{group}' must be a tdbem.Material")
            self._add(material.kind, f"{group}={self._file_of(material.table)}")

    def _add(self, name: str, value: Any) -> None:
        give = capi.driver_add_option if name in self._given else capi.driver_set_option
        give(self.handle, name, as_text(name, value))
        self._given.add(name)

    def _file_of(self, table: Any) -> Path:
        path = self._files.setdefault(table.tobytes(),
                                      self.folder.path_of(f"table_{len(self._files) + 1}.csv"))
        np.savetxt(path, table, delimiter=",", fmt="%.17g")
        return path

    def run(self, task: int) -> dict[str, Any]:
        capi.driver_run(self.handle, task)
        size = capi.driver_get_report_size(self.handle)
        return dict(json.loads(text_of(capi.driver_get_report, size, self.handle)))
