import os
import pty
import subprocess

import h5py
import numpy as np
import pytest
from scipy.spatial import cKDTree

import quality
from program import attempt, command, points, refusal, run


def assert_blue_noise(figures):
    assert 0.74 <= figures["alpha"] <= 0.85
    assert 0.65 <= figures["hexagons"] <= 0.74
    assert figures["capacity_error"] <= 0.0015


@pytest.mark.parametrize("count", [1000, 1021, 1024])
def test_defaults_have_the_papers_quality(count):
    assert run("generate", "-n", count, "--sets", 10, "-o", "all.h5")["converged"]
    ours = run("analyze", "all.h5")
    assert_blue_noise(ours)
    measured = quality.measure(points("all.h5"))
    assert measured["low_power"] <= 0.0014 and measured["anisotropy_db"] <= -9.2
    for name in ("alpha", "mean_distance", "hexagons", "capacity_error", "energy"):
        assert ours[name] == pytest.approx(measured[name], rel=1e-6)


def test_sixty_sets_favour_no_axis():
    run("generate", "-n", 1024, "--sets", 60, "-o", "all.h5", ranks=2)
    assert quality.spectral(points("all.h5"))["axis_ratio"] <= 1.07


def test_the_main_job_has_no_seam():
    figures = run("generate", "-n", 512 * 512, "-o", "z.txt", ranks=2)
    assert figures["converged"] and figures["peak_total_bytes"] < 480e6
    measured = quality.measure([np.loadtxt("z.txt", skiprows=1)])
    assert measured["alpha"] >= 0.68 and 0.65 <= measured["hexagons"] <= 0.74 and measured["lowest_power"] <= 1e-5
    assert measured["axis_ratio"] <= 1.18 and measured["worst_anisotropy_db"] <= 1


@pytest.mark.parametrize("count", [3, 1500])
def test_every_layout_gives_the_same_bits(count):
    run("generate", "-n", count, "--sets", 3, "--threads", 1, "-o", "alone.h5")
    for ranks, launcher in [
        (1, ()),
        (2, ()),
        (3, ("--mca", "btl", "tcp,self", "--mca", "btl_tcp_if_include", "lo")),
        (5, ()),
    ]:
        figures = run(
            "generate", "-n", count, "--sets", 3, "--threads", 2, "-o", "a.h5", ranks=ranks, launcher=launcher
        )
        assert (figures["ranks"], figures["threads"]) == (ranks, 2)
        assert np.array_equal(points("a.h5"), points("alone.h5"))


def test_a_set_depends_on_the_seed_and_its_number_alone():
    for name, options in {"one": (), "two": ("--sets", 2), "other": ("--seed", 1)}.items():
        run("generate", "-n", 100, "-o", f"{name}.h5", *options)
    one, two, other = points("one.h5"), points("two.h5"), points("other.h5")
    assert np.array_equal(one[0], two[0])
    assert not np.isin(two[1], [one[0], other[0]]).any()


def test_the_file_holds_the_parameters_and_the_history():
    figures = run("generate", "-n", 200, "--seed", 5, "-o", "a.h5", "-o", "a.txt", ranks=2)
    with h5py.File("a.h5") as file:
        expected = {"format": "bluecap", "format_version": 1, "seed": 5, "samples-per-site": 256, "domain": "torus"}
        assert {name: file.attrs[name] for name in expected} == expected
        assert len(file["history/energy"]) == figures["iterations"] and file["history/exchanges"][-1] == 0
        assert np.array_equal(np.loadtxt("a.txt", skiprows=1), file["points"][0])
    cut = run("generate", "-n", 200, "--max-iterations", 7, "-o", "a.h5")
    assert (cut["iterations"], cut["converged"]) == (7, False)


@pytest.mark.parametrize("samples, most", [(256, 0.0016), (1024, 0.00131)])
def test_the_ramp_is_followed(samples, most):
    run("generate", "-n", 1000, "--density", "x^2", "--samples-per-site", samples, "-o", "a.h5")
    assert run("analyze", "a.h5", "--density", "x^2", "--only", "spatial")["capacity_error"] <= most
    shares = np.histogram(points("a.h5")[0, :, 0], 4, (0, 1))[0] / 1000
    assert np.abs(shares - np.diff(np.linspace(0, 1, 5) ** 3)).max() <= 0.005


def test_lloyd_crystallises_and_blurs_the_ramp():
    run("generate", "-n", 1024, "--method", "lloyd", "-o", "a.h5")
    assert run("analyze", "a.h5")["hexagons"] > 0.82
    assert run("generate", "-n", 1000, "--density", "x^2", "--method", "lloyd", "-o", "a.h5")["converged"]
    assert run("analyze", "a.h5", "--density", "x^2")["capacity_error"] > 0.05


