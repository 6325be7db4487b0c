"""generate --classes, judged by plain sums and SciPy's k-d tree."""
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.special import erf

import quality
import sph
from draws import assert_mean, over_seeds
from program import ROOT, assert_continued, points, refusal, run, saved_timings, summary, told

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"
ELL = '{"type": "Polygon", "coordinates": [[[200, 0], [202, 0], [202, 1], [201, 1], [201, 2], [200, 2], [200, 0]]]}'


def made(counts, *options, **settings):
    """Returns the points of each class, and then all of them."""
    assert run("generate", "--classes", ",".join(map(str, counts)), *options, "-o", "a.h5", **settings)["converged"]
    places = points("a.h5")[0]
    assert len(places) == sum(counts)
    return [*np.split(places, np.cumsum(counts)[:-1]), places]


def least_distance(places):
    return cKDTree(places).query(places, 2)[0][:, 1].min()


def alphas(groups):
    return np.array([quality.nearest_distances(places).min() for places in groups])


@pytest.mark.parametrize("counts, each, together, capacity, power", [
    ([2048, 2048], 0.71, 0.77, 0.002, 0.004),
    ([1365, 1365, 1366], 0.71, 0.77, 0.002, 0.004),
    ([400, 1200, 2496], 0.70, 0.76, 0.006, 0.008),
])
def test_each_class_is_even_and_so_are_all_together(counts, each, together, capacity, power):
    """The alphas are 0.725 and 0.779 (σ 0.0003). The worst capacity errors are 0.0008, 0.0016 and 0.0026 (σ 5%), and
    the worst powers 0.0006, 0.0021 and 0.0057 (σ 6%)."""

    def measure(seed):
        groups = made(counts, "--seed", seed)
        areas = [quality.voronoi_cells(places)[1] * len(places) for places in groups]
        powers = [quality.mean_up_to(0.5, *quality.periodogram([places], 0.5)) for places in groups]
        found = alphas(groups)
        return dict(each=found[:-1].min(), together=found[-1], capacity=max(map(np.var, areas)), power=max(powers))

    found = over_seeds(2, measure)
    assert_mean(found["each"], least=each)
    assert_mean(found["together"], least=together)
    assert_mean(found["capacity"], most=capacity)
    assert_mean(found["power"], most=power)


@pytest.mark.slow
def test_gas_and_dark_matter_each_follow_a_density():
    """The scatters are 0.36% and 0.69% (σ 0.02%), and the worst octant is off by 1.2% (σ 0.4%)."""
    density = "1 + 9 * exp(-((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2) / 0.05)"
    mean = 1 + 9 * (np.sqrt(0.05 * np.pi) * erf(0.5 / np.sqrt(0.05))) ** 3
    for places in made([4000, 12000], "--dim", 3, "--domain", "torus", "--density", density, "--sph", "cubic")[:2]:
        wanted = len(places) / mean * (1 + 9 * np.exp(-((places - 0.5) ** 2).sum(axis=1) / 0.05))
        assert np.std(sph.densities(places) / wanted) <= 0.015
        assert np.bincount((places < 0.5) @ [1, 2, 4]) == pytest.approx(len(places) / 8, rel=0.03)


@pytest.mark.parametrize("options, measure, dim", [
    ("--region 0:3,0:1 --wrap y", 3, 2),
    ("--dim 3 --domain box", 1, 3),
    ("--domain sphere", 4 * np.pi, 2),
    ("--mesh shape.obj", 1.5 + 3**0.5 / 2, 2),
    ("--inside shape.obj", 1 / 6, 3),
    ("--inside ell.geojson", 3, 2),
    ("--method glass", 1, 3),
    ("--method ccvt --samples-per-site 16 --init halton", 1, 2),
])
def test_classes_keep_apart_on_every_domain(options, measure, dim):
    """Classes that ignored each other would have pairs at a tenth of d_max."""
    Path("shape.obj").write_text(TETRAHEDRON)
    Path("ell.geojson").write_text(ELL)
    for places in made([60, 100, 140], *options.split()):
        packing = {2: 2 / 3**0.5, 3: 2**0.5}[dim] * measure / len(places)
        assert least_distance(places) >= 0.66 * packing ** (1 / dim)


