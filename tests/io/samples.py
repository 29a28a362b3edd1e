"""Small files in every format and dialect, for the tests and as seeds for the fuzz targets."""
import functools
import struct

from cube import (POINTS, PYRAMIDS, QUADS, STRIP, TETRAHEDRA, TRIANGLES, WEDGES, XYZ, counted, flat,
                  from_one, lines)
from solver_samples import abaqus_cubes, comsol_cubes, mesh2hrtf, universal_cubes
from vtk_samples import legacy_cubes, xml_cubes


def gmsh_2(elements=None, nodes=None):
    """The top is listed twice, in the groups "all" and "top"."""
    if elements is None:
        elements = ([(15, 2, 0, 1, 1), (1, 2, 9, 1, 1, 2)]
                    + [(3, 2, 1, i, *quad) for i, quad in enumerate(from_one(QUADS))]
                    + [(3, 4, 2, 1, 1, 3, 5, 6, 7, 8), (5, 2, 1, 1, *range(1, 9))])
    nodes = nodes or [(i + 1, *map(float, point)) for i, point in enumerate(POINTS)]
    return ('$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\n$Nodes\n$EndComments\n'
            '$PhysicalNames\n3\n2 1 "all"\n2 2 "the top"\n3 1 "body"\n$EndPhysicalNames\n'
            f"$Nodes\n{len(nodes)}\n{lines(nodes)}$EndNodes\n$Elements\n{len(elements)}\n"
            f"{lines((i + 1, *element) for i, element in enumerate(elements))}$EndElements\n")


def gmsh_binary(version, order, size):
    """Its tags are sparse, and its nodes in version 4 parametric."""
    def pack(form, *values):
        return struct.pack(order + form.replace("N", size), *values)

    def section(name, body):
        return f"${name}\n".encode() + body + f"\n$End{name}\n".encode()

    tags = [5 + 250_000_000 * i for i in range(8)]
    quads = [[tags[i] for i in quad] for quad in QUADS]
    data_size = struct.calcsize("<" + size) if version == 4.1 else 8
    out = section("MeshFormat", f"{version} 1 {data_size}\n".encode() + pack("i", 1))
    if version == 2.2:
        nodes = b"8\n" + b"".join(pack("i3d", tag, *p) for tag, p in zip(tags, POINTS))
        elements = b"6\n" + pack("3i", 3, 6, 1) + b"".join(pack("6i", 1, 4, *q) for q in quads)
    elif version == 4:
        nodes = pack("2N3iN", 1, 8, 1, 2, 1, 8)
        nodes += b"".join(pack("i5d", tag, *p, 9, 9) for tag, p in zip(tags, POINTS))
        elements = pack("2N3iN", 1, 6, 1, 2, 3, 6) + b"".join(pack("5i", 1, *q) for q in quads)
    else:
        nodes = pack("4N3iN8N", 1, 8, 5, tags[-1], 2, 1, 1, 8, *tags)
        nodes += b"".join(pack("5d", *p, 9, 9) for p in POINTS)
        elements = pack("4N3iN", 1, 6, 1, 6, 2, 1, 3, 6)
        elements += b"".join(pack("5N", 1, *q) for q in quads)
    if version >= 4:
        out += section("Entities", pack("4Ni6dNiN", 0, 0, 1, 0, 1, *[0] * 6, 1, 4, 0))
    return out + section("Nodes", nodes) + section("Elements", elements)


GMSH_41 = f"""$MeshFormat\n4.1 0 8\n$EndMeshFormat
$Entities\n1 0 0 1\n1 0 0 0 0\n1 0 0 0 1 1 1 1 3 0\n$EndEntities
$PartitionedEntities\n2\n1\n9 1\n0 0 1 1
5 3 1 2 1 2 0 0 0 1 1 1 1 3 0\n2 3 1 1 1 0 0 0 1 1 1 1 3 0\n$EndPartitionedEntities
$Nodes\n1 8 1 8\n3 2 0 8\n{lines([i] for i in range(1, 9))}{XYZ}$EndNodes
$Elements\n3 4 1 4\n2 5 3 1\n4 1 3 7 5\n3 2 6 2\n{lines(from_one(WEDGES), "1 ")}3 9 4 1\n3 1 2 3 7
$EndElements\n"""


