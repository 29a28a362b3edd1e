"""Data sheets as makers print them."""

from pathlib import Path

import loudspeakers
import numpy as np
import pytest

import tdbem
from tdbem import capi

NAMES = ("RE", "LE", "BL", "MMD", "CMS", "RMS")
# By hand, from Fs = 40 Hz, Qes = 0.4, Qms = 3, Vas = 25 l, Sd = 136 cm² and Re = 5.6 Ω.
EXPECTED = [5.6, 4.5e-4, 7.6276, 0.015625, 9.574e-4, 1.3853]
SHEETS = {
    "si": "name,value\nRe,5.6\nLe,4.5e-4\nFs,40\nQes,0.4\nQms,3\nVas,0.025\nSd,0.0136\n",
    "units": "Re,5.6,Ω\nLe,0.45,mH\nFs,40,Hz\nQes,0.4,\nQms,3,-\nVas,25,litres\nSd,136,cm²\n",
    "units first": "Re [Ohm];5,6\nLe (mH);0,45\nfs;Hz;40\nQ_es;0,4\nQms;3\nVas;l;25\nSd "
                   "(cm^2);136\n",
    "quoted": 'Re,"5,6"\nLe,"0,45 mH"\nFs,40\nQes,"0,4"\nQms,3\nVas,"25 l"\nSd,"136 cm2"',
    "web page": ("Woofer W6 6.5\"\r\nPower handling (RMS)\t60 W\r\nSensitivity re 1 W\t88 dB\r\n"
                 "DC Resistance (Re)\t5.6 ohms\r\nInductance (Le) @ 1kHz\t0.45 mH\r\n"
                 "Inductance (Le) @ 10kHz\t0.2 mH\r\nResonant Frequency (Fs)\t40Hz\r\n"
                 "Total Q (Qts)\t0.353\r\nMechanical Q (Qms)\t3.0\r\nXmax\t5 mm\r\n"
                 "Equivalent volume (Vas)\t0.8829 ft³\r\nSurface Area (Sd)\t21.08 sq. in.\r\n"),
    "prose": ("Re = 5.6 Ohm\nLe: 450 µH\nBl: 7.63 T·m # measured\nMoving mass, Mms 16.54 g\n"
              "Kms 1.0445 N/mm\nRms 1.385 kg/s\nSd 136 cm2 (21.1 in2)\nFs 40 Hz\n")}


def read(text, encoding="utf-8"):
    Path("sheet.txt").write_text(text, encoding=encoding, newline="")
    transducer = capi.transducer_read("sheet.txt")
    capi.transducer_check(transducer, tdbem.context.create_context())
    return [capi.transducer_get_parameter(transducer, getattr(capi, f"TRANSDUCER_{name}"))
            for name in NAMES]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", SHEETS)
def test_sheets(name, encoding):
    assert read(SHEETS[name], encoding) == pytest.approx(EXPECTED, rel=0.001)


@pytest.mark.parametrize("old, new, cause", [
    ("Vas,0.025\n", "", "incomplete.*or else Vas"), ("0.025", "25", "Vas is 25 m.3.*unit"),
    ("0.025", "2.5", "Mmd would be -"), ("0.0136", "136 mm", "line 8.*'mm' is not a unit"),
    ("5.6", "5,6", "line 2.*decimal"), ("5.6", "-5.6", "positive"), ("5.6", "n/a", "no value"),
    ("Fs,40", "Fs,40\nFs,45", "given before"), ("Fs,40", "Fs,40\nBl,11", "contradict.*Vas"),
    ("Qms,3", "Qts,0.5", "Qts must be less"), ("name", "x" * 70000, "at most")])
def test_refused_sheets(old, new, cause):
    with pytest.raises(tdbem.Error, match=cause):
        read(SHEETS["si"].replace(old, new))


def test_a_slight_contradiction_gets_a_warning():
    with pytest.warns(tdbem.Warning, match="Vas is 0.025 m.3, but"):
        assert read(SHEETS["si"] + "Bl,8.1")[2] == 8.1


def test_a_driver_from_a_dict():
    loudspeakers.write_disc("disc.obj", 0.06, 12)
    problem = tdbem.Problem(tdbem.Mesh.read("disc.obj"), mirror="z=0", max_edge=0.04)
    response = problem.response(tdbem.Piston([0, 0, 1]), (30, 100), accuracy="none",
                                driver={"all": loudspeakers.DRIVER | {"Mmd": "12 g"}})
    f = response.frequencies
    velocity, impedance = loudspeakers.cone_velocity(f, 2j * np.pi * f * 8 / 3 * 1.2 * 0.06 ** 3)
    assert response.drivers()[0][0] == pytest.approx(impedance, rel=0.02)
    angles, polars = response.polars()
    on_axis = polars[0, 1, angles == 0][0]
    assert on_axis == pytest.approx(1.2j * f * velocity * np.pi * 0.06 ** 2, rel=0.01)
    assert response.cta2034()["on_axis"][0] == pytest.approx(loudspeakers.level(on_axis))
