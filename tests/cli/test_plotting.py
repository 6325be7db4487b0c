"""Stipples for a pen plotter. Their tone is measured on sheets that poppler draws."""
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.spatial import cKDTree

from program import attempt, points, refusal, run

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


def test_gaps_are_even_on_rules():
    grey = np.ones((400, 1000))
    grey[20::30, 50:950] = 0
    run("stipple", save(grey), "-n", 1300, "-o", "a.h5")
    x, y = 1000 * points("a.h5")[0].T
    gaps = np.concatenate([np.diff(np.sort(x[np.abs(y - row) < 2])) for row in range(20, 400, 30)])
    assert len(gaps) == 1300 - 13 and 0.85 <= gaps.min() / gaps.mean() and gaps.max() / gaps.mean() <= 1.15
    run("generate", "--density-image", "a.png", "-n", 1300, "-o", "b.h5", ranks=3)
    assert np.array_equal(points("a.h5"), points("b.h5"))


@pytest.mark.parametrize("seed", range(3))
def test_gaps_are_even_on_a_spiral(seed):
    y, x = np.mgrid[-500:500, -500:500] + 0.5
    turns = (np.hypot(x, y) / 30 - np.arctan2(y, x) / (2 * np.pi)) % 1
    on_spiral = (np.abs(turns - 0.5) < 0.05) & (np.abs(np.hypot(x, y) - 280) < 200)
    run("stipple", save(1.0 - on_spiral), "-n", 2000, "--seed", seed, "-o", "a.h5")
    x, y = 1000 * points("a.h5")[0].T - 500
    angle = np.arctan2(y, x) / (2 * np.pi)
    along = np.argsort(np.floor(np.hypot(x, y) / 30 - angle) + angle)
    gaps = np.hypot(np.diff(x[along]), np.diff(y[along]))[20:-20]
    assert 0.85 <= gaps.min() / gaps.mean() and gaps.max() / gaps.mean() <= 1.15


@pytest.mark.parametrize("dots", [("--pen", 0.6), ("--radius", "0.2:0.45")])
def test_the_sheet_has_the_picture_s_tone(dots):
    run("stipple", wedge(), "--size", 180, *dots, "-o", "a.pdf", "-o", "a.csv", ranks=2)
    assert np.abs(inks_of_sheet("a.pdf") - INKS).max() <= 0.03
    table = np.loadtxt("a.csv", delimiter=",", skiprows=1)
    if dots[0] == "--radius":
        assert 180 * table[:, 2] == pytest.approx(0.2 + 0.25 * INKS[(9 * table[:, 0]).astype(int)], abs=0.001)
    assert "too pale" in attempt("stipple", "a.png", "--size", 180, *dots, "-n", 100, "-o", "a.svg").stderr


def test_sharpening_moves_dots_to_the_dark_side_of_an_edge():
    count, step, mean = 12000, 0.4, 0.4
    picture = save(np.tile(np.repeat([0.8, 0.4], 200), (400, 1)))
    beside_edge = []
    for amount in (0, 1):
        run("stipple", picture, "-n", count, "--sharpen", amount, "-o", "a.h5")
        beside_edge.append(np.histogram(points("a.h5")[0, :, 0], [0.45, 0.5, 0.55])[0])
    moved = step * np.sqrt(mean / count) / np.sqrt(2 * np.pi) * count / mean  # what a Gaussian carries over a step
    assert beside_edge[1] - beside_edge[0] == pytest.approx([-moved, moved], rel=0.5)


def crossings(path):
    start, step = path[:-1], np.diff(path, axis=0)
    before, after = (np.cross(step[:, None], ends[None] - start[:, None]) for ends in (start, path[1:]))
    straddles = before * after < 0
    return (straddles & straddles.T).sum()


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
        steps = np.linalg.norm(np.diff(path, axis=0), axis=1)
        assert steps.mean() <= 1.15 * cKDTree(path).query(path, 2)[0][:, 1].mean()


def test_off_white_paper_gets_a_hint_that_works():
    grey = np.random.default_rng(0).normal(0.9, 0.01, (300, 400))
    grey[100:200, 100:200] = 0.1
    hint = attempt("stipple", save(grey), "-n", 500, "-o", "a.h5").stderr
    level = re.search(r"--white ([\d.]+)", hint)[1]
    assert "--white" not in attempt("stipple", "a.png", "-n", 500, "--white", level, "-o", "a.h5").stderr
    assert (np.abs(400 * points("a.h5")[0] - 150) < 50).all(axis=1).mean() > 0.99
    assert "--white" not in attempt("stipple", wedge(), "-n", 500, "-o", "a.h5").stderr


def test_settings_that_clash_are_refused():
    work = ("stipple", wedge(), "-o", "a.svg")
    assert "not both" in refusal(*work, "--pen", 1, "--radius", 1)
    assert "--radius" in refusal(*work, "--radius", "2:1")
    assert "one width" in refusal(*work, "--radius", "1:2", "--line")
