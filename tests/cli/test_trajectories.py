"""XYZ files and LAMMPS dumps, whose frames are sets and whose box is the region."""
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import points, refusal, run, told

ATOMS = np.array([[0.125, 0.25, 0.375], [0.75, 0.3125, 0.625], [0.5, 0.875, 0.125], [0.875, 0.625, 0.75]])
LOW, SIDES = np.array([-2, 1, -4]), np.array([4, 2, 8])
PLACED = LOW + SIDES * ATOMS
BOUNDS = "-2 2\n1 3\n-4 4"


def rows(table, label=""):
    return "".join(label + " ".join(f"{number:.17g}" for number in row) + "\n" for row in table)


def xyz(table, comment="", label="C "):
    return f"{len(table)}\n{comment}\n{rows(table, label)}"


def dump(table, names="x y z", flags="pp pp pp", bounds=BOUNDS, order=slice(None)):
    head = f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(table)}\nITEM: BOX BOUNDS {flags}\n{bounds}\n"
    table = np.c_[np.arange(len(table)) + 1, np.ones(len(table)), table]
    return f"{head}ITEM: ATOMS id type {names}\n{rows(table[order])}"


def convert(name, text, *options, encoding="utf-8"):
    """Returns the sets, their domain and region, and the warnings."""
    Path(name).write_text(text, encoding)
    warnings = told("convert", name, "out.h5", *options)[1]
    with h5py.File("out.h5") as file:
        attributes = dict(file["points"].attrs)
    return points("out.h5").tolist(), attributes["domain"], attributes.get("region"), warnings


@pytest.mark.parametrize(
    "comment",
    ["", "water", "-76.4021", "4", "z y x w", "H 0.5 0.5 0.5", "# [1, 2", '5" lattice=fcc', "i = 1, E = -3.5"],
)
def test_the_second_line_of_xyz_is_a_comment(comment):
    assert convert("a.xyz", xyz(ATOMS, comment)) == ([ATOMS.tolist()], "torus", None, "")
    assert convert("a.xyz", xyz(ATOMS, comment) + xyz(ATOMS / 2, comment))[0] == [ATOMS.tolist(), (ATOMS / 2).tolist()]


@pytest.mark.parametrize("label", ["", "6 ", "1 C ", "Si2\t"])
def test_labels_of_xyz(label):
    assert convert("a.xyz", xyz(ATOMS, "mine", label))[0] == [ATOMS.tolist()]


def test_xyz_that_is_a_table_with_a_count():
    for above in ("4\n", "4\nx y z\n", "4\nMy scan\nx y z\n"):
        assert convert("a.xyz", above + rows(ATOMS))[0] == [ATOMS.tolist()]


@pytest.mark.sanitized
def test_extended_xyz():
    comment = 'note="a=b c" Lattice="4 0 0 0 2 0 0 0 8" Properties=species:S:1:velo:R:3:pos:R:3 energy=-1'
    table = np.c_[ATOMS / 2, SIDES * (ATOMS - [1, 0, 0])]
    assert convert("a.extxyz", 2 * xyz(table, comment)) == (2 * [(SIDES * ATOMS).tolist()], "torus", "0:4,0:2,0:8", "")
    comment = 'lattice = [[4, 0, 0], [0, 2, 0], [0, 0, 8]] Origin="-2 1 -4" pbc="F F F"'
    assert convert("a.xyz", xyz(PLACED, comment)) == ([PLACED.tolist()], "box", "-2:2,1:3,-4:4", "")


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.txt", dump(PLACED)),
        ("a.dump", dump(ATOMS, "xs ys zs")),
        ("a.dump", dump(PLACED + SIDES * [3, -2, 0], "xu yu zu")),
        ("a.dump", dump(ATOMS - 1, "xsu ysu zsu")),
        ("a.dump", dump(np.c_[-ATOMS, PLACED[:, ::-1]], "vx vy vz z y x")),
        pytest.param("a.lammpstrj", dump(PLACED, order=[2, 0, 3, 1]), marks=pytest.mark.sanitized),
        ("a.lammpstrj", "ITEM: UNITS\nlj\nITEM: TIME\n0.5\n" + dump(PLACED)),
        ("a.dump", dump(PLACED, flags="xy xz yz pp pp pp", bounds="-2 2 0\n1 3 0\n-4 4 0")),
        ("a.dump", dump(PLACED, flags="abc origin pp pp pp", bounds="4 0 0 -2\n0 2 0 1\n0 0 8 -4")),
    ],
    ids=range(9),
)
def test_a_dump_s_box_is_the_region(name, text):
    assert convert(name, 2 * text) == (2 * [PLACED.tolist()], "torus", "-2:2,1:3,-4:4", "")


def test_a_dump_saved_on_windows():
    assert convert("a.txt", dump(PLACED).replace("\n", "\r\n"), encoding="utf-16")[0] == [PLACED.tolist()]


