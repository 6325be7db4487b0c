"""Zone plates, against their plain sums, and the order in which they put the methods."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image

from draws import assert_mean, over_seeds
from program import points, run


def test_zone_plates_rank_the_methods():
    def errors(method, seed):
        run("generate", "-n", 128 * 128, "--method", method, "--seed", seed, "-o", "a.h5")
        return run("zoneplate", "a.h5", "-o", "a.png")

    ours, noise = (over_seeds(2, lambda seed: errors(method, seed)) for method in ("ccvt", "random"))
    assert Image.open("a.png").size == (128, 128)
    assert_mean(ours["rmse"] / noise["rmse"], most=1)
    assert_mean(ours["low_frequency_rmse"] / noise["low_frequency_rmse"], most=1 / 3)


@pytest.mark.slow
def test_sharp_filters_tell_methods_apart_and_the_report_draws_the_plates():
    def errors_of(seed):
        errors = {}
        for method in ("darts", "ccvt", "stealthy"):
            run("generate", "--method", method, "-n", 128**2, "--seed", seed, "-o", f"{method}.h5")
            for name in ("mitchell", "sinc"):
                figures = run("zoneplate", f"{method}.h5", "--filter", name, "-o", f"{method}-{name}.h5")
                errors[method, name] = figures["low_frequency_rmse"]
        return errors

    errors = over_seeds(3, errors_of)
    assert_mean(errors["ccvt", "mitchell"] / errors["stealthy", "mitchell"], most=1)
    assert_mean(errors["stealthy", "mitchell"] / errors["darts", "mitchell"], most=1)
    assert_mean(errors["stealthy", "sinc"] / errors["ccvt", "sinc"], most=1 / 2)
    assert_mean(errors["ccvt", "sinc"] / errors["darts", "sinc"], most=1 / 4)

    run("report", "ccvt-sinc.h5", "stealthy-sinc.h5", "-o", "plates.svg")
    run("report", "stealthy.h5", "stealthy-sinc.h5", "-o", "both.svg")
    assert "RMS error" in Path("plates.svg").read_text()
    assert all(title in Path("both.svg").read_text() for title in ("RMS error", "logarithmic", "band power"))


@pytest.mark.parametrize("name", ["mitchell", "sinc"])
def test_a_plate_is_the_filtered_sum_of_its_samples(name):
    def profile(x):
        x = np.abs(x)
        if name == "sinc":
            return (x < 8) * np.sinc(0.7 * x) * np.i0(6 * np.sqrt(np.maximum(1 - x**2 / 64, 0)))
        return np.where(
            x < 1, 7 * x**3 - 12 * x**2 + 16 / 3, (x < 2) * (-7 / 3 * x**3 + 12 * x**2 - 20 * x + 32 / 3)
        )

    run("generate", "-n", 32**2, "-o", "a.h5")
    run("zoneplate", "a.h5", "--filter", name, "-o", "b.h5", ranks=3)
    places = points("a.h5")[0]
    across, down = (profile(32 * x - np.arange(8.5, 24)[:, None]) for x in places.T)
    samples = (1 + np.sin(np.pi * 32 * (places**2).sum(axis=1))) / 2
    with h5py.File("b.h5") as file:
        assert np.allclose(file["zoneplate"][8:24, 8:24], (down * samples) @ across.T / (down @ across.T), atol=1e-5)
        assert len(file["zoneplate_error/rmse"]) == len(file["zoneplate_error/frequency"]) > 30
