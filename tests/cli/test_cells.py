"""The cells agree with SciPy's diagrams, as Shapely clips them."""
import csv
import itertools
import json
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy.spatial import ConvexHull, SphericalVoronoi, Voronoi, cKDTree
from shapely import wkt
from shapely.affinity import translate
from shapely.geometry import MultiPoint, MultiPolygon, Point, Polygon, box, mapping, shape
from shapely.ops import unary_union

from program import refusal, run, summary, told

SVG = "{http://www.w3.org/2000/svg}"
EARTH_RADIUS = 6371008.8
RANDOM = np.random.default_rng(7).random((60, 2))
GRID = (np.indices((6, 6)).reshape(2, -1).T + 0.5) / 6
SETS = {
    "random": RANDOM,
    "grid": GRID,
    "grid_on_the_walls": GRID - 1 / 12,
    "duplicates": np.concatenate([RANDOM[:9], RANDOM[3:6], RANDOM[3:4] + 1e-14]),
    "one": RANDOM[:1],
    "two": RANDOM[:2],
}
SHAPES = {
    "ell": [Polygon([(0, 0), (1, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 1)])],
    "neighbouring": [box(0, 0, 0.5, 1), box(0.5, 0, 1, 1)],
    "holes_and_overlaps": [box(0, 0, 1, 0.7) - Point(0.3, 0.3).buffer(0.04), Point(0.5, 0.7).buffer(0.3, 200)],
    "comb": [unary_union([box(0, 0, 1, 0.1), *(box(x, 0, x + 0.07, 1) for x in np.arange(10) / 10)])],
}


def features(path):
    found = json.loads(Path(path).read_text())["features"]
    polygons = [shape(one["geometry"]) if one["geometry"] else Polygon() for one in found]
    return polygons, [one["properties"] for one in found]


def stored(path, name):
    with h5py.File(path) as file:
        return file["cells"][name][()]


def save_shape(polygons):
    Path("shape.geojson").write_text(json.dumps(mapping(MultiPolygon(polygons))))


def expected_cells(sites, domain, periods=(0, 0)):
    """Four far points close the outer cells. A repeated point has no cell."""
    distinct = np.sort(np.unique(sites.round(10), axis=0, return_index=True)[1])
    shifts = np.array(list(itertools.product(*([0, -side, side] if side else [0] for side in periods))))
    far = sites.mean(axis=0) + 30 * np.sqrt(domain.area) * np.array([[1, 0.1], [-1, 0.2], [0.3, 1], [0.1, -1]])
    diagram = Voronoi(np.concatenate([*(sites[distinct] + shift for shift in shifts), far]))
    cells = [Polygon()] * len(sites)
    for place, point in enumerate(distinct):
        regions = diagram.point_region[place:-4:len(distinct)]
        images = [MultiPoint(diagram.vertices[diagram.regions[region]]).convex_hull for region in regions]
        cells[point] = unary_union([image & domain for image in images if (image & domain).area > 1e-12])
    return cells


def expected_neighbours(cells, periods=(0, 0)):
    shifts = list(itertools.product(*([0, -side, side] if side else [0] for side in periods)))
    grown = [cell.buffer(1e-9) for cell in cells]
    return [
        [
            j for j, other in enumerate(grown)
            if j != i and any(other.intersects(image) and (other & image).length > 1e-6 for image in images)
        ]
        for i, images in enumerate([translate(cell, *shift) for shift in shifts] for cell in cells)
    ]


def assert_cells_are(path, expected, domain, periods=(0, 0)):
    polygons, properties = features(path)
    assert sum(one["measure"] for one in properties) == pytest.approx(domain.area, rel=1e-12)
    assert [one["neighbours"] for one in properties] == expected_neighbours(expected, periods)
    for polygon, one, cell in zip(polygons, properties, expected, strict=True):
        assert polygon.is_valid and polygon.is_empty == cell.is_empty
        assert one["measure"] == pytest.approx(cell.area, abs=1e-12) == polygon.area
        assert one["mass"] == pytest.approx(cell.area / domain.area, abs=1e-12)
        assert (polygon - cell.buffer(1e-10)).area == 0
        for part in [] if polygon.is_empty else getattr(polygon, "geoms", [polygon]):
            assert part.exterior.is_ccw and not any(hole.is_ccw for hole in part.interiors)


