"""Points as other tools save them. tests/io covers the dialects of text."""
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import attempt, refusal, run, told

POINTS = np.array([[0.5, 0.25], [0.125, 0.75], [0.375, 0.625]])


def read(name, *options):
    run("convert", name, "out.npy", *options)
    return np.load("out.npy")


@pytest.mark.parametrize("save", [np.savez, pytest.param(np.savez_compressed, marks=pytest.mark.sanitized)])
def test_npz(save):
    save("one.npz", xy=np.asfortranarray(POINTS))
    assert np.array_equal(read("one.npz"), POINTS)
    save("two.npz", first=POINTS / 2, second=POINTS.astype(np.float16))
    assert "first, second" in refusal("convert", "two.npz", "out.npy")
    assert np.array_equal(read("two.npz", "--dataset", "second"), POINTS)
    Path("cut.npz").write_bytes(Path("one.npz").read_bytes()[:-30])
    assert "truncated" in refusal("convert", "cut.npz", "out.npy")


@pytest.mark.parametrize("kind", ["u1", ">i2", "i4", "u8"])
def test_integers(kind):
    np.save("a.npy", (8 * POINTS).astype(kind))
    assert np.array_equal(read("a.npy", "--bounds", "0:8"), POINTS)


@pytest.mark.sanitized
def test_other_peoples_hdf5():
    with h5py.File("a.hdf5", "w") as file:
        file["run/positions"] = POINTS
        file["title"] = "text"
    assert np.array_equal(read("a.hdf5"), POINTS)
    with h5py.File("b.h5", "w") as file:
        file["linked"] = h5py.ExternalLink("a.hdf5", "run/positions")
        file.create_dataset("packed", data=np.zeros((900, 2)), compression="lzf")
    assert "linked, packed" in refusal("convert", "b.h5", "out.npy")
    assert "'lzf'" in refusal("convert", "b.h5", "out.npy", "--dataset", "packed")
    assert np.array_equal(read("b.h5", "--dataset", "/linked"), POINTS)
    Path("a.hdf5").unlink()
    assert "link into the file a.hdf5" in refusal("convert", "b.h5", "out.npy", "--dataset", "linked")


@pytest.mark.parametrize("order, word", [("<", "little"), pytest.param(">", "big", marks=pytest.mark.sanitized)])
def test_binary_ply(order, word):
    vertices = np.zeros(3, [("red", "u1"), ("z", f"{order}f4"), ("x", f"{order}f8"), ("y", f"{order}f4")])
    vertices["x"], vertices["y"], vertices["z"] = *POINTS.T, 0.5
    properties = "".join(f"property {each}\n" for each in ("uchar red", "float z", "double x", "float y"))
    header = f"ply\nformat binary_{word}_endian 1.0\ncomment mine\nelement vertex 3\n{properties}end_header\n"
    Path("a.ply").write_bytes(header.encode() + vertices.tobytes())
    assert np.array_equal(read("a.ply"), np.c_[POINTS, [0.5] * 3])
    Path("a.ply").write_bytes(header.encode() + vertices.tobytes()[:-1])
    assert "truncated" in refusal("convert", "a.ply", "out.npy")


@pytest.mark.sanitized
def test_obj_xyz_and_chosen_columns():
    Path("a.obj").write_text("# mine\n" + "".join(f"v {x} {y} 0\nvn 0 0 1\n" for x, y in POINTS) + "f 1 2 3\n")
    assert np.array_equal(read("a.obj"), POINTS)
    np.savetxt("a.xyz", np.c_[POINTS, POINTS[:, 0], np.full((3, 3), 255)])
    assert np.array_equal(read("a.xyz"), POINTS[:, [0, 1, 0]])
    assert np.array_equal(read("a.xyz", "--columns", "2,1"), POINTS[:, ::-1])


@pytest.mark.parametrize("save", [np.savez, pytest.param(np.savez_compressed, marks=pytest.mark.sanitized)])
def test_npz_with_the_records_of_one_past_2_gib(save, monkeypatch):
    monkeypatch.setattr("zipfile.ZIP64_LIMIT", 10)
    save("a.npz", first=POINTS / 2, points=POINTS)
    assert np.array_equal(read("a.npz"), POINTS)
    damaged = bytearray(Path("a.npz").read_bytes())
    damaged[damaged.index(b"PK\1\2") - 5] ^= 1
    Path("a.npz").write_bytes(damaged)
    assert "damaged" in refusal("convert", "a.npz", "out.npy")


