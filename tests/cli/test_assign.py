from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from program import refusal, run

FILES = ("--sites", "sites.csv", "--samples", "samples.npy", "--capacities", "capacities.txt", "-o", "a.txt")


@pytest.mark.parametrize(
    "sites, samples, dim, domain",
    [(30, 900, 2, "box"), (300, 400, 2, "torus"), (40, 300, 3, "box"), (9, 100, 1, "box")],
)
def test_capacities_are_exact_and_the_energy_is_the_optimum(sites, samples, dim, domain):
    random = np.random.default_rng(sites)
    places, data = random.random((sites, dim)) ** 2, random.random((samples, dim))
    capacities = np.append(0, random.multinomial(samples, random.dirichlet(np.ones(sites - 1))))
    np.savetxt("sites.csv", places, delimiter=",")
    np.save("samples.npy", data)
    np.savetxt("capacities.txt", capacities, fmt="%d")
    figures = run("assign", *FILES, "--domain", domain, ranks=2)
    owners = np.loadtxt("a.txt", int)
    assert np.array_equal(np.bincount(owners, minlength=sites), capacities)
    gaps = data[:, None] - places
    costs = ((gaps - np.rint(gaps) * (domain == "torus")) ** 2).sum(axis=2)
    slots = np.repeat(costs, capacities, axis=1)
    best = slots[linear_sum_assignment(slots)].sum()
    assert [costs[np.arange(samples), owners].sum(), figures["energy"]] == pytest.approx([best, best], rel=1e-6)


@pytest.mark.parametrize(
    "capacities, words",
    [
        ("1\n1\n", "sum to 2, but there are 3"),
        ("3\n", "1 capacities, but there are 2"),
        ("4\n-1\n", "line 2"),
        ("1.5\n1.5\n", "whole number"),
    ],
)
def test_bad_capacities(capacities, words):
    Path("sites.csv").write_text("x,y\n0,0\n1,1\n")
    np.save("samples.npy", np.full((3, 2), 0.5))
    Path("capacities.txt").write_text(capacities)
    assert words in refusal("assign", *FILES)