def stl_text(triangles=TRIANGLES, name="cube"):
    facets = (f"  facet normal nan -1.#IND 0\n    outer loop\n"
              f"{lines(([float(x) for x in POINTS[i]] for i in corners), '      vertex ')}"
              f"    endloop\n  endfacet\n" for corners in triangles)
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"


def stl_binary(title=b"solid cube", count=12, order="<"):
    return title.ljust(80) + struct.pack(order + "I", count) + b"".join(
        struct.pack(order + "12fH", 0, 0, 0, *flat(POINTS[i] for i in t), 0) for t in TRIANGLES)


OBJ = f"""# cube\nmtllib missing.mtl\no cube\ng bottom\nf 1 4 3 2
{lines(([float(x) for x in point] for point in POINTS), "v ", " 0.5 0.5 0.5")}vt 0 0\nvn 0 0 1
g top\nusemtl felt\nf -4/1/1 -3//1 \\\n -2/1 -1 # a remark\nl 1 7\ng walls\nusemtl wood\ns off
{lines(from_one(QUADS[2:]), "f ")}"""

PLY_HEAD = """ply\nformat {} 1.0\ncomment element vertex 3\nelement face 6\nproperty uchar flags
property list ushort uint vertex_index\nproperty list uint8 float32 texcoord\nelement nothing 4
element vertex 8\nproperty short z\nproperty float nx\nproperty double x\nproperty float y
element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n"""


def ply(order=None):
    rows = ([("BH4IB2f", (7, 4, *quad, 2, 0.5, 0.5)) for quad in QUADS]
            + [("hfdf", (z, 0.25, float(x), float(y))) for x, y, z in POINTS] + [("2i", (0, 1))])
    if not order:
        return PLY_HEAD.format("ascii") + lines(values for _, values in rows)
    name = "binary_little_endian" if order == "<" else "binary_big_endian"
    return PLY_HEAD.format(name).encode() + b"".join(struct.pack(order + f, *v) for f, v in rows)


PLY_STRIP = f"""ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y
property float z\nelement tristrips 1\nproperty list int int vertex_indices\nend_header
{XYZ}17\n{lines([STRIP[:6], [-1], STRIP[4:]])}"""


def layered_ply(binary):
    head = (f"ply\nformat {'binary_big_endian' if binary else 'ascii'} 1.0\nelement vertex 8\n"
            "property float x\nproperty float y\nproperty float z\nelement face 6\n"
            "property list uchar int vertex_indices\nproperty int layer_id\nelement layer 2\n"
            "property list uchar uchar layer_name\nend_header\n")
    rows = ([("3f", point) for point in POINTS]
            + [("B5i", (4, *quad, int(i == 1))) for i, quad in enumerate(QUADS)]
            + [(f"{len(name) + 1}B", (len(name), *name)) for name in (b"walls", b"T\xfcr")])
    if not binary:
        return head + lines(values for _, values in rows)
    return head.encode() + b"".join(struct.pack(">" + form, *values) for form, values in rows)


OFF = f"OFF\n# a cube\n8 6 12\n{XYZ}{lines(counted(QUADS))}"


def fixed(*fields, width=8):
    return f"{fields[0]:<8}" + "".join(f"{field:>{width}}" for field in fields[1:]) + "\n"


def deck(bulk):
    return f"SOL 101\nCEND\nGRID = 1, 2\nBEGIN BULK\n$ a remark\n{bulk}ENDDATA\n"


