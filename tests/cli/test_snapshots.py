"""Snapshots as clusters write them."""
import shutil
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import refusal, run, told

GAS, HALO = np.split((10 * np.random.default_rng(0).random((100, 3))).astype("f4"), [30])
# One part has no gas, and one is empty.
PARTS = list(zip(np.split(GAS, [11, 11, 11]), np.split(HALO, [20, 45, 45])))
WHOLE = np.vstack([GAS, HALO])


def read(name, *options, **how):
    assert not told("convert", name, "out.npy", *options, **how)[1]
    return np.load("out.npy")


def header(file, files=1, **more):
    file.create_group("Header").attrs.update(BoxSize=10.0, NumFilesPerSnapshot=files, **more)


def save_hdf5(name, types, files):
    with h5py.File(name, "w") as file:
        header(file, files, NumPart_Total=[30, 70, 0, 0, 0, 0])
        for kind, places in enumerate(types):
            if len(places):
                file[f"PartType{kind}/Coordinates"] = places


def save_records(name, *records):
    Path(name).write_bytes(b"".join(struct.pack(f"<I{len(one)}sI", len(one), one, len(one)) for one in records if one))


def save_gadget_2(name, types, files):
    words = struct.pack("<6i72x6I4xid", *map(len, types), 0, 0, 0, 0, 30, 70, 0, 0, 0, 0, files, 10)
    save_records(name, words.ljust(256, b"\0"), np.vstack(types).tobytes())


def save_gadget_4(name, types, files, spare=0):
    lists = [*map(len, types), *[0] * spare, 30, 70, *[0] * spare]
    words = struct.pack(f"<{len(lists)}q{16 + 8 * spare}x3di20x", *lists, 0, 0, 10, files)
    save_records(name, words, np.vstack(types).astype("f8").tobytes())


@pytest.mark.sanitized
@pytest.mark.parametrize("save, pattern", [
    (save_hdf5, "snap_012.{}.hdf5"), (save_gadget_2, "snap_012.{}"), (save_gadget_4, "ics.dat.{}")
])
def test_any_part_gives_the_whole(save, pattern):
    names = [pattern.format(part) for part in range(4)]
    for name, types in zip(names, PARTS):
        save(name, types, 4)
    for name, ranks in zip(names, (0, 2, 3, 5)):
        assert np.array_equal(read(name, ranks=ranks), WHOLE)
    assert np.array_equal(read(names[1], "--dataset", "PartType0"), GAS)
    assert run("analyze", names[3], "--only", "spatial")["points"] == 100
    assert "parts of one snapshot" in refusal("analyze", *names)

    Path("alone").mkdir()
    shutil.copy(names[0], "alone")
    assert "only one of 4" in told("convert", f"alone/{names[0]}", "out.npy", "--dataset", "PartType0")[1]
    save(names[2], PARTS[2], 5)
    assert f"{names[2]}: it is not a part of the same" in refusal("analyze", names[0])
    Path(names[2]).unlink()
    assert f"{names[2]} is missing" in refusal("convert", names[0], "lost.npy", ranks=2)


@pytest.mark.parametrize("name", ["snapshot_000", "ics.dat"])
def test_the_content_tells_a_snapshot(name):
    for save in (save_hdf5, save_gadget_2, save_gadget_4, lambda *given: save_gadget_4(*given, spare=4)):
        save(name, (GAS, HALO), 1)
        assert np.array_equal(read(name), WHOLE)


def test_a_seventh_type_is_read_and_a_lost_one_is_told():
    with h5py.File("a.hdf5", "w") as file:
        header(file)
        file["PartType1/Coordinates"], file["PartType6/Coordinates"] = GAS, HALO
    assert np.array_equal(read("a.hdf5"), WHOLE) and np.array_equal(read("a.hdf5", "--dataset", "PartType6"), HALO)
    save_hdf5("a.hdf5", (GAS,), 1)
    assert "70 particles of type 1" in told("convert", "a.hdf5", "out.npy")[1]
    with h5py.File("a.hdf5", "a") as file:
        file["PartType1"] = h5py.ExternalLink("gone.hdf5", "PartType1")
    assert "gone.hdf5" in refusal("convert", "a.hdf5", "out.npy")


def test_gadget_4_states_a_cuboid_by_its_switches():
    save_hdf5("a.hdf5", (GAS * (1, 0.5, 0.25), HALO * (1, 0.5, 0.25)), 1)
    with h5py.File("a.hdf5", "a") as file:
        file.create_group("Config").attrs.update(LONG_Y_BITS=1.0, LONG_Z_BITS=2.0, PERIODIC="")
    assert run("analyze", "a.hdf5", "--dry-run")["region"] == "0:10,0:5,0:2.5"


@pytest.mark.sanitized
def test_a_virtual_snapshot_needs_all_its_parts():
    Path("run").mkdir()
    places = (10 * np.random.default_rng(1).random((3, 10**6, 3), "f4")).clip(0, 9.9)
    layout = h5py.VirtualLayout((3 * 10**6, 3), "f4")

    def save_virtual():
        with h5py.File("run/snap.hdf5", "w") as file:
            header(file)
            file.create_virtual_dataset("PartType1/Coordinates", layout)
        return "run/snap.hdf5"

    for part in range(3):
        if part > 0:
            assert "no file holds" in refusal("analyze", save_virtual())
        with h5py.File(f"run/snap.{part}.hdf5", "w") as file:
            file["xyz"] = places[part]
        layout[part * 10**6:(part + 1) * 10**6] = h5py.VirtualSource(f"snap.{part}.hdf5", "xyz", (10**6, 3))
    assert np.array_equal(read(save_virtual(), ranks=2), places.reshape(-1, 3))
    with h5py.File("run/snap.1.hdf5", "w"):
        pass
    assert "run/snap.1.hdf5: its dataset xyz" in refusal("analyze", "run/snap.hdf5")
    Path("run/snap.1.hdf5").unlink()
    assert "snap.1.hdf5, which is missing" in refusal("analyze", "run/snap.hdf5")
