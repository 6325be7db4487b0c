"""A set remembers where it lies, and a request is taken as it is given."""
import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy.spatial import cKDTree

from program import RELEASED_1_2, attempt, points, refusal, run, summary, told

MESH = RELEASED_1_2 / "inputs/mesh.obj"
QUICK = ("--samples-per-site", 32)
DISC = "x^2+y^2<1"


def polygon(name, ring, **members):
    Path(name).write_text(json.dumps({"type": "Polygon", "coordinates": [[*ring, ring[0]]], **members}))
    return name


def ell():
    return polygon("ell.geojson", [[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]], crs=None)


def cuboid(name, sides):
    corners = [f"v {x} {y} {z}\n" for x in (0, sides[0]) for y in (0, sides[1]) for z in (0, sides[2])]
    faces = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]
    Path(name).write_text("".join(corners) + "".join(f"f {face}\n" for face in faces))
    return name


def spatial(*arguments, **options):
    return run("analyze", *arguments, "--only", "spatial", **options)


def least_distance(path):
    xy = points(path)[0]
    return cKDTree(xy).query(xy, 2)[0][:, 1].min()


@pytest.mark.parametrize("given, count, ranks", [("--keep", 100, 0), ("--init", 30, 3)])
def test_given_points_bring_their_shape(given, count, ranks):
    run("generate", "-n", 30, "--inside", ell(), "--method", "random", "-o", "old.h5")
    run("generate", "-n", count, given, "old.h5", *QUICK, "-o", "new.h5", ranks=ranks)
    assert (points("new.h5")[0].min(axis=1) < 1).all()
    run("convert", "new.h5", "copy.h5")
    assert spatial("copy.h5") == spatial("new.h5", "--inside", "ell.geojson")


def test_points_in_geojson_cannot_and_it_says_so():
    run("generate", "-n", 30, "--inside", ell(), "-o", "old.geojson")
    assert "--inside" in told("generate", "-n", 60, "--keep", "old.geojson", *QUICK, "-o", "new.h5")[1]
    assert told("generate", "-n", 60, "--keep", "old.geojson", "--inside", "ell.geojson", "-o", "new.h5")[1] == ""


def densities():
    np.save("grid.npy", np.arange(1.0, 13).reshape(3, 4))
    np.save("volume.npy", np.arange(1, 31).reshape(2, 3, 5))
    Image.linear_gradient("L").resize((40, 30)).save("ramp.png")
    return {
        "expression": ["--region=-1:1,-1:1", "--density", DISC],
        "grid": ["--density-grid", "grid.npy", "--wrap", "x"],
        "volume": ["--density-grid", "volume.npy", "--region", "0:5,0:3,0:2"],
        "picture": ["--density-image", "ramp.png", "--gamma", 2],
        "sphere": ["--domain", "sphere", "--density", "max(z,0)"],
        "weights": ["--mesh", MESH, "--face-weights", RELEASED_1_2 / "inputs/weights.txt"],
    }


@pytest.mark.sanitized
@pytest.mark.parametrize("name", ["expression", "grid", "volume", "picture", "sphere", "weights"])
def test_a_file_holds_its_density(name):
    options = densities()[name]
    run("generate", "-n", 200, *options, "-o", "a.h5", "-o", "a.npy", ranks=2 if name == "grid" else 0)
    wanted = spatial("a.npy", *options)
    for source in ("grid.npy", "volume.npy", "ramp.png"):
        Path(source).unlink()
    run("convert", "a.h5", "b.h5")
    assert told("analyze", "b.h5", "--only", "spatial", "-o", "c.h5") == (wanted, "")
    assert spatial("c.h5") == wanted
    assert wanted["capacity_error"] < 0.02 and wanted["local_mean_distance"] > 0.75
    assert spatial("a.h5", "--density", "1")["capacity_error"] > 4 * wanted["capacity_error"]


def test_a_stipple_and_lights_hold_theirs():
    densities()
    run("stipple", "ramp.png", "--pen", 4, "--units", "mm", *QUICK, "-o", "dots.h5")
    run("envmap", RELEASED_1_2 / "inputs/sky.pfm", "-n", 300, "-o", "lights.h5")
    for name in ("dots.h5", "lights.h5"):
        figures, warnings = told("analyze", name, "--only", "spatial")
        assert figures["capacity_error"] < 0.02 and warnings == ""
        assert spatial(name, "--density", "1")["capacity_error"] > 4 * figures["capacity_error"]


