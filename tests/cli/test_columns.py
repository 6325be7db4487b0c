"""What comes with the points stays with them, through thin and convert."""
import csv
import json
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import points, refusal, run, told


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def features_of(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))["features"]


def tree(number, place, **properties):
    geometry = place and {"type": "Point", "coordinates": place}
    return {"type": "Feature", "id": number, "properties": properties, "geometry": geometry}


TREES = [
    tree(1, None, name="a"),
    tree("007", [10.0, 50.0, 120.5], name="Bjørk, \"old\"", tags={"a": [1, None]}, id=9007199254740993),
    tree(3, [10.0001, 50.0, 1], name="near"),
    tree(4, [10.5, 50.2], name="12", tags=None, felled=True, z=1.5),
]


@pytest.mark.sanitized
def test_features_keep_their_properties_ids_and_heights():
    Path("in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": TREES}, ensure_ascii=False))
    outputs = [word for kind in ("geojson", "csv", "ply", "h5") for word in ("-o", f"a.{kind}")]
    _, warnings = told("thin", "in.geojson", "--min-distance", 1000, *outputs, ranks=2)
    assert features_of("a.geojson") == [TREES[1], TREES[3]]
    with h5py.File("a.h5") as file:
        assert file["indices"][()].tolist() == [1, 3]
    assert rows_of("a.csv")[0] == dict(
        lon="10", lat="50", geometry_z="120.5", feature_id="007", name='Bjørk, "old"', tags='{"a":[1,null]}',
        id="9007199254740993", felled="", z="",
    )
    assert "a.ply: it leaves out 'feature_id', 'name', 'tags', 'felled' of in.geojson" in warnings
    assert "a.h5: it leaves out 'geometry_z'" in warnings and "a.csv:" not in warnings and "a.geojson:" not in warnings
    assert np.loadtxt("a.ply", skiprows=9)[:, :3].tolist() == [[10, 50, 120.5], [10.5, 50.2, 0]]


@pytest.mark.parametrize("work", [("thin", "in.csv", "-n", 2, "-o"), ("convert", "in.csv")])
def test_a_table_becomes_features(work):
    Path("in.csv").write_bytes("name,z,x,y,code,mass\nCafé,3,1,2,007,.5\n=b,6,4,5,12,\n".encode("cp1252"))
    run(*work, "a.geojson", ranks=3)
    assert [(one["geometry"]["coordinates"], one["properties"]) for one in features_of("a.geojson")] == [
        ([1, 2, 3], dict(name="Café", code="007", mass=0.5)),
        ([4, 5, 6], dict(name="=b", code=12)),
    ]


@pytest.mark.parametrize("options", [(), ("--region", "0:20,50:70")])
def test_converted_degrees_stay_degrees(options):
    Path("in.csv").write_text("name,lat,lon\na,60,10\nb,61,11\n")
    run("convert", "in.csv", "a.geojson", *options)
    run("convert", "a.geojson", "a.csv")
    assert Path("a.csv").read_text() == "lon,lat,name\n10,60,a\n11,61,b\n"


def test_convert_puts_the_coordinates_first_and_carries_each_set_s_columns():
    frame = "2\nProperties=species:S:1:pos:R:3:charge:R:1\nH .1 .2 .3 {}\nO .4 .5 .6 {}\n"
    Path("in.xyz").write_text(frame.format(1, 2) + frame.format(3, 4))
    run("convert", "in.xyz", "a-{set}.csv", ranks=3)
    assert Path("a-1.csv").read_text() == "x,y,z,species,charge\n0.1,0.2,0.3,H,3\n0.4,0.5,0.6,O,4\n"
    assert "a-{set}.ply: it leaves out 'species' of" in told("convert", "in.xyz", "a-{set}.ply")[1]


def test_a_set_on_a_mesh_keeps_its_normals_and_faces():
    Path("a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\n")
    run("generate", "-n", 50, "--mesh", "a.obj", "--method", "random", "-o", "a.h5", "-o", "a.csv")
    run("convert", "a.h5", "b.csv")
    run("thin", "a.h5", "-n", 9, "-o", "c.csv")
    assert rows_of("b.csv") == rows_of("a.csv") and all(row in rows_of("a.csv") for row in rows_of("c.csv"))


