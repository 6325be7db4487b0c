"""What a file states beside its pixels: their shape, their depth and their transfer curve."""
import gzip
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, PngImagePlugin

from program import refusal, told

pytestmark = pytest.mark.sanitized

RAMP = np.tile((np.arange(32) + 0.5) / 32, (32, 1))  # its ink has a mean x of 1/3
GREY = Image.fromarray(np.uint8(np.rint(255 * RAMP)))
STIPPLE = ("-n", 300, "--white", 1, "--samples-per-site", 16, "-o", "dots.npy")


def succeed(*arguments, warning):
    warnings = told(*arguments)[1]
    assert warning in warnings if warning else not warnings


def dots(name, warning=""):
    succeed("stipple", name, *STIPPLE, warning=warning)
    return np.load("dots.npy")


def assert_mean(name, mean, warning=""):
    assert dots(name, warning).mean(axis=0) == pytest.approx(mean, abs=0.01), name


def radiance(name, warning=""):
    """The mean over the sphere, in RGB."""
    succeed("envmap", name, "-n", 20, "-o", "a.csv", warning=warning)
    return np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 3:].sum(axis=0) / (4 * np.pi)


def write_rgbe(name, values, header=""):
    mantissas, exponents = np.frexp(values)
    pixels = np.uint8(np.dstack([256 * mantissas] * 3 + [exponents + 128]))
    Path(name).write_bytes(f"#?RADIANCE\n{header}\n-Y 32 +X 32\n".encode() + pixels.tobytes())


def test_pixels_that_are_not_square():
    for name in ("a.png", "a.jpg", "a.tif", "a.bmp"):
        GREY.save(name, dpi=(100, 200))
    exif = Image.Exif()
    exif.update({0x011A: 100.0, 0x011B: 200.0})
    GREY.save("a.webp", exif=exif, lossless=True)
    GREY.save("a.gif")
    gif = Path("a.gif").read_bytes()
    Path("a.gif").write_bytes(gif[:12] + bytes([2 * 64 - 15]) + gif[13:])
    write_rgbe("a.hdr", RAMP, "PIXASPECT=0.25\nPIXASPECT=2\n")
    for name in ("a.png", "a.jpg", "a.tif", "a.bmp", "a.webp", "a.gif", "a.hdr"):
        assert_mean(name, (1 / 3, 1 / 4), "not square")
    GREY.save("turned.tif", dpi=(100, 130), tiffinfo={0x0112: 6})
    assert_mean("turned.tif", (0.5 / 1.3, 1 / 3), "not square")
    GREY.save("absurd.jpg", dpi=(1, 300))
    assert_mean("absurd.jpg", (1 / 3, 1 / 2), "taken for square")


def test_floats_on_another_scale():
    Path("a.pfm").write_bytes(b"Pf\n32 32\n-1.0\n" + (255 * RAMP).astype("<f4").tobytes())
    write_rgbe("a.hdr", 255 * RAMP)
    for name in ("a.pfm", "a.hdr"):
        assert_mean(name, (1 / 3, 1 / 2), "255 is taken for white")
    write_rgbe("highlight.hdr", np.where(RAMP > 0.98, 50, RAMP))
    assert_mean("highlight.hdr", (1 / 3, 1 / 2))
    Image.fromarray(np.uint16(4000 * RAMP)).save("dark.png")
    dots("dark.png", "all but black")


@pytest.mark.parametrize("bits", [10, 12, 14, 24])
def test_tiff_of_any_depth(bits):
    levels = np.rint((2**bits - 1) * RAMP[:, :31]).astype(int)  # rows that end within a byte
    packed = np.packbits((levels[..., None] >> np.arange(bits)[::-1] & 1).reshape(32, -1), axis=1)
    tifffile.imwrite("a.tif", packed, byteorder=">")
    with tifffile.TiffFile("a.tif", mode="r+b") as file:
        file.pages[0].tags["ImageWidth"].overwrite(31)
        file.pages[0].tags["BitsPerSample"].overwrite(bits)
    tifffile.imwrite("b.tif", np.float32(levels) / np.float32(2**bits - 1))
    assert np.array_equal(dots("a.tif"), dots("b.tif"))


def png_with(name, colour, chunk, data):
    """The chunk goes after the header, which ends at byte 33."""
    Image.new("RGB", (32, 16), colour).save(name)
    with open(name, "r+b") as file:
        rest = file.read()[33:]
        file.seek(33)
        PngImagePlugin.putchunk(file, chunk, data)
        file.write(rest)
    return name


