"""Tables as users save them."""

from __future__ import annotations

from .context import create_context
from .library import Array, capi, filled
from .mesh import FilePath


def read_table(path: FilePath, kind: int, si: bool = False, channel: int = 0) -> Array:
    reader = capi.table_reader_create()
    capi.table_reader_set_context(reader, create_context())
    capi.table_reader_set_si(reader, bool(si))
    capi.table_reader_set_channel(reader, channel)
    table = capi.table_reader_read(reader, path, kind)
    return filled(capi.table_get_values, capi.table_get_shape(table), table)


def read_points(path: FilePath, si: bool = False) -> Array:
    """Reads points (n, 3) as --probes does. With `si`, a header's unit is converted to metres."""
    return read_table(path, capi.TABLE_POINTS, si)
