"""LAS and PCD, with files that are written and read here from their specifications."""
import csv
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import points, refusal, run, told

pytestmark = pytest.mark.sanitized

SCALES, OFFSETS = np.array([0.01, 0.01, 0.001]), np.array([5e5, 6.7e6, 0])
RECORD_SIZES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67]


def variable_record(user, number, content, extended=False):
    return struct.pack(f"<H16sH{'Q' if extended else 'H'}32s", 0, user, number, len(content), b"") + content


def geo_keys(*pairs):
    keys = [1, 1, 0, len(pairs), *(word for key, value in pairs for word in (key, 0, 1, value))]
    return variable_record(b"LASF_Projection", 34735, struct.pack(f"<{len(keys)}H", *keys))


def las_bytes(minor, point_format, count=300, keys=((1024, 1), (3072, 32633)), offsets=OFFSETS):
    """Random records, with two extra bytes that are named. Gives the file and the records."""
    random = np.random.default_rng(point_format)
    records = random.integers(0, 256, (count, RECORD_SIZES[point_format] + 2), "u1")
    records[:, :12] = random.integers(-2000, 2000, (count, 3)).astype("<i4").view("u1")
    extra = struct.pack("<2xBB32s76xd72x", 4, 8, b"tilt", 0.5)
    before = geo_keys(*keys) + variable_record(b"LASF_Spec", 4, extra)
    size = {2: 227, 3: 235, 4: 375}[minor]
    end = size + len(before) + records.size
    header = b"LASF" + bytes(20) + bytes([1, minor]) + bytes(68)
    header += struct.pack("<HIIBH", size, size + len(before), 2, point_format, records.shape[1])
    header += struct.pack("<6I12d", count if point_format < 6 else 0, *[0] * 5, *SCALES, *offsets, *[0] * 6)
    header += struct.pack("<QQI16Q", 0, end, 1, count, *[0] * 15)
    after = variable_record(b"somebody", 1, b"after the points", True) if minor == 4 else b""
    return header[:size] + before + records.tobytes() + after, records


def indices():
    with h5py.File("a.h5") as file:
        return file["indices"][()]


def column(name):
    with open("a.csv", newline="") as file:
        return [float(row[name]) for row in csv.DictReader(file)]


@pytest.mark.parametrize("minor, point_format", [(2, 0), (2, 3), (3, 5), (4, 1), (4, 6), (4, 8)])
def test_a_las_file_keeps_its_records_and_gets_a_true_header(minor, point_format):
    given, records = las_bytes(minor, point_format)
    Path("in.las").write_bytes(given)
    work = ("thin", "in.las", "-n", 40, "--order", "progressive", "-o", "a.las", "-o", "a.h5", "-o", "a.csv")
    run(*work, ranks=2 if point_format == 8 else 0)
    made, kept = Path("a.las").read_bytes(), records[indices()]
    places = kept[:, :12].copy().view("<i4") * SCALES + OFFSETS
    size, start = struct.unpack_from("<HI", made, 94)
    end = start + kept.size
    assert np.array_equal(points("a.h5")[0], places) and made[start:end] == kept.tobytes()
    assert made[:107] == given[:107] and made[size:start] == given[size:start]
    assert made[end:] == given[start + records.size:]
    assert struct.unpack_from("<6d", made, 179) == tuple(np.c_[places.max(axis=0), places.min(axis=0)].flat)
    returns = kept[:, 14] & (15 if point_format >= 6 else 7)
    counts = (40, *np.bincount(returns, minlength=16)[1:])
    assert struct.unpack_from("<6I", made, 107) == (counts[:6] if point_format < 6 else (0,) * 6)
    assert minor < 4 or struct.unpack_from("<QI16Q", made, 235) == (end, 1, *counts)
    assert column("return_number") == returns.tolist()
    assert column("classification") == (kept[:, 16] if point_format >= 6 else kept[:, 15] & 31).tolist()
    assert column("tilt") == (kept[:, -2:].copy().view("<i2")[:, 0] / 2).tolist()
    if point_format in (3, 8):
        assert column("blue") == kept[:, {3: 32, 8: 34}[point_format]:][:, :2].copy().view("<u2")[:, 0].tolist()


