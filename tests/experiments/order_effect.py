"""What a fixed order of quadrature does to the matrix entries and to the solution."""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import published
from study import DURATION, Array, Study, accuracy_options, short, table

STEPS = published.STEPS[0]
ORDERS = published.FIGURE_ORDERS
TABLE_ORDERS = (3, 5, 9, 13, 17)


def pair_integrals(study: Study, order: int) -> Array:
    """B_d on M0 as [d][pair], from the matrices, which are its second differences."""
    with tempfile.TemporaryDirectory(dir=study.out) as folder:
        study.tdbem("assemble", "sphere:0", "--dt", DURATION / STEPS, "--out", folder,
                    *accuracy_options(order))
        matrices = np.zeros((len(list(Path(folder).glob("A_*.mtx"))), 48, 48))
        for lag, matrix in enumerate(matrices):
            entries = np.loadtxt(Path(folder, f"A_{lag}.mtx"), comments="%", ndmin=2)[1:]
            rows, columns = entries[:, :2].T.astype(int) - 1
            matrix[rows, columns] = entries[:, 2]
    integrals: Array = -matrices.cumsum(axis=0).cumsum(axis=0).reshape(len(matrices), -1)
    return integrals


def report_entries(study: Study) -> str:
    """Each pair's largest error on M0 with 400 steps, as a share of its untruncated integral"""
    exact = pair_integrals(study, 0)
    shares = {order: (abs(pair_integrals(study, order) - exact) / exact[-1]).max(axis=0)
              for order in (5, 13)}
    return table(["Order", "Median pair", "Worst pair"],
                 [[order, short(float(np.median(errors))), short(errors.max())]
                  for order, errors in shares.items()])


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
