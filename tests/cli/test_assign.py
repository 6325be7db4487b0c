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


def least_cost(costs, capacity):
    slots = np.repeat(costs, capacity, axis=1)
    return slots[linear_sum_assignment(slots)].sum()


@pytest.mark.parametrize("domain", ["box", "torus"])
def test_assign_in_a_region(domain):
    sites, samples = (np.random.default_rng(count).random((count, 2)) * (300, 70) for count in (10, 200))
    np.save("sites.npy", sites + 5e5)
    np.save("samples.npy", samples + 5e5)
    files = ("--sites", "sites.npy", "--samples", "samples.npy", "-o", "a.txt")
    figures = run("assign", *files, "--region", "500000:500300,500000:500070", "--domain", domain)
    gaps = samples[:, None] - sites
    costs = ((gaps - np.rint(gaps / (300, 70)) * (300, 70) * (domain == "torus")) ** 2).sum(axis=2)
    found = costs[np.arange(200), np.loadtxt("a.txt", int)].sum()
    assert [found, figures["energy"]] == pytest.approx([least_cost(costs, 20)] * 2, rel=1e-6)


@pytest.mark.sanitized
def test_assign_takes_longitude_and_latitude_across_the_date_line():
    sites, samples = (np.random.default_rng(count).random((count, 2)) * (8, 4) + (176, 62) for count in (10, 200))
    for places in (sites, samples):
        places[:, 0] = (places[:, 0] + 180) % 360 - 180
    np.savetxt("sites.csv", sites[:, ::-1], delimiter=",", header="Latitude,Longitude", comments="")
    np.savetxt("samples.csv", np.c_[np.arange(200), samples], delimiter=",", header="id,lon,lat", comments="")
    run("assign", "--sites", "sites.csv", "--samples", "samples.csv", "-o", "a.txt", ranks=2)
    (lon, lat), (site_lon, site_lat) = np.radians(samples).T[..., None], np.radians(sites).T
    haversines = np.sin((lat - site_lat) / 2) ** 2 + np.cos(lat) * np.cos(site_lat) * np.sin((lon - site_lon) / 2) ** 2
    assert haversines[np.arange(200), np.loadtxt("a.txt", int)].sum() == pytest.approx(least_cost(haversines, 20))
