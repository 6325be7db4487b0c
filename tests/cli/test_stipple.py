import struct
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import tifffile
from PIL import Image

from program import reference, refusal, run

GREY = np.random.default_rng(0).integers(0, 200, (24, 40), np.uint8)
RGB = np.dstack([GREY] * 3)


def dots(image, *options, count=150):
    run("stipple", image, "-n", count, "--method", "random", *options, "-o", "dots.npy")
    return np.load("dots.npy")


def png(width, height, data, interlaced=False):
    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, interlaced)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b"")


def interlaced_png():
    passes = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]
    return png(
        40,
        24,
        b"".join(b"\0" + row.tobytes() for y, x, down, across in passes for row in GREY[y::down, x::across]),
        True,
    )


def palette_png(path):
    image = Image.fromarray(255 - GREY, "P")
    image.putpalette([255 - index for index in range(256) for _ in range(3)])
    image.save(path, "PNG")


WRITERS = {
    "png rgb": lambda path: Image.fromarray(RGB).save(path, "PNG"),
    "png palette": palette_png,
    "png 16 bits": lambda path: Image.fromarray(GREY.astype(np.int32) * 257).save(path, "PNG"),
    "png alpha": lambda path: Image.fromarray(np.dstack([0 * RGB, 255 - GREY])).save(path, "PNG"),
    "png interlaced": lambda path: path.write_bytes(interlaced_png()),
    "pgm text": lambda path: path.write_text("P2 # a\r\n# b\r\n40 24\r\n255\r\n" + " ".join(map(str, GREY.ravel()))),
    "ppm 16 bits": lambda path: path.write_bytes(
        b"P6\n#c\n40 24 65535\n" + (RGB.astype(int) * 257).astype(">u2").tobytes()
    ),
    "pfm": lambda path: path.write_bytes(b"PF\n40 24\n1.0\n" + (RGB[::-1] / 255).astype(">f4").tobytes()),
    "tiff lzw": lambda path: Image.fromarray(RGB).save(path, "TIFF", compression="tiff_lzw"),
    "tiff cmyk": lambda path: Image.fromarray(RGB).convert("CMYK").save(path, "TIFF"),
    "tiff tiles": lambda path: tifffile.imwrite(path, GREY.astype(np.uint16) * 257, tile=(16, 16), byteorder=">"),
    "tiff planes": lambda path: tifffile.imwrite(
        path, np.stack([GREY / 255] * 3).astype("f4"), photometric="rgb", planarconfig="separate"
    ),
    "tiff inverted": lambda path: tifffile.imwrite(path, 255 - GREY, photometric="miniswhite"),
    "tiff turned": lambda path: tifffile.imwrite(path, np.rot90(GREY), extratags=[(274, "H", 1, 6)]),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_lossless_formats_give_the_same_dots(kind):
    Image.fromarray(GREY).save("plain.png")
    path = Path("misnamed.jpg")
    WRITERS[kind](path)
    assert np.median(np.abs(dots(path) - dots("plain.png"))) < 2e-3
    path.write_bytes(path.read_bytes()[:-700] if path.stat().st_size > 1400 else path.read_bytes()[:-99])
    assert "truncated" in refusal("stipple", path, "-n", 9, "-o", "a.svg")


@pytest.mark.parametrize(
    "mode, orientation",
    [("L", 1), pytest.param("CMYK", 1, marks=pytest.mark.sanitized)] + [("RGB", turn) for turn in range(2, 9)],
)
def test_a_jpeg_is_stippled_as_displayed(mode, orientation):
    shown = np.full((64, 96), 255, np.uint8)
    shown[4:20, 11:45] = 0
    undo = {
        2: Image.FLIP_LEFT_RIGHT,
        3: Image.ROTATE_180,
        4: Image.FLIP_TOP_BOTTOM,
        5: Image.TRANSPOSE,
        6: Image.ROTATE_90,
        7: Image.TRANSVERSE,
        8: Image.ROTATE_270,
    }
    image = Image.fromarray(shown).convert(mode)
    exif = Image.Exif()
    exif[274] = orientation
    (image.transpose(undo[orientation]) if orientation > 1 else image).save(
        "a.jpg", progressive=True, quality=92, exif=exif
    )
    x, y = dots("a.jpg", count=3000).T * 96
    assert 11 <= x.min() < 12 and 44 < x.max() <= 45 and 4 <= y.min() < 5 and 19 < y.max() <= 20
    Path("a.jpg").write_bytes(Path("a.jpg").read_bytes()[:-60])
    assert "truncated" in refusal("stipple", "a.jpg", "-n", 9, "-o", "a.svg")


@pytest.mark.parametrize(
    "content, words",
    [
        (b"", "empty"),
        (b"no picture", "not a PNG"),
        (png(2, 1, b"\0\xff\xff"), "blank"),
        (png(10**9, 10**9, b""), "limits"),
        (png(30000, 30000, b""), "too short"),
        (b"P5 30000 30000 255\n", "too short"),
        (b"#?RADIANCE\n\n-Y 30000 +X 30000\n", "too short"),
    ],
)
def test_bad_images(content, words):
    Path("a.png").write_bytes(content)
    assert words in refusal("stipple", "a.png", "-n", 9, "-o", "a.svg")


@pytest.mark.parametrize("level", [20, 128, 220])
def test_the_drawings_have_the_pictures_tone_and_shape(level):
    name = "<a> & b.png"
    Image.new("L", (3, 2), level).save(name)
    run("stipple", name, "-n", 1500, "--size", 150, "-o", "a.svg", "-o", "a.png", "-o", "a.pdf", "-o", "a.npy", ranks=2)
    subprocess.run(["pdftoppm", "-gray", "-r", "300", "-singlefile", "a.pdf", "pdf"], check=True)
    for image in (Image.open("a.png"), Image.open("pdf.pgm")):
        assert image.width / image.height == pytest.approx(1.5, abs=0.002)
        assert np.mean(image) == pytest.approx(level, abs=6)
    svg = ElementTree.parse("a.svg").getroot()
    assert (svg.get("width"), svg.get("height"), svg[0].text) == ("150mm", "100mm", name)
    centres = [[float(dot.get("cx")), float(dot.get("cy"))] for dot in svg.iter("{http://www.w3.org/2000/svg}circle")]
    assert np.allclose(centres, 150 * np.load("a.npy"), atol=1e-3)


@pytest.mark.sanitized
def test_gamma_invert_and_cells():
    Image.fromarray(np.array([[51, 204]], np.uint8)).save("a.png")
    for options, share in [((), 0.8), (("--invert",), 0.2), (("--gamma", 2), 16 / 17), (("--white", 0.7), 1)]:
        run("stipple", "a.png", "-n", 1000, *options, "--cells", "-o", "a.npy", "-o", "a.svg")
        assert (np.load("a.npy")[:, 0] < 0.5).mean() == pytest.approx(share, abs=0.01)
    assert Path("a.svg").read_text().count('Z"/>') == 1000


def test_the_photograph_is_the_same_on_ranks_and_shared_evenly():
    photograph = reference("data/images/boots.jpg")
    run("stipple", photograph, "-n", 8000, "-o", "a.svg")
    figures = run("stipple", photograph, "-n", 8000, "-o", "b.svg", ranks=4)
    assert Path("a.svg").read_bytes() == Path("b.svg").read_bytes()
    assert figures["most_rank_scans"] < 1.15 * figures["total_scans"] / 4
