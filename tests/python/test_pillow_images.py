"""A Pillow image gives what its file does, or tells why not."""
import numpy as np
import pytest
import tifffile
from PIL import Image

import bluecap

GREY = np.random.default_rng(2).integers(0, 256, (20, 30), dtype=np.uint8)


def assert_same_as_its_file(name):
    with Image.open(name) as image:
        for _ in range(2):  # before and after Pillow has loaded it
            assert np.array_equal(bluecap.stipple(image, 40), bluecap.stipple(name, 40))


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_tiff_is_turned_once(orientation, compression):
    Image.fromarray(GREY).save("a.tif", tiffinfo={0x0112: orientation}, compression=compression)
    assert_same_as_its_file("a.tif")


def test_a_tiff_of_12_bits():
    tifffile.imwrite("a.tif", GREY)
    with tifffile.TiffFile("a.tif", mode="r+b") as file:
        file.pages[0].tags["ImageWidth"].overwrite(20)
        file.pages[0].tags["BitsPerSample"].overwrite(12)
    assert_same_as_its_file("a.tif")


def test_pixels_that_are_not_square_get_a_warning():
    Image.fromarray(GREY).save("a.png", dpi=(100, 200))
    with Image.open("a.png") as image, pytest.warns(Warning, match="not square"):
        bluecap.stipple(image, 40)
