"""A response to a stated accuracy from Python, and the mesher on other people's files."""

import os
import warnings
from pathlib import Path

import fluids
import numpy as np
import pytest
import tdbem
from acoustics import sphere_far_field

FOLDER = os.environ.get("TDBEM_PUBLIC_MESHES")
FILES = [line.split(",")[0] for line in
         (Path(FOLDER, "manifest.csv").read_text().splitlines()[1:] if FOLDER else [])]


def echo(**options):
    return tdbem.Problem(tdbem.Mesh.read("sphere:1")).response(
        tdbem.PlaneWave([0, 0, 1]), band=(0.05, 0.2), backscatter=True, **options)


def test_a_response_has_its_errors_and_its_mesh():
    response = echo(accuracy=0.02)
    exact = sphere_far_field(2 * np.pi * response.frequencies, -1, None)
    assert abs(response.far_values[0, 0] / exact - 1).max() < 0.02
    assert response.errors.shape == (1, len(response.frequencies))
    assert response.errors.max() == response.summary["estimated_error"] <= 0.02
    assert response.errors_at([0.2]) == pytest.approx(response.errors[:, -1:], rel=0.2)
    assert response.solved_mesh().face_count == response.summary["faces"] != 192


def test_without_an_estimate_the_errors_are_not_numbers():
    response = echo(accuracy="none")
    assert np.isnan(response.errors).all()
    assert np.array_equal(response.far_values, echo().far_values)


@pytest.mark.parametrize("name", FILES)
def test_a_public_mesh_comes_through_the_mesher(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tdbem.Warning)
        given = tdbem.Problem(tdbem.Mesh.read(Path(FOLDER, name))).prepared_mesh()
        mesh = given.remeshed(1e3 * np.ptp(given.vertices), 0.1)
        assert tdbem.Problem(mesh).info()["solvable"]
    assert mesh.areas.sum() == pytest.approx(given.areas.sum(), rel=0.1)


def test_a_kept_surface_gives_the_echoes_of_a_grid_of_waves_at_other_directions():
    problem = tdbem.Problem(tdbem.Mesh.read("sphere:1"), crease_angle=30, accuracy="none")
    response = problem.response([], (0.05, 0.2), plane_waves="circle:zx,4", backscatter=True,
                                frequencies="log:3", solver="direct", keep_surface=True)
    assert response.summary["solver"] == "direct" and response.far_values.shape == (4, 1, 3)
    ahead = response.evaluate(far_field=[[0, 0, 1]]).far_values[:, 0]
    for values, cosine in zip(ahead, (1, 0, -1, 0)):
        exact = sphere_far_field(2 * np.pi * response.frequencies, cosine, None)
        assert values == pytest.approx(exact, rel=0.01)
    # Far below the first resonance, the density is that of a charged sphere.
    assert abs(response.surface_at([0.05])[0, :, 0].mean()) == pytest.approx(1, abs=0.03)
    with pytest.raises(tdbem.Error, match="keep_surface"):
        echo(accuracy="none").evaluate(far_field=[[0, 0, 1]])


def test_a_fluid_and_a_baffle_are_keywords():
    drop = tdbem.Problem(tdbem.Mesh.read("sphere:1"), fluid={"all": fluids.OIL}).response(
        tdbem.PlaneWave([0, 0, 1]), band=(0.02, 0.08), backscatter=True, accuracy=0.1)
    exact = fluids.far_field(drop.frequencies, -1, [(1, fluids.OIL)])
    assert abs(drop.far_values[0] / exact - 1).max() < drop.summary["estimated_error"] + 0.005
    fluids.write_pit("pit.obj", 0.4, 1, 12)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sunk = tdbem.Problem(tdbem.Mesh.read("pit.obj"), baffle="z=0").prepared_mesh()
    assert set(sunk.groups) == {"wall", "piston", "recess_mouth"}
