"""What a fixed order of quadrature does to the matrix entries and to the solution."""

import itertools
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import published
from study import DURATION, Array, Study, accuracy_options, short, table

STEPS = published.STEPS[0]
ORDERS = published.FIGURE_ORDERS
TABLE_ORDERS = (3, 5, 9, 13, 17)


def write_plate(path: Path) -> Path:
    """A closed box of 1 × 1 × 0.05, in 12 triangles."""
    vertices = [f"v {x} {y} {z}" for x, y, z in itertools.product([0, 1], [0, 1], [0, 0.05])]
    sides = [(1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)]
    faces = [f"f {a} {b} {c}\nf {a} {c} {d}" for a, b, c, d in sides]
    path.write_text("\n".join([*vertices, *faces, ""]))
    return path


def pair_integrals(study: Study, mesh: str, options: list[str]) -> Array:
    """B_d as [d][pair], from the matrices, which are its second differences."""
    matrices = []
    with tempfile.TemporaryDirectory(dir=study.out) as folder:
        study.tdbem("assemble", mesh, "--dt", DURATION / STEPS, "--out", folder, *options)
        for lag in range(len(list(Path(folder).glob("A_*.mtx")))):
            lines = np.loadtxt(Path(folder, f"A_{lag}.mtx"), comments="%", ndmin=2)
            matrices.append(np.zeros(lines[0, :2].astype(int)))
            rows, columns = lines[1:, :2].T.astype(int) - 1
            matrices[lag][rows, columns] = lines[1:, 2]
    integrals: Array = -np.cumsum(matrices, axis=0).cumsum(axis=0).reshape(len(matrices), -1)
    return integrals


def report_entries(study: Study) -> str:
    """Each pair's largest error, as a share of its untruncated integral"""
    settings = ["--order 5", "--order 13", "--method pyramids"]
    rows = [[f"`{options}`"] for options in settings]
    for mesh in ("sphere:0", str(write_plate(study.out / "plate.obj"))):
        exact = pair_integrals(study, mesh, accuracy_options(0))
        for row, options in zip(rows, settings):
            errors = abs(pair_integrals(study, mesh, options.split()) - exact).max(axis=0)
            shares = errors / exact[-1]
            row += [short(float(np.median(shares))), short(shares.max())]
    return table(["Options", "M0, median", "M0, worst", "Plate, median", "Plate, worst"], rows)


def differences(densities: Array) -> Array:
    """Of each from the last."""
    largest: Array = abs(densities[:-1] - densities[-1]).max(axis=1)
    return largest


def report_solutions(study: Study) -> str:
    """The largest difference of the mean density from that at order 19, with 400 steps"""
    figure = Figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel="order", ylabel="largest difference from order 19", yscale="log",
             xticks=ORDERS[:-1])
    rows = []
    for level in range(min(len(study.most_steps), 2)):
        densities = np.array([study.solve(level, STEPS, *accuracy_options(order))["density"]
                              for order in (*ORDERS, 0)])
        curves = {f"M{level}": (differences(densities[:-1]), "o-")}
        if study.peer:
            theirs = published.mean_densities(study.peer, level)
            curves[f"M{level}, paper"] = (differences(theirs), "x:")
        for name, (values, style) in curves.items():
            axes.plot(ORDERS[:-1], values, style, color=f"C{level}", label=name)
            closed = short(differences(densities[-2:])[0]) if style == "o-" else "–"
            rows.append([name, *(short(values[ORDERS.index(p)]) for p in TABLE_ORDERS), closed])
    heads = ["Mesh", *(f"Order {order}" for order in TABLE_ORDERS), "Closed forms"]
    return f"{table(heads, rows)}\n\n{study.save(figure, 'paper-orders.png')}"