def test_a_density_that_options_make_meaningless_is_dropped_with_a_warning():
    run("generate", "-n", 100, *densities()["picture"], "-o", "a.h5")
    run("generate", "-n", 100, *densities()["picture"], "--invert", "-o", "other.h5")
    for arguments in (["--rescale"], ["--region", "0:2,0:2"], ["other.h5"]):
        figures, warnings = told("analyze", "a.h5", *arguments, "--only", "spatial")
        assert figures["local_alpha"] is None and "follow a density" in warnings
    assert "will be even" in told("generate", "-n", 150, "--keep", "a.h5", "--region", "0:2,0:2", "-o", "b.h5")[1]


def test_a_grid_gives_each_cell_its_share_from_any_of_its_files():
    values = np.array([[4, 1], [2, 0]])
    np.save("a.npy", np.asfortranarray(values))
    with h5py.File("a.h5", "w") as file:
        file["rho"] = values
    run("generate", "-n", 700, "--density-grid", "a.npy", *QUICK, "-o", "first.h5")
    counts = np.histogram2d(*points("first.h5")[0].T[::-1], 2, [(0, 1), (0, 1)])[0]
    assert counts == pytest.approx(100 * values, abs=8) and counts[1, 1] == 0
    Path("job.toml").write_text('output = "."\n[generate]\npoints = 700\nsamples-per-site = 32\ndensity-grid = "a.h5"')
    run("run", "job.toml")
    run("generate", "-n", 700, "--density-grid", "first.h5", *QUICK, "-o", "again.h5")
    assert np.array_equal(points("result.h5"), points("first.h5"))
    assert np.array_equal(points("again.h5"), points("first.h5"))


@pytest.mark.sanitized
def test_a_bad_grid_is_refused():
    bad = {"negative": [[1, -1]], "finite": [[1, np.nan]], "zero": [[0, 0]], "[y, x]": [1, 2]}
    bad["colours"] = np.ones((5, 5, 3))
    for cause, values in bad.items():
        np.save("a.npy", values)
        assert cause in refusal("generate", "-n", 10, "--density-grid", "a.npy", "-o", "a.h5")
    np.save("a.npy", np.ones((5, 5, 5), bool))
    assert "2D" in refusal("generate", "-n", 10, "--density-grid", "a.npy", "--dim", 2, "-o", "a.h5")
    assert "not both" in refusal("generate", "-n", 10, "--density-grid", "a.npy", "--density", "x", "-o", "a.h5")


def test_a_load_has_its_solids_own_box():
    tank = cuboid("tank.obj", (2, 1, 1))
    run("generate", "-n", 200, "--gas", 200, "--inside", tank, *QUICK, "-o", "a.hdf5", "-o", "a.npy")
    with h5py.File("a.hdf5") as file:
        assert list(file["Header"].attrs["BoxSize"]) == [2, 1, 1] and list(file["Header"].attrs["Origin"]) == [0, 0, 0]
        assert np.array_equal(file["PartType0/Coordinates"], np.load("a.npy"))


def test_a_load_records_its_origin():
    density = ("--density", "1+9*exp(-(x^2+y^2+z^2)/0.2)")
    outputs = ("-o", "a.h5", "-o", "a.hdf5", "-o", "a.gadget")
    warnings = told("generate", "-n", 1000, "--region=-1:1,-1:1,-1:1", *density, *QUICK, *outputs)[1]
    assert warnings.count("warning") == 1 and "a.gadget" in warnings and "(-1, -1, -1)" in warnings
    assert spatial("a.hdf5", *density) == spatial("a.hdf5") == pytest.approx(spatial("a.h5"), rel=1e-6)


def test_a_default_that_is_given_counts():
    run("generate", "-n", 20, "--sets", 5, "--dim", 3, "--method", "random", "-o", "five.h5")
    assert run("generate", "--init", "five.h5", *QUICK, "-o", "a.h5")["sets"] == 5
    assert run("generate", "--init", "five.h5", "--sets", 1, *QUICK, "-o", "a.h5")["sets"] == 1
    assert "3D, not 2D" in refusal("generate", "--init", "five.h5", "--dim", 2, "-o", "b.h5")
    assert "3D, not 2D" in refusal("generate", "--keep", "a.h5", "-n", 30, "--dim", 2, "-o", "b.h5")
    assert "region is 3D" in refusal("generate", "-n", 9, "--region", "0:1,0:1,0:1", "--dim", 2, "-o", "b.h5")
    for sets, key in ((5, ""), (1, "sets = 1")):
        Path("job.toml").write_text(f'output = "out"\n[generate]\ninit = "five.h5"\nsamples-per-site = 16\n{key}')
        assert run("run", "job.toml")["done"] == 1 and len(points("out/result.h5")) == sets


