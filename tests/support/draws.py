"""Tests of quality look at a mean over seeds, because one seed's figure changes with any change to the solver.

A bound lies at least four standard errors, σ/√draws, from the mean that was measured. To measure that again, run the
test with BLUECAP_DRAWS=40 and `pytest -rP`, which shows the mean and σ of each figure.
"""
import inspect
import os

import numpy as np

from program import run


def seeds(draws):
    return range(int(os.environ.get("BLUECAP_DRAWS", draws)))


def over_seeds(draws, measure):
    """`measure(seed)` gives a dictionary of figures. The result has an array of the draws for each of them."""
    rows = [measure(seed) for seed in seeds(draws)]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def spatial_figures(draws, making, measuring=()):
    """What `analyze` finds for each seed of a command. The last seed's points stay in a.h5."""

    def measure(seed):
        run(*making, "--seed", seed, "-o", "a.h5")
        return run("analyze", "a.h5", "--only", "spatial", *measuring)

    return over_seeds(draws, measure)


def assert_mean(values, least=-np.inf, most=np.inf):
    assert len(values) > 1, "one draw is not enough"
    mean, spread = np.mean(values), np.std(values, ddof=1)
    found = f"mean {mean:.5g}, σ {spread:.2g}, {len(values)} draws, bounds {least:g} to {most:g}"
    print(f"line {inspect.currentframe().f_back.f_lineno}: {found}")
    assert least <= mean <= most, found
