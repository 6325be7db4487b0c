"""Stipples for a pen plotter. Their tone is measured on sheets that poppler draws."""
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.spatial import cKDTree

from draws import assert_mean, over_seeds, seeds
from program import attempt, points, refusal, run, told

INKS = np.arange(1, 10) / 10


def save(grey):
    Image.fromarray(np.rint(255 * grey).astype(np.uint8)).save("a.png")
    return "a.png"


def wedge():
    return save(np.tile(np.repeat(1 - INKS, 100), (200, 1)))


def inks_of_sheet(path):
    subprocess.run(["pdftoppm", "-gray", "-singlefile", "-scale-to", "4500", path, "sheet"], check=True)
    sheet = 1 - np.asarray(Image.open("sheet.pgm"))[100:900, :4500] / 255
    return sheet.reshape(800, 9, 500)[..., 50:450].mean(axis=(0, 2))


def assert_even(gaps_of):
    """The narrowest and the widest gap of a drawing, over its mean gap."""

    def measure(seed):
        gaps = gaps_of(seed)
        return {"narrowest": gaps.min() / gaps.mean(), "widest": gaps.max() / gaps.mean()}

    draws = over_seeds(3, measure)
    assert_mean(draws["narrowest"], least=0.85)  # 0.94 on rules and 0.885 on the spiral, with σ = 0.008
    assert_mean(draws["widest"], most=1.15)  # 1.07 on rules and 1.11 on the spiral, with σ up to 0.01


def test_gaps_are_even_on_rules():
    grey = np.ones((400, 1000))
    grey[20::30, 50:950] = 0
    save(grey)

    def gaps_of(seed):
        run("stipple", "a.png", "-n", 1300, "--seed", seed, "-o", f"{seed}.h5")
        x, y = 1000 * points(f"{seed}.h5")[0].T
        gaps = np.concatenate([np.diff(np.sort(x[np.abs(y - row) < 2])) for row in range(20, 400, 30)])
        assert len(gaps) == 1300 - 13
        return gaps

    assert_even(gaps_of)
    run("generate", "--density-image", "a.png", "-n", 1300, "-o", "b.h5", ranks=3)
    assert np.array_equal(points("0.h5"), points("b.h5"))


def test_gaps_are_even_on_a_spiral():
    y, x = np.mgrid[-500:500, -500:500] + 0.5
    turns = (np.hypot(x, y) / 30 - np.arctan2(y, x) / (2 * np.pi)) % 1
    on_spiral = (np.abs(turns - 0.5) < 0.05) & (np.abs(np.hypot(x, y) - 280) < 200)
    save(1.0 - on_spiral)

    def gaps_of(seed):
        run("stipple", "a.png", "-n", 2000, "--seed", seed, "-o", "a.h5")
        x, y = 1000 * points("a.h5")[0].T - 500
        angle = np.arctan2(y, x) / (2 * np.pi)
        along = np.argsort(np.floor(np.hypot(x, y) / 30 - angle) + angle)
        return np.hypot(np.diff(x[along]), np.diff(y[along]))[20:-20]

    assert_even(gaps_of)


@pytest.mark.parametrize("dots", [("--pen", 0.6), ("--radius", "0.2:0.45")])
@pytest.mark.slow
def test_the_sheet_has_the_picture_s_tone(dots):
    run("stipple", wedge(), "--size", 180, *dots, "-o", "a.pdf", "-o", "a.csv", ranks=2)
    assert np.abs(inks_of_sheet("a.pdf") - INKS).max() <= 0.03
    table = np.loadtxt("a.csv", delimiter=",", skiprows=1)
    if dots[0] == "--radius":
        assert 180 * table[:, 2] == pytest.approx(0.2 + 0.25 * INKS[(9 * table[:, 0]).astype(int)], abs=0.001)
    assert "too pale" in attempt("stipple", "a.png", "--size", 180, *dots, "-n", 100, "-o", "a.svg").stderr


@pytest.mark.slow
def test_sharpening_moves_dots_to_the_dark_side_of_an_edge():
    count, step, mean = 12000, 0.4, 0.4
    picture = save(np.tile(np.repeat([0.8, 0.4], 200), (400, 1)))
    moved = step * np.sqrt(mean / count) / np.sqrt(2 * np.pi) * count / mean  # what a Gaussian carries over a step

    def beside_edge(seed, amount):
        options = ("--samples-per-site", 64, "--seed", seed, "--sharpen", amount)
        run("stipple", picture, "-n", count, *options, "-o", "a.h5")
        return np.histogram(points("a.h5")[0, :, 0], [0.45, 0.5, 0.55])[0]

    gains = np.array([beside_edge(seed, 1) - beside_edge(seed, 0) for seed in seeds(4)]) / moved
    assert_mean(gains[:, 0], -1.5, -0.5)
    assert_mean(gains[:, 1], 0.5, 1.5)