@pytest.mark.parametrize("method", ["ccvt", "lloyd", "random"])
def test_no_point_lands_between_islands(method):
    run(
        "generate",
        "-n",
        301,
        "--density",
        "x < 0.25 || x > 0.75",
        "--method",
        method,
        "--max-iterations",
        60,
        "-o",
        "a.h5",
    )
    assert np.abs(points("a.h5")[0, :, 0] - 0.5).min() >= 0.25


def test_init_keeps_the_order():
    run("generate", "-n", 1024, "--method", "darts", "-o", "start.npy")
    run("generate", "--init", "start.npy", "-o", "a.npy", ranks=2)
    moves = np.linalg.norm((np.load("a.npy") - np.load("start.npy") + 0.5) % 1 - 0.5, axis=1)
    assert moves.mean() < 0.6 / 32 and moves.max() < 2 / 32


def test_lloyd_separates_duplicates_and_leaves_empty_regions():
    np.save("same.npy", np.full((200, 2), 0.9))
    run("generate", "--init", "same.npy", "--method", "lloyd", "--density", "x < 0.2", "-o", "a.npy")
    assert len(np.unique(np.load("a.npy"), axis=0)) == 200 and np.load("a.npy")[:, 0].max() < 0.2


@pytest.mark.parametrize("start", ["grid", "hex", "same.npy", "rank1 --jitter 0.3"])
def test_lattices_and_duplicates_end_as_blue_noise(start):
    np.save("same.npy", np.full((1024, 2), 0.5))
    run("generate", "-n", 1020 if start == "hex" else 1024, "--init", *start.split(), "--sets", 4, "-o", "a.h5")
    assert_blue_noise(run("analyze", "a.h5"))


@pytest.mark.parametrize("space", [("--dim", 3), ("--dim", 3, "--domain", "box"), ("--domain", "sphere")])
def test_three_dimensions(space):
    run("generate", "-n", 500, *space, "-o", "a.h5")
    figures = run("analyze", "a.h5")
    sites = points("a.h5")[0]
    nearest = cKDTree(sites, boxsize=1 if len(space) == 2 and "--dim" in space else None).query(sites, 2)[0][:, 1]
    if "sphere" in space:
        assert np.allclose(np.linalg.norm(sites, axis=1), 1)
        nearest = 2 * np.arcsin(nearest / 2) / np.sqrt(8 * np.pi / (np.sqrt(3) * 500))
    else:
        nearest /= (np.sqrt(2) / 500) ** (1 / 3)
    assert figures["alpha"] == pytest.approx(nearest.min()) and figures["alpha"] > 0.7
    assert figures["mean_distance"] == pytest.approx(nearest.mean()) and figures["hexagons"] is None
    assert figures["mean_power"] > 0.5 and run("analyze", "a.h5", "--range", 3)["mean_power"] < 0.1
    assert "2D only" in refusal("zoneplate", "a.h5", "-o", "a.png")


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("-n 0", "-n, --points: '0'"),
        ("-n 1.5", "whole number"),
        ("", "-n"),
        ("-n 9 --seed -1", "--seed"),
        ("-n 9 --metod ccvt", "did you mean '--method'"),
        ("-n 9 --method best", "one of ccvt"),
        ("-n 9 --threads 0", "--threads"),
        ("-n 10 --method grid", "9 and 16"),
        ("-n 9 --dim 3 --method lloyd", "2D only"),
        ("-n 9 --density x --method sobol", "cannot follow"),
        ("-n 9 --density x-1", "negative"),
        ("-n 9 --density x --domain sphere", "negative"),
        ("-n 9 --sets 2", "{set}"),
        ("-n 9 -o a.xyz", "extension"),
        ("-n 9 -o nowhere/a.h5", "folder does not exist"),
        ("-n 9 --init absent.txt", "absent.txt"),
        ("-n 2000000000", "needs about"),
        ("-n 99999999999", "2000000000"),
    ],
)
def test_bad_requests_are_refused_before_any_output(arguments, words):
    assert words in refusal("generate", *arguments.split(), "-o", "a.txt")
    assert not os.listdir()


def test_ranks_speak_once():
    assert "negative" in refusal("generate", "-n", 9, "--density", "-x", "-o", "a.h5", ranks=3)
    assert attempt("--version", ranks=3).stdout.count("bluecap") == 1


@pytest.mark.parametrize("name", "generate stipple envmap assign analyze zoneplate convert report run".split())
def test_help_has_an_example(name):
    assert f"bluecap {name}" in attempt(name, "--help").stdout.partition("Example:")[2]


def test_a_terminal_gets_a_bar():
    terminal, stream = pty.openpty()
    subprocess.run(command("generate", "-n", 30000, "-o", "a.h5"), stderr=stream, stdout=subprocess.DEVNULL, check=True)
    assert b"\r[#" in os.read(terminal, 4096)
