"""Soft, hard and absorbing bodies at full size, through the command. Each test prints its figures.

Run: TDBEM=build/bin/tdbem TDBEM_PUBLIC_MESHES=DIR python3 -m pytest -s tests/slow/test_physics.py
"""

import itertools
import json
import os
import subprocess
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from scipy.special import erfc

TDBEM = os.path.abspath(os.environ.get("TDBEM", "build/bin/tdbem"))
PUBLIC = os.environ.get("TDBEM_PUBLIC_MESHES") and Path(os.environ["TDBEM_PUBLIC_MESHES"]).resolve()
DATA = Path(__file__).resolve().parents[1] / "data"
WALLS = ["hard", "admittance:0.5"]
PULSE = "--plane-wave 0,0,1 --signal gauss:4,0.6"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def call(*words):
    done = subprocess.run([TDBEM, *map(str, words)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


def table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def triple(point):
    return ",".join(repr(float(x)) for x in point)


def solve(mesh, options, probes):
    """Returns the times and traces[sample][probe]. A warning about the signal is a failure."""
    np.savetxt("probes.csv", np.atleast_2d(probes), delimiter=",")
    messages = call("solve", mesh, *options.split(), "--probes", "probes.csv", "--out", "run",
                    "--overwrite").stderr
    assert "too sharp" not in messages and "already reached" not in messages
    traces = table("run/probes.csv")
    return traces[:, 0], traces[:, 1:]


def misfit(actual, expected):
    """The largest error of each trace, as a share of its peak."""
    return np.abs(actual - expected).max(0) / np.abs(expected).max(0)


def show(label, figures):
    print(f"\n{label}:", *(f"{figure:.3g}" for figure in np.atleast_1d(figures)), end=" ")
    return figures


def public(name):
    if not PUBLIC:
        pytest.skip("TDBEM_PUBLIC_MESHES is not set")
    return PUBLIC / name


def triangles_of(path):
    """Returns corners[triangle][3][3]."""
    if path.suffix == ".obj":
        rows = [line.split() for line in path.read_text().splitlines()]
        points = np.array([row[1:4] for row in rows if row[:1] == ["v"]], float)
        return points[[[int(word.split("/")[0]) - 1 for word in row[1:]]
                       for row in rows if row[:1] == ["f"]]]
    mesh = meshio.read(path, file_format="gmsh" if path.suffix == ".msh" else None)
    parts = [block.data[:, :3] for block in mesh.cells if block.type.startswith(("tri", "quad"))]
    parts += [block.data[:, [0, 2, 3]] for block in mesh.cells if block.type.startswith("quad")]
    return mesh.points[np.concatenate(parts)].astype(float)


def write_polygons(path, corners):
    """corners[face][corner][3], as an OFF file that the reader has to weld."""
    faces, size = corners.shape[:2]
    with open(path, "w", encoding="ascii") as file:
        file.write(f"OFF\n{faces * size} {faces} 0\n")
        np.savetxt(file, corners.reshape(-1, 3))
        np.savetxt(file, np.c_[np.full(faces, size), np.arange(faces * size).reshape(-1, size)],
                   fmt="%d")
    return path


def square(tiles):
    """[-1, 1]^2 at z = 0."""
    cells = np.array(list(itertools.product(range(tiles), range(tiles), [0])))
    corners = cells[:, None] + [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    return 2 * corners / tiles - [1, 1, 0]


def cube(tiles):
    return np.concatenate([np.roll(square(tiles) + [0, 0, level], axis, -1)
                           for axis in range(3) for level in (-1, 1)])


def deep_inside(corners):
    """Of some random points, the one inside that is farthest from the triangles' middles."""
    random = np.random.default_rng(1)
    points = random.uniform(corners.min((0, 1)), corners.max((0, 1)), (3000, 3))
    depths = [np.linalg.norm(corners.mean(1) - point, axis=1).min() for point in points]
    sides = np.moveaxis(corners[:, 1:] - corners[:, :1], 1, 0)
    matrices = np.stack([*sides, np.broadcast_to(random.normal(size=3), sides[0].shape)], -1)
    for point in points[np.argsort(depths)[::-1]]:
        a, b, along = np.linalg.solve(matrices, (point - corners[:, 0])[..., None])[..., 0].T
        if np.count_nonzero((a > 0) & (b > 0) & (a + b < 1) & (along > 0)) % 2 == 1:
            return point
    raise AssertionError("no point lies inside")


def around(corners):
    """Six points, each 0.8 diagonals from the centre of the bounding box."""
    low, high = corners.min((0, 1)), corners.max((0, 1))
    return (low + high) / 2 + 0.8 * np.linalg.norm(high - low) * np.r_[np.eye(3), -np.eye(3)]


def resolved_width(mesh):
    """Of a Gaussian pulse with 1 % of its energy above the highest frequency resolved."""
    return 0.41 / json.loads(call("info", mesh, "--json").stdout)["highest_frequency"]


def leak(mesh, source, probes, width, options=""):
    """The peak of the total field outside, as a share of the incident wave's."""
    distances = np.linalg.norm(probes - source, axis=1)
    _, total = solve(mesh, f"--point-source {triple(source)} --signal gauss:{4 * width},{width} "
                     f"--duration {8 * width + 3 * distances.max()} --field total {options}",
                     probes)
    return (np.abs(total).max(0) * 4 * np.pi * distances).max()


def sphere_misfits(level, boundary, reference):
    """Of the back, side and front probes, and of the far field."""
    Path("back.csv").write_text("0,0,-1\n", encoding="ascii")
    stride = 2 ** (3 - level)
    _, near = solve(f"sphere:{level}", f"{PULSE} --dt {0.025 * stride} --duration 12 "
                    f"--boundary {boundary} --far-field back.csv",
                    [[0, 0, -2], [2, 0, 0], [0, 0, 2]])
    first = 1 + 4 * ["soft", *WALLS].index(reference)
    series = table(DATA / "sphere_scattering.csv")[::stride, first:first + 4]
    return show(f"sphere:{level} {boundary}",
                misfit(np.c_[near, table("run/far_field.csv")[:, 1]], series))


def test_discrete_field():
    _, traces = solve(public("bempp_sphere.msh"),
                      "--dt 0.1 --steps 120 --plane-wave 0.6,0,0.8 --signal gauss:4,0.6",
                      [[0, 0, -2], [2, 0, 0], [0, 0, 1.05]])
    assert show("misfits", misfit(traces, table(DATA / "discrete_field.csv")[:, 1:])).max() < 1e-4


def test_soft_far_field():
    assert sphere_misfits(3, "soft", "soft").max() < 0.02


@pytest.mark.parametrize("boundary", WALLS)
def test_walls_converge_to_the_modal_series(boundary):
    coarse = sphere_misfits(2, boundary, boundary)
    assert coarse.max() < 0.06
    assert show("ratios", coarse / sphere_misfits(3, boundary, boundary)).min() >= 3


def test_a_tiny_admittance_is_hard():
    assert np.abs(sphere_misfits(2, "admittance:1e-6", "hard")
                  - sphere_misfits(2, "hard", "hard")).max() < 1e-4


def test_order_of_linear_elements():
    probes = np.array([[2, 0, 0], [0, 0, -2], [-1, 1, 1]])
    leaks = show("leaks", np.array([
        leak(f"sphere:{level}", [0.2, 0.1, -0.3], probes, 0.8,
             f"--space p1 --time dg1 --dt {0.2 / 2 ** level}") for level in (1, 2, 3)]))
    assert show("orders", np.log2(leaks[:-1] / leaks[1:])).min() >= 2.5


@pytest.mark.parametrize("name", ["torus.msh", "spine.msh", "blood_cell.vtk", "bottle.obj",
                                  "cow_quad9.msh"])
def test_soft_bodies_keep_a_source_in(name):
    mesh = public(name)
    corners = triangles_of(mesh)
    assert show(name, leak(mesh, deep_inside(corners), around(corners),
                           resolved_width(mesh))) < 0.03


@pytest.mark.parametrize("boundary", WALLS)
@pytest.mark.parametrize("name", ["cube_tets.msh", "torus.msh", "blood_cell.vtk"])
def test_walls_keep_a_source_in(name, boundary):
    corners = triangles_of(public(name))
    settings = deep_inside(corners), around(corners), resolved_width(public(name))
    corners[::2] = corners[::2, ::-1].copy()
    leaks = [leak(mesh, *settings, f"--boundary {boundary}")
             for mesh in (public(name), write_polygons("reversed.off", corners))]
    assert max(show(f"{name} {boundary}", leaks)) < 0.05


def test_pulsating_sphere():
    """In metres and air. With u = F(t - (r - 1)/c) / r, the wall asks for F'/c + F = rho v'."""
    speed, rho, width = 343, 1.2, 0.002
    t, traces = solve("sphere:2", f"--boundary hard --speed {speed} --fluid-density {rho} "
                      f"--velocity all --signal gauss:{4 * width},{width} --duration 0.03",
                      [[0, 3, 0]])
    x, rate = (t - 2 / speed) / width - 4, speed * width
    lagging = np.sqrt(np.pi) / 2 * np.exp(rate * (rate / 4 - x)) * erfc(rate / 2 - x)
    exact = rho * speed * (np.exp(-x * x) - rate * lagging) / 3
    assert show("misfit", misfit(traces[:, 0], exact)) < 0.02


@pytest.mark.parametrize("boundary, sign", [("hard", 1), ("soft", -1)])
def test_image_sources(boundary, sign):
    """The scattered field, until the first reflections from all six walls have passed."""
    source, probe, width = np.array([0.3, -0.2, 0.1]), np.array([-0.4, 0.3, 0.2]), 0.45
    t, traces = solve(write_polygons("room.off", cube(10)),
                      f"--boundary {boundary} --inside --point-source {triple(source)} "
                      f"--signal gauss:1,{width} --duration 4.2", probe)
    cells = np.array([cell for cell in itertools.product(range(-3, 4), repeat=3) if any(cell)])
    r = np.linalg.norm(2 * cells + (-1.0) ** cells * source - probe, axis=1)
    pulses = np.exp(-((t[:, None] - 1 - r) / width) ** 2) / (4 * np.pi * r)
    assert show(boundary, misfit(traces[:, 0], pulses @ sign ** np.abs(cells).sum(1))) < 0.05


def spherical_room_misfit(level, boundary, beta):
    """From the centre, 4 pi r u = exp(-z r) + echo sinh(z r) for the time factor exp(z t)."""
    t, traces = solve(f"sphere:{level}", f"--boundary {boundary} --inside --point-source 0,0,0 "
                      "--signal ricker:5,0.22 --duration 12 --field total", [[0.3, 0, 0.4]])
    period, width = 60, 1 / (0.22 * np.pi)
    z = 0.5 + 2j * np.pi * np.arange(-200, 201) / period
    ricker = -np.sqrt(np.pi) * width ** 3 * z * z / 2 * np.exp((width * z / 2) ** 2 - 5 * z)
    echo = np.exp(-z) * (1 + z - beta * z) / (z * np.cosh(z) + (beta * z - 1) * np.sinh(z))
    spectrum = ricker * (np.exp(-z / 2) + echo * np.sinh(z / 2)) / (2 * np.pi)
    return misfit(traces[:, 0], (np.exp(np.outer(t, z)) @ spectrum).real / period)


@pytest.mark.parametrize("boundary, beta", [("soft", 1e12), ("hard", 0), ("admittance:0.5", 0.5)])
def test_spherical_rooms_converge(boundary, beta):
    coarse, fine = show(boundary, [spherical_room_misfit(k, boundary, beta) for k in (1, 2)])
    assert coarse > 3 * fine


@pytest.mark.parametrize("beta", [0, 0.5, 1])
def test_duct(beta):
    """A piston sends rho c v down a rigid duct, whose end reflects (1 - beta) / (1 + beta)."""
    Path("duct.geo").write_text(
        'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 0.5, 0.5}; Mesh.MeshSizeMax = 0.15;\n'
        'Physical Surface("piston") = {1}; Physical Surface("end") = {2};\n'
        'Physical Surface("sides") = {3:6};\n', encoding="ascii")
    subprocess.run(["gmsh", "-2", "duct.geo"], capture_output=True, check=True)
    t, traces = solve("duct.msh", f"--inside --velocity piston --admittance end={beta} --speed 343 "
                      "--fluid-density 1.2 --signal gauss:0.004,0.001 --duration 0.025",
                      [[0.7, 0.2, 0.3]])
    trips = np.arange(1, 4)
    paths = np.r_[0.7, 4 * trips - 0.7, 4 * trips + 0.7]
    gains = ((1 - beta) / (1 + beta)) ** np.r_[0, trips, trips]
    exact = 1.2 * 343 * np.exp(-((t[:, None] - paths / 343) / 0.001 - 4) ** 2) @ gains
    assert show(f"end {beta}", misfit(traces[:, 0], exact)) < 0.05


def test_mirrored_screens():
    screen = triangles_of(public("bempp_screen.msh")) @ np.linalg.qr(np.eye(3) + 0.3)[0] + [0, 0, 1]
    mirror = np.array([1, 1, -1])
    probes = np.array([[0.5, 0.2, 0.3], [2, -1, 2.5]])
    _, traces = solve(write_polygons("pair.off", np.r_[screen, screen * mirror]),
                      "--boundary hard --plane-wave 1,1,0 --signal gauss:6,1 --duration 16",
                      np.r_[probes, probes * mirror])
    assert show("misfits", misfit(traces[:, :2], traces[:, 2:])).max() < 1e-5


@pytest.mark.parametrize("boundary", ["soft", *WALLS])
def test_reciprocity(boundary):
    ends = [[0.3, 0.2, 1.7], [-2, 1, -0.5]]
    traces = [solve(write_polygons("cube.off", cube(6)),
                    f"--boundary {boundary} --point-source {triple(source)} --signal gauss:3,0.7 "
                    "--duration 12", probe)[1] for source, probe in (ends, ends[::-1])]
    assert show(boundary, misfit(*traces)) < 0.02


def quarters(values):
    """The largest magnitude in each quarter of a run, as a share of the first's."""
    peaks = np.array([np.abs(part).max() for part in np.array_split(values, 4)])
    return peaks / peaks[0]


def assert_no_growth(peaks):
    """Modes inside a closed body ring on, and their beats move the peaks by some per cent."""
    assert peaks[3] < 1.1 * peaks[1:3].max() + 1e-9 and peaks.max() == 1


@pytest.mark.parametrize("name", ["cube_tets.msh", "xyz_cube.stl", "cylinder.stl", "spine.msh",
                                  "torus.msh", "bempp_screen.msh"])
def test_real_meshes_are_stable(name):
    mesh = public(name)
    probes, width = around(triangles_of(mesh)), resolved_width(mesh)
    centre = 4 * width - (probes @ [0.6, 0, 0.8]).min()
    _, traces = solve(mesh, f"--plane-wave 0.6,0,0.8 --signal gauss:{centre},{width} --steps 2000",
                      probes)
    with h5py.File("run/run.h5") as run:
        assert_no_growth(show(f"{name} density", quarters(run["density"][:2000])))
    assert_no_growth(show("field", quarters(traces)))


@pytest.mark.parametrize("boundary, shape", [*itertools.product(WALLS, ["sphere", "cube"]),
                                             ("hard", "screen")])
def test_walls_are_stable(boundary, shape):
    mesh = "sphere:1" if shape == "sphere" else write_polygons(
        "mesh.off", cube(4) if shape == "cube" else square(6))
    _, traces = solve(mesh, f"--boundary {boundary} --plane-wave 0.6,0,0.8 --signal gauss:6,1 "
                      "--steps 20000", [[0, 0, -2], [2, 0, 0.5]])
    assert_no_growth(show(f"{shape} {boundary}", quarters(traces)))


@pytest.mark.parametrize("signal, area", [("gauss:4,1", np.sqrt(np.pi)), ("ricker:12,0.12", 0)])
def test_an_absorbing_room_comes_to_rest(signal, area):
    """The source leaves a steady flow, the area under its signal, which the walls must pass."""
    _, traces = solve(write_polygons("room.off", cube(4)),
                      "--boundary admittance:0.2 --inside --point-source 0.3,-0.2,0.1 "
                      f"--signal {signal} --steps 20000 --field total", [[-0.4, 0.3, 0.2]])
    assert show(signal, quarters(traces - area / (0.2 * 24)))[1:].max() < 1e-5
