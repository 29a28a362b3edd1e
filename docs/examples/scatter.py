"""Scatters a plane pulse off the unit sphere through ctypes, and prints t and two probes.

    python3 scatter.py [LIBRARY]
"""

import ctypes
import sys
from typing import Any

import numpy as np

library = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libtdbem.so.1")
library.tdbem_last_error.restype = ctypes.c_char_p
PROBLEM_UNKNOWNS = ctypes.c_int(0)  # TDBEM_PROBLEM_UNKNOWNS


def call(name: str, *arguments: Any) -> None:
    """Passes an int as int64_t, a float as double, and an array as its address and length."""
    converted: list[Any] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            if argument.dtype not in (np.float64, np.int64) or not argument.flags.c_contiguous:
                raise TypeError("arrays must be contiguous, and of float64 or int64")
            converted += [ctypes.c_void_p(argument.ctypes.data), ctypes.c_int64(argument.size)]
        elif isinstance(argument, int):
            converted.append(ctypes.c_int64(argument))
        elif isinstance(argument, float):
            converted.append(ctypes.c_double(argument))
        else:
            converted.append(argument)
    if library[f"tdbem_{name}"](*converted) != 0:
        raise RuntimeError(library.tdbem_last_error().decode())


def create(name: str, *arguments: Any) -> ctypes.c_void_p:
    handle = ctypes.c_void_p()
    call(name, *arguments, ctypes.byref(handle))
    return handle


dt, steps = 0.05, 240
mesh = create("mesh_create_sphere", 2)
problem = create("problem_create", mesh)
call("problem_set_time_step", problem, dt)
operator = create("operator_create", problem)
call("operator_assemble", operator)

signal = create("signal_create_gauss", 4.0, 0.6)
source = create("source_create_plane_wave", signal, np.array([0.0, 0.0, 1.0]))
solver = create("solver_create", operator)
call("solver_add_source", solver, source)
unknowns = ctypes.c_int64()
call("problem_get_count", problem, PROBLEM_UNKNOWNS, ctypes.byref(unknowns))
density = np.empty((steps, unknowns.value))
call("solver_run", solver, steps, density)

field = create("field_create_probes", problem, np.array([[0.0, 0.0, -2.0], [0.0, 0.0, 2.0]]))
traces = np.empty((steps + 1, 2))
call("field_evaluate", field, 0, density, 0, steps + 1, traces)
np.savetxt(sys.stdout, np.column_stack([dt * np.arange(steps + 1), traces]), fmt="%.6f")

for kind, handle in dict(field=field, solver=solver, source=source, signal=signal,
                         operator=operator, problem=problem, mesh=mesh).items():
    call(f"{kind}_destroy", ctypes.byref(handle))
