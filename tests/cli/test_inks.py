"""Stipples in several inks."""
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image, ImageColor
from scipy.spatial import cKDTree

from draws import seeds
from program import refusal, run, step_until, told

PENS = "#d62828,#003049,#fcbf49"
SVG, INKSCAPE = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}"
# Each list has solid inks, overprints, dark colours, greys and tints.
PATCHES = {
    "cmyk": "#ff0000 #00a000 #141e78 #808080 #282828 #000000 #e0ac8c #6e3c14 #87ceeb #ffdc00 #5a005a #004646",
    PENS: "#d62828 #003049 #fcbf49 #d31e0b #040706 #0a202f #ae3418 #52160b #808080 #c0c0c0 #eedab4 #f0b1b1",
}


def write_patches(colours, across=4):
    pixels = np.array([ImageColor.getrgb(one) for one in colours.split()], np.uint8).reshape(-1, across, 3)
    Image.fromarray(pixels.repeat(16, 0).repeat(16, 1)).save("in.png")
    return pixels / 255


def patch_means(name, patches):
    """This leaves out a margin of each patch, where its neighbours' dots reach in."""
    rows, columns = patches.shape[:2]
    pixels = np.asarray(Image.open(name).convert("RGB").resize((100 * columns, 100 * rows), Image.BOX)) / 255
    return pixels.reshape(rows, 100, columns, 100, 3)[:, 12:88, :, 12:88].mean((1, 3))


def table(name):
    return np.loadtxt(name, delimiter=",", skiprows=1, ndmin=2)


def layers(name):
    return ElementTree.parse(name).findall(f"{SVG}g[@{INKSCAPE}groupmode='layer']")


@pytest.mark.parametrize("inks", PATCHES)
def test_patches_come_out_in_their_colours(inks):
    """The largest error is 0.025, with σ = 0.002."""
    patches = write_patches(PATCHES[inks])
    for seed in seeds(1):
        run("stipple", "in.png", "--inks", inks, "--pen", 3, "--seed", seed, "--pixels", 800, "-o", "a.png")
        error = np.abs(patch_means("a.png", patches) - patches).max()
        print(error)
        assert error < 0.05


@pytest.mark.parametrize("options", [("-n", 1500), ("--radius", "2:3"), ("--line", "--pen", 2)])
def test_the_pdf_and_the_png_multiply_the_inks_however_the_dots_are_sized(options):
    patches = write_patches("#a02060 #90b0d0", 2)
    run("stipple", "in.png", "--inks", "cmyk", *options, "--pixels", 800, "-o", "a.png", "-o", "a.pdf")
    subprocess.run("pdftoppm -scale-to 1600 -singlefile a.pdf pdf".split(), check=True)
    assert np.abs(patch_means("pdf.ppm", patches) - patch_means("a.png", patches)).max() < 0.03
    assert np.abs(patch_means("a.png", patches) - patches).max() < (0.1 if "--line" in options else 0.05)


def test_two_tints_avoid_each_other():
    write_patches("#ccccff", 1)
    for seed in seeds(2):
        run("stipple", "in.png", "--inks", "cyan,magenta", "--pen", 4, "--units", "mm", "--seed", seed, "-o", "a.csv")
        dots = table("a.csv")
        cyan, magenta = (dots[dots[:, 2] == ink, :2] for ink in (0, 1))
        assert [len(cyan), len(magenta)] == pytest.approx([0.2 * 200**2 / (np.pi * 2**2)] * 2, rel=0.02)
        assert (cKDTree(cyan).query(magenta)[0] < 4).mean() < 0.02


def test_a_clean_tint_gets_no_specks_of_black():
    write_patches("#ffc0c0 #80c0ff", 2)
    run("stipple", "in.png", "--inks", "cmyk", "-n", 4000, "-o", "a.csv")
    assert set(table("a.csv")[:, 2]) == {0, 1, 2}