@pytest.mark.parametrize("wrap, periods", [("none", (0, 0)), ("x", (3, 0)), ("x,y", (3, 2))])
@pytest.mark.parametrize("name", SETS)
def test_cells_in_a_rectangle(name, wrap, periods):
    sites, domain = SETS[name] * (3, 2) + (-1, 5), box(-1, 5, 2, 7)
    np.save("a.npy", sites)
    _, warnings = told("cells", "a.npy", "--region=-1:2,5:7", "--wrap", wrap, "-o", "a.geojson")
    assert ("4 of the points are where an earlier one is" in warnings) == (name == "duplicates")
    assert_cells_are("a.geojson", expected_cells(sites, domain, periods), domain, periods)


@pytest.mark.sanitized
@pytest.mark.parametrize("polygons", SHAPES)
@pytest.mark.parametrize("name", ["random", "grid", "one"])
def test_cells_inside_polygons(name, polygons):
    domain = unary_union(SHAPES[polygons])
    sites = np.array([site for site in (RANDOM if name == "one" else SETS[name]) if domain.contains(Point(site))])
    sites = sites[:1] if name == "one" else sites
    np.save("a.npy", sites)
    save_shape(SHAPES[polygons])
    run("cells", "a.npy", "--inside", "shape.geojson", "--coordinates", "plane", "-o", "a.geojson")
    assert_cells_are("a.geojson", expected_cells(sites, domain), domain)


def directions(degrees):
    east, north = np.radians(degrees).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


@pytest.mark.parametrize("west, south, east, north", [
    (8, 47, 8.002, 47.001), (-20, -30, 40, 30), (170, 60, 200, 90), (-180, -90, 180, 90),
])
def test_cells_in_degrees_have_true_areas_and_hold_the_nearest_places(west, south, east, north):
    def within(shares):
        return shares * (east - west, north - south) + (west, south)

    # The grid's cells meet on the equator and on meridians, and two of the points differ only by rounding.
    sites = within(np.concatenate([GRID[:18], RANDOM[RANDOM[:, 0] > 0.6], GRID[:1] + 1e-14]))
    np.save("a.npy", sites)
    save_shape([box(west, south, east, north)])
    figures = run("cells", "a.npy", "--inside", "shape.geojson", "-o", "a.geojson")
    area = EARTH_RADIUS**2 * np.radians(east - west) * np.diff(np.sin(np.radians([south, north])))[0]
    assert figures["total_measure"] == pytest.approx(area, rel=1e-9)
    polygons, properties = features("a.geojson")
    assert all(polygon.is_valid for polygon in polygons) and polygons[-1].is_empty
    assert 3 in properties[2]["neighbours"] and 8 in properties[2]["neighbours"]
    places = within(np.random.default_rng(1).random((300, 2)))
    gaps, nearest = cKDTree(directions(sites[:-1])).query(directions(places), 2)
    for place, (first, second), point in zip(places, gaps, nearest[:, 0]):
        assert polygons[point].contains(Point(place)) or second < 1.001 * first
    if east - west == 360:
        exact = SphericalVoronoi(directions(sites[:-1])).calculate_areas() / (4 * np.pi)
        assert [one["mass"] for one in properties[:-1]] == pytest.approx(exact, rel=5e-4)


def test_masses_are_the_density_within_each_cell():
    sites = RANDOM * 4
    np.save("a.npy", sites)
    save_shape([box(0, 0, 4, 4) - box(1.5, 1.5, 1.6, 1.6)])
    # In a box only the density's grid limits them. Inside polygons they are counts of probes.
    inside = ["--inside", "shape.geojson", "--coordinates", "plane"]
    for words, tolerance in [(["--region", "0:4,0:4"], 1e-5), (inside, 0.02)]:
        run("cells", "a.npy", *words, "--density", "1 + x + 2 * y", "-o", "a.geojson")
        polygons, properties = features("a.geojson")
        exact = np.array([cell.area * (1 + cell.centroid.x + 2 * cell.centroid.y) for cell in polygons])
        masses = np.array([one["mass"] for one in properties])
        assert masses == pytest.approx(exact / exact.sum(), rel=tolerance) and masses.sum() == pytest.approx(1, 1e-14)