def crossings(path):
    start, step = path[:-1], np.diff(path, axis=0)
    before, after = (np.cross(step[:, None], ends[None] - start[:, None]) for ends in (start, path[1:]))
    straddles = before * after < 0
    return (straddles & straddles.T).sum()


def mean_step_of_tour(count, seed):
    """Over the mean distance to the nearest dot."""
    run("stipple", "a.png", "-n", count, "--line", "--seed", seed, "-o", "tour.h5")
    path = points("tour.h5")[0]
    return np.linalg.norm(np.diff(path, axis=0), axis=1).mean() / cKDTree(path).query(path, 2)[0][:, 1].mean()


@pytest.mark.parametrize("count", [1, 2, 3, 5, 9, 2000])
def test_a_tour_is_short_has_every_dot_and_never_crosses(count):
    picture = Image.new("L", (400, 300), 255)
    for left, grey in ((10, 0), (140, 120), (270, 200)):
        ImageDraw.Draw(picture).ellipse((left, left / 2, left + 120, left / 2 + 150), grey)
    picture.save("a.png")
    run("stipple", "a.png", "-n", count, "-o", "a.h5")
    run("stipple", "a.png", "-n", count, "--line", "-o", "b.h5", "-o", "b.svg", ranks=3 if count > 5 else 0)
    path = points("b.h5")[0]
    assert sorted(map(tuple, path)) == sorted(map(tuple, points("a.h5")[0])) and crossings(path) == 0
    drawn = re.findall(r"[ML]([\d.]+) ([\d.]+)", Path("b.svg").read_text())
    assert np.allclose(np.array(drawn, float), 200 * path, atol=1e-3)
    if count == 2000:
        assert_mean([mean_step_of_tour(count, seed) for seed in seeds(3)], most=1.15)


def test_off_white_paper_gets_a_hint_that_works():
    grey = np.random.default_rng(0).normal(0.9, 0.01, (300, 400))
    grey[100:200, 100:200] = 0.1
    hint = attempt("stipple", save(grey), "-n", 500, "-o", "a.h5").stderr
    level = re.search(r"--white ([\d.]+)", hint)[1]
    assert "--white" not in told("stipple", "a.png", "-n", 500, "--white", level, "-o", "a.h5")[1]
    assert (np.abs(400 * points("a.h5")[0] - 150) < 50).all(axis=1).mean() > 0.99
    assert "--white" not in told("stipple", wedge(), "-n", 500, "-o", "a.h5")[1]


def test_settings_that_clash_are_refused():
    work = ("stipple", wedge(), "-o", "a.svg")
    assert "not both" in refusal(*work, "--pen", 1, "--radius", 1)
    assert "--radius" in refusal(*work, "--radius", "2:1")
    assert "one width" in refusal(*work, "--radius", "1:2", "--line")


def test_millimetres_reach_every_point_file_and_a_least_distance_holds_in_them():
    work = ("stipple", wedge(), "--size", 180, "--radius", "0.4:0.9", "-n", 500)
    run(*work, "-o", "a.csv")
    run(*work, "--units", "mm", "-o", "b.csv", "-o", "b.h5", "-o", "b.svg")
    in_picture, in_mm = (np.loadtxt(name, delimiter=",", skiprows=1) for name in ("a.csv", "b.csv"))
    drawn = re.findall(r'cx="([\d.]+)" cy="([\d.]+)" r="([\d.]+)"', Path("b.svg").read_text())
    assert np.allclose(in_mm, 180 * in_picture) and np.allclose(np.array(drawn, float), in_mm, atol=1e-3)
    run("convert", "b.h5", "c.txt")
    assert np.array_equal(np.loadtxt("c.txt", skiprows=1), in_mm[:, :2])
    assert "unit square" in refusal(*work, "--units", "mm", "-o", "a.rps")

    work = ("stipple", "a.png", "--size", 180, "--min-distance", 2, "--units", "mm")
    count = run(*work, "-o", "a.h5", ranks=2)["points"]
    dots = points("a.h5")[0]
    as_black = 180 * 40 * INKS.mean() / INKS.max()
    assert count == pytest.approx(0.8**2 * 2 / 3**0.5 * as_black / 2**2, rel=0.01)
    assert cKDTree(dots).query(dots, 2)[0][:, 1].min() >= 2
