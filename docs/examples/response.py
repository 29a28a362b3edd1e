"""The target strength of a rigid sphere with a radius of 1 m, in air, from one run.

Each line has a frequency in Hz and the level in dB.
"""

import numpy as np

import tdbem

problem = tdbem.Problem(tdbem.Mesh.read("sphere:2"), speed=343, boundary="hard")
response = problem.response(tdbem.PlaneWave([0, 0, 1]), band=(20, 80), backscatter=True,
                            frequencies=[30, 45, 60, 75])
for frequency, echo in zip(response.frequencies, response.far_values[0, 0]):
    print(f"{frequency:g} {20 * np.log10(abs(echo)):.2f}")