def volumes_in_unit_box(sites):
    mirrored = [np.where(np.arange(3) == axis, 2 * wall - sites, sites) for axis in range(3) for wall in (0, 1)]
    diagram = Voronoi(np.concatenate([sites, *mirrored]))
    regions = diagram.point_region[:len(sites)]
    return np.array([ConvexHull(diagram.vertices[diagram.regions[i]]).volume for i in regions])


@pytest.mark.sanitized
def test_weights_in_a_cube_on_the_sphere_and_on_a_line_are_exact():
    sites = np.random.default_rng(2).random((50, 3))
    np.save("a.npy", 2 * sites)
    run("cells", "a.npy", "--region", "0:2,0:2,0:2", "-o", "a.h5")
    assert stored("a.h5", "measure") == pytest.approx(8 * volumes_in_unit_box(sites), rel=1e-10)

    sites = (sites - 0.5) / np.linalg.norm(sites - 0.5, axis=1, keepdims=True)
    np.save("a.npy", sites)
    run("cells", "a.npy", "-o", "a.h5")
    assert stored("a.h5", "measure") == pytest.approx(SphericalVoronoi(sites).calculate_areas(), rel=1e-10)

    np.save("a.npy", [[0.5], [0.1], [0.2], [0.5]])
    run("cells", "a.npy", "-o", "a.h5")
    assert stored("a.h5", "mass") == pytest.approx([0.45, 0.35, 0.2, 0])


