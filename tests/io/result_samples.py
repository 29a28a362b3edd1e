"""Known motions of the cube, in the formats of structures' results, as their manuals have them."""
import struct

import numpy as np

from cube import POINTS, QUADS, TETRAHEDRA, TRIANGLES, WEDGES, flat
from vtk_samples import HEAD, Xml, array, cell_lists

XYZ = np.array(POINTS, float)


def motion(xyz, frame=0):
    """Quadratic, so that a midside node's value does not follow from those of the corners."""
    x, y, z = np.transpose(xyz)
    return np.stack([1 + x * y - 2 * z, frame - y * y + 0.5 * x, (frame + 1) * (z * x - 0.25)], -1)


def complex_motion(xyz, frame=0):
    return motion(xyz, frame) + 1j * motion(xyz, frame + 5)[..., ::-1]


def number_of(index):
    """Node numbers have gaps, and do not rise with the index."""
    return 7 + (37 * index) % 101


def with_midside_nodes(cells, edges):
    """The points, and the cells with a node on each of these edges."""
    points = list(POINTS)

    def middle(a, b):
        point = tuple((XYZ[a] + XYZ[b]) / 2)
        if point not in points:
            points.append(point)
        return points.index(point)
    rows = [[*cell, *(middle(cell[int(a)], cell[int(b)]) for a, b in edges.split())]
            for cell in cells]
    return np.array(points, float), rows


# For each type of CalculiX its cells, and the edges of its midside nodes.
FRD_TYPES = {
    1: ([range(8)], ""), 2: (WEDGES, ""), 3: (TETRAHEDRA, ""), 7: (TRIANGLES, ""), 9: (QUADS, ""),
    4: ([range(8)], "01 12 23 30 04 15 26 37 45 56 67 74"),
    5: (WEDGES, "01 12 20 03 14 25 34 45 53"), 6: (TETRAHEDRA, "01 12 20 03 13 23"),
    8: (TRIANGLES, "01 12 20"), 10: (QUADS, "01 12 23 30")}


class Frd:
    """The codings are 0 for short text, 1 for long text, 2 for floats and 3 for doubles."""

    def __init__(self, kind=9, coding=1):
        self.coding, self.width = coding, 10 if coding else 5
        self.xyz, cells = with_midside_nodes(*FRD_TYPES[kind])
        self.out = b"    1C\n    1UUSER\n    1UMAT    2STEEL\n"
        self.line(f"    2C{len(self.xyz):30}{coding:38}")
        self.rows(self.xyz)
        self.line(f"    3C{len(cells) + 1:30}{min(coding, 2):38}")
        for number, cell in enumerate(cells, 1):
            self.element(number, kind, [number_of(i) for i in cell])
        self.element(99, 11, [number_of(0), number_of(6)])
        self.end_block()

    def line(self, text):
        self.out += text.encode() + b"\n"

    def end_block(self):
        if self.coding < 2:
            self.line(" -3")

    def element(self, number, kind, nodes):
        if self.coding >= 2:
            self.out += struct.pack(f"<{4 + len(nodes)}i", number, kind, 0, 2, *nodes)
            return
        self.line(f" -1{number:{self.width}}{kind:5}    0    2")
        step = 10 if self.coding else 15
        for i in range(0, len(nodes), step):
            self.line(" -2" + "".join(f"{node:{self.width}}" for node in nodes[i:i + step]))

    def rows(self, values):
        for index, row in enumerate(values):
            if self.coding >= 2:
                self.out += struct.pack(f"<i{len(row)}{'fd'[self.coding - 2]}", number_of(index),
                                        *row)
                continue
            for i in range(0, len(row), 6):
                head = " -2" + " " * self.width if i else f" -1{number_of(index):{self.width}}"
                self.line(head + "".join(f"{value:12.5E}" for value in row[i:i + 6]))
        self.end_block()

    def block(self, name, values, kind, abscissa, step=1, mode=None):
        self.line(f"    1PSTEP{1:26}{1:12}{step:12}")
        if mode:
            self.line(f"    1PGM{2.5:28.6E}\n    1PMODE{mode:26}")
        self.line(f"  100CL  101{abscissa:12.5E}{len(values):12}{kind:22}{1:5}{self.coding:12}")
        count = values.shape[1]
        self.line(f" -4  {name:8}{count + (count == 3):5}    1")
        for i in range(1, count + 1):
            self.line(f" -5  D{i:<7}    1    2{i:5}    0")
        if count == 3:
            self.line(" -5  ALL         1    2    0    0    1ALL")
        self.rows(values)
        return self

    def modes(self):
        for i in range(2):
            self.block("DISP", motion(self.xyz, i), 2, 100 * (i + 1), mode=i + 1)
            self.block("PSTRESS", np.ones((len(self.xyz), 12)), 2, 100 * (i + 1), mode=i + 1)
        return self

    def transient(self, names=("DISP",), step=2, start=1):
        """Each quantity has its place in `names` for a factor."""
        for i in range(3):
            for factor, name in enumerate(names, 1):
                self.block(name, factor * motion(self.xyz, i), 1, (start + i) / 4, step)
        return self

    def harmonic(self, names=("DISP", "DISPI")):
        for i in range(2):
            u = complex_motion(self.xyz, i)
            parts = {"DISP": u.real, "DISPI": u.imag, "VELO": 0 * u.real,
                     "PDISP": np.hstack([abs(u), np.angle(u, deg=True)])}
            for name in names:
                self.block(name, parts[name], 1, 50 * (i + 1), 3)
        return self

    def file(self):
        return self.out + b" 9999\n"


