"""The cube in VTK's legacy and XML formats, as their specifications describe them."""
import base64
import lzma
import zlib

import numpy as np

from cube import (POINTS, POLYHEDRON, PYRAMIDS, QUADS, STRIP, TETRAHEDRA, VOXEL, WEDGES, counted,
                  ends, flat)

HEAD = "# vtk DataFile Version {}\n{}\n{}\nDATASET {}\n"
METADATA = (b"METADATA\nCOMPONENT_NAMES\n\nY\n\nINFORMATION 1\n"
            b"NAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 1.7\n\n")


def array(head, values, kind, binary):
    body = np.array(values, ">" + kind).tobytes() if binary else " ".join(map(str, values)).encode()
    return head.encode() + b"\n" + body + b"\n"


def cell_lists(keyword, rows, binary, version):
    if version < 5:
        items = flat(counted(rows))
        return array(f"{keyword} {len(rows)} {len(items)}", items, "i4", binary)
    return (array(f"{keyword} {len(rows) + 1} {len(flat(rows))}\nOFFSETS vtktypeint64",
                  [0] + ends(rows), "i8", binary)
            + array("CONNECTIVITY vtktypeint32", flat(rows), "i4", binary))


def legacy(rows, types=None, keyword="CELLS", binary=False, version=4.2, title="ASCII cube"):
    kind = "UNSTRUCTURED_GRID" if types else "POLYDATA"
    out = HEAD.format(version, title, "BINARY" if binary else "ASCII", kind).encode()
    out += array("FIELD FieldData 3\nNULL_ARRAY\nTIME 1 1 double", [2.5], "f8", binary)
    out += b"notes 1 2 string\n" + (b"\xc6POINTS\xc0\n" if binary else b"POINTS\n\n")
    out += array("POINTS 8 float", flat(POINTS), "f4", binary) + METADATA
    out += array("POINT_DATA 8\nNORMALS n double", flat(POINTS), "f8", binary)
    out += array("COLOR_SCALARS c 3", flat(POINTS), "u1", binary)
    if not types:
        out += cell_lists("LINES", [(0, 6)], binary, version)
    out += cell_lists(keyword, rows, binary, version)
    if types:
        out += array(f"CELL_TYPES {len(types)}", types, "i4", binary)
    cells = len(rows) + (not types)
    out += array(f"CELL_DATA {cells}\nSCALARS CellEntityIds int 1\nLOOKUP_TABLE table",
                 list(range(1, cells + 1)), "i4", binary)
    return out + array("LOOKUP_TABLE table 1", [0, 0, 0, 1], "u1", binary)


def legacy_cubes():
    def grid(kind, rest):
        return (HEAD.format(3.0, "grid", "ASCII", kind) + rest).encode()

    rows = [POINTS[i] for i in VOXEL]
    return {
        "polygons.vtk": legacy(QUADS, keyword="POLYGONS", title=""),
        "polygons_51_binary.vtk": legacy(QUADS, keyword="POLYGONS", binary=True, version=5.1),
        "strip_binary.vtk": legacy([STRIP], keyword="TRIANGLE_STRIPS", binary=True),
        "tetrahedra_51.vtk": legacy([(0,), (0, 1)] + TETRAHEDRA, [1, 3] + [10] * 6, version=5.1),
        "wedges.vtk": legacy(WEDGES, [13, 13]),
        "pyramids_binary.vtk": legacy(PYRAMIDS, [14] * 3, binary=True),
        "voxel_and_pixel.vtk": legacy([VOXEL, (4, 5, 7, 6)], [11, 8]),
        "polyhedron.vtk": legacy([POLYHEDRON], [42]),
        "uniform.vtk": grid("STRUCTURED_POINTS",
                            "DIMENSIONS 3 2 5\nSPACING 0.5 1 0.25\nORIGIN 0 0 0\n"),
        "rectilinear.vtk": grid("RECTILINEAR_GRID", "DIMENSIONS 2 3 2\nX_COORDINATES 2 float\n0 1\n"
                                "Y_COORDINATES 3 float\n0 0.25 1\nZ_COORDINATES 2 int\n0 1\n"),
        "structured.vtk": grid("STRUCTURED_GRID", "DIMENSIONS 2 2 2\n")
        + array("POINTS 8 float", flat(rows), "f4", False),
    }


