"""Pictures as other tools save them. Each is a ramp from black at the left, so its ink has a mean x of 1/3."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from program import attempt, refusal, run, told

RAMP = np.tile((np.arange(64) + 0.5) / 64, (32, 1))
GREY = Image.fromarray(np.uint8(np.rint(255 * RAMP)))


def dots(name):
    """The dots, and the warnings."""
    warnings = told("stipple", name, "-n", 300, "--white", 1, "--samples-per-site", 16, "-o", "dots.npy")[1]
    return np.load("dots.npy"), warnings


def assert_ramp(name, warning=""):
    xy, warnings = dots(name)
    assert xy.mean(axis=0) == pytest.approx((1 / 3, 1 / 4), abs=0.01)
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    "name", ["a.webp", "a.gif", "a.bmp", "a.pbm", pytest.param("a.heic", marks=pytest.mark.sanitized), "a.avif"]
)
def test_what_phones_and_browsers_save(name):
    if name in ("a.heic", "a.avif"):
        GREY.resize((128, 64)).convert("RGB").save("a.png")
        subprocess.run(
            ["heif-enc", *["--avif"] * (name == "a.avif"), "a.png", "-o", name], check=True, capture_output=True
        )
    else:
        (GREY.convert("1") if name == "a.pbm" else GREY).save(name)
    assert_ramp(name)
    Path(name).write_bytes(Path(name).read_bytes()[: Path(name).stat().st_size * 3 // 4])
    assert "truncated" in refusal("stipple", name, "-n", 9, "-o", "dots.npy")


@pytest.mark.sanitized
def test_orientation_and_animation():
    exif = Image.Exif()
    exif[0x0112] = 6
    GREY.rotate(90, expand=True).save("turned.webp", exif=exif, lossless=True)
    assert_ramp("turned.webp")
    for name in ("film.gif", "film.webp"):
        GREY.save(name, save_all=True, append_images=[GREY.rotate(180)], duration=100)
        assert_ramp(name, "first frame")


@pytest.mark.sanitized
def test_svg_and_text_pbm():
    Path("a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 6 3"><rect width="4" height="3"/></svg>'
    )
    assert_ramp("a.svg")
    Path("a.pbm").write_text("P1\n# mine\n6 3\n" + "1111 0 0\n" * 3)
    assert_ramp("a.pbm")


@pytest.mark.sanitized
def test_tiff_by_its_tags():
    noise = np.random.default_rng(0).random(RAMP.shape)
    tifffile.imwrite(
        "extra.tif",
        np.uint8(255 * np.dstack([RAMP, noise, noise])),
        photometric="minisblack",
        planarconfig="contig",
        extrasamples=[0, 0],
    )
    assert_ramp("extra.tif")
    tifffile.imwrite("cmyk.tif", np.uint16(65535 * np.dstack([0 * RAMP] * 3 + [1 - RAMP])), photometric="separated")
    assert_ramp("cmyk.tif")
    inks = np.uint8(255 * np.dstack([0 * RAMP] * 3 + [1 + 0 * RAMP, 1 - RAMP]))
    tifffile.imwrite("cmyka.tif", inks, photometric="separated", extrasamples=[2])
    assert_ramp("cmyka.tif")
    for kind, white in (("f2", 1), ("i2", 2**15 - 1), ("u4", 2**32 - 1)):
        tifffile.imwrite("deep.tif", (white * RAMP).astype(kind))
        assert_ramp("deep.tif")
    tifffile.imwrite("float.tif", np.float32(255 * RAMP))
    assert_ramp("float.tif", "255 is taken for white")
    with tifffile.TiffWriter("camera.dng") as file:
        file.write(np.zeros((4, 4), np.uint8), subfiletype=1, subifds=1)
        file.write(np.array(GREY))
    assert_ramp("camera.dng")
    tifffile.imwrite("raw.dng", np.array(GREY), photometric="cfa")
    assert "raw data" in refusal("stipple", "raw.dng", "-n", 9, "-o", "dots.npy")


def test_a_logluv_map():
    # A word has 15 bits of log₂ Y in 256ths, and then 410 u′ and 410 v′; each of its bytes is coded as one run.
    word = (65 * 256) << 16 | round(410 * 0.1978 - 0.5) << 8 | round(410 * 0.4683 - 0.5)
    row = b"".join(bytes([126 + 32, byte]) for byte in word.to_bytes(4, "big"))
    tifffile.imwrite("sky.tif", np.zeros((16, 32, 3), np.int16), photometric="rgb")
    with tifffile.TiffFile("sky.tif", mode="r+b") as file:
        tags = file.pages[0].tags
        start = tags["StripOffsets"].value[0]
        for name, value in (("Compression", 34676), ("PhotometricInterpretation", 32845)):
            tags[name].overwrite(value)
        file.filehandle.seek(start)
        file.filehandle.write(row * 16)
    run("envmap", "sky.tif", "-n", 20, "-o", "a.csv")
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 3:].sum(axis=0) == pytest.approx(8 * np.pi, rel=0.03)


def test_a_map_that_is_not_hdr_is_made_linear_with_a_warning():
    Image.new("RGB", (32, 16), (192, 192, 192)).save("sky.png")
    assert "not HDR" in attempt("envmap", "sky.png", "-n", 20, "-o", "a.csv").stderr
    radiance = ((192 / 255 + 0.055) / 1.055) ** 2.4
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 3:].sum(axis=0) == pytest.approx(4 * np.pi * radiance)
    tifffile.imwrite("sky.tif", np.full((16, 32), 300, np.float32))
    run("envmap", "sky.tif", "-n", 20, "-o", "a.csv")
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 3].sum() == pytest.approx(4 * np.pi * 300)