def test_each_class_follows_its_own_density_and_the_bits_are_the_same_on_ranks():
    work = ([300, 600], "--region", "0:2,0:1", "--density", "1000 * max(x - 1, 0)", "--density", "1")
    right, even, both = made(*work)
    assert right[:, 0].min() > 1 and right[:, 0].mean() == pytest.approx(5 / 3, abs=0.01)
    assert np.histogram(even[:, 0], 4, (0, 2))[0] == pytest.approx(150, abs=5)
    per_area = 300 + 600 * np.maximum(both[:, 0] - 1, 0)
    assert (cKDTree(both).query(both, 2)[0][:, 1] * np.sqrt(per_area * 3**0.5 / 2)).min() >= 0.72
    for ranks in (2, 3, 5):
        assert np.array_equal(made(*work, ranks=ranks)[-1], both)


def test_a_least_distance_holds_for_all_or_within_each_class():
    box = ("--domain", "box")
    trees, shrubs, both = made([100, 400], *box, "--min-distance", 0.09, "--min-distance", 0.043)
    assert least_distance(trees) >= 0.09 and least_distance(shrubs) >= 0.043 and least_distance(both) > 0.028
    assert np.array_equal(made([100, 400], *box, "--min-distance", "0.09, 0.043", ranks=3)[-1], both)
    assert least_distance(made([250, 250], *box, "--min-distance", 0.04)[-1]) >= 0.04
    assert least_distance(made([50, 450], *box, "--min-distance", 0.043)[-1]) >= 0.043  # an alpha of 0.895
    _, warnings = told("generate", "--classes", "250,250", *box, "--min-distance", 0.055, "-o", "a.h5")
    assert "only within each class" in warnings
    assert min(map(least_distance, np.split(points("a.h5")[0], 2))) >= 0.055


def test_kept_points_stay_in_the_first_classes():
    first = made([50, 100])[-1]
    Path("a.h5").rename("kept.h5")
    groups = made([50, 150, 300], "--keep", "kept.h5")
    assert np.array_equal(groups[-1][:150], first) and alphas(groups[2:]).min() > 0.66
    run("convert", "kept.h5", "kept.csv")
    for name in ("kept.h5", "kept.csv"):
        assert "would change their classes" in refusal("generate", "--classes", "100,200", "--keep", name, "-o", "a.h5")


def test_kept_classes_keep_their_densities_beside_a_new_one():
    made([100, 300], "--density", "x < 0.5, x > 0.5")
    _, warnings = told("generate", "--keep", "a.h5", "--classes", "100,400,200", "-o", "b.h5", ranks=2)
    _, grown, new = np.split(points("b.h5")[0, :, 0], [100, 500])
    assert "follows their sum" in warnings and grown.min() >= 0.5 and np.sum(new < 0.5) == pytest.approx(50, abs=5)
    before, after = (run("analyze", name, "--class", 0, "--only", "spatial") for name in ("a.h5", "b.h5"))
    assert after["capacity_error"] == pytest.approx(before["capacity_error"], rel=0.05)


def test_kept_dark_matter_does_not_become_gas_unnoticed():
    run("generate", "-n", 150, "--gas", 50, "--method", "kernel", "-o", "a.h5")
    more = ("generate", "--keep", "a.h5", "-n", 200, "--method", "kernel", "-o", "b.h5")
    assert "would change their classes" in told(*more, "--gas", 80)[1]
    assert told(*more, "--gas", 50)[1] == ""


def test_naming_a_starts_first_class_as_gas_keeps_its_classes():
    made([20, 30, 40])
    assert told("generate", "--init", "a.h5", "--gas", 20, "--method", "kernel", "-o", "b.csv")[1] == ""
    assert np.bincount(np.loadtxt("b.csv", int, delimiter=",", skiprows=1, usecols=2)).tolist() == [20, 30, 40]


def test_one_class_is_measured_under_its_own_of_a_list_of_densities():
    made([100, 200], "--density", "x < 0.5, x > 0.5", "-o", "a.csv")
    for which in (0, 1):
        one = ("analyze", "a.csv", "--only", "spatial", "--class", which)
        alone = run(*one, "--density", ["x < 0.5", "x > 0.5"][which])["capacity_error"]
        assert run(*one, "--density", "x < 0.5, x > 0.5")["capacity_error"] == alone < 0.01
        assert run(*one, "--density", "x < 0.5", "--density", "x > 0.5")["capacity_error"] == alone
    run("generate", "--classes", "5,5", "--classes", 5, "-o", "b.csv")
    assert "none for class 2" in refusal("analyze", "b.csv", "--class", 2, "--density", "x,y")