GRIDS = "".join(fixed("GRID", i + 1, "", *(f"{x}." for x in p)) for i, p in enumerate(POINTS))
SHELLS = "".join(fixed("CQUAD4", i + 1, 10 + i // 3, *q) for i, q in enumerate(from_one(QUADS)))
LARGE_GRIDS = "".join(fixed("GRID*", i + 1, "", f"{x}0.-1", f".{y}D+01", width=16)
                      + fixed("*", f"{z}.0E0", width=16) for i, (x, y, z) in enumerate(POINTS))
# Frame 1 is cylindrical about x = y = 0.5, and frame 2 has its axes turned x -> y -> z -> x.
FRAMES = """grdset,,1\ncord2c,1,2,0.5,0.,0.5,0.5,1.,0.5\n,0.5,0.,1.5\ncord1r,2,11,12,13
grid,11,0\ngrid,12,0,1.\ngrid,13,0,0.,1.\ncord2s,3,,0.,0.,0.,0.,0.,1.,+s\n+s,1.,0.,0.
grid,1,3,0.,0.,0.\ngrid,2,3,1.,90.,0.\ngrid,3,2,1.,0.,1.\ngrid,4,3,1.,90.,90.
grid,5,,0.7071067811865476,225.,1.\n=,*1,=,=,*(90.),==\n=2\n"""


def nastran_cubes():
    hexahedron = fixed("CHEXA", 1, 5, *range(1, 7))
    return {
        "small.bdf": deck(SHELLS + GRIDS + "PSHELL  10      1       0.1\n+       1.0\n"),
        "large.bdf": deck(LARGE_GRIDS + hexahedron + fixed("", 7, 8)),
        "sorted.bdf": deck(fixed("+H1", 7, 8) + hexahedron[:-1] + "+H1\n" + fixed("+P", 1, 2)
                           + GRIDS + "PBAR,1,1,,,,,,,+P\n"),
        "tabs.bdf": deck(GRIDS + "".join("CTETRA\t1\t\t" + "\t".join(map(str, t)) + "\n"
                                         for t in from_one(TETRAHEDRA))),
        "free.bdf": deck(GRIDS + "".join(f"CPYRAM , 1, 1, {str(p)[1:-1]}\n"
                                         for p in from_one(PYRAMIDS))),
        "free_large.bdf": deck(GRIDS + "CPENTA*,1,1,1,2,*\n*,3,5,6,7\nCPENTA 2 1 1 3 4 5 7 8\n"),
        "frames.bdf": deck(FRAMES + "chexa,1,1,1,2,3,4,5,6,7,8\n"),
        "collapsed.bdf": deck(GRIDS + "CHEXA,1,1,1,2,3,3,5,6,\n7,7\n"
                              "CHEXA,2,1,1,3,4,4,5,7,+\n+,8,8\n"),
    }


def as_bytes(files):
    return {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}


@functools.cache
def cubes():
    """The unit cube, with its faces wound outwards."""
    parametric = gmsh_2(nodes=[(i + 1, *p, 2, 1, 9, 9) for i, p in enumerate(POINTS)])
    return as_bytes({
        "v1.msh": f"$NOD\n8\n{lines((i + 1, *p) for i, p in enumerate(POINTS))}$ENDNOD\n"
                  f"$ELM\n6\n{lines(from_one(QUADS), '1 3 1 1 4 ')}$ENDELM\n",
        "v22.msh": gmsh_2(),
        "v22_parametric.msh": parametric.replace("Nodes", "ParametricNodes"),
        "v22_big.msh": gmsh_binary(2.2, ">", "Q"),
        "v40_little.msh": gmsh_binary(4, "<", "Q"),
        "v41_big_32.msh": gmsh_binary(4.1, ">", "I"),
        "v41_little.msh": gmsh_binary(4.1, "<", "Q"),
        "v41_partitioned.msh": GMSH_41,
        "text.stl": stl_text(),
        "one_line.stl": " ".join(stl_text(QUADS, "").split()),
        "binary.stl": stl_binary(),
        "big.stl": stl_binary("ply".encode("utf-16"), order=">"),
        "padded.stl": stl_binary() + bytes(100),
        "cube.obj": OBJ,
        "text.ply": ply(), "little.ply": ply("<"), "big.ply": ply(">"), "strip.ply": PLY_STRIP,
        "layers.ply": layered_ply(False), "layers_big.ply": layered_ply(True),
        "plain.off": OFF,
        "one_line.off": " ".join(OFF.replace("# a cube", "").split()) + "\n",
        "free.off": f"OFF 8 6\n12 {lines(zip(*[iter(flat(POINTS))] * 4))}"
                    + "".join(f"4 {a}\n{b} {c} {d} 0.5 0 1\n" for a, b, c, d in QUADS),
        "bare.off": OFF[len("OFF\n"):],
        "joined.off": f"COFF8 7 0\n{lines(POINTS, end=' 9 9 9 1')}2 0 6\n"
                      + lines(counted(QUADS), end=" 255 0 0"),
        "weights.off": f"4nOFF\n3\n8 6\n{lines([2 * x for x in (*p, 1)] for p in POINTS)}"
                       + lines(counted(QUADS)),
        "binary.off": b"OFF BINARY\n" + struct.pack(">3i24f", 8, 6, 0, *flat(POINTS))
                      + b"".join(struct.pack(">6i3f", 4, *q, 3, 1, 0, 0) for q in QUADS),
        "little.off": b"OFF BINARY\n" + struct.pack("<3i24f30i", 8, 6, 0, *flat(POINTS),
                                                    *flat(counted(QUADS))),
        **nastran_cubes(), **legacy_cubes(), **xml_cubes(), **abaqus_cubes(), **comsol_cubes(),
        **universal_cubes(),
    })


def wav(frames, form="h", rate=8000, order="<", kind=b"RIFF"):
    channels, size = len(frames[0]), struct.calcsize(form)
    data = struct.pack(f"{order}{len(frames) * channels}{form}", *flat(frames))
    chunks = [(b"fmt ", struct.pack(order + "2H2I2H", 3 if form in "fd" else 1, channels, rate,
                                    rate * channels * size, channels * size, 8 * size)),
              (b"note", b"odd"), (b"data", data)]
    if kind == b"RF64":
        chunks.insert(0, (b"ds64", struct.pack("<3QI", len(data) + 84, len(data), len(frames), 0)))
        del chunks[2]
    body = b"WAVE" + b"".join(name + struct.pack(order + "I", len(chunk)) + chunk
                              + bytes(len(chunk) % 2) for name, chunk in chunks)
    return kind + struct.pack(order + "I", len(body)) + body


# Each holds the points (0.5, -2, 0.001) and (1250.25, 0, 3).
POINT_TABLES = as_bytes({
    "plain.csv": "0.5,-2,0.001\n1250.25,0,3\n",
    "spaces.csv": "  0.5   -2.0\t1.0D-3\n\n+1.25025E+03 0. 3",
    "title.csv": "Probes of run 12\n\nx, y, z\nm,m,m\n0.5, -2, 1e-3,\n1250.25, 0, 3,\n,,,\n",
    "semicolons.csv": "sep=;\r\nX;Y;Z\r\n0,5;-2;0,001\r\n1250,25;0;3\r\n;;\r\n",
    "tabs.csv": "0,5\t-2\t1,0E-03\r1250,25\t0\t3\r",
    "spaced_commas.csv": "0,5 -2,0 0,001\n1250,25 0,0 3,0\n",
    "quoted.csv": '"x, in m","y","z"\n"0,5","-2","0,001"\n"1250,25","0","3"\n',
    "named.csv": "id,Z [m],name,Y [m],X [m]\n1,0.001,front left,-2,0.5\n2,3,,0,1250.25\n",
    "labels.csv": "front,0.5,-2,0.001\nback,1250.25,0,3\n",
    "pandas.csv": ",0,1,2\n0,0.5,-2,0.001\n1,1250.25,0,3\n",
    "numpy.csv": "# z y x\n1e-3 -2 0.5 # near\n3 0 1250.25\n",
    "pasted.csv": "\ufeff0.5,\u00a0\u22122,0.001\n1250.25,0,3\n\x1a",
    "utf16.csv": "Höhe,Breite,Tiefe\n0.5,-2,0.001\n1250.25,0,3\n".encode("utf-16"),
    "latin1.csv": "Höhe;Breite;Tiefe\n0.5;-2;0.001\n1250.25;0;3\n".encode("latin-1"),
    "mesh2hrtf.txt": "2\n200000 0.5 -2 0.001\n200001 1250.25 0 3\n",
    "comsol.txt": "% Model: a.mph\n% Nodes: 2\n% Length unit: m\n% x  y  z  p (Pa) @ freq=100\n"
                  "0.5  -2  0.001  1.5-2i\n1250.25  0  3  NaN\n",
    "comsol.csv": '% Date,"Mar 3, 10:15"\n% X,Y,Z,abs(p) (Pa)\n0.5,-2,0.001,1\n1250.25,0,3,2\n',
    "cloudcompare.txt": "//X;Y;Z;R;G;B\n2\n0.5;-2;0.001;9;9;9\n1250.25;0;3;9;9;9\n",
    "cloudcompare_spaces.txt": "//X Y Z Nx Ny Nz\n0.5 -2 0.001 0 0 1\n1250.25 0 3 0 0 1\n",
    "cloudcompare.csv": '"//X","Y","Z","R"\n0.5,-2,0.001,9\n1250.25,0,3,9\n',
    "paraview.csv": '"x_u","y_u","z_u","Points:0","Points:1","Points:2"\n'
                    "7,7,7,0.5,-2,0.001\n7,7,7,1250.25,0,3\n",
    "spreadsheet.csv": "Point ID,Points_0,Points_1,Points_2,Points_Magnitude\n"
                       "0,0.5,-2,0.001,2\n1,1250.25,0,3,1250\n",
})

REW = """* Impulse Response data saved by REW\n* Note: first line\n2 metres away
* Response measured over: 2,9 to 24 000,0 Hz\n0.5 // Peak value before normalisation
1 // Peak index\n4 // Response length\n1.25E-4 // Sample interval (seconds)
0.0 // Start time (seconds)\n75.0 // Data offset (dB)\n* Data start\n0.0\n0.5\n-0.25\n0.0\n"""
TRACE = ["0,0", "1.25e-4,0.5", "2.5e-4,-0.25", "3.75e-4,0"]

# Each holds the values 0, 0.5, -0.25, 0 at 8000 Hz.
SIGNALS = as_bytes({
    "pcm.wav": wav([[0], [16384], [-8192], [0]]),
    "bytes.wav": wav([[128], [192], [96], [128]], "B"),
    "twin_floats.wav": wav([[x, x] for x in (0, 0.5, -0.25, 0)], "f"),
    "big.wav": wav([[0], [0.5], [-0.25], [0]], "d", order=">", kind=b"RIFX"),
    "long.wav": wav([[0], [2 ** 30], [-2 ** 29], [0]], "i", kind=b"RF64"),
    "signal.csv": "t,p\n0,0\n0.000125,0.5\n0.00025,-0.25\n0.000375,0\n",
    "swapped.csv": "Pa;Time (s)\n0;0\n0,5;1,25E-4\n-0,25;2,5E-4\n0;3,75E-4\n",
    "rew.txt": REW,
    "scope.csv": "Model,MSO\nFirmware,1.30\n\nSample Interval,1.25e-4\nGating,0.0% to 100.0%\n"
                 "Label,\nTIME,CH1\n" + "\n".join(TRACE),
    "scope_without_header.csv": "Points,4\nVertical Scale,0.2\n" + "\n".join(TRACE),
    "scope_numbered.csv": "x-axis,1\nsecond,Volt\n" + "\n".join(TRACE),
    "scope_beside.csv": "".join(f"{setting},,{row},\n" for setting, row in zip(
        ["Record Length,4", "Sample Interval,1.25e-4", "Source,CH1", ","], TRACE)),
    "scope_sequence.csv": "X,CH1,Start,Increment,\nSequence,Volt,-1.25e-4,1.25e-4\n"
                          "1,0,\n2,0.5,\n3,-0.25,\n4,0,\n",
})


def further_seeds():
    return {**POINT_TABLES, **SIGNALS, **as_bytes({
        "woofer.driver": 'Re,"5,6",Ohm\nLe (1 kHz)\t0.4 mH\nVas [l];25\nSd = 136 cm2 (21 in2)\n',
        "cube.pair": XYZ + "\f" + lines(TRIANGLES),
        "cube.mesh2hrtf": "\f".join(mesh2hrtf()),
        "include.inp": "*Node, input=nodes\n*Element, type=S3\n1, 1, 2, 3\n\f1, 0\n2, 1\n3, 0, 1\n",
        "sections.bdf": deck(f"{GRIDS}{SHELLS}BEGIN SUPER=1\n{GRIDS}BEGIN AFPM=1\n{SHELLS}"),
        "blanked.vtk": "ASCII\nDATASET STRUCTURED_POINTS\nEXTENT 0 2 0 1 0 1\nCELL_DATA 2\n"
                       "SCALARS vtkGhostType unsigned_char\n0 32\n",
        "include.bdf": deck("INCLUDE 'gri\n  ds.bdf'\n" + SHELLS) + "\f" + GRIDS,
        "curved.bdf": deck(GRIDS + "CTRIA6,1,1,1,2,3,4,5,6\nCQUAD8,1,1,1,2,3,4,5,6\n,7,8\n"),
        "wide.off": OFF.encode("utf-16-be"),
        "polar.csv": "az [rad];el;r_mm\n1;2;3\n", "units.csv": "t,v\nms,kPa\n0,1\n1,2\n",
        "streamed.wav": wav([[0]])[:-6] + bytes(10),
        "column.csv": "beta\n0,5\n1\n0,25\n",
    })}