def test_weights_on_a_mesh_and_in_a_solid_are_near_the_exact_ones():
    Path("square.obj").write_text("v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n")
    np.save("a.npy", np.column_stack([2 * RANDOM, np.zeros(len(RANDOM))]))
    run("cells", "a.npy", "--mesh", "square.obj", "--density", "1 + x", "-o", "a.h5")
    cells = expected_cells(2 * RANDOM, box(0, 0, 2, 2))
    assert stored("a.h5", "measure") == pytest.approx([cell.area for cell in cells], rel=0.02)
    assert stored("a.h5", "mass") == pytest.approx([cell.area * (1 + cell.centroid.x) / 8 for cell in cells], rel=0.02)

    corners = "".join(f"v {x} {y} {z}\n" for z, y, x in itertools.product((0, 1), repeat=3))
    Path("cube.obj").write_text(corners + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n")
    np.save("a.npy", sites := np.random.default_rng(2).random((50, 3)))
    run("cells", "a.npy", "--inside", "cube.obj", "-o", "a.csv")
    measures = np.genfromtxt("a.csv", delimiter=",", names=True)["measure"]
    assert measures == pytest.approx(volumes_in_unit_box(sites), rel=0.05)
    np.save("b.npy", np.concatenate([sites, 0.5 + 1e-3 * sites]))
    assert "under a hundredth of the mean measure" in told("cells", "b.npy", "--inside", "cube.obj", "-o", "a.csv")[1]
    assert "the domain is the inside of a shape" in refusal("cells", "a.npy", "--inside", "cube.obj", "-o", "a.svg")


@pytest.mark.sanitized
def test_every_output_has_the_same_cells_and_a_table_keeps_its_columns():
    Path("a.csv").write_text('name,east,north,mass\n"=oak, old",1.50,1,7\n<ash>,7,3,8\nelm,1.5,1,9\n')
    outputs = [word for kind in ("geojson", "csv", "h5", "svg") for word in ("-o", f"b.{kind}")]
    _, warnings = told("cells", "a.csv", "--columns", "east,north", "--region", "0:8,0:4", "--wrap", "x", *outputs)
    assert "the points' own is named 'mass_2'" in warnings and "b.h5: it leaves out 'name', 'mass'" in warnings
    polygons, properties = features("b.geojson")
    assert {"name": "=oak, old", "east": 1.5, "north": 1, "mass_2": 7, "point": 0}.items() <= properties[0].items()
    with open("b.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["name"], row["east"], row["neighbours"]) for row in rows] == [
        ("'=oak, old", "1.50", "1"), ("<ash>", "7", "0"), ("elm", "1.5", "")]
    assert [wkt.loads(row["wkt"]) for row in rows[:2]] == polygons[:2] and rows[2]["wkt"] == "POLYGON EMPTY"
    assert [float(row["mass"]) for row in rows] == [one["mass"] for one in properties] == list(stored("b.h5", "mass"))

    rings = [np.array(part.exterior.coords) for cell in polygons[:2] for part in cell.geoms]
    assert np.array_equal(stored("b.h5", "corners"), np.concatenate(rings))
    assert stored("b.h5", "ring_offsets").tolist() == [0, *np.cumsum([len(ring) for ring in rings])]
    assert stored("b.h5", "polygon_offsets").tolist() == [0, 1, 2, 3, 4]
    assert stored("b.h5", "cell_offsets").tolist() == [0, 2, 4, 4]
    assert stored("b.h5", "neighbours").tolist() == [1, 0]
    assert stored("b.h5", "neighbour_offsets").tolist() == [0, 1, 2, 2]
    drawn = [ring for cell in drawn_cells("b.svg") for ring in cell]
    on_sheet = np.concatenate([ring[:-1] for ring in rings]) * (25, -25) + (0, 100)
    assert np.concatenate(drawn) == pytest.approx(on_sheet, abs=1e-3)
    assert run("cells", "b.h5", "-o", "c.h5")["total_measure"] == pytest.approx(32)


def drawn_cells(path):
    group = next(one for one in ElementTree.parse(path).iter(f"{SVG}g") if one.get("id") == "cells")
    return [
        [np.array(ring[1:].replace("L", " ").split(), float).reshape(-1, 2) for ring in cell.get("d").split("Z")[:-1]]
        for cell in group
    ]


def test_rescaled_points_get_their_cells_in_their_own_units():
    np.save("a.npy", GRID * 60 + 100)
    for words in (["--rescale"], ["--bounds", "100:160"]):
        run("cells", "a.npy", *words, "-o", "a.geojson")
        assert features("a.geojson")[0][0].bounds == pytest.approx((100, 100, 110, 110))
    assert "so the cells fill " in told("cells", "a.npy", "--rescale", "--density", "x", "-o", "a.csv")[1]


def test_a_new_name_takes_no_other_columns():
    Path("a.csv").write_text("x,y,mass,mass_2,WKT\n0.5,0.5,7,8,here\n")
    assert "named 'mass_3'" in told("cells", "a.csv", "-o", "b.csv")[1]
    header, row = Path("b.csv").read_text().splitlines()
    assert header == "x,y,mass_3,mass_2,WKT_2,point,measure,mass,neighbours,wkt" and row.startswith("0.5,0.5,7,8,here,")


def test_the_cells_keep_the_points_crs_unless_the_shape_has_another():
    def save(path, geometry, code):
        crs = code and {"type": "name", "properties": {"name": f"EPSG:{code}"}}
        Path(path).write_text(json.dumps({**mapping(geometry), "crs": crs}))

    save("a.geojson", MultiPoint(GRID * 1000), 32633)
    save("plain.geojson", box(0, 0, 1000, 1000), None)
    save("other.geojson", box(0, 0, 1000, 1000), 3857)
    for words in (["--rescale"], ["--inside", "plain.geojson"]):
        run("cells", "a.geojson", *words, "-o", "b.geojson")
        assert json.loads(Path("b.geojson").read_text())["crs"]["properties"]["name"].endswith("32633")
    assert "neither is projected" in told("cells", "a.geojson", "--inside", "other.geojson", "-o", "b.geojson")[1]


def test_a_shape_across_the_date_line_is_drawn_in_one_piece():
    save_shape([box(170, -5, 180, 5), box(-180, -5, -170, 5)])
    np.save("a.npy", [[175, 0], [-175, 0]])
    run("cells", "a.npy", "--inside", "shape.geojson", "-o", "a.svg", "-o", "a.geojson")
    bounds = [Polygon(ring).bounds for ring, in drawn_cells("a.svg")]
    assert np.allclose(bounds, [(0, 0, 100, 100), (100, 0, 200, 100)], atol=1e-3)
    assert [one["neighbours"] for one in features("a.geojson")[1]] == [[1], [0]]


@pytest.mark.parametrize("ranks", [2, 3, 5])
def test_ranks_write_the_same_bytes(ranks):
    save_shape(SHAPES["holes_and_overlaps"])
    run("generate", "--inside", "shape.geojson", "-n", 200, "--density", "1 + x", "--method", "random", "-o", "a.h5")
    for stem, count in (("one", 0), ("many", ranks)):
        run("cells", "a.h5", "-o", f"{stem}.geojson", "-o", f"{stem}.h5", "-o", f"{stem}.svg", ranks=count)
    for kind in ("geojson", "svg"):
        assert Path(f"one.{kind}").read_bytes() == Path(f"many.{kind}").read_bytes()
    for name in ("corners", "ring_offsets", "polygon_offsets", "cell_offsets", "neighbours", "neighbour_offsets"):
        assert np.array_equal(stored("one.h5", name), stored("many.h5", name))


def test_a_job_has_the_cells_of_its_first_set():
    Path("job.toml").write_text(
        'output = "out"\n[generate]\npoints = 100\nsets = 2\ndensity = "x"\nregion = "0:2,0:3"\n'
        '[cells]\noutput = "a.csv"\n')
    assert "these are the cells of the first" in told("run", "job.toml")[1]
    assert summary("out")[0]["status"] == "done"
    assert stored("out/result.h5", "measure").sum() == pytest.approx(6)
    assert stored("out/result.h5", "mass") == pytest.approx(0.01, rel=0.25)
    assert len(list(Path("out").glob("*a.csv"))) == 1


@pytest.mark.sanitized
def test_a_mosaic_has_the_mean_colour_in_each_closed_cell():
    y, x = (np.indices((40, 80)) + 0.5) / 80
    Image.fromarray(np.round(255 * np.dstack([x, 2 * y, 0 * x])).astype(np.uint8)).save("a.png")
    words = ["stipple", "a.png", "-n", 60, "--cells", "--radius", 0, "--pixels", 400]
    assert run(*words, "--fill", "-o", "b.svg", "-o", "b.png", "-o", "b.pdf")["radius_mm"] == 0
    cells = [Polygon(ring / 200) for ring, in drawn_cells("b.svg")]
    assert len(cells) == 60 and sum(cell.area for cell in cells) == pytest.approx(0.5, abs=1e-5)
    assert "<circle" not in Path("b.svg").read_text()
    picture = np.asarray(Image.open("b.png"), int)
    for cell, path in zip(cells, ElementTree.parse("b.svg").iter(f"{SVG}path")):
        (x, y), = cell.centroid.coords
        colour = list(bytes.fromhex(path.get("fill")[1:]))
        assert colour == pytest.approx([255 * x, 510 * y, 0], abs=1)
        assert picture[int(400 * y), int(400 * x)] == pytest.approx(colour, abs=1)
    assert picture[..., 2].max() == 0  # no paper shows between the cells

    run(*words, "--pen", 0.7, "-o", "b.png", "-o", "b.svg")
    assert 'stroke-width="0.7000"' in Path("b.svg").read_text()
    assert 0.5 < np.asarray(Image.open("b.png")).mean() / 255 < 0.95
    assert "--fill needs --cells" in refusal("stipple", "a.png", "-n", 9, "--fill", "-o", "b.svg")
    assert "--radius 0 needs --cells" in refusal("stipple", "a.png", "-n", 9, "--radius", 0, "-o", "b.svg")
    assert "does not go with --line" in refusal(*words, "--line", "-o", "b.svg")