def test_the_columns_of_kept_points_are_named_as_dropped():
    Path("in.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": None, "features": TREES[2:3]}))
    _, warnings = told("generate", "-n", 5, "--keep", "in.geojson", "--region", "0:99,0:99", "-o", "a.csv")
    assert "the outputs leave out 'z', 'id', 'name'" in warnings


@pytest.mark.parametrize("extension, tool", [("laz", "pdal"), ("e57", "pdal"), ("shp", "ogr2ogr"), ("GPKG", "ogr2ogr")])
def test_a_format_that_is_left_to_others_names_a_converter(extension, tool):
    Path(f"a.{extension}").write_bytes(b"\0")
    assert f"Convert it with: {tool}" in refusal("thin", f"a.{extension}", "-n", 1, "-o", "a.csv")
    assert f"Convert it with: {tool}" in refusal("generate", "-n", 9, "--inside", f"a.{extension}", "-o", "a.csv")


def test_degrees_are_on_the_globe_and_a_table_keeps_its_columns():
    random = np.random.default_rng(0)
    longitude, latitude = (random.uniform(170, 190, 3000) + 180) % 360 - 180, random.uniform(50, 80, 3000)
    lines = [f'{i:05};"=St; ""{i}""";{latitude[i]!r};{longitude[i]!r};{i}.5'.replace(".", ",") for i in range(3000)]
    Path("in.csv").write_text("\n".join(["id;name;lat;lon;depth", *lines]), encoding="utf-16")
    run("thin", "in.csv", "--min-distance", 100e3, "-o", "a.csv", "-o", "a.ply", ranks=2)
    with open("a.csv", newline="") as file:
        kept = list(csv.DictReader(file))
    rows = [int(row["id"]) for row in kept]
    assert kept == [
        dict(id=f"{i:05}", name=f'\'=St; "{i}"', lat=repr(latitude[i]), lon=repr(longitude[i]), depth=f"{i},5")
        for i in rows
    ]
    a, b = np.radians([longitude, latitude])
    cosines = np.sin(b[rows, None]) * np.sin(b) + np.cos(b[rows, None]) * np.cos(b) * np.cos(a[rows, None] - a)
    metres = 6371008.8 * np.arccos(np.minimum(cosines, 1))
    assert np.sort(metres[:, rows])[:, 1].min() >= 100e3 and metres.min(axis=0).max() < 100e3
    assert np.array_equal(np.loadtxt("a.ply", skiprows=9)[:, :3], np.c_[rows, latitude[rows], longitude[rows]])
    assert np.array_equal(np.loadtxt("a.ply", skiprows=9)[:, 3], np.add(rows, 0.5))


def test_a_ply_file_keeps_its_colours_and_normals():
    vertices = np.zeros(500, [(name, "<f4") for name in ("x", "y", "z", "nx")] + [("Red", "u1")])
    for name in vertices.dtype.names:
        vertices[name] = 255 * np.random.default_rng(len(name) + ord(name[0])).random(500)
    properties = "".join(f"property {'uchar' if name == 'Red' else 'float'} {name}\n" for name in vertices.dtype.names)
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex 500\n{properties}end_header\n"
    Path("in.ply").write_bytes(header.encode() + vertices.tobytes())
    run("thin", "in.ply", "-n", 50, "-o", "a.ply", "-o", "a.h5")
    with h5py.File("a.h5") as file:
        expected = vertices[file["indices"][()]]
    assert properties in Path("a.ply").read_text()
    assert np.array_equal(np.loadtxt("a.ply", vertices.dtype, skiprows=9), expected)


def test_points_that_share_a_line_keep_their_own_rows():
    cloud = np.random.default_rng(0).random((30, 2))
    Path("a.txt").write_text(str(cloud.tolist()))
    run("thin", "a.txt", "-n", 10, "-o", "a.csv", "-o", "a.h5")
    run("convert", "a.csv", "a.npy")
    assert np.array_equal(np.load("a.npy"), points("a.h5")[0])
