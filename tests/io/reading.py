"""The readers of libtdbem_io through ctypes, for the tests."""
import ctypes
import os
from contextlib import ExitStack
from ctypes import byref, c_double, c_int, c_int64, c_void_p
from dataclasses import dataclass
from pathlib import Path

import numpy as np

LIB = ctypes.CDLL(str(Path(os.environ["TDBEM_BUILD_DIR"]) / "lib" / "libtdbem_io.so"))
LIB.tdbem_last_error.restype = ctypes.c_char_p
WARNING = ctypes.CFUNCTYPE(None, ctypes.c_char_p, c_void_p)
ERROR_FORMAT = 11
AREA = 100


class Refused(Exception):
    def __init__(self, status):
        super().__init__(LIB.tdbem_last_error().decode())
        self.status = status


def c_arguments(value):
    if isinstance(value, np.ndarray):
        return [value.ctypes.data_as(c_void_p), c_int64(value.size)]
    if isinstance(value, (str, Path)):
        return [os.fsencode(value)]
    if isinstance(value, int):
        return [c_int64(value)]
    return [c_double(value) if isinstance(value, float) else value]


def call(name, *arguments):
    status = getattr(LIB, "tdbem_" + name)(*(c for a in arguments for c in c_arguments(a)))
    if status != 0:
        raise Refused(status)


def result(kind, name, *arguments):
    value = kind()
    call(name, *arguments, byref(value))
    return value


def owned(stack, kind, name, *arguments):
    handle = result(c_void_p, name, *arguments)
    stack.callback(call, kind + "_destroy", byref(handle))
    return handle


@dataclass
class Mesh:
    xyz: np.ndarray
    faces: list
    groups: list
    names: dict
    area: float
    closed: bool
    components: int
    notes: str
    curved_edges: np.ndarray

    def polygons(self):
        return [self.xyz[face].tolist() for face in self.faces]

    def volume(self):
        return sum(np.linalg.det(self.xyz[[face[0], face[i], face[i + 1]]])
                   for face in self.faces for i in range(1, len(face) - 1)) / 6


def copied(mesh, notes):
    def count(what):
        return result(c_int64, "mesh_get_count", mesh, what).value

    def name(group):
        buffer = ctypes.create_string_buffer(10000)
        call("mesh_get_group_name", mesh, group, buffer, len(buffer))
        return buffer.value.decode()

    xyz = np.empty((count(0), 3))
    sizes, groups, corners = (np.empty(count(what), np.int64) for what in (1, 1, 2))
    call("mesh_get_vertices", mesh, xyz)
    call("mesh_get_faces", mesh, corners, sizes)
    call("mesh_get_groups", mesh, groups)
    edges = np.empty((result(c_int64, "mesh_get_curved_edge_count", mesh).value, 3, 3))
    call("mesh_get_curved_edges", mesh, edges)
    return Mesh(xyz, [face.tolist() for face in np.split(corners, np.cumsum(sizes)[:-1])],
                groups.tolist(), {group: name(group) for group in set(groups.tolist())},
                result(c_double, "mesh_get_measure", mesh, AREA).value, count(7) == 1, count(6),
                "\n".join(notes), edges)


def listening_reader(stack, kind):
    """A reader, and the list that its warnings go to."""
    notes = []
    callback = WARNING(lambda message, _: notes.append(message.decode()))
    stack.callback(id, callback)  # Keeps it alive.
    context = owned(stack, "context", "context_create")
    call("context_set_warning_callback", context, callback, None)
    reader = owned(stack, kind, kind + "_create")
    call(kind + "_set_context", reader, context)
    return reader, notes


def read_mesh(path, groups=(), repair=False):
    with ExitStack() as stack:
        reader, notes = listening_reader(stack, "mesh_reader")
        call("mesh_reader_set_repair", reader, int(repair))
        for group in groups:
            call("mesh_reader_select_group", reader, group)
        return copied(owned(stack, "mesh", "mesh_reader_read", reader, path), notes)


@dataclass
class Vibration:
    mesh: Mesh
    analysis: int
    quantity: int
    values: np.ndarray
    abscissae: np.ndarray
    masses: np.ndarray
    numbers: np.ndarray
    names: list


def read_vibration(path, analysis=0, load_case=0, deck="", groups=()):
    with ExitStack() as stack:
        reader, notes = listening_reader(stack, "mesh_reader")
        call("mesh_reader_set_analysis", reader, analysis)
        call("mesh_reader_set_load_case", reader, load_case)
        call("mesh_reader_set_deck", reader, deck)
        for group in groups:
            call("mesh_reader_select_group", reader, group)
        handle = owned(stack, "vibration", "mesh_reader_read_vibration", reader, path)
        frames, nodes, complex_frames, length = (
            result(c_int64, "vibration_get_count", handle, what).value for what in range(4))

        def array(name, shape, kind=float):
            values = np.full(shape, -1, kind)
            call("vibration_get_" + name, handle, values)
            return values

        def name(frame):
            buffer = ctypes.create_string_buffer(length)
            call("vibration_get_name", handle, frame, buffer, length)
            return buffer.value.decode()

        imaginary = array("imaginary_values", (frames, nodes, 3))
        assert complex_frames == imaginary.any(axis=(1, 2)).sum()
        return Vibration(
            copied(owned(stack, "mesh", "vibration_create_mesh", handle), notes),
            result(c_int, "vibration_get_analysis", handle).value,
            result(c_int, "vibration_get_quantity", handle).value,
            array("values", imaginary.shape) + 1j * imaginary, array("abscissae", frames),
            array("modal_masses", frames), array("node_numbers", nodes, np.int64),
            [name(frame) for frame in range(frames)])


def rows_of(table):
    rows, width = c_int64(), c_int64()
    call("table_get_shape", table, byref(rows), byref(width))
    values = np.empty((rows.value, width.value))
    call("table_get_values", table, values)
    return values.tolist()


def read_table(path, columns):
    with ExitStack() as stack:
        return rows_of(owned(stack, "table", "table_read", path, columns))


def read_as(path, kind, si=False, channel=0):
    """The rows and the warnings."""
    with ExitStack() as stack:
        reader, notes = listening_reader(stack, "table_reader")
        call("table_reader_set_si", reader, int(si))
        call("table_reader_set_channel", reader, channel)
        return rows_of(owned(stack, "table", "table_reader_read", reader, path, kind)), notes


def face_values(mesh_path, path):
    with ExitStack() as stack:
        mesh = owned(stack, "mesh", "mesh_read", mesh_path)
        values = np.empty(result(c_int64, "mesh_get_count", mesh, 1).value)
        call("mesh_read_face_values", mesh, path, values)
        return values.tolist()


def signal_at(description, times):
    with ExitStack() as stack:
        values = np.empty(len(times))
        call("signal_evaluate", owned(stack, "signal", "signal_parse", description),
             np.array(times, float), values)
        return values
