"""Our own samples of every mesh format: whole, saved in other ways, cut off and damaged."""
import random
import re
import struct

import numpy as np
import pytest

import samples
from cube import POINTS, QUADS, TETRAHEDRA, TRIANGLES, XYZ, from_one, lines
from reading import ERROR_FORMAT, Refused, read_mesh
from samples import GRIDS, OFF, SHELLS, deck, gmsh_2
from vtk_samples import Xml, legacy

CUBES = samples.cubes()
TEXTS = [name for name, content in CUBES.items() if content.isascii() and b"\0" not in content]


def assert_cube(mesh):
    assert mesh.area == pytest.approx(6, rel=1e-14)
    assert mesh.volume() == pytest.approx(1, rel=1e-14)
    assert mesh.closed and mesh.components == 1
    assert np.allclose([mesh.xyz.min(0), mesh.xyz.max(0)], [[0], [1]], rtol=0, atol=1e-15)


@pytest.mark.parametrize("name", CUBES)
def test_sample_is_the_cube(saved, name):
    assert_cube(read_mesh(saved(name, CUBES[name])))


@pytest.mark.parametrize("name", sorted(set(CUBES) - {"bare.off", "padded.stl", "big.stl"}))
def test_format_is_known_without_the_name(saved, name):
    assert_cube(read_mesh(saved("mesh.dat", CUBES[name])))


@pytest.mark.parametrize("name", ["v22.msh", "v41_little.msh", "cube.obj", "big.ply", "plain.off",
                                  "small.bdf", "polygons.vtk", "one_line.stl"])
def test_faces_keep_their_order_and_corners(saved, name):
    expected = [[list(POINTS[i]) for i in quad] for quad in QUADS]
    assert read_mesh(saved(name, CUBES[name])).polygons() == expected


