"""thin, judged with SciPy's k-d tree."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from draws import assert_mean, over_seeds
from program import attempt, points, refusal, run, summary, told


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


def cloud_of(kind, random):
    square = random.random((3000, 2))
    if kind == "uneven":
        return random.random((3000, 3)) ** 4
    if kind == "clustered":
        centres = square[:40].repeat(75, 0)
        return centres + random.standard_normal((3000, 2)) * 10 ** -(1 + 3 * centres[:, :1])
    if kind == "flat":
        return square @ random.standard_normal((2, 3))
    if kind == "duplicated":
        return square[random.integers(0, 500, 3000) * (square[:, 0] < 0.7)]
    if kind == "far apart":
        return square + 1e9 * random.integers(0, 2, (3000, 2))
    if kind == "UTM":
        return np.round(np.c_[square * square[:, :1], 0.1 * square[:, 1]] * 40 + (5e5, 6.7e6, 300), 2)
    return np.c_[360 * square[:, 0] - 180, 90 * np.sin(np.pi * (square[:, 1] - 0.5))]


def distances(a, b, in_degrees):
    if not in_degrees:
        return cdist(a, b)
    (east, north), (other_east, other_north) = np.radians(a).T[:, :, None], np.radians(b).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return 2 * np.arcsin(np.sqrt(np.minimum(np.sin((north - other_north) / 2) ** 2 + across, 1)))


def least_of_farthest_point_sampling(cloud, count, in_degrees):
    gaps = np.full(len(cloud), np.inf)
    for _ in range(count):
        least = gaps.max()
        gaps = np.minimum(gaps, distances(cloud[[gaps.argmax()]], cloud, in_degrees)[0])
    return least


@pytest.mark.parametrize("kind", ["uneven", "clustered", "flat", "duplicated", "far apart", "UTM", "degrees"])
def test_the_guarantee_holds_by_brute_force(kind):
    in_degrees = kind == "degrees"
    for seed, (count, finish) in enumerate([(3, "auto"), (12, "auto"), (100, "auto"), (100, "none"), (400, "auto")]):
        cloud = cloud_of(kind, np.random.default_rng(seed))
        np.save("cloud.npy", cloud)
        options = ("--finish", finish, "--coordinates", "degrees" if in_degrees else "plane")
        figures, warnings = told("thin", "cloud.npy", "-n", count, *options, "-o", "a.h5")
        kept = points("a.h5")[0]
        least = np.sort(distances(kept, kept, in_degrees))[:, 1].min()
        is_covered = distances(cloud, kept, in_degrees).min(axis=1) <= 1.2 * least
        assert len(kept) == count and (~is_covered).sum() <= figures["outliers"] <= 30
        assert (f"{figures['outliers']} lone outlier" in warnings) == (figures["outliers"] > 0)
        assert count < 100 or least >= 0.95 * least_of_farthest_point_sampling(cloud, count, in_degrees)


def test_a_dense_patch_tufts_a_scanner_and_a_value_for_no_data():
    random = np.random.default_rng(1)
    survey = np.r_[random.random((4000, 2)), 0.05 * random.random((4500, 2))]
    assert (survey[thinned(survey, "-n", 100)] < 0.05).all(axis=1).sum() <= 2

    tufts = (np.mgrid[11:21:2, 0:10].reshape(2, -1).T).repeat(5, 0) + random.normal(0, 0.02, (250, 2))
    rows = thinned(np.r_[tufts, 10 * random.random((10000, 2))], "-n", 1000)
    assert (rows[rows < 250] // 5).tolist() == list(range(50))

    reach = 1.5 * np.tan(random.uniform(np.arctan(1 / 1.5), np.arctan(100 / 1.5), 50000))
    scan = reach * np.exp(2j * np.pi * random.random(50000))
    assert reach[thinned(np.c_[scan.real, scan.imag], "-n", 500)].max() > 97

    cube = 30 * random.random((4000, 3))
    rows = thinned(np.r_[cube, [[1, 1, -3.4028235e38]]], "-n", 100)
    assert rows.max() < 4000 and nearest(cube[rows]).min() >= 0.9 * np.median(nearest(cube[rows]))


def test_a_grid_fills_up_evenly_though_its_gaps_are_equal():
    grid = np.mgrid[0:129, 0:129].reshape(2, -1).T.astype(float)
    kept = grid[thinned(grid, "-n", 1500)]
    assert np.histogram(kept[:, 0], 3)[0] == pytest.approx(500, rel=0.06)


@pytest.mark.parametrize("side", [0.01, 0.3])
def test_by_count_a_clump_keeps_its_share(side):
    random = np.random.default_rng(0)
    cloud = np.r_[random.random((10000, 2)), 0.5 + side * random.random((10000, 2))]
    is_inside = ((cloud > 0.5 - side / 20) & (cloud < 0.5 + 1.05 * side)).all(axis=1)
    assert is_inside[thinned(cloud, "-n", 200, "--by", "count")].mean() == pytest.approx(is_inside.mean(), abs=0.05)


def test_lone_points_are_kept_once_they_are_more_than_one_in_a_hundred():
    dense, lone = np.random.default_rng(0).random((2000, 2)), np.c_[np.arange(1, 22) * 10, np.zeros(21)]
    assert (thinned(np.r_[dense, lone[:20]], "-n", 100) >= 2000).sum() == 0
    assert (thinned(np.r_[dense, lone], "-n", 100) >= 2000).sum() == 21


@pytest.mark.slow
def test_an_uneven_surface_with_duplicates_and_outliers_gets_an_even_subset():
    """Alpha is 0.773 (σ 0.005), the gap 0.735 (σ 0.025), and the capacity error 0.0021 (σ 0.0004)."""
    spacing = np.sqrt(2 * 4 * np.pi / (3**0.5 * 400))

    def measure(seed):
        cloud, random = uneven_sphere(seed), np.random.default_rng(9)
        noisy = np.vstack([cloud, cloud[:3000], on_sphere(random, 100) * np.linspace(2, 40, 100)[:, None]])
        rows = thinned(500 * noisy + (5e5, 6.7e6, 0), "-n", 400)
        assert len(rows) == 400 and (np.diff(rows) > 0).all() and (rows >= len(cloud)).sum() <= 1
        reach, owner = cKDTree(noisy[rows]).query(on_sphere(random, 400 * 1000))
        error = np.var(np.bincount(owner) / 1000) - 1 / 1000
        return dict(alpha=nearest(noisy[rows]).min() / spacing, gap=reach.max() / spacing, error=error)

    found = over_seeds(5, measure)
    assert_mean(found["alpha"], least=0.72)
    assert_mean(found["gap"], most=0.82)
    assert_mean(found["error"], most=0.005)


def test_curves_and_volumes_are_measured_in_their_own_dimension():
    random = np.random.default_rng(0)
    along = random.random(20000) ** 1.5
    helix = np.column_stack([np.cos(9 * along), np.sin(9 * along), 3 * along])
    # The gaps' deviation is 0.02 of their mean on a line, and 0.03 on a coil. At random it would be 1.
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
    stops = 0
    while (done := attempt(*work, "--time-limit", 0, ranks=2 if stops in (0, 3) else 0)).returncode == 75:
        stops += 1
    assert done.returncode == 0 and 3 <= stops <= 20
    assert np.array_equal(points("a.h5")[0], np.load("cloud.npy")[expected])


def test_a_least_distance_separates_and_covers():
    cloud = uneven_sphere(1)
    kept = cloud[thinned(cloud, "--min-distance", 0.07)]
    assert nearest(kept).min() >= 0.07 and cKDTree(kept).query(cloud)[0].max() < 0.07
    grid = np.mgrid[0:9, 0:9].reshape(2, -1).T + 1000.0
    assert len(thinned(grid, "--min-distance", 1)) == 81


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
