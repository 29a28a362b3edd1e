"""The meshes and points that the benchmark makes for itself."""

from pathlib import Path

import meshio
import numpy as np
from scipy.spatial.transform import Rotation


def write_torus(path: Path, faces: int) -> Path:
    """A binary STL of about this many triangles, whose corners all have to be welded."""
    around = round((faces / 5) ** 0.5)
    along = round(faces / (2 * around))
    u, v = np.meshgrid(np.linspace(0, 2 * np.pi, along, endpoint=False),
                       np.linspace(0, 2 * np.pi, around, endpoint=False), indexing="ij")
    radius = 2.5 + np.cos(v)
    a = np.stack([radius * np.cos(u), radius * np.sin(u), np.sin(v)], axis=-1)
    b, c, d = (np.roll(a, shift, axis=(0, 1)) for shift in [(-1, 0), (-1, -1), (0, -1)])
    records = np.zeros(2 * along * around,
                       dtype=[("normal", "<f4", 3), ("corners", "<f4", 9), ("attribute", "<u2")])
    records["corners"] = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 9)
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    return path


def write_cut_off(path: Path, original: Path) -> Path:
    """The first half of a file, so that its header promises more than it holds."""
    content = original.read_bytes()
    path.write_bytes(content[:len(content) // 2])
    return path


def write_turned(path: Path, original: Path) -> Path:
    """A Gmsh file's triangles, turned about a skew axis and rounded to single precision."""
    mesh = meshio.read(original, file_format="gmsh")
    used, corners = np.unique(mesh.get_cells_type("triangle"), return_inverse=True)
    points = Rotation.from_rotvec([0.3, 0.5, 0.7]).apply(mesh.points[used]).astype(np.float32)
    meshio.write_points_cells(path, points.astype(np.float64),
                              [("triangle", corners.reshape(-1, 3))])
    return path


def write_probes(path: Path, count: int) -> Path:
    """Points in all directions, from just off the unit sphere to radius 3."""
    random = np.random.default_rng(1)
    points = random.normal(size=(count, 3))
    points *= random.uniform(1.05, 3, (count, 1)) / np.linalg.norm(points, axis=1, keepdims=True)
    np.savetxt(path, points, delimiter=",")
    return path
