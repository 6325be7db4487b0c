from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image

from draws import assert_mean, over_seeds
from program import attempt, reference, refusal, run


def save_pfm(radiance):
    height, width, _ = radiance.shape
    Path("map.pfm").write_bytes(f"PF\n{width} {height}\n-1\n".encode() + radiance[::-1].astype("<f4").tobytes())


def lights(image, count, **options):
    assert run("envmap", image, "-n", count, "-o", "a.csv", **options)["converged"]
    assert Path("a.csv").read_text().startswith("x,y,z,r,g,b\n")
    table = np.loadtxt("a.csv", delimiter=",", skiprows=1)
    return table[:, :3], table[:, 3:]


def powers(radiance):
    height, width, _ = radiance.shape
    return radiance * -np.diff(np.cos(np.linspace(0, np.pi, height + 1)))[:, None, None] * 2 * np.pi / width


def test_a_one_pixel_sun_gets_its_share_in_its_direction_and_colour():
    radiance = np.ones((256, 512, 3)) * [0.5, 1, 2]
    radiance[100, 128] = [2e6, 1e6, 0]
    save_pfm(radiance)
    directions, found = lights("map.pfm", 3000, ranks=2)
    latitude, longitude = np.pi * (0.5 - 100.5 / 256), 2 * np.pi * (0.5 - 128.5 / 512)
    sun = directions @ [
        np.sin(longitude) * np.cos(latitude),
        np.sin(latitude),
        np.cos(longitude) * np.cos(latitude),
    ] > np.cos(0.01)
    luminance = powers(radiance) @ [0.2126, 0.7152, 0.0722]
    assert sun.mean() == pytest.approx(luminance[100, 128] / luminance.sum(), rel=0.01)
    assert found.sum(axis=0) == pytest.approx(powers(radiance).sum(axis=(0, 1)), rel=1e-9)
    assert np.median(found[sun, 0] / found[sun, 1]) == pytest.approx(2, rel=1e-3)
    assert np.median(found[~sun, 2] / found[~sun, 1]) == pytest.approx(2, rel=1e-3)


@pytest.mark.slow
def test_an_even_sky_has_no_seam_and_no_crowded_poles():
    save_pfm(np.ones((8, 16, 3)))

    def measure(seed):
        run("envmap", "map.pfm", "-n", 2000, "--seed", seed, "-o", "a.h5", *([] if seed else ["-o", "a.png"]))
        with h5py.File("a.h5") as file:
            assert np.allclose(file["lights/power"], 4 * np.pi / 2000)
            worst = np.abs(np.histogram(file["points"][0, :, 1], 10, (-1, 1))[0] - 200).max()
        return run("analyze", "a.h5", "--only", "spatial") | {"worst_band": worst}

    draws = over_seeds(5, measure)
    assert_mean(draws["alpha"], least=0.72)  # 0.777, with σ = 0.011
    assert_mean(draws["worst_band"], most=10)  # 5.8, with σ = 2.1
    assert Image.open("a.png").size == (2048, 1024)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.sanitized
def test_radiance_files(packed):
    pixels = np.random.default_rng(0).integers(128, 256, (8, 16, 4), np.uint8)
    pixels[..., 3] = np.arange(126, 134)[:, None]
    rows = [
        b"\2\2\0\x10" + b"".join(b"\x10" + row[:, c].tobytes() for c in range(3)) + bytes([128 + 16, row[0, 3]])
        if packed
        else row.tobytes()
        for row in pixels
    ]
    data = b"#?RADIANCE\n# a note\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 16\n" + b"".join(rows)
    Path("a.hdr").write_bytes(data)
    save_pfm(pixels[..., :3] * 2.0 ** (pixels[..., 3:].astype(int) - 136))
    assert np.array_equal(lights("a.hdr", 50), lights("map.pfm", 50))
    Path("a.hdr").write_bytes(data[:-1])
    assert "truncated" in refusal("envmap", "a.hdr", "-n", 9, "-o", "a.csv")


@pytest.mark.sanitized
def test_bad_pixels_get_one_warning_and_bad_maps_a_refusal():
    radiance = np.ones((8, 16, 3))
    radiance[2, :3] = np.array([-1, np.nan, np.inf])[:, None]
    save_pfm(radiance)
    done = attempt("envmap", "map.pfm", "-n", 20, "-o", "a.csv", ranks=2)
    assert done.returncode == 0 and done.stderr.count("3 pixels are negative, NaN or infinite") == 1
    cross = np.zeros((12, 16, 3))
    cross[4:8] = cross[:, 4:8] = 1
    for radiance, words in [(np.ones((24, 4, 3)), "cube map"), (cross, "cube map"), (np.zeros((4, 8, 3)), "blank")]:
        save_pfm(radiance)
        assert words in refusal("envmap", "map.pfm", "-n", 9, "-o", "a.csv")


@pytest.mark.parametrize("name", ["KernerEnvLatLong.exr", "Garden.exr"])
def test_real_maps_give_lights_of_equal_luminance_on_any_ranks(name):
    directions, found = lights(reference(f"data/images/{name}"), 1000)
    luminance = found @ [0.2126, 0.7152, 0.0722]
    assert luminance.max() < 1.01 * luminance.min()
    assert np.array_equal((directions, found), lights(reference(f"data/images/{name}"), 1000, ranks=3))
