"""The results of a structural analysis, from its files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .context import create_context
from .errors import ArgumentError
from .library import Array, as_any_array, capi, filled, text_of
from .mesh import FilePath, Mesh

# In the order of tdbem_analysis, and of the derivatives in time.
ANALYSES = ("auto", "modal", "transient", "harmonic", "other")
QUANTITIES = ("displacement", "velocity", "acceleration")


@dataclass(frozen=True, eq=False, repr=False)
class Vibration:
    """The motion of a structure's surface in frames, in the units of its file.

    `values` has the shape (frames, nodes, 3), with the nodes in the order of `mesh.vertices`. It is
    complex, for exp(+iωt), if the results are. `abscissae` has each frame's time or frequency.
    That and `modal_masses` are NaN where the file states none. `node_numbers` are the file's.
    """

    mesh: Mesh
    analysis: str
    quantity: str
    values: Array
    abscissae: Array
    modal_masses: Array
    names: list[str]
    node_numbers: Array

    def __repr__(self) -> str:
        frames, nodes, _ = self.values.shape
        return f"<tdbem.Vibration: {self.analysis}, {frames} frames on {nodes} nodes>"


def read_vibration(path: FilePath, analysis: str = "auto", load_case: int = 0,
                   groups: Sequence[str | int] | str | int = (), deck: FilePath = "") -> Vibration:
    """Reads CalculiX's .frd file, a universal file, a Nastran punch file, or VTK's point arrays.

    `analysis` is "modal", "transient", "harmonic" or "other", or "auto" for the last kind in the
    file. `load_case` chooses a subcase or step by its number, and `groups` the faces to keep.
    `deck` is the mesh of a punch file, if that is not beside it under the same name.
    """
    if analysis not in ANALYSES:
        raise ArgumentError(f"`analysis` must be one of {', '.join(ANALYSES)}, not {analysis!r}")
    reader = capi.mesh_reader_create()
    capi.mesh_reader_set_context(reader, create_context())
    capi.mesh_reader_set_analysis(reader, ANALYSES.index(analysis))
    capi.mesh_reader_set_load_case(reader, load_case)
    capi.mesh_reader_set_deck(reader, deck)
    for group in as_any_array(groups, "groups").flat:
        capi.mesh_reader_select_group(reader, str(group))
    handle = capi.mesh_reader_read_vibration(reader, path)

    frames, nodes, complex_frames, name_length = (
        capi.vibration_get_count(handle, what) for what in (
            capi.VIBRATION_FRAMES, capi.VIBRATION_NODES, capi.VIBRATION_COMPLEX_FRAMES,
            capi.VIBRATION_NAME_LENGTH))
    found = ANALYSES[capi.vibration_get_analysis(handle)]
    values = filled(capi.vibration_get_values, (frames, nodes, 3), handle)
    if complex_frames or found == "harmonic":
        values = values + 1j * filled(capi.vibration_get_imaginary_values, values.shape, handle)
    return Vibration(
        mesh=Mesh.from_handle(capi.vibration_create_mesh(handle)),
        analysis=found,
        quantity=QUANTITIES[capi.vibration_get_quantity(handle)],
        values=values,
        abscissae=filled(capi.vibration_get_abscissae, frames, handle),
        modal_masses=filled(capi.vibration_get_modal_masses, frames, handle),
        names=[text_of(capi.vibration_get_name, name_length, handle, i) for i in range(frames)],
        node_numbers=filled(capi.vibration_get_node_numbers, nodes, handle, dtype=np.int64))