def pq_light(signal):
    """SMPTE ST 2084, over the reference white."""
    root = signal ** (32 / 2523)
    return ((root - 107 / 128) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305) * 10000 / 203


def test_transfer_curves_of_png():
    grey = (192, 192, 192)
    assert radiance(png_with("pq.png", grey, b"cICP", bytes([9, 16, 0, 1]))) == pytest.approx(pq_light(192 / 255), 1e-3)
    dots("pq.png", "encoded with PQ")
    assert radiance(png_with("hlg.png", (255,) * 3, b"cICP", bytes([1, 18, 0, 1]))) == pytest.approx(3.774, 1e-3)
    red = radiance(png_with("red.png", (255, 0, 0), b"cICP", bytes([9, 13, 0, 1])), "not HDR")
    assert red == pytest.approx([1.6605, 0, 0], 1e-3)
    linear = png_with("linear.png", grey, b"gAMA", struct.pack(">I", 100_000))
    assert radiance(linear, "a gamma of 1 ") == pytest.approx(192 / 255, 1e-3)


@pytest.mark.parametrize(
    "name, curve",
    [
        ("a.jpg", struct.pack(">4s4xIH", b"curv", 1, 256)),
        ("a.tif", struct.pack(">4s4xI3H", b"curv", 3, 0, 32768, 65535)),
        ("a.webp", struct.pack(">4s4xH2xi", b"para", 0, 65536)),
    ],
    ids=["gamma", "table", "parameters"],
)
def test_a_linear_icc_profile(name, curve):
    profile = struct.pack(">128xI4sII", 1, b"gTRC", 144, len(curve)) + curve
    Image.new("RGB", (32, 16), (128, 128, 128)).save(name, icc_profile=profile, lossless=True)
    assert radiance(name, "its ICC profile") == pytest.approx(128 / 255, 1e-3)


def test_an_avif_map_in_pq():
    Image.new("RGB", (128, 64), (192, 192, 192)).save("a.png")
    subprocess.run(["heif-enc", "--avif", "-q", "100", "a.png", "-o", "a.avif"], check=True, capture_output=True)
    before, after = Path("a.avif").read_bytes().split(b"nclx")  # heif-enc drops its options for these codes
    Path("a.avif").write_bytes(before + b"nclx" + struct.pack(">2H", 9, 16) + after[4:])
    assert radiance("a.avif") == pytest.approx(pq_light(192 / 255), rel=0.05)


def svg(content, size='viewBox="0 0 2 1"'):
    Path("a.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{content}</svg>')
    return "a.svg"


def test_svg_has_96_pixels_to_the_inch():
    for size in ('width="4in" height="2in"', 'width="101.6mm" height="144pt"'):
        assert_mean(svg('<rect x="364" width="20" height="192"/>', size), (374 / 384, 1 / 4))
    Path("a.svgz").write_bytes(gzip.compress(Path("a.svg").read_bytes()))
    assert_mean("a.svgz", (374 / 384, 1 / 4))


def test_svg_tells_of_a_linked_picture_beside_an_embedded_one():
    content = '<rect width="1" height="1"/><image href="data:,"/>'
    dots(svg(content))
    dots(svg(content + '<image href="b.png"/>'), warning="links to a picture")


def test_svg_limits():
    square = '<rect id="n0" width="1" height="1"/>'

    def chain(length, link):
        links = "".join(link.format(i + 1, i) for i in range(length))
        return svg(f'<defs>{square}{links}</defs><use href="#n{length}"/>')

    use = '<use id="n{0}" href="#n{1}"/>'
    assert_mean(chain(250, use), (1 / 4, 1 / 4))
    assert_mean(svg("<g>" * 250 + square + "</g>" * 250), (1 / 4, 1 / 4))
    mask = '<mask id="n{0}"><rect width="1" height="1" style="mask: url(#n{1})"/></mask>'
    clip = '<style>.c{0} {{clip-path: url(#n{1})}}</style><clipPath id="n{0}" class="c{0}"/>'
    for link in (use, mask, clip):
        assert "limit of 256 levels" in refusal("stipple", chain(20_000, link), *STIPPLE)
    for content in ("<g>" * 20_000 + square + "</g>" * 20_000, f"<style>{':not(' * 20_000}</style>"):
        assert "limit of 256 levels" in refusal("stipple", svg(content), *STIPPLE)
    doubling = '<g id="n{0}"><use href="#n{1}"/><use href="#n{1}"/></g>'
    assert "copies past the limit" in refusal("stipple", chain(40, doubling), *STIPPLE)