def dataset(number, *lines):
    return "".join(line + "\n" for line in ("    -1", f"{number:6}", *lines, "    -1"))


def integers(*values):
    return "".join(f"{value:10}" for value in values)


def reals(values, form="13.5E", per_line=6):
    return ["".join(f"{value:{form}}" for value in values[i:i + per_line])
            for i in range(0, len(values), per_line)]


def universal_cube(system=0, old=False):
    nodes = flat([integers(number_of(i), 0, system, 11) + reals(point)[0]] if old else
                 [integers(number_of(i), 0, system, 11), *reals(point, "25.16E")]
                 for i, point in enumerate(XYZ))
    elements = flat([integers(i, 94, 1, 1, 7, 4), integers(*map(number_of, quad))]
                    for i, quad in enumerate(QUADS, 1))
    return dataset(15 if old else 2411, *nodes) + dataset(2412, *elements)


def nodal_data(number, values, analysis, abscissa, result=8, case=1, mode=1, numbers=None):
    """For a complex mode, `abscissa` is the eigenvalue. Real values get rotations too."""
    is_complex = np.iscomplexobj(values)
    rows = np.ascontiguousarray(values).view(float) if is_complex else np.hstack([values, -values])
    head = ["NONE"] * 5 + [integers(1, analysis, 2 if is_complex else 3, result,
                                    5 if is_complex else 2, 3 if is_complex else 6)]
    if number == 55:
        given = {2: [abscissa, 2.5, 0.01, 0], 3: [abscissa.real, abscissa.imag, 1, 2, 3, 4]}.get(
            analysis, [abscissa])
        head += [integers(2, len(given), case, mode), *reals(given)]
    else:
        given = np.zeros(12)
        given[{3: 6, 4: 0}.get(analysis, 1)] = abscissa.real
        given[3], given[7] = 2.5 * (analysis == 2), abscissa.imag
        head = [integers(1), "results", integers(1), *head, integers(1, 0, 1, 1, case, mode, 0, 0),
                integers(0, 0), *reals(given)]
    numbers = map(number_of, range(len(rows))) if numbers is None else numbers
    records = flat([integers(n), *reals(row)] for n, row in zip(numbers, rows))
    return dataset(number, *head, *records)