def test_a_las_file_says_where_it_lies():
    Path("in.las").write_bytes(las_bytes(2, 0)[0])
    run("thin", "in.las", "-n", 5, "-o", "a.geojson")
    assert "EPSG:32633" in Path("a.geojson").read_text()
    run("convert", "in.las", "all.npy", ranks=3)
    assert np.load("all.npy").mean(axis=0) == pytest.approx(OFFSETS, abs=3)
    assert run("analyze", "in.las", "--rescale", "--only", "spatial", ranks=2)["points"] == 300
    Path("in.las").write_bytes(las_bytes(2, 0, keys=((1024, 2), (2048, 4326)), offsets=(10, 50, 0))[0])
    assert 5 < run("thin", "in.las", "--min-distance", 1e6, "-o", "a.csv")["points"] < 25  # in metres
    assert Path("a.csv").read_text().startswith("lon,lat,z,intensity")


RECORD = np.dtype([("x", "<f4"), ("y", "<f4"), ("z", "<f8"), ("rgb", "<u4"), ("bins", "<i2", 2), ("t", "<u8")])
HEADER = """# .PCD v0.7
VERSION 0.7
FIELDS x y z rgb bins t
SIZE 4 4 8 4 2 8
TYPE F F F U I U
COUNT 1 1 1 1 2 1
WIDTH {}
HEIGHT {}
VIEWPOINT 1 2 3 1 0 0 0
POINTS {}
DATA {}
"""


def lzf(data):
    """Each run of one byte becomes that byte and a reference to it."""
    packed, at = b"", 0
    while at < len(data):
        run_length = min(len(data) - at - len(data[at:].lstrip(data[at:at + 1])), 200)
        packed += bytes([0, data[at]])
        if run_length > 3:
            packed += bytes([(run_length - 3) << 5, 0] if run_length < 10 else [224, run_length - 10, 0])
        at += run_length if run_length > 3 else 1
    return packed


def pcd_bytes(records, encoding, height=1, pack=lzf):
    header = HEADER.format(len(records) // height, height, len(records), encoding).encode()
    if encoding == "ascii":
        lines = [f"{x!r} {y!r} {z!r} {rgb} {bins[0]} {bins[1]} {t}\n" for x, y, z, rgb, bins, t in records.tolist()]
        return header + "".join(lines).encode()
    if encoding == "binary":
        return header + records.tobytes()
    by_field = b"".join(records[name].tobytes() for name in RECORD.names)
    return header + struct.pack("<II", len(pack(by_field)), len(by_field)) + pack(by_field)


def pcd_records(count=120):
    random, records = np.random.default_rng(0), np.zeros(count, RECORD)
    for name in "xyz":
        records[name] = random.random(count)
    records["x"][::4] = np.nan
    records["rgb"], records["t"] = random.integers(0, 2**24, count), 2**60 + np.arange(count)
    records["bins"][count // 2:] = -3, 4
    return records


def as_literals(data):
    return b"".join(bytes([len(data[at:at + 32]) - 1]) + data[at:at + 32] for at in range(0, len(data), 32))


@pytest.mark.parametrize("encoding", ["ascii", "binary", "binary_compressed"])
def test_a_pcd_file_keeps_its_records_and_its_encoding(encoding):
    records = pcd_records()
    Path("in.pcd").write_bytes(pcd_bytes(records, encoding, height=10))
    _, warnings = told("thin", "in.pcd", "-n", 20, "-o", "a.pcd", "-o", "a.h5", "-o", "a.csv")
    kept = records[indices()]
    assert "30 of its 120 records have no finite coordinates" in warnings
    assert np.array_equal(points("a.h5")[0], np.c_[kept["x"], kept["y"], kept["z"]])
    assert Path("a.pcd").read_bytes() == pcd_bytes(kept, encoding, pack=as_literals)
    assert column("red") == (kept["rgb"] >> 16).tolist() and column("bins_1") == kept["bins"][:, 1].tolist()
    assert Path("a.csv").read_text().endswith(f",{kept['t'][-1]}\n")


def test_damaged_scans_and_other_sources_are_refused():
    scan = las_bytes(2, 0)[0]
    for name, content, cause in [
        ("a.las", scan[:-1], "truncated"),
        ("a.las", scan[:104] + b"\x80" + scan[105:], "pdal translate"),
        ("a.pcd", pcd_bytes(pcd_records(), "binary_compressed")[:-9], "truncated"),
        ("a.pcd", pcd_bytes(pcd_records(), "ascii") + b"1 2 3 4 5 6 7\n", "counts 120 points, but 121 follow"),
    ]:
        Path(name).write_bytes(content)
        assert cause in refusal("thin", name, "-n", 2, "-o", "b.csv")
    Path("a.las").write_bytes(scan)
    assert "only from a .pcd file" in refusal("thin", "a.las", "-n", 2, "-o", "b.pcd")
