"""Stealthy sets and least distances, against the plain Fourier sum and scipy's k-d tree."""
import json

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy.spatial import cKDTree

from draws import assert_mean, over_seeds
from program import assert_continued, attempt, holds, points, refusal, run, saved_timings, step_until
from quality import measure

STEALTHY = ("generate", "--method", "stealthy")


def powers(places, sides, limit):
    """The frequencies' lengths up to the limit, and the power at each, by the plain sum."""
    cycles = [np.arange(-int(limit * side), int(limit * side) + 1) / side for side in sides]
    phases = [np.exp(-2j * np.pi * np.outer(f, x)) for f, x in zip(cycles, places.T)]
    sums = np.einsum("in,jn->ij" if len(sides) == 2 else "in,jn,kn->ijk", *phases, optimize=True)
    lengths = np.sqrt(sum(f**2 for f in np.meshgrid(*cycles, indexing="ij")))
    inside = (lengths > 0) & (lengths <= limit)
    return lengths[inside], np.abs(sums[inside]) ** 2 / len(places)


def band_power(places, sides, cutoff):
    return powers(places, sides, cutoff * (len(places) / np.prod(sides)) ** (1 / len(sides)))[1].mean()


def least_distance(places, sides=None):
    return cKDTree(places, boxsize=sides).query(places, 2)[0][:, 1].min()


def alpha(places, sides):
    share = np.prod(sides) / len(places)
    packing = (2 * share / 3**0.5) ** 0.5 if len(sides) == 2 else (2**0.5 * share) ** (1 / 3)
    return least_distance(places, sides) / packing


@pytest.mark.parametrize(
    "count, sides", [(4096, (1, 1)), (5003, (1, 1)), (1500, (30, 200)), (2000, (1, 1, 1)), (1500, (2, 5, 3))]
)
def test_the_band_is_silent_and_the_distance_holds(count, sides):
    region = ("--region", ",".join(f"0:{side}" for side in sides)) if max(sides) > 1 else ("--dim", len(sides))
    assert run(*STEALTHY, "-n", count, *region, "-o", "a.h5")["converged"]
    places = points("a.h5")[0]
    power = band_power(places, sides, 0.7 if len(sides) == 2 else 0.8)
    assert power <= 1e-14 and alpha(places, sides) >= 0.8
    assert run("analyze", "a.h5", ranks=2)["band_power"] == pytest.approx(power, abs=1e-16)


def test_sets_are_disordered_and_isotropic():
    run(*STEALTHY, "-n", 1024, "--sets", 10, "-o", "a.h5")
    figures = run("analyze", "a.h5", "-o", "b.h5")
    with h5py.File("b.h5") as file:
        frequency, power, anisotropy = (file["radial"][name][()] for name in ("frequency", "power", "anisotropy_db"))
    above = (frequency > 0.75 * 32) & (frequency <= figures["frequency_range"])
    assert figures["hexagons"] <= 0.65 and power[above].max() <= 2.8
    assert anisotropy[above].mean() < -9.5 and anisotropy[above].max() < -7


@pytest.mark.parametrize(
    "work",
    [
        (*STEALTHY, "-n", 5003),
        (*STEALTHY, "-n", 3000, "--dim", 3, "--max-iterations", 12),
        ("generate", "-n", 3000, "--samples-per-site", 16, "--alpha", 0.84),
    ],
)
def test_the_bits_are_the_same_on_any_ranks_and_threads(work):
    run(*work, "--threads", 1, "-o", "a.h5")
    for ranks, threads in ((0, 3), (2, 1), (3, 2), (5, 1)):
        run(*work, "--threads", threads, "-o", "b.h5", ranks=ranks)
        assert np.array_equal(points("a.h5"), points("b.h5")), ranks


@pytest.mark.parametrize(
    "work, dataset",
    [
        ((*STEALTHY, "-n", 5003), "lbfgs"),
        (("generate", "-n", 9000, "--alpha", 0.86), "cells"),
        (("generate", "-n", 3000, "--alpha", 0.86), "spaced"),
    ],
)
def test_a_checkpoint_continues_to_the_same_bits(work, dataset):
    work = (*work, "--samples-per-site", 16)
    run(*work, "-o", "a.h5")
    stoppable = (*work, "-o", "b.h5", "--checkpoint", "state")
    step_until(lambda: holds("state", dataset) and len(saved_timings("state")) >= 10, *stoppable)
    timings = saved_timings("state")
    assert run(*stoppable, ranks=3)["resumed"]
    assert_continued("b.h5", timings)
    assert np.array_equal(points("a.h5"), points("b.h5"))


@pytest.mark.sanitized
def test_a_start_keeps_its_order_and_duplicates_part():
    run("generate", "-n", 1000, "-o", "start.npy")
    start = np.load("start.npy").reshape(-1, 2)
    start[1] = start[0]
    np.save("start.npy", start)
    assert run(*STEALTHY, "--init", "start.npy", "--cutoff", 0.5, "-o", "a.h5")["converged"]
    moves = (points("a.h5")[0] - start + 0.5) % 1 - 0.5
    assert np.abs(moves).max() < 0.05 and alpha(points("a.h5")[0], (1, 1)) >= 0.8