# A system whose axes are none of the global ones, and whose z axis misses the cube's corners.
ORIGIN = np.array([-1, 0.5, 2])
AXES = np.array([[2, 2, 1], [-2, 1, 2], [1, -2, 2]]) / 3


def along_local_axes(values, kind, xyz=XYZ):
    """The directions come from differences of the coordinates, not from their closed forms."""
    def coordinates(points):
        x, y, z = AXES @ (points - ORIGIN).T
        return np.array({"R": (x, y, z), "C": (np.hypot(x, y), np.arctan2(y, x), z),
                         "S": (np.sqrt(x * x + y * y + z * z), np.arctan2(np.hypot(x, y), z),
                               np.arctan2(y, x))}[kind])
    gradients = np.array([coordinates(xyz + 1e-6 * e) - coordinates(xyz) for e in np.eye(3)])
    return np.einsum("gcn,ng->nc", gradients / np.linalg.norm(gradients, axis=0), values)


def system_2420(label, kind, axes=AXES):
    return dataset(2420, integers(1), "part", integers(label, "RCS".index(kind), 8), "turned",
                   *reals([*axes.flat, *ORIGIN], "25.16E", 3))


def system_18(label, kind):
    """It is defined in another one, which is only moved."""
    shift = np.array([3, 2, 1])
    points = ORIGIN - shift + [[0, 0, 0], 2 * AXES[0], AXES[2] - 3 * AXES[0]]
    return dataset(18, integers(9, 0, 0, 8, 1), "moved",
                   *reals((shift + [[0, 0, 0], [1, 0, 0], [0, 0, 1]]).ravel()),
                   integers(label, "RCS".index(kind), 9, 8, 1), "turned", *reals(points.ravel()))


