"""Gives Python's values to the library's driver as the options of the command."""

import functools
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .context import Progress, create_context
from .errors import ArgumentError, Warning
from .library import Handle, as_array, as_rows, as_vector, capi, text_of
from .material import Material
from .motions import Structure
from .sources import Option
from .temporary import TemporaryFolder


def report_of(driver: Handle) -> dict[str, Any]:
    size = capi.driver_get_report_size(driver)
    return dict(json.loads(text_of(capi.driver_get_report, size, driver)))


@functools.cache
def declared_tasks() -> list[dict[str, Any]]:
    """The library's tasks by their number, each with its options."""
    driver = capi.driver_create()
    capi.driver_list_options(driver)
    return list(report_of(driver)["tasks"])


def columns_of(name: str) -> int:
    """Of an option that takes an array in place of a file, and else 0."""
    return next((option["columns"] for task in declared_tasks() for option in task["options"]
                 if option["name"] == name), 0)


def warn_of_ignored(task: int, keywords: Mapping[str, Any]) -> None:
    declared = declared_tasks()[task]
    taken = {"materials", *(option["name"] for option in declared["options"])}
    for keyword, value in keywords.items():
        if value is not None and value is not False and keyword.replace("_", "-") not in taken:
            warnings.warn(f"`{declared['name']}` ignores `{keyword}`", Warning, stacklevel=3)


def as_text(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    numbers = as_vector(value, name).tolist()
    if not numbers:
        raise ArgumentError(f"`{name}` is empty")
    return ",".join(repr(number).removesuffix(".0") for number in numbers)


class Driver:
    """The options for one task."""

    def __init__(self, mesh: Handle, options: Iterable[Option], progress: Progress = None) -> None:
        self.handle: Handle = capi.driver_create()
        self._given: set[str] = set()
        self._warned: list[str] = []
        self._folders: list[TemporaryFolder] = []
        capi.driver_set_context(self.handle, create_context(progress, self._warned))
        capi.driver_set_mesh(self.handle, mesh)
        for name, value in options:
            if value is not None:
                self.set(name.replace("_", "-"), value)

    def set(self, name: str, value: Any) -> None:
        is_text = isinstance(value, (str, bytes, os.PathLike))
        if name == "out" and not is_text:
            raise ArgumentError(f"`out` must be a path, not {value!r}")
        if isinstance(value, Structure):
            value.add_to(self.handle)
            self._given.add(name)
        elif name == "materials":
            self._set_materials(value)
        elif name == "admittance" and not is_text and not isinstance(value, Mapping):
            if as_array(value, name).ndim > 0:
                capi.driver_set_numbers(self.handle, "admittance-file", as_vector(value, name))
            else:
                self.set(name, {"all": value})
        elif isinstance(value, Mapping):
            for key, own in value.items():
                if name == "driver" and isinstance(own, Mapping):
                    own = self._write_sheet(own)
                self._add(name, f"{key}={as_text(name, own)}")
        elif columns_of(name) > 1 and not is_text:
            capi.driver_set_numbers(self.handle, name, as_rows(value, name, columns_of(name)))
        elif isinstance(value, (list, tuple)) and all(isinstance(own, str) for own in value):
            for own in value:
                self._add(name, own)
        else:
            self._add(name, value)

    def _write_sheet(self, parameters: Mapping[str, Any]) -> Path:
        self._folders.append(TemporaryFolder())
        path = Path(self._folders[-1]) / "driver.csv"
        path.write_text("".join(f"{name};{as_text(name, value)}\n"
                                for name, value in parameters.items()), encoding="utf-8")
        return path

    def _set_materials(self, materials: Any) -> None:
        by_group = materials if isinstance(materials, Mapping) else {"all": materials}
        for group, material in by_group.items():
            if not isinstance(material, Material):
                raise ArgumentError(f"the material of '{group}' must be a tdbem.Material")
            kind = getattr(capi, f"TABLE_{material.kind.upper()}")
            capi.driver_add_material(self.handle, str(group), kind, material.table)
            self._given.add(material.kind)
            self._warned += material.warnings

    def _add(self, name: str, value: Any) -> None:
        give = capi.driver_add_option if name in self._given else capi.driver_set_option
        give(self.handle, name, as_text(name, value))
        self._given.add(name)

    def run(self, task: int) -> dict[str, Any]:
        capi.driver_run(self.handle, task)
        return report_of(self.handle)