def test_a_summary_has_what_was_resolved():
    job = 'output = "out"\n[generate]\npoints = 64\n[analyze]\n[sweep]\nmethod = ["glass", "stealthy", "hex"]'
    Path("job.toml").write_text(job)
    assert attempt("run", "job.toml").returncode == 1
    found = [[row[name] for name in ("dim", "domain", "cutoff", "transform")] for row in summary("out")]
    assert found == [["3", "torus", "", "nufft"], ["2", "torus", "0.7", "nufft"], ["", "", "", "auto"]]


@pytest.mark.parametrize("narrow", ["strip", "tile", "polygon", "slab", "rod"])
def test_a_narrow_domain_holds_a_row_or_a_sheet_of_points(narrow):
    options, least_count = {
        "strip": (["--region", "0:100,0:1"], 40),
        "tile": (["--region", "0:100,0:1", "--wrap", "x"], 40),
        "polygon": (["--inside", polygon("strip.geojson", [[0, 0], [100, 0], [100, 1], [0, 1]], crs=None)], 40),
        "slab": (["--region", "0:20,0:20,0:0.2"], 70),
        "rod": (["--inside", cuboid("rod.obj", (100, 1, 1))], 40),
    }[narrow]
    for count in ([], ["-n", least_count]):
        figures = run("generate", *options, *count, "--min-distance", 2, *QUICK, "-o", "a.h5")
        assert figures["converged"] and figures["points"] >= least_count and least_distance("a.h5") >= 2
    assert "can be from 0" in refusal("generate", *options, "-n", 3 * least_count, "--min-distance", 2, "-o", "a.h5")


def test_coordinates_replace_the_guess():
    polygon("tall.geojson", [[0, 0], [10, 0], [10, 80], [0, 80]])
    tall = ("generate", "-n", 400, "--inside", "tall.geojson", *QUICK, "-o", "a.h5")
    assert "--coordinates plane" in told(*tall)[1]
    for coordinates, below in (("plane", 0.5), ("degrees", np.sin(np.radians(40)) / np.sin(np.radians(80)))):
        assert told(*tall, "--coordinates", coordinates)[1] == ""
        assert np.mean(points("a.h5")[0, :, 1] < 40) == pytest.approx(below, abs=0.02)
        assert spatial("a.h5")["capacity_error"] < 0.02
    assert "no effect" in told("generate", "-n", 9, "--coordinates", "plane", "-o", "a.h5")[1]

    Path("line.csv").write_text("x,y\n0,0\n1,0\n3,0\n")  # a degree is 111 km
    assert run("thin", "line.csv", "--min-distance", 2e5, "-o", "a.csv")["points"] == 1
    assert run("thin", "line.csv", "--min-distance", 2e5, "--coordinates", "degrees", "-o", "a.csv")["points"] == 2


def test_an_option_that_drops_a_stored_part_says_so():
    run("generate", "-n", 50, "--region", "0:3,0:1", "--wrap", "x", "-o", "label.h5")
    assert told("convert", "label.h5", "a.h5", "--region", "0:3,0:1")[1] == ""
    assert "--wrap x" in told("convert", "label.h5", "a.h5", "--region", "0:4,0:1")[1]
    assert "--wrap x" in told("assign", "--sites", "label.h5", "--samples", "label.h5", "-o", "a.txt")[1]
    run("generate", "-n", 50, "--inside", RELEASED_1_2 / "inputs/ell.geojson", "-o", "ell.h5")
    assert "shape, which is not used" in told("convert", "ell.h5", "a.h5", "--wrap", "x")[1]


def test_an_analysis_of_degrees_is_converted_as_the_metres_that_it_holds():
    inside = ("--inside", RELEASED_1_2 / "inputs/ell.geojson", "--coordinates", "degrees")
    run("generate", "-n", 50, "--method", "random", *inside, "-o", "ell.h5")
    run("analyze", "ell.h5", "-o", "analysis.h5")
    for name, header in (("ell", "lon,lat"), ("analysis", "x,y,z")):
        run("convert", f"{name}.h5", "a.csv")
        assert Path("a.csv").read_text().splitlines()[0] == header
