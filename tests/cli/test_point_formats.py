"""Points as other tools save them. tests/io covers the dialects of text."""
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import refusal, run

POINTS = np.array([[0.5, 0.25], [0.125, 0.75], [0.375, 0.625]])


def read(name, *options):
    run("convert", name, "out.npy", *options)
    return np.load("out.npy")


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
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


@pytest.mark.parametrize("order, word", [("<", "little"), (">", "big")])
def test_binary_ply(order, word):
    vertices = np.zeros(3, [("red", "u1"), ("z", f"{order}f4"), ("x", f"{order}f8"), ("y", f"{order}f4")])
    vertices["x"], vertices["y"], vertices["z"] = *POINTS.T, 0.5
    properties = "".join(f"property {each}\n" for each in ("uchar red", "float z", "double x", "float y"))
    header = f"ply\nformat binary_{word}_endian 1.0\ncomment mine\nelement vertex 3\n{properties}end_header\n"
    Path("a.ply").write_bytes(header.encode() + vertices.tobytes())
    assert np.array_equal(read("a.ply"), np.c_[POINTS, [0.5] * 3])
    Path("a.ply").write_bytes(header.encode() + vertices.tobytes()[:-1])
    assert "truncated" in refusal("convert", "a.ply", "out.npy")


def test_obj_xyz_and_chosen_columns():
    Path("a.obj").write_text("# mine\n" + "".join(f"v {x} {y} 0\nvn 0 0 1\n" for x, y in POINTS) + "f 1 2 3\n")
    assert np.array_equal(read("a.obj"), POINTS)
    np.savetxt("a.xyz", np.c_[POINTS, POINTS[:, 0], np.full((3, 3), 255)])
    assert np.array_equal(read("a.xyz"), POINTS[:, [0, 1, 0]])
    assert np.array_equal(read("a.xyz", "--columns", "2,1"), POINTS[:, ::-1])