def nastran_deck(system="", more="", xyz=XYZ, cells=QUADS, card="CQUAD4"):
    def entry(*fields):
        return "\n,".join(",".join(map(str, fields[i:i + 8] if i else fields[:9]))
                          for i in [0, *range(9, len(fields), 8)]) + "\n"
    frames = "".join(entry(f"CORD2{kind}", number, 0, *ORIGIN, *(ORIGIN + AXES[2]),
                           *(ORIGIN + AXES[0])) for number, kind in enumerate("RCS", 1))
    grids = "".join(entry("GRID", number_of(i), "", *p, system) for i, p in enumerate(xyz))
    elements = "".join(entry(card, i, 1 + i // 6, *map(number_of, cell))
                       for i, cell in enumerate(cells, 1))
    return f"SOL 103\nCEND\nBEGIN BULK\n{frames}{grids}{elements}{more}ENDDATA\n"


def punch_block(heading, form, places, rows, subcase=1):
    """`rows` pairs the first field of each row with its vector."""
    def three(values):
        return "".join(f"{value:18.6E}" for value in values)
    lines = ["$TITLE   = CUBE", "$SUBTITLE=", "$LABEL   = $TIME = 1", heading, f"${form} OUTPUT",
             f"$SUBCASE ID ={subcase:12}", *places]
    for first, u in rows:
        parts = {"REAL": [u], "REAL-IMAGINARY": [u.real, u.imag],
                 "MAGNITUDE-PHASE": [abs(u), np.angle(u, deg=True) % 360]}[form]
        first = f"{first:16.6E} G" if isinstance(first, float) else f"{first:10}       G"
        triples = flat([three(part), three([9, 9, 9])] for part in parts)
        lines += [first + triples[0], *(f"{'-CONT-':18}{triple}" for triple in triples[1:])]
    return "".join(f"{line:72}{i:8}\n" for i, line in enumerate(lines, 1))


def by_grid(values):
    return [(number_of(i), u) for i, u in enumerate(values)]


def punch_series(frames, abscissae, form, sort, heading="$DISPLACEMENTS", subcase=1):
    if sort == 1:
        word = "$TIME =" if form == "REAL" else "$FREQUENCY ="
        return "".join(punch_block(heading, form, [f"{word}{at:16.7E}"], by_grid(frame), subcase)
                       for frame, at in zip(frames, abscissae))
    return "".join(punch_block(heading, form, [f"$POINT ID ={number_of(i):12}"],
                               zip(abscissae, np.array(frames)[:, i]), subcase)
                   for i in range(len(frames[0])))


def punch_mode(values, frequency=100, mode=1):
    place = f"$EIGENVALUE ={(2 * np.pi * frequency) ** 2:15.7E}  MODE ={mode:6}"
    return punch_block("$EIGENVECTOR", "REAL", [place], by_grid(values))


def legacy_shapes(binary=False):
    out = HEAD.format(4.2, "shapes", "BINARY" if binary else "ASCII", "POLYDATA").encode()
    out += array("POINTS 8 float", flat(POINTS), "f4", binary)
    out += cell_lists("POLYGONS", QUADS, binary, 4.2)
    out += array("CELL_DATA 6\nVECTORS flux float", [1] * 18, "f4", binary)
    for i, head in enumerate(["POINT_DATA 8\nVECTORS first%20mode double",
                              "SCALARS second double 3\nLOOKUP_TABLE default",
                              "FIELD arrays 2\nthird 3 8 double"]):
        out += array(head, motion(XYZ, i).ravel().tolist(), "f8", binary)
    return out + array("pressure 1 8 double", [1] * 8, "f8", binary)


def xml_shapes(arrays, *settings, cells=TETRAHEDRA):
    """Two pieces, each of which has all eight points."""
    xml = Xml(*settings)

    def piece(rows):
        data = "".join(xml.array(name, u.ravel().tolist(), "f8", 3) for name, u in arrays.items())
        return xml.cells(rows, [10] * len(rows)).replace(
            "<Cells>", f"<PointData>{data}</PointData><Cells>")
    return xml.file(piece(cells[:2]) + piece(cells[2:]))


def collection(*times_and_files):
    sets = "".join(f'<DataSet timestep="{time}" part="0" file="{name}"/>\n'
                   for time, name in times_and_files)
    return f'<VTKFile type="Collection">\n<Collection>\n{sets}</Collection>\n</VTKFile>\n'


def seeds():
    """For the fuzzer. A form feed parts a file from the one that it needs."""
    u, z = motion(XYZ), complex_motion(XYZ)
    texts = {
        "modes.uff": universal_cube(4) + system_2420(4, "C") + nodal_data(2414, u, 2, 10.0),
        "test.uff": system_18(4, "R") + universal_cube(4, True) + nodal_data(55, z, 3, 2 - 60j),
        "series.uff": universal_cube() + nodal_data(55, u, 4, 1.0) + nodal_data(55, u, 4, 2.0),
        "mode.pch": punch_mode(u) + "\f" + nastran_deck(3),
        "sort1.pch": punch_series([z], [5.0], "MAGNITUDE-PHASE", 1) + "\f" + nastran_deck(2),
        "sort2.pch": punch_series([u[:4]], [0.5], "REAL", 2) + "\f" + nastran_deck(
            cells=QUADS[:1]),
        "steps.pvd": collection((0, "a.vtu"), (1, "b.vtu")) + "\f" + xml_shapes({"U": u}).decode()}
    return {**{name: text.encode() for name, text in texts.items()},
            "modes.frd": Frd(4, 3).modes().file(), "transient.frd": Frd(9, 0).transient().file(),
            "harmonic.frd": Frd(2, 1).harmonic(["DISP", "DISPI", "PDISP"]).file(),
            "shapes.vtk": legacy_shapes(), "binary_shapes.vtk": legacy_shapes(True),
            "shapes.vtu": xml_shapes({"u": u}),
            "zlib_shapes.vtu": xml_shapes({"u": u}, "raw", "ZLib")}