def test_boundaries():
    outside = np.array([[2.125, 0.875, 4], [0, 2, 1]])
    assert convert("a.dump", dump(outside))[0] == [[[-1.875, 2.875, -4], [0, 2, 1]]]
    sets, domain, region, warnings = convert("a.dump", dump(outside, flags="pp ff fs"))
    assert (sets, domain, region) == ([[[-1.875, 0.875, 4], [0, 2, 1]]], "box", "-2:2,0.875:3,-4:4")
    assert "widened" in warnings and warnings.count("warning") == 1
    shrunk = dump(PLACED, flags="ss ss ss") + dump(PLACED, flags="ss ss ss", bounds="-3 2\n1 3\n-4 5")
    assert convert("a.dump", shrunk)[1:] == ("box", "-3:2,1:3,-4:5", "")


@pytest.mark.parametrize(
    "table, names",
    [(PLACED[:, :2], "x y"), (PLACED * [1, 1, 0], "x y z"), (np.c_[ATOMS[:, :2], [0.333333] * 4], "xs ys zs")],
)
def test_a_run_in_2d(table, names):
    text = dump(table, names, bounds="-2 2\n1 3\n-0.1 0.2")
    assert convert("a.dump", text) == ([PLACED[:, :2].tolist()], "torus", "-2:2,1:3", "")


@pytest.mark.parametrize(
    "name, text, cause",
    [
        ("a.dump", dump(PLACED, flags="xy xz yz pp pp pp", bounds="-2 2 1\n1 3 0\n-4 4 0"), "triclinic"),
        ("a.dump", dump(PLACED) + dump(PLACED, bounds="-2 2\n1 3.1\n-4 4"), "line 14: the periodic box changes"),
        ("a.dump", dump(PLACED) + dump(PLACED[:3]), "has 3 atoms, but the first has 4"),
        ("a.dump", dump(PLACED).rsplit("\n", 2)[0], "truncated"),
        ("a.dump", dump(PLACED) + "ITEM: TIMESTEP\n5\n", "truncated"),
        ("a.dump", dump(PLACED, "vx vy vz"), "no columns x and y"),
        ("a.dump", dump(PLACED * np.nan), "line 10: 'nan' is not a finite"),
        ("a.dump", rows(ATOMS), "has an ITEM: here"),
        ("a.xyz", xyz(ATOMS, 'Lattice="1 0 0 0.5 1 0 0 0 1"'), "triclinic"),
        ("a.xyz", xyz(ATOMS, 'Lattice="1 0 0 0 1 0 0 0"'), "nine numbers"),
        ("a.xyz", xyz(ATOMS).rsplit("\n", 2)[0], "the count is 4, but 3"),
        ("a.xyz", xyz(ATOMS) + "C 0 0 0\n", "a count should follow"),
    ],
    ids=range(12),
)
def test_refusals(name, text, cause):
    Path(name).write_text(text)
    assert cause in refusal("convert", name, "out.h5")


def test_chosen_columns_are_read_without_the_box():
    text = dump(ATOMS, "x y z", "xy xz yz pp pp pp", "-2 2 1\n1 3 0\n-4 4 0")
    sets, _, region, warnings = convert("a.dump", text, "--columns", "x,y,z")
    assert (sets, region) == ([ATOMS.tolist()], None) and "without the box" in warnings


def test_chosen_scaled_columns_are_wrapped_into_the_unit_cube_while_the_box_breathes():
    strayed = ATOMS + [[-1, 0, 0], [0, 1, 0], [0, 0, -2], [0, 0, 0]]
    text = dump(ATOMS, "xs ys zs") + dump(strayed, "xs ys zs", "xy xz yz pp pp pp", "-3 2 1\n1 3 0\n-4 4 0")
    assert convert("a.dump", text, "--columns", "xs,ys,zs") == ([ATOMS.tolist()] * 2, "torus", "0:1,0:1,0:1", "")


def test_the_type_before_a_lattice_of_whole_numbers_is_no_coordinate():
    lattice = np.indices((2, 2, 2)).reshape(3, -1).T
    text = xyz(lattice, "Atoms. Timestep: 0", "1 ") + xyz(lattice + 0.25, "Atoms. Timestep: 55", "1 ")
    sets, _, _, warnings = convert("a.xyz", text, "--region", "0:2,0:2,0:2")
    assert sets == [lattice.tolist(), (lattice + 0.25).tolist()] and not warnings


def test_analyze_gives_a_trajectory_s_structure_factor():
    frames = np.random.default_rng(0).random((3, 200, 2))
    Path("a.lammpstrj").write_text("".join(dump(frame, "xs ys", bounds="5 13\n-4 4\n-1 1") for frame in frames))
    assert run("analyze", "a.lammpstrj", "-o", "a.h5")["sets"] == 3
    with h5py.File("a.h5") as file:
        power = file["spectrum/power"][()]
    expected = np.mean(abs(np.exp(2j * np.pi * frames @ [3, 2]).sum(axis=1)) ** 2) / 200
    assert power[len(power) // 2 + 2, len(power) // 2 + 3] == pytest.approx(expected, rel=1e-4)
