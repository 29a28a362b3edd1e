"""What the pictures of a response show, for tables of sources with known patterns."""

import json
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import fluids
import scenes
from command import tdbem

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bindings" / "python"))
from tdbem.plot.fields import PlaneView  # noqa: E402
from tdbem.plot.responses import draw_response  # noqa: E402

FREQUENCIES = np.geomspace(20, 20000, 31)
NAMES = ["$\\woofer$", "dome+surround"]


def write_table(name, header, rows):
    np.savetxt(name, rows, delimiter=",", header=header, comments="")


def write_loudspeaker(angles):
    """Source 1 gives 1 Pa on its axis, and half of that at 60° horizontally and at 30°
    vertically. Source 2 gives half as much, with the other sign."""
    polars = []
    for source, gain in ((1, 1), (2, -0.5)):
        for plane, edge in ((1, 60), (2, 30)):
            for angle in angles:
                value = gain * 0.5 ** (abs(angle) / edge)
                polars += [[source, plane, angle, frequency, 0.6 * value, 0.8 * value,
                            20 * np.log10(abs(value) / 20e-6)] for frequency in FREQUENCIES]
    write_table("polars.csv", "source,plane,angle,frequency,re,im,db", polars)
    lines = [[source, frequency] for source in (1, 2) for frequency in FREQUENCIES]
    write_table("cta2034.csv", "source,frequency,on_axis,listening_window,early_reflections,"
                "sound_power,early_reflections_di,sound_power_di",
                [[*line, *(np.array([100, 98, 95, 91]) - 6 * line[0]), 3, 7] for line in lines])
    write_table("drivers.csv", "source,frequency,impedance_re,impedance_im,excursion",
                [[*line, 4 * line[0], 3 * line[0], 0.002] for line in lines])
    write_table("error.csv", "source,frequency,error", [[*line, 0.1] for line in lines])
    return {"band": [20, 20000], "files": ["cta2034.csv", "polars.csv", "drivers.csv"],
            "sources": [{"kind": "piston", "groups": name, "voltage": 2.83} for name in NAMES],
            "backscatter": False, "field": "total", "probe_points": [], "far_field_directions": []}


def drawn(summary, source=1):
    """The figure, once it is known that all its legends lie within it."""
    figure = draw_response(Path(), summary, source, None)
    figure.draw_without_rendering()
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        assert all(figure.bbox.contains(*corner) for corner in legend.get_window_extent().corners())
    return figure


def panels(figure, label):
    return [axes for axes in figure.axes if axes.get_ylabel().startswith(label)]


def curves(axes):
    return {line.get_label(): line.get_ydata() for line in axes.lines}


@pytest.mark.parametrize("angles, reach", [(range(-175, 181, 5), 180), (range(-90, 91, 5), 90)])
def test_the_sheet_of_a_loudspeaker(angles, reach):
    figure = drawn(write_loudspeaker(angles), source=2)
    chart, sources = panels(figure, "level at 1 m")
    indices, = panels(figure, "directivity index")
    assert np.ptp(chart.get_ylim()) == np.ptp(indices.get_ylim()) == 50
    assert chart.get_xscale() == "log"
    assert "10k" in [label.get_text() for label in chart.get_xticklabels()]
    assert {name: values[0] for name, values in (curves(chart) | curves(indices)).items()} == {
        "on axis": 88, "listening window": 86, "early reflections": 83, "sound power": 79,
        "early reflections DI": 3, "sound power DI": 7}
    band = chart.collections[0].get_paths()[0].vertices[:, 1]
    assert [band.min(), band.max()] == pytest.approx(88 + 20 * np.log10([0.9, 1.1]))

    levels = curves(sources)
    assert levels[f"1: {NAMES[0]} at 2.83 V"] == pytest.approx(93.98, abs=0.01)
    assert levels["sum, with phases"] == pytest.approx(87.96, abs=0.01)

    for label, edge in (("horizontal", 60), ("vertical", 30)):
        plane, = panels(figure, label)
        assert plane.get_ylim() == (-reach, reach)
        contour = np.vstack([path.vertices for path in plane.collections[-1].get_paths()])
        assert np.abs(contour[:, 1]) == pytest.approx(edge, abs=0.3)

    for label, expected in (("electrical impedance", [5, 10]), ("phase of", [36.87] * 2),
                            ("excursion", [2, 2])):
        values = [line[0] for line in curves(*panels(figure, label)).values()]
        assert values == pytest.approx(expected, abs=0.01)


def test_both_arcs_are_drawn_from_the_axis_that_they_share():
    turn = np.radians(np.arange(90, 271, 15))
    across, along = np.sin(turn), np.cos(turn)
    np.savetxt("arcs.csv", np.r_[np.c_[across, 0 * turn, along], np.c_[0 * turn, across, along]],
               delimiter=",")
    tdbem("response sphere:0 --scale 0.002 --speed 343 --boundary hard --band 10000,20000 "
          "--accuracy none --plane-wave 0,0,1 --far-field arcs.csv --out .")
    maps = panels(drawn(json.loads(Path("summary.json").read_text())), "angle from")
    assert [axes.get_ylabel() for axes in maps] == ["angle from +z towards +x (°)",
                                                    "angle from +z towards +y (°)"]
    for axes in maps:
        assert axes.get_ylim() == (82.5, 277.5) and axes.get_xlabel() == "frequency (kHz)"


@pytest.mark.parametrize("line, places, solid", [
    ("two.obj --fluid shell=2,2", [(0, 0), (0.7, 0), (1.5, 0)], [True, False, False]),
    ("pit.obj --baffle z=0", [(0, -0.5), (1, -0.5), (1, 0.5)], [False, True, False]),
    ("half.obj --baffle z=0 --mirror x=0", [(-0.2, -0.5), (1, -0.5), (0, 0.5)],
     [False, True, False])])
def test_only_what_is_solid_is_covered(line, places, solid):
    fluids.write_spheres("two.obj", {"shell": 1, "core": 0.5}, 2)
    fluids.write_pit("pit.obj", 0.4, 1, 8, 2)
    faces = scenes.revolved([(0.4, 0), (0.4, -1), (0, -1)], 8)
    scenes.write_obj("half.obj", [face for face in faces if face[:, 0].min() > -1e-9])
    tdbem(f"solve {line} --plane-wave 0,0,-1 --signal gauss:20,5 --steps 2 --plane-points 41 "
          "--plane=-2,0.01,-2,2,0.01,-2,-2,0.01,2 --out .")
    with h5py.File("run.h5") as run:
        plane = PlaneView(run["view"], {})
    nearest = [np.linalg.norm(plane.grid.reshape(-1, 2) - place, axis=1).argmin()
               for place in places]
    assert list(~plane.section.in_fluid[nearest]) == solid
