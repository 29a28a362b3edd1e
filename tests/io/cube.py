"""The unit cube, which every sample holds."""
import itertools

POINTS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
QUADS = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
TRIANGLES = [t for a, b, c, d in QUADS for t in ((a, b, c), (a, c, d))]
TETRAHEDRA = [(0, 1, 2, 6), (0, 2, 3, 6), (0, 3, 7, 6), (0, 7, 4, 6), (0, 4, 5, 6), (0, 5, 1, 6)]
WEDGES = [(0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7)]
PYRAMIDS = [(0, 1, 2, 3, 6), (0, 4, 5, 1, 6), (0, 3, 7, 4, 6)]
STRIP = (3, 2, 0, 1, 5, 2, 6, 3, 7, 0, 4, 5, 7, 6)
VOXEL = (0, 1, 3, 2, 4, 5, 7, 6)


def flat(rows):
    return list(itertools.chain.from_iterable(rows))


def counted(rows):
    return [(len(row), *row) for row in rows]


def ends(rows):
    return list(itertools.accumulate(map(len, rows)))


def lines(rows, start="", end=""):
    return "".join(start + " ".join(map(str, row)) + end + "\n" for row in rows)


def from_one(rows):
    return [[i + 1 for i in row] for row in rows]


POLYHEDRON = [len(QUADS), *flat(counted(QUADS))]
XYZ = lines([[float(x) for x in point] for point in POINTS])
