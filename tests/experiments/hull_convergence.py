"""The paper's first experiment, through the decomposition's C API."""

import ctypes
import itertools
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import published
from study import Array, Study, StudyFailed, short, table

STEP = 0.2
RADII = STEP * np.arange(1, 12)  # The last is beyond the sphere's diameter.
ORDERS = range(1, 20, 2)
REFERENCE_ORDER = 21
TABLE_ORDERS = (5, 13, 19)
# In the order of tdbem_hull_type.
TYPES = list(itertools.product(["singular", "regular", "mixed"], ["near", "far"]))


class Library:
    def __init__(self, build: Path) -> None:
        self.functions = ctypes.CDLL(str(build.resolve() / "lib" / "libtdbem.so"))
        self.functions.tdbem_last_error.restype = ctypes.c_char_p

    def call(self, name: str, *arguments: Any) -> None:
        def as_c(value: Any) -> list[Any]:
            if isinstance(value, np.ndarray):
                return [ctypes.c_void_p(value.ctypes.data), ctypes.c_int64(value.size)]
            return [ctypes.c_int64(value) if isinstance(value, int) else value]

        if self.functions[f"tdbem_{name}"](*itertools.chain(*map(as_c, arguments))) != 0:
            raise StudyFailed(self.functions.tdbem_last_error().decode())

    def get(self, kind: Any, name: str, *arguments: Any) -> Any:
        result = kind()
        self.call(name, *arguments, ctypes.byref(result))
        return result


def triangles_of_m0(library: Library) -> Array:
    mesh = library.get(ctypes.c_void_p, "mesh_create_sphere", 0)
    vertices, corners = np.empty((26, 3)), np.empty((48, 3), np.int64)
    library.call("mesh_get_vertices", mesh, vertices)
    library.call("mesh_get_faces", mesh, corners, np.empty(len(corners), np.int64))
    library.call("mesh_destroy", ctypes.byref(mesh))
    return vertices[corners]


def integrate_hulls(library: Library, x: Array, y: Array, radius: float) -> tuple[list[int], Array]:
    """The hulls' types, and the errors of their integrals as [hull][ORDERS]."""
    pair = library.get(ctypes.c_void_p, "decomposition_create", x, y, ctypes.c_double(radius))
    library.call("decomposition_set_order", pair, REFERENCE_ORDER)
    count = library.get(ctypes.c_int64, "decomposition_get_hull_count", pair).value
    types = [library.get(ctypes.c_int, "decomposition_get_hull_type", pair, hull).value
             for hull in range(count)]
    integrals = np.empty((len(ORDERS) + 1, count))
    for order, row in zip([*ORDERS, REFERENCE_ORDER], integrals):
        library.call("decomposition_set_order", pair, order)
        library.call("decomposition_integrate_hulls", pair, -1, row)
    library.call("decomposition_destroy", ctypes.byref(pair))
    return types, abs(integrals[:-1] - integrals[-1]).T


def draw(ours: Array, theirs: Array | None) -> Figure:
    figure = Figure(figsize=(9, 4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    panels[0].set(title="Near bases: whole hulls", ylabel="largest error of a hull's integral",
                  yscale="log", ylim=(1e-18, 1e-2))
    panels[1].set(title="Far bases: truncated hulls")
    for index, (apices, _) in enumerate(TYPES):
        axes, colour = panels[index % 2], f"C{index // 2}"
        axes.set(xlabel="order", xticks=ORDERS)
        axes.plot(ORDERS, ours[index], "o-", color=colour, fillstyle="none", markersize=8,
                  label=f"{apices} apices")
        if theirs is not None:
            axes.plot(published.FIGURE_ORDERS, theirs[index], "x:", color=colour,
                      label=f"{apices}, paper")
    return figure


def report(study: Study) -> str:
    """Quadrature error against the order, for the six types of hull"""
    library = Library(study.build)
    triangles = triangles_of_m0(library)
    x = triangles[0]
    ours = np.zeros((len(TYPES), len(ORDERS)))
    for y, radius in itertools.product(triangles, RADII):
        distances = np.linalg.norm(x[:, None] - y, axis=2)
        if distances.min() > 0 and distances.max() <= radius:
            continue  # Such a pair is not decomposed, and the paper's figure leaves it out.
        for index, errors in zip(*integrate_hulls(library, x, y, radius)):
            ours[index] = np.maximum(ours[index], errors)
    area = float(np.linalg.norm(np.cross(x[1] - x[0], x[2] - x[0]))) / 2
    theirs = published.hull_errors(study.peer, area) if study.peer else None

    def cell(index: int, order: int) -> str:
        text = short(ours[index, ORDERS.index(order)])
        if theirs is None:
            return text
        return f"{text} ({short(theirs[index, published.FIGURE_ORDERS.index(order)])})"

    rows = [[*names, *(cell(index, order) for order in TABLE_ORDERS)]
            for index, names in enumerate(TYPES)]
    return "\n\n".join([table(["Apices", "Base", *(f"Order {p}" for p in TABLE_ORDERS)], rows),
                        study.save(draw(ours, theirs), "paper-hulls.png")])