def test_the_attributes_of_other_peoples_hdf5_mean_other_things():
    for name in ("plain.h5", "fluid.h5"):
        with h5py.File(name, "w") as file:
            file["xy"] = np.random.default_rng(0).random((1024, 2))
            if name == "fluid.h5":
                file.attrs.update(density=0.85, image="cells.png")
    assert attempt("analyze", "fluid.h5", "--quiet").stderr == attempt("analyze", "plain.h5", "--quiet").stderr == ""
    with h5py.File("fluid.h5", "a") as file:
        file["xy"].attrs["region"] = "Europe"
    assert read("fluid.h5").shape == (1024, 2)


@pytest.mark.parametrize("text", ["0,1\n10,20\n30,40\n", "0,1,2\n1,0.5,2\n", "0\n0.5\n0.25\n", "0;1\n7;0,5\n"])
def test_a_first_row_that_may_be_the_header_of_pandas_is_told(text):
    Path("a.csv").write_text(text)
    assert "if it is a header" in attempt("convert", "a.csv", "out.npy", "--bounds", "0:100").stderr


@pytest.mark.parametrize(
    "name, text, sets, warning",
    [
        ("a.dat", "# set 1\n{0}{1}# set 2\n{1}{0}", 2, "2 sets of 2"),
        ("a.dat", "{0}{1}\n% t = 0.5\n{1}{0}", 2, "2 sets of 2"),
        ("a.dat", "# set 1\n2\n{0}{1}# set 2\n2\n{1}{0}", 2, ""),
        ("a.dat", "# set 1\n{0}{1}{0}# set 2\n{1}", 1, "unequal size"),
        ("a.txt", "# set 1\n{0}{1}# set 2\n{1}{0}", 1, "all are read as one set"),
        ("a.dat", "{0}{1}\n\n{1}{0}", 1, "blank lines part"),
        ("a.dat", "{0}{1}# {0}{1}{0}", 1, ""),
        ("a.dat", "# oak\n{0}# ash\n{1}# elm\n{1}# yew\n{0}", 1, ""),
        ("a.dat", "4\n{0}{1}# the rest\n{1}{0}", 1, ""),
    ],
)
def test_what_parts_sets(name, text, sets, warning):
    Path(name).write_text(text.format("0.1 0.2\n", "0.3 0.4\n"))
    done = attempt("convert", name, "out.npy", "--quiet")
    assert np.load("out.npy").shape == ((2, 2, 2) if sets == 2 else (4, 2))
    assert warning in done.stderr if warning else not done.stderr


@pytest.mark.parametrize("text", [",0\n0,1\n1,2\n", "\t0\n0\t1\n1\t2\n", "0\n1\n2\n"])
def test_capacities_as_a_series_of_pandas(text):
    Path("capacities.csv").write_text(text)
    np.save("sites.npy", POINTS[:2])
    np.save("samples.npy", POINTS)
    run("assign", "--sites", "sites.npy", "--samples", "samples.npy", "--capacities", "capacities.csv", "-o", "a.h5")
    with h5py.File("a.h5") as file:
        assert np.bincount(file["assignment"]).tolist() == [1, 2]


@pytest.mark.parametrize(
    "text, expected, warning",
    [
        ("pos[0],pos[1]\n0.1,0.2\n0.3,0.4\n", [[0.1, 0.2], [0.3, 0.4]], ""),
        ("x (1/m),y (1/m)\n0.1,0.2\n0.3,0.4\n", [[0.1, 0.2], [0.3, 0.4]], ""),
        ("x,y,a,b,c,note\n1,2,p,q,r,\n3,4,p,q,r,s\n5,6,p,q,r,s\n", [[1, 2], [3, 4], [5, 6]], "leaves out"),
        ("10,20,p,q,r,\n30,40,p,q,r,s\n50,60,p,q,r,s\n", [[10, 20], [30, 40], [50, 60]], "not used"),
        ("name, x, y\nred oak, 1, 2\nash, 3, 4\n", [[1, 2], [3, 4]], "leaves out"),
        ("x,y\n3,2\n0,0\n5,1\n4,4\n", [[3, 2], [0, 0], [5, 1], [4, 4]], ""),
        ("x\n3\n7\n9\n12\n", [[3], [7], [9], [12]], ""),
        ("3,2\n0,0\n5,1\n4,4\n", [[0, 0], [5, 1], [4, 4]], "read as the count"),
    ],
)
def test_the_first_lines_are_not_taken_for_what_they_resemble(text, expected, warning):
    Path("a.csv").write_text(text)
    warnings = told("convert", "a.csv", "out.npy", "--bounds", "0:64")[1]
    assert (64 * np.load("out.npy")).tolist() == expected
    assert warning in warnings if warning else not warnings
