"""The discrepancy, the two integration errors, and the bias of the effective Nyquist frequency."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.stats import qmc

from program import run, summary, told

NAMES = ["discrepancy", "gaussian_error", "disc_error"]


def integration(sets, *options, **how):
    np.save("a.npy", sets)
    figures = run("analyze", "a.npy", *options, **how)
    return [figures[name] for name in NAMES]


def squared_errors_by_shifts(points, side=301):
    """Integrates the Gaussian and the disc at each shift of a grid."""
    gaps = (points[:, :, None] - np.arange(side) / side + 0.5) % 1 - 0.5
    squares = gaps[:, 0, :, None] ** 2 + gaps[:, 1, None, :] ** 2
    gaussian = np.exp(-squares / (2 * 0.05**2)).mean(axis=0) / (2 * np.pi * 0.05**2)
    disc = (squares < 0.25**2).mean(axis=0) / (np.pi * 0.25**2)
    return np.mean((gaussian - 1) ** 2), np.mean((disc - 1) ** 2)


@pytest.mark.sanitized
def test_an_ensemble_has_scipys_mean_discrepancy_and_the_rms_errors_of_brute_force():
    sets = np.array([qmc.Sobol(2, seed=0).random(64), np.random.default_rng(0).random((64, 2))])
    found = integration(sets, "--only", "spatial", "-o", "a.h5")
    assert found[0] == pytest.approx(np.mean([qmc.discrepancy(one, method="L2-star") for one in sets]), rel=1e-10)
    gaussian, disc = np.sqrt(np.mean([squared_errors_by_shifts(one) for one in sets], axis=0))
    assert found[1] == pytest.approx(gaussian, rel=1e-10) and found[2] == pytest.approx(disc, rel=0.003)
    with h5py.File("a.h5") as file:
        assert [file.attrs[name] for name in NAMES] == found
    spectrum = ("--range", 5, "--basis", "real", "--amplitude", "--annulus", 2)
    assert integration(sets, "--domain", "box", *spectrum, ranks=3) == found


def test_a_region_is_scaled_and_has_the_errors_only_if_it_is_square():
    unit = np.vstack([np.random.default_rng(1).random((50, 2)), [[1, 0.5], [0, 1]]])
    expected = integration(unit, "--domain", "box")
    assert expected[0] == pytest.approx(qmc.discrepancy(unit, method="L2-star"))
    assert integration(unit * 0.3 + [0.1, 0.2], "--region", "0.1:0.4,0.2:0.5") == pytest.approx(expected)
    assert integration(unit * [2, 5], "--region", "0:2,0:5") == [pytest.approx(expected[0]), None, None]


def test_only_a_uniform_box_or_torus_has_them():
    flat = np.random.default_rng(2).random((50, 2))
    assert integration(flat, "--density", "1 + x") == integration(flat, "--only", "spectrum") == [None] * 3
    assert integration(flat, "--density", "1") == integration(flat) != [None] * 3
    run("generate", "-n", 50, "--method", "random", "--domain", "sphere", "-o", "sphere.h5")
    assert run("analyze", "sphere.h5", "--only", "spatial")["discrepancy"] is None


def test_a_sweep_has_them_in_its_last_columns():
    job = 'output = "out"\n[generate]\nmethod = "jittered"\n[analyze]\nonly = "spatial"\n'
    Path("job.toml").write_text(job + "[sweep]\npoints = [64, 256]\n")
    assert told("run", "job.toml")[1].count("effective_nyquist") == 1
    few, many = summary("out")
    assert list(few)[-3:] == NAMES and all(0 < float(many[name]) < float(few[name]) for name in NAMES)


def test_the_memory_estimate_counts_the_discrepancy_up_to_its_limit():
    def estimate(count):
        np.lib.format.open_memmap("a.npy", "w+", np.float32, (count, 3))
        return run("analyze", "a.npy", "--domain", "box", "--only", "spatial", "--dry-run")["rank_bytes"]

    assert estimate(2**20) > estimate(2**20 + 1) + 32 * 2**20


@pytest.mark.parametrize("columns, rows, nyquist, warns", [(7, 8, 0.605, True), (24, 28, 0.95, False)])
def test_a_small_set_is_warned_of_psas_bias(columns, rows, nyquist, warns):
    x, y = np.meshgrid(range(columns), range(rows))
    np.save("a.npy", np.column_stack([(x + y % 2 / 2).ravel() / columns, y.ravel() / rows]))
    figures, warnings = told("analyze", "a.npy", "--only", "spatial", ranks=2)
    assert figures["effective_nyquist"] == pytest.approx(nyquist, abs=0.01)
    assert warnings.count("biased low") == warns
    assert "biased low" not in told("analyze", "a.npy", "--only", "spectrum")[1]