def test_a_start_keeps_its_classes_and_their_densities():
    made([100, 200], "--density", "x < 0.5, 1")
    run("generate", "--init", "a.h5", "--method", "kernel", "-o", "b.csv")
    x, _, classes = np.loadtxt("b.csv", delimiter=",", skiprows=1).T
    assert np.bincount(classes.astype(int)).tolist() == [100, 200] and x[:100].max() <= 0.5 < x[100:].max()
    for start in ("a.h5", "b.csv"):
        assert "the result has none" in told("generate", "--init", start, "--method", "lloyd", "-o", "c.csv")[1]


def test_a_progressive_order_sorts_each_class_by_itself():
    plain, ordered = made([200, 400]), made([200, 400], "--order", "progressive")
    for before, after in zip(plain[:2], ordered[:2]):
        assert np.array_equal(np.sort(before, axis=0), np.sort(after, axis=0))
        assert alphas([after[:16], after[:64]]).min() > 0.5


def test_ccvt_relaxes_its_gas_and_the_rest_as_two_classes():
    run("generate", "-n", 1000, "--gas", 300, "--samples-per-site", 16, "-o", "b.h5")
    groups = made([300, 700], "--method", "ccvt", "--samples-per-site", 16)
    gas, rest = np.split(points("b.h5")[0], [300])
    assert np.array_equal(np.sort(gas, axis=0), np.sort(groups[0], axis=0)) and alphas(groups).min() > 0.71
    assert alphas([gas[:100], rest[:100]]).min() > 0.5  # so that convert can choose another count of gas


def test_no_point_stands_on_a_wall():
    for seed in range(3):
        places = made([60, 200, 500], "--domain", "box", "--seed", seed)[-1]
        assert np.minimum(places, 1 - places).min() > 0.1 / np.sqrt(len(places))


def test_a_load_that_was_stopped_before_there_were_classes_ends_as_it_would_have():
    shutil.copytree(ROOT / "tests/data/before-classes", ".", dirs_exist_ok=True)
    timings = saved_timings("checkpoint.h5")
    work = ("generate", "-n", 200, "--gas", 50, "--samples-per-site", 16)
    assert run(*work, "--checkpoint", "checkpoint.h5", "-o", "a.h5", ranks=2)["resumed"]
    assert_continued("a.h5", timings)
    assert np.array_equal(points("a.h5"), points("final.h5"))


def test_a_job_takes_lists_and_chooses_kernel():
    Path("job.toml").write_text(
        'output = "."\n[generate]\nmin-distance = [0.1, 0.05]\n[sweep]\nclasses = [[20, 40], "30,50"]\n'
    )
    run("run", "job.toml")
    assert [(row["points"], row["method"]) for row in summary(".")] == [("60", "kernel"), ("80", "kernel")]


def test_without_classes_a_repeated_option_has_its_last_value():
    densities = ("--density", "x < 0.5", "--density", "x > 0.5")
    assert "only its last value" in told("generate", "-n", 50, "--method", "random", *densities, "-o", "a.h5")[1]
    assert points("a.h5")[0, :, 0].min() > 0.5


@pytest.mark.parametrize("options, cause", [
    ("5,5 -n 11", "add up to 10, but -n is 11"),
    ("5,0", "'0' is not a whole number from 1"),
    ("5,five", "'five' is not a whole number"),
    (",".join(["1"] * 65), "number of classes"),
    ("5,5 --gas 4", "the gas is the first class"),
    ("5,5 --method lloyd", "ccvt, glass and kernel do"),
    ("5,5 --method ccvt --finish none", "--finish none leaves out"),
    ("5,5 --place random", "--place random leaves out"),
    ("100 --min-distance 0.2", "at most 49.4% of that distance"),  # 0.92 d_max is 0.09886
    ("5,5 --density x,y,1", "3 values for 2 classes"),
    ("5,5 --density x,", "empty item"),
    ("5,5 --density x,0", "zero everywhere"),
    ("5,5 --density-image a.png --density-image b.png", "the same for all classes"),
    ("50,50 --min-distance 0.1,0.5", "class 1: "),
    ("50,50 --method glass --min-distance 0.1,0.1", "is for the methods"),
])
def test_a_bad_request_is_refused(options, cause):
    assert cause in refusal("generate", "--classes", *options.split(), "-o", "a.h5")