def lz4_literals(block):
    """A valid block that compresses nothing."""
    extra = len(block) - 15
    length = bytes([len(block) << 4] if extra < 0 else [0xF0, *[255] * (extra // 255), extra % 255])
    return length + block


PACKERS = {"ZLib": zlib.compress, "LZ4": lz4_literals,
           "LZMA": lambda block: lzma.compress(block, preset=0)}
TYPES = {"f4": "Float32", "f8": "Float64", "i4": "Int32", "i8": "Int64", "u1": "UInt8"}


class Xml:
    """`form` is ascii, binary, or for appended data raw or base64."""

    def __init__(self, form="ascii", packer=None, order="<", header="u4"):
        self.form, self.packer, self.order, self.header = form, packer, order, header
        self.appended = b""

    def stored(self, data):
        def numbers(values):
            return np.array(values, self.order + self.header).tobytes()

        if not self.packer:
            return [numbers([len(data)]) + data]
        size = 50  # Blocks end within numbers.
        blocks = [PACKERS[self.packer](data[i:i + size]) for i in range(0, len(data), size)]
        return [numbers([len(blocks), size, len(data) % size, *map(len, blocks)]), b"".join(blocks)]

    def array(self, name, values, kind, components=1):
        tag = f'<DataArray type="{TYPES[kind]}" Name="{name}" NumberOfComponents="{components}"'
        if self.form == "ascii":
            return f'{tag} format="ascii">\n{" ".join(map(str, values))}\n</DataArray>\n'
        parts = self.stored(np.array(values, self.order + kind).tobytes())
        data = b"".join(parts if self.form == "raw" else map(base64.b64encode, parts))
        if self.form == "binary":
            return f'{tag} format="binary">\n{data.decode()}\n<InformationKey/></DataArray>\n'
        self.appended += data
        return f'{tag} format="appended" offset="{len(self.appended) - len(data)}"/>\n'

    def lists(self, rows, items="connectivity", offsets="offsets"):
        return self.array(items, flat(rows), "i8") + self.array(offsets, ends(rows), "i4")

    def piece(self, counts, body):
        points = self.array("Points", flat(POINTS), "f4", 3)
        return f'<Piece NumberOfPoints="8" {counts}>\n{body}<Points>{points}</Points>\n</Piece>\n'

    def cells(self, rows, types, more="", data=""):
        return self.piece(f'NumberOfCells="{len(rows)}"',
                          f'<Cells>{self.lists(rows)}{self.array("types", types, "u1")}{more}'
                          f'</Cells><CellData>{data}</CellData>')

    def file(self, pieces, kind="UnstructuredGrid"):
        head = (f'<?xml version="1.0"?>\n<VTKFile type="{kind}" version="1.0" '
                f'byte_order="{"Big" if self.order == ">" else "Little"}Endian" '
                f'header_type="UInt{8 * int(self.header[1])}"'
                + (f' compressor="vtk{self.packer}DataCompressor"' if self.packer else ""))
        out = f"{head}>\n<{kind}>\n{pieces}</{kind}>\n".encode()
        if self.appended:
            out += (f'<AppendedData encoding="{self.form}">\n _'.encode() + self.appended
                    + b"\n</AppendedData>\n")
        return out + b"</VTKFile>\n"


def two_pieces(*settings):
    xml = Xml(*settings)
    groups = xml.array("gmsh:physical", [7, 7, 8, 8], "i4")
    ghosts = xml.array("vtkGhostType", [0, 0, 0, 1], "u1")
    return xml.file(xml.cells(TETRAHEDRA[:4], [10] * 4, data=groups + ghosts)
                    + xml.cells(TETRAHEDRA[3:], [10] * 3))


def xml_cubes():
    xml = Xml()
    old = xml.array("faces", POLYHEDRON, "i8") + xml.array("faceoffsets", [-1, 31], "i8")
    new = (xml.lists(QUADS, "face_connectivity", "face_offsets")
           + xml.lists([[], range(6)], "polyhedron_to_faces", "polyhedron_offsets"))
    return {
        "pieces.vtu": two_pieces(),
        "base64.vtu": two_pieces("binary", None, ">", "u8"),
        "zlib_raw.vtu": two_pieces("raw", "ZLib"),
        "lz4_appended.vtu": two_pieces("base64", "LZ4", "<", "u8"),
        "lzma.vtu": two_pieces("binary", "LZMA", ">"),
        "polyhedron.vtu": xml.file(xml.cells([(0,), range(8)], [1, 42], old)),
        "polyhedron_23.vtu": xml.file(xml.cells([(0,), range(8)], [1, 42], new)),
        "strip.vtp": xml.file(xml.piece('NumberOfStrips="1"',
                                        f"<Strips>{xml.lists([STRIP])}</Strips>"), "PolyData"),
    }