def test_each_pen_has_a_layer_with_its_own_tour_and_its_name_as_text():
    write_patches("#c081c0 #ff8080", 2)
    inks = b"#F00, <b>&\"\xc3\xa9\x01\xff' 7=Blue ,lime"
    words = ["--inks", inks.decode(errors="surrogateescape"), "-n", 400, "--order", "tour", "--units", "mm", "--cells"]
    assert "'lime' gets no dots" in told("stipple", "in.png", *words, "-o", "a.svg", "-o", "a.csv")[1]
    found, dots = layers("a.svg"), table("a.csv")
    assert [one.get(f"{INKSCAPE}label") for one in found] == ["1 #F00", "2 <b>&\"é??' 7", "3 lime", "4 cells"]
    assert len(dots) == 400 and all("multiply" in one.get("style") for one in found) and len(found[2]) == 0
    for ink, colour in enumerate(["#ff0000", "#0000ff"]):
        own = dots[dots[:, 2] == ink, :2]
        circles = [[float(dot.get("cx")), float(dot.get("cy"))] for dot in found[ink][0]]
        assert found[ink][0].get("fill") == colour and np.allclose(circles, own, atol=1e-3)
        nearest = cKDTree(own).query(own, 2)[0][:, 1]
        assert np.linalg.norm(np.diff(own, axis=0), axis=1).mean() < 1.3 * nearest.mean()


def test_a_grey_picture_takes_black_alone_and_one_dot_is_still_drawn():
    Image.new("LA", (8, 8), (0, 100)).save("in.png")
    run("stipple", "in.png", "--inks", "CMYK", "-n", 50, "--order", "progressive", "-o", "a.h5")
    with h5py.File("a.h5") as file:
        assert file["class"][0].tolist() == [3] * 50 and file.attrs["method"] == "kernel"
    run("stipple", "in.png", "--inks", "cmyk", "-n", 1, "--line", "-o", "a.svg")
    assert [len(list(one.iter(f"{SVG}circle"))) for one in layers("a.svg")] == [0, 0, 0, 1]


def test_ranks_a_job_and_a_checkpoint_give_the_same_dots():
    write_patches(PATCHES[PENS])
    words = ["stipple", "in.png", "--inks", PENS, "--radius", "5:7", "--order", "progressive"]
    run(*words, "-o", "a.csv")
    assert Path("a.csv").read_text().startswith("x,y,radius,class\n")
    step_until(lambda: True, *words, "--checkpoint", "saved.h5", "-o", "b.csv")
    assert run(*words, "--checkpoint", "saved.h5", "-o", "b.csv", ranks=3)["resumed"]
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    options = f'image = "in.png"\ninks = {PENS.split(",")}\nradius = "5:7"\norder = "progressive"\n'
    Path("job.toml").write_text(f'output = "."\n[stipple]\n{options}')
    run("run", "job.toml")
    with h5py.File("result.h5") as file:
        assert np.array_equal(np.column_stack([file["points"][0], file["radii"], file["class"][0]]), table("a.csv"))


@pytest.mark.parametrize(
    "options, reason",
    [
        ("red,bleu", "unknown colour 'bleu'"),
        ("red", "2 to 8 pens"),
        (",".join(f"#00{digit}" for digit in range(9)), "2 to 8 pens"),
        ("red,#FFF", "white pen"),
        ("red,#f00", "same colour twice"),
        ("=red,blue", "no name"),
        ("cyan,magenta", "white paper is nearer"),
        ("cmyk --invert", "--invert"),
        ("cmyk --method lloyd", "use kernel or ccvt"),
    ],
)
def test_refusals(options, reason):
    write_patches("yellow", 1)
    assert reason in refusal("stipple", "in.png", "-n", 9, "--inks", *options.split(), "-o", "a.svg", "--dry-run")


def test_a_file_without_a_class_column_comes_with_the_count_of_each_ink():
    write_patches("#ff0000 #0000ff #0000ff #0000ff", across=2)
    work = ("stipple", "in.png", "--inks", "red", "--inks", "blue", "-n", 80)
    for bare in ("a.npy", "a.rps"):
        assert "which have 20, 60" in told(*work, "-o", bare)[1]
    assert told(*work, "-o", "a.csv", "-o", "a.h5")[1] == ""