@pytest.mark.parametrize(
    "options, message",
    [
        ((*STEALTHY, "--cutoff", 0.8), "below 0.797"),
        ((*STEALTHY, "--cutoff", 0.9, "--dim", 3), "below 0.894"),
        ((*STEALTHY, "--alpha", 0.95), "from 0 to 0.8"),
        ((*STEALTHY, "--min-distance", 0.1), "is an alpha of 2.9"),
        ((*STEALTHY, "--domain", "box"), "torus"),
        ((*STEALTHY, "--alpha", 0.5, "--min-distance", 0.01), "--min-distance"),
        (("generate", "--alpha", 0.99), "from 0 to 0.92"),
        (("generate", "--method", "sobol", "--alpha", 0.5), "ccvt, stealthy and kernel"),
    ],
)
def test_an_impossible_request_is_refused(options, message):
    assert message in refusal(*options, "-n", 1000, "-o", "a.h5", ranks=2)


def test_a_stall_says_what_it_reached():
    done = attempt(*STEALTHY, "-n", 300, "--cutoff", 0.79, "--alpha", 0.84, "-o", "a.h5", "--json")
    assert not json.loads(done.stdout)["converged"]
    assert "stalled" in done.stderr and "band power of" in done.stderr and "alpha of" in done.stderr


def test_a_least_distance_leaves_ccvt_as_it_was():
    def figures(seed, *extra):
        run("generate", "-n", 4096, "--seed", seed, *extra, "-o", "a.h5")
        return measure(points("a.h5"))

    plain, spaced = over_seeds(3, figures), over_seeds(3, lambda seed: figures(seed, "--alpha", 0.8))
    assert spaced["alpha"].min() >= 0.8
    assert_mean(plain["alpha"], most=0.8)  # 0.776, with σ = 0.006
    assert_mean(spaced["hexagons"] - plain["hexagons"], -0.02, 0.02)
    assert_mean(spaced["low_power"] / plain["low_power"], most=1.5)


def test_a_distance_chooses_the_count_in_a_box_on_the_sphere_and_in_a_mask():
    count = run("generate", "--region", "0:300,0:100", "--min-distance", 4, "-o", "a.h5")["points"]
    places = points("a.h5")[0]
    assert count == int(0.8**2 * 2 / 3**0.5 * 300 * 100 / 4**2)
    assert least_distance(places) >= 4 and (places >= 0).all() and (places <= (300, 100)).all()

    assert run("generate", "--domain", "sphere", "--min-distance", 0.08, "-o", "a.h5")["points"] > 1400
    places = points("a.h5")[0]
    assert 2 * np.arcsin(least_distance(places) / 2) >= 0.08 and np.allclose(np.linalg.norm(places, axis=1), 1)

    mask = np.full((64, 64), 255, np.uint8)
    mask[8:56, 8:32] = mask[40:56, 8:56] = 0
    Image.fromarray(mask).save("mask.png")
    assert run("generate", "--density-image", "mask.png", "--min-distance", 0.02, "-o", "a.h5")["points"] > 650
    places = points("a.h5")[0]
    column, row = (places * 64).astype(int).T
    assert least_distance(places) >= 0.02 and not mask[row, column].any()


@pytest.mark.parametrize("ranks", [0, 2, 3, 5])
def test_a_3d_spectrum_is_the_plain_sum(ranks):
    sets = np.random.default_rng(0).random((3, 400, 3))
    np.save("a.npy", sets)
    run("analyze", "a.npy", "--range", 9, "-o", "a.h5", "-o", "a.png", ranks=ranks)
    lengths, _ = powers(sets[0], (1, 1, 1), 9)
    mean = np.mean([powers(places, (1, 1, 1), 9)[1] for places in sets], axis=0)
    with h5py.File("a.h5") as file:
        for shell in range(1, 9):
            values = mean[np.rint(lengths) == shell]
            assert file["radial/power"][shell - 1] == pytest.approx(values.mean(), rel=1e-9)
            anisotropy = 10 * np.log10(values.var(ddof=1) / values.mean() ** 2)
            assert file["radial/anisotropy_db"][shell - 1] == pytest.approx(anisotropy, abs=1e-6)
        in_slice = (np.abs(np.exp(-2j * np.pi * sets @ (4, -7, 0)).sum(axis=1)) ** 2).mean() / 400
        assert file["spectrum/power"][9 - 7, 9 + 4] == pytest.approx(in_slice, rel=1e-9)


def test_the_silent_band_does_not_count_as_anisotropy():
    run(*STEALTHY, "-n", 1000, "--dim", 3, "--sets", 4, "-o", "a.h5")
    figures = run("analyze", "a.h5", "-o", "b.h5")
    with h5py.File("b.h5") as file:
        frequency, anisotropy = (file["radial"][name][()] for name in ("frequency", "anisotropy_db"))
    assert np.isnan(anisotropy[frequency < 7.5]).all() and not np.isnan(anisotropy[:20][frequency[:20] > 8]).any()
    assert figures["mean_anisotropy_db"] == pytest.approx(figures["noise_floor_db"], abs=1)
