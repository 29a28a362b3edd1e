"""A part on its mirrors, beside the whole and beside exact solutions."""

from pathlib import Path

import numpy as np
import pytest

import acoustics
import scenes
from command import assert_close, refusal, report, table, tdbem

RUN = ("--dt 0.15 --steps 110 --signal ricker:9.5,0.12 --probes around.csv --far-field around.csv "
       "--field total --frames 1")
LEVELS = (0.25, -0.5, 0.125)


@pytest.fixture(autouse=True)
def with_points(in_empty_folder):
    Path("around.csv").write_text("2,1,1.5\n-1,-2,0.5\n0.25,2,0.125\n")


def traces(line):
    assert [warning for warning in report(f"solve {line} {RUN} --out out --overwrite")["warnings"]
            if not warning.startswith("reversed")] == []
    return np.hstack([table(f"out/{name}.csv")[:, 1:] for name in ("probes", "far_field")])


def cut_box(axes, closed=False):
    """A box against the mirrors on these axes, and its faces that do not lie in one."""
    faces = scenes.triangles(scenes.box(LEVELS, np.add(LEVELS, [0.8, 0.5, 0.6]), 0.3))
    return [
        face for face in faces
        if closed or not any(np.allclose(face[:, axis], LEVELS[axis]) for axis in axes)]


@pytest.mark.parametrize("wall, mirrors", [
    ("hard", {2: ""}), ("hard --history fine", {1: ":soft"}),
    ("admittance:0.4", {0: ":soft", 2: ""}), ("soft", {0: "", 1: ":soft", 2: ""}),
    ("soft --space p1 --time dg1", {1: ":soft"})])
def test_a_part_equals_the_whole_summed_over_the_images_of_the_source(wall, mirrors):
    whole, images = cut_box(mirrors), [(np.array([1.5, 0.6, 1.2]), 1)]
    scenes.write_obj("part.obj", whole)
    for axis, kind in mirrors.items():
        whole = whole + [scenes.mirrored(face[::-1], axis, LEVELS[axis]) for face in whole]
        images += [(scenes.mirrored(point, axis, LEVELS[axis]), -sign if kind else sign)
                   for point, sign in images]
    scenes.write_obj("whole.obj", whole)
    options = " ".join(f"--mirror {'xyz'[axis]}={LEVELS[axis]}{kind}"
                       for axis, kind in mirrors.items())
    line = f"whole.obj --boundary {wall.replace('fine', 'exact')} --point-source="
    expected = sum(sign * traces(line + ",".join(map(str, point))) for point, sign in images)
    actual = traces(f"part.obj --boundary {wall} --point-source 1.5,0.6,1.2 {options}")
    assert_close(actual, expected, 2e-3 if "fine" in wall else 1e-5)
    tdbem("evaluate out --probes around.csv --field total --out again")
    assert np.array_equal(table("again/probes.csv")[:, 1:], actual[:, :3])


def test_a_closed_body_stands_on_the_ground():
    for name in ("open", "closed"):
        scenes.write_obj(f"{name}.obj", cut_box([2], name == "closed"))
    line = f"--boundary hard --velocity all --mirror z={LEVELS[2]}"
    assert_close(traces(f"closed.obj {line}"), traces(f"open.obj {line}"), 1e-9)


@pytest.mark.parametrize("kind", ["", ":soft"])
def test_a_face_in_a_mirror_is_one_side_of_a_screen(kind):
    scenes.write_obj("patch.obj",
                     scenes.triangles(scenes.rectangle((0, 0, 0), (1, 0, 0), (0, 1, 0), (4, 4))))
    line = "patch.obj --boundary admittance:0.6 --plane-wave="
    expected = traces(f"{line}0.6,0,-0.8") + (-1 if kind else 1) * traces(f"{line}0.6,0,0.8")
    assert_close(traces(f"{line}0.6,0,-0.8 --mirror z=0{kind}"), expected, 1e-5)


def test_a_piston_in_a_baffle_and_a_source_over_water():
    angles = np.linspace(0, np.pi / 2, 17)
    rim = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    scenes.write_obj("quarter.obj", [np.array([[0, 0, 0], *pair]) for pair in zip(rim, rim[1:])])
    Path("axis.csv").write_text("0,0,1.5\n")
    band = "--band 0.1,0.5 --frequencies 0.1:0.5:0.05 --probes axis.csv --boundary hard"
    tdbem(
        f"response quarter.obj {band} --velocity all "
        "--mirror x=0 --mirror y=0 --mirror z=0 --out piston"
    )
    f, values = acoustics.spectra("piston/response.csv")
    assert acoustics.error(values[0, 0], acoustics.piston_on_axis(2 * np.pi * f, 1, 1.5)) < 0.01
    # The sphere is too small to be heard.
    tdbem(
        f"response sphere:0 --scale 0.05 --dt 0.07 {band} --point-source 2,0,1.5 "
        "--mirror z=3:soft --out water"
    )
    direct, image = (np.exp(-2j * np.pi * f * r) / (4 * np.pi * r) for r in (2, np.hypot(2, 3)))
    assert acoustics.error(acoustics.spectra("water/response.csv")[1][0, 0], direct - image) < 1e-3


def test_half_a_room_has_the_response_of_the_whole():
    half = [
        face for face in scenes.triangles(scenes.box((0, 0, 0), (1, 1.5, 1), 0.5))
        if face[:, 0].any()]
    scenes.write_obj("half.obj", half)
    scenes.write_obj("whole.obj", half + [scenes.mirrored(face[::-1], 0, 0) for face in half])
    Path("seat.csv").write_text("-0.5,1,0.6\n")
    line = ("--inside --boundary admittance:0.3 --band 0.08,0.22 --frequencies 0.1,0.15,0.2 "
            "--probes seat.csv --point-source 0.3,0.4,0.3")
    assert report(f"response half.obj {line} --mirror x=0 --out half")["warnings"] == []
    tdbem(f"response whole.obj {line} --point-source=-0.3,0.4,0.3 --out whole")
    assert acoustics.error(
        acoustics.spectra("half/response.csv")[1][0],
        acoustics.spectra("whole/response.csv")[1].sum(axis=0)) < 1e-3


@pytest.mark.parametrize("options, status, words",
                         [("--mirror z=0", 1, "one side of the mirror z=0"),
                          ("--mirror z=2 --mirror z=-2", 2, "only one"), ("--mirror w=0", 2, "x=X"),
                          ("--mirror z=2:wet", 2, "rigid or soft"), ("--mirror z=nan", 2, "nan")])
def test_bad_mirrors_are_refused(options, status, words):
    assert words in refusal(f"solve sphere:0 --plane-wave 1,0,0 {RUN} {options} --out out", status)


def test_a_run_does_not_resume_with_other_mirrors():
    line = f"solve sphere:0 --plane-wave 1,0,0 {RUN} --out out"
    tdbem(f"{line} --mirror z=-2")
    assert "mirrors" in refusal(f"{line} --mirror z=-2:soft --resume", 1)