@pytest.mark.parametrize("name", TEXTS)
def test_text_is_read_however_it_was_saved(saved, name):
    text = CUBES[name].decode()
    variants = [text.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")]
    variants += [text.replace("\n", end) for end in ("\r\n", "\r", " \n")] + [text + "\x1a"]
    if not name.endswith(("vtu", "vtp")):
        variants += [text.upper(), text.lower(), "The cube, as drawn\n\n" + text]
    if not name.endswith(("vtk", "bdf")):
        variants += [text.replace("\n", "\n\n"), text.replace(" 1.0 ", " 0.1D+1 "),
                     re.sub(r"(?<= )1\.0\b(?! *\n *\w+ elem)", "1,0", text)]
    expected = read_mesh(saved(name, text)).polygons()
    for variant in variants:
        assert read_mesh(saved(name, variant)).polygons() == expected


@pytest.mark.parametrize("name", CUBES)
def test_cut_file_is_refused_or_noted_or_whole(saved, name):
    content = CUBES[name]
    whole = read_mesh(saved(name, content)).polygons()
    lengths = random.Random(name).sample(range(len(content)), 40)
    for length in lengths + list(range(len(content) - 20, len(content))):
        try:
            mesh = read_mesh(saved(name, content[:length]))
        except Refused as refusal:
            assert refusal.status == ERROR_FORMAT and name in str(refusal)
            continue
        # OBJ has neither counts nor a last line.
        cannot_tell = name.endswith("obj") and content[length - 1:length].isspace()
        assert mesh.polygons() == whole or "cut off" in mesh.notes or cannot_tell, length


def changed(name, old, new):
    assert old.encode() in CUBES[name]
    return name, CUBES[name].replace(old.encode(), new.encode(), 1)


def xml_with(**arrays):
    xml = Xml("raw", "ZLib")
    cells = "".join(xml.array(name, values, "i8") for name, values in arrays.items())
    return "a.vtu", xml.file(xml.piece('NumberOfCells="1"', f"<Cells>{cells}</Cells>"))


def xml_around(inner):
    return "a.vtu", f'<VTKFile type="UnstructuredGrid">{inner}</VTKFile>'


FRAME_CHAIN = "".join(f"CORD2R,{i},{i + 1},,,,,,1.\n,1.\n" for i in range(1, 200))
BAD_FILES = [
    (("a.msh", ""), "the file is empty"),
    (("a.xyz", "1 2 3\n"), "format is not known"),
    (("a.stl.gz", b"\x1f\x8b\x08" + bytes(20)), "unpack"),
    (changed("v22.msh", "2.2 0", "3.0 0"), "line 2: version 3"),
    (changed("v22.msh", "2 1.0 0.0", "2 nan 0.0"), r"line 16: .*\(nan, 0, 0\) are not finite"),
    (changed("v22.msh", "2 1.0 0.0", "1 1.0 0.0"), "node 1 is defined twice"),
    (changed("v22.msh", "1 4 3 2\n", "1 4 3 99\n"), "line 28: the node index 99 is out of range"),
    (changed("v22.msh", "$Nodes\n8", "$Nodes\n9000000"), "promises 9000000 nodes"),
    (changed("v22.msh", "$Elements\n10", "$Elements\n9"), r"expected \$EndElements"),
    (changed("v22.msh", "\n3 3 2", "\n3 34 2"), "type 34 cannot be read"),
    (changed("v41_partitioned.msh", "3 4 1 4", "3 5 1 4"), "promises 5 elements, but .* 4"),
    (("a.msh", gmsh_2([(4, 2, 1, 1, *t) for t in from_one(TETRAHEDRA) * 2])), "duplicated"),
    (("a.stl", samples.stl_binary(count=2 ** 32 - 1)), "byte 80: the header promises 4294967295"),
    (("a.stl", samples.stl_binary(count=11)), "counts 11 triangles, but the file holds 12"),
    (("a.stl", CUBES["binary.stl"][:96] + struct.pack("<f", np.inf) + CUBES["binary.stl"][100:]),
     "not finite"),
    (changed("text.stl", "endsolid cube", ""), "cut off: expected endsolid"),
    (changed("text.stl", "vertex 0.0 0.0", "vertex 0.0"), "line 5: expected a coordinate"),
    (changed("cube.obj", "f 1 4 3 2", "f 1 4 3 9"), "line 5: the vertex index 9 is out of range"),
    (changed("cube.obj", "-4/1/1", "-9"), "index -9 is out of range"),
    (changed("cube.obj", "f 1 4", "f\u00a01 4"), "line 5: expected v or f"),
    (changed("cube.obj", "g top", "g" + " a" * 101), "groups is past the limit"),
    (("a.obj", "\n" * 20_000_001), "lines is past the limit"),
    (changed("cube.obj", "s off", "surf 0 1 0 1"), "free-form"),
    (("a.obj", "v " + "1" * 2 ** 20), "line is longer than the limit"),
    (("a.obj", "v 0 0 0\nf" + " 1" * 10001), "corners in a face is past the limit"),
    (changed("text.ply", "double x", "double w"), "need the properties x, y and z"),
    (changed("text.ply", "face 6", "face 19999999"), "promises 19999999 'face' elements"),
    (changed("text.ply", "7 4 0 3", "7 4 0 8"), "index 8 is out of range"),
    (changed("text.ply", "0 0.25 0.0 0.0", "0 0.25 0.0"), "too few numbers"),
    (changed("text.ply", "property float nx", "property\u00a0float nx"), "line 11: .*plain space"),
    (changed("plain.off", "8 6", "-8 6"), "negative"),
    (changed("plain.off", "1.0 1.0 1.0", "1.0 1e999 1.0"), "line 10: .*not finite"),
    (changed("plain.off", "1.0 1.0 1.0", "1.0 1.0"), "line 10: expected a coordinate"),
    (("a.bdf", deck(GRIDS + "CTRIA3,1,1,1,2,9\n")), "line 14: CTRIA3 '1': the grid index 9"),
    (("a.bdf", deck(GRIDS + "CHEXA,1,1,1,2,3,4,5,6\n")), "a grid's id is missing"),
    (("a.bdf", deck(GRIDS + "CTRIA3;1;1;1;2;3\n" + SHELLS)), "line 14: CTRIA3"),
    (("a.bdf", deck(GRIDS + SHELLS)[:-9]), "cut off: it ends within a line"),
    (("a.bdf", deck(GRIDS + SHELLS + "GRID,1,,2.\n")), "used twice"),
    (("a.bdf", deck(GRIDS + SHELLS + "GRDSET,,4\n")), "frame 4 is not defined"),
    (("a.bdf", deck(GRIDS + SHELLS + "GRDSET,,4\nCORD1R,4,1,2,3\n")), "in a circle"),
    (("a.bdf", deck(GRIDS + SHELLS + "GRDSET,,1\n" + FRAME_CHAIN)), "deeper than the limit"),
    (("a.bdf", deck(GRIDS + SHELLS + "GRDSET,,4\nCORD2R,4,,,,,1.\n,2.\n")), "on one line"),
    (("a.bdf", deck("GRID,1\n=,*1\n=9999999\n")), "replicated cards are past the limit"),
    (("a.bdf", deck("INCLUDE 'a.bdf'\n")), "includes itself"),
    (("a.bdf", deck("INCLUDE 'b.bdf'\n")), "line 6: cannot find the included file 'b.bdf'"),
    (("a.vtk", legacy([range(8)], [41])), "cell 0: cells of type 41"),
    (("a.vtk", legacy([range(7)], [12])), "needs 8 points"),
    (("a.vtk", legacy([(0, 1, 8)], [5])), "index 8 is out of range"),
    (("a.vtk", legacy([(2, 3, 0, 1, 2)], [42])), "incomplete"),
    (changed("wedges.vtk", "POINTS 8", "POINTS 4000000000"), "promises 4000000000 points"),
    (changed("uniform.vtk", "3 2 5", "9999 9999 9999"), "past the limit"),
    (changed("pieces.vtu", 'Points="8"', 'Points="9"'), "holds 24 numbers, but .* promises 27"),
    (changed("zlib_raw.vtu", 'Points="8"', 'Points="19999999"'), "decompressed size"),
    (changed("base64.vtu", 'Cells="4"', 'Cells="4000000000"'), "past the limit"),
    (changed("pieces.vtu", "</Points>", "</Point>"), "line .*: the XML is damaged"),
    (xml_with(offsets=[3], connectivity=[0] * 99, types=[5]), "decompressed size of 24 bytes"),
    (xml_with(offsets=[2 ** 40], connectivity=[0], types=[5]), "size past the limit"),
    (xml_with(offsets=[3], types=[5]), "lacks the array 'connectivity'"),
    (xml_around("<a>" * 101 + "</a>" * 101), "nested deeper than the limit"),
    (xml_around("<a/>" * 500_000), "tags and attributes are past the limit"),
]


@pytest.mark.parametrize("file, words", BAD_FILES, ids=[words for _, words in BAD_FILES])
def test_bad_file_is_refused_with_its_cause(saved, file, words):
    with pytest.raises(Refused, match=words) as refusal:
        read_mesh(saved(*file))
    assert refusal.value.status == ERROR_FORMAT and file[0] in str(refusal.value)


@pytest.mark.parametrize("size, words", [(2 ** 31 + 1, "past the limit"), (2 ** 30, "promises")])
def test_huge_file_is_refused_unread(saved, size, words):
    path = saved("a.stl", samples.stl_binary(count=2 ** 31))
    with path.open("r+b") as file:
        file.truncate(size)
    with pytest.raises(Refused, match=words):
        read_mesh(path)


@pytest.mark.parametrize("file, words", [
    (("a.stl", samples.stl_binary(count=0)), "took the 12 that follow"),
    (("a.bdf", GRIDS + SHELLS), "no ENDDATA"),
    (("a.off", OFF.strip()), "no line break"),
    (("a.off", OFF + "3 0 1 6\n"), "ignored what follows the 6 faces"),
    (changed("cube.obj", "l 1 7", "f 1 7"), "left out 1 faces with fewer"),
    (("a.bdf", deck(GRIDS + "CHEXA,1,1,1,2,3,4,5,6\n,7,8,,21\n")), "1 elements are of second"),
    (("a.vtk", legacy([[*q, 0, 0, 0, 0] for q in QUADS], [23, 36, 70] * 2)), "6 elements are of"),
    (("a.vtk", legacy(TETRAHEDRA + [(0, 2, 6)], [10] * 6 + [5])), "left out 1 faces inside"),
])
def test_what_was_assumed_is_noted(saved, file, words):
    mesh = read_mesh(saved(*file))
    assert_cube(mesh)
    assert words in mesh.notes


def test_ply_lines_may_end_otherwise_than_the_header_says(saved):
    assert_cube(read_mesh(saved(*changed("text.ply", "2 0.5 0.5", "2 0.5 0.5 9 9"))))


@pytest.mark.parametrize("name, groups, names", [
    ("v22.msh", [1, 2, 1, 1, 1, 1], {1: "all", 2: "the top"}),
    ("v41_little.msh", [4] * 6, {4: ""}),
    ("cube.obj", [2, 3, 5, 5, 5, 5], {2: "bottom", 3: "top", 5: "walls"}),
    ("small.bdf", [10, 10, 10, 11, 11, 11], {10: "", 11: ""}),
    ("polygons.vtk", [2, 3, 4, 5, 6, 7], dict.fromkeys(range(2, 8), "")),
    ("text.stl", [1] * 12, {1: "cube"}),
])
def test_groups_and_their_names(saved, name, groups, names):
    mesh = read_mesh(saved(name, CUBES[name]))
    assert (mesh.groups, mesh.names) == (groups, names)


@pytest.mark.parametrize("name, groups, area", [
    ("v22.msh", ["the top"], 1), ("v22.msh", ["2"], 1), ("v22.msh", ["all"], 6),
    ("v22.msh", ["body"], 6), ("cube.obj", ["felt", "bottom"], 2), ("small.bdf", ["11"], 3),
    ("wedges.vtk", ["2"], 3 + 2 ** 0.5), ("pieces.vtu", ["7"], 2 + 2 ** 0.5),
])
def test_groups_select_the_surface(saved, name, groups, area):
    assert read_mesh(saved(name, CUBES[name]), groups).area == pytest.approx(area)


def test_unknown_group_is_refused_with_the_list(saved):
    with pytest.raises(Refused, match="no group 'lid'.*1 'all', 2 'the top', volume 1 'body'"):
        read_mesh(saved("a.msh", gmsh_2()), ["lid"])


def test_volume_does_not_pass_for_the_surface_group_of_its_number(saved):
    elements = [(3, 2, 1, 1, 5, 6, 7, 8), (5, 2, 1, 1, *range(1, 9))]
    assert read_mesh(saved("a.msh", gmsh_2(elements))).groups == [1, 0, 0, 0, 0, 0]


def test_duplicate_within_a_group_is_kept_for_the_check(saved):
    assert len(read_mesh(saved("a.msh", gmsh_2([(2, 2, 1, 1, 1, 2, 3)] * 2))).faces) == 2


def test_names_in_a_legacy_code_page_become_utf8(saved):
    content = gmsh_2().replace("the top", "Dämmung").encode("latin-1")
    assert read_mesh(saved("a.msh", content), ["Dämmung"]).names == {2: "Dämmung"}


def test_includes_are_found_from_their_own_folder(saved):
    saved("parts/grids.inc", GRIDS.encode("utf-16"))
    saved("parts/all.inc", "include grids.inc $ a remark\nINCLUDE 'grids.inc'\n")
    assert_cube(read_mesh(saved("a.bdf", deck("INCLUDE 'parts\\\n   all.inc'\n" + SHELLS))))


def test_pair_of_vertex_and_face_files(saved):
    vertices = saved("cubeV", XYZ)
    base = str(vertices)[:-1]
    with pytest.raises(Refused, match="cannot open .*cubeF"):
        read_mesh(base)
    saved("cubeF", lines(TRIANGLES))
    assert_cube(read_mesh(base))
    assert_cube(read_mesh(vertices))
    saved("cubeF", lines(from_one(TRIANGLES)))
    with pytest.raises(Refused, match="cubeF, line 4: the vertex index 8 is out of range"):
        read_mesh(base)
