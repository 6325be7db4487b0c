"""thin, judged with SciPy's k-d tree."""
import csv
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.spatial import cKDTree

from draws import assert_mean, over_seeds
from program import attempt, points, refusal, run, summary


def on_sphere(random, count):
    places = random.standard_normal((count, 3))
    return places / np.linalg.norm(places, axis=1)[:, None]


def uneven_sphere(seed, count=40000):
    """Ten times as dense at one pole as at the other."""
    random = np.random.default_rng(seed)
    places = on_sphere(random, 4 * count)
    return places[random.random(len(places)) < 10 ** ((places[:, 2] - 1) / 2)][:count]


def thinned(cloud, *options, **settings):
    np.save("cloud.npy", cloud)
    run("thin", "cloud.npy", *options, "-o", "a.h5", **settings)
    with h5py.File("a.h5") as file:
        rows = file["indices"][()]
    assert np.array_equal(points("a.h5")[0], cloud[rows].reshape(len(rows), -1)) and len(set(rows)) == len(rows)
    return rows


def nearest(places):
    return cKDTree(places).query(places, 2)[0][:, 1]


@pytest.mark.slow
def test_an_uneven_surface_with_duplicates_and_outliers_gets_an_even_subset():
    """Alpha is 0.752 (σ 0.006), the gap 0.77 (σ 0.03), and the capacity error 0.0044 (σ 0.00045)."""
    spacing = np.sqrt(2 * 4 * np.pi / (3**0.5 * 400))

    def measure(seed):
        cloud, random = uneven_sphere(seed), np.random.default_rng(9)
        noisy = np.vstack([cloud, cloud[:3000], random.uniform(-3, 3, (100, 3))])
        rows = thinned(500 * noisy + (5e5, 6.7e6, 0), "-n", 400)
        assert len(rows) == 400 and (np.diff(rows) > 0).all() and (rows >= len(cloud)).sum() <= 1
        reach, owner = cKDTree(noisy[rows]).query(on_sphere(random, 400 * 1000))
        error = np.var(np.bincount(owner) / 1000) - 1 / 1000
        return dict(alpha=nearest(noisy[rows]).min() / spacing, gap=reach.max() / spacing, error=error)

    found = over_seeds(9, measure)
    assert_mean(found["alpha"], least=0.72)
    assert_mean(found["gap"], most=0.82)
    assert_mean(found["error"], most=0.005)


def test_curves_and_volumes_are_measured_in_their_own_dimension():
    random = np.random.default_rng(0)
    along = random.random(20000) ** 1.5
    helix = np.column_stack([np.cos(9 * along), np.sin(9 * along), 3 * along])
    # The gaps' deviation is 0.015 of their mean on a line, and 0.05 to 0.07 on a coil. At random it would be 1.
    for cloud, most in ((along, 0.03), (helix, 0.1)):
        assert 100 * np.diff(np.sort(along[thinned(cloud, "-n", 100)])).std() <= most
    cube = random.random((60000, 3))
    cube = cube[random.random(len(cube)) < 0.2 + 0.8 * cube[:, 0]]
    assert np.mean(cube[thinned(cube, "-n", 500), 0]) == pytest.approx(0.5, abs=0.02)
    assert np.mean(cube[thinned(cube, "-n", 500, "--by", "count"), 0]) == pytest.approx(cube[:, 0].mean(), abs=0.01)


@pytest.mark.parametrize("count", [1, 2, 150, 290, 300, 320, 340])
def test_any_count_up_to_the_cloud_s_is_kept_and_duplicates_come_last(count):
    cloud = np.random.default_rng(0).random((300, 2))
    rows = thinned(np.vstack([cloud, cloud[:40]]), "-n", count)
    assert len(rows) == count and (rows >= 300).sum() == max(count - 300, 0)


@pytest.mark.sanitized
@pytest.mark.parametrize("options", [("-n", 700), ("-n", 4000), ("-n", 300, "--by", "count"), ("--min-distance", 0.1)])
def test_the_rows_are_the_same_on_any_ranks(options):
    cloud = np.vstack([uneven_sphere(0, 6000), np.full((3000, 3), 0.5)])
    options = (*options, "--order", "progressive")
    alone = thinned(cloud, *options, "--threads", 1)
    for ranks in (2, 3, 5) if options[1] == 700 else (3,):
        assert np.array_equal(thinned(cloud, *options, ranks=ranks), alone)


def test_a_stopped_run_goes_on_to_the_same_rows():
    expected = thinned(uneven_sphere(0, 3000), "-n", 100)
    work = ("thin", "cloud.npy", "-n", 100, "-o", "a.h5", "--checkpoint", "state")
    for _ in range(3):
        assert attempt(*work, "--time-limit", 0).returncode == 75
    assert run(*work, ranks=2)["resumed"] and np.array_equal(points("a.h5")[0], np.load("cloud.npy")[expected])


def test_a_least_distance_separates_and_covers():
    cloud = uneven_sphere(1)
    kept = cloud[thinned(cloud, "--min-distance", 0.07)]
    assert nearest(kept).min() >= 0.07 and cKDTree(kept).query(cloud)[0].max() < 0.07
    grid = np.mgrid[0:9, 0:9].reshape(2, -1).T + 1000.0
    assert len(thinned(grid, "--min-distance", 1)) == 81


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
        dict(id=f"{i:05}", name=f'\'=St; "{i}"', lat=repr(latitude[i]), lon=repr(longitude[i]), depth=f"{i}.5")
        for i in rows
    ]
    a, b = np.radians([longitude, latitude])
    cosines = np.sin(b[rows, None]) * np.sin(b) + np.cos(b[rows, None]) * np.cos(b) * np.cos(a[rows, None] - a)
    metres = 6371008.8 * np.arccos(np.minimum(cosines, 1))
    assert np.sort(metres[:, rows])[:, 1].min() >= 100e3 and metres.min(axis=0).max() < 100e3
    assert np.array_equal(np.loadtxt("a.ply", skiprows=9)[:, :3], np.c_[rows, latitude[rows], longitude[rows]])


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


def test_a_job_thins_and_measures():
    np.save("cloud.npy", 40 * np.random.default_rng(0).random((8000, 2)))
    Path("job.toml").write_text('output = "out"\n[thin]\ncloud = "cloud.npy"\n[analyze]\n[sweep]\npoints = [50, 100]\n')
    run("run", "job.toml")
    assert [(row["points"], float(row["alpha"]) > 0.7) for row in summary("out")] == [("50", True), ("100", True)]


def test_bad_requests_are_refused():
    np.save("cloud.npy", np.eye(3))
    np.save("nan.npy", [[0, 0], [np.nan, 1]])
    Path("empty.csv").write_text("x,y\n")
    for words, message in [
        (("cloud.npy", "-n", 4), "it has 3 points, so 4 cannot be kept"),
        (("cloud.npy",), "give -n or --min-distance"),
        (("cloud.npy", "-n", 2, "--min-distance", 1), "not both"),
        (("empty.csv", "-n", 1), "holds no"),
        (("nan.npy", "-n", 1), "point 1"),
    ]:
        assert message in refusal("thin", *words, "-o", "a.h5", ranks=2 if "nan.npy" in words else 0)


def test_points_that_share_a_line_keep_their_own_rows():
    cloud = np.random.default_rng(0).random((30, 2))
    Path("a.txt").write_text(str(cloud.tolist()))
    run("thin", "a.txt", "-n", 10, "-o", "a.csv", "-o", "a.h5")
    run("convert", "a.csv", "a.npy")
    assert np.array_equal(np.load("a.npy"), points("a.h5")[0])
