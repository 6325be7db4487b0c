"""An array of pixels means what a file of the same pixels would."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import packed, real_array, require_all
from ._messages import warn

BITS_PER_SAMPLE = 258  # TIFF's tag


def is_pillow_image(value: Any) -> bool:
    return hasattr(value, "getexif") and hasattr(value, "mode")


def pixel_aspect(image: Any) -> float:
    """A pixel's width over its height, as the Pillow image's file states it."""
    for key in ("dpi", "aspect", "jfif_density", "resolution"):
        pair = image.info.get(key)
        if isinstance(pair, tuple) and len(pair) == 2 and all(value > 0 for value in pair) and pair[0] != pair[1]:
            return float(pair[1] / pair[0])
    return 1.0


def tell_what_is_lost(keyword: str, image: Any, radiance: bool) -> None:
    """What a file states beside its pixels is applied only when bluecap reads the file."""
    if not radiance and abs(pixel_aspect(image) - 1) > 0.002:
        warn(f"{keyword}: its pixels are not square, but are taken for square; give the file's path instead")
    if radiance and (image.info.get("icc_profile") or abs(image.info.get("gamma", 1 / 2.2) - 1 / 2.2) > 0.001):
        warn(f"{keyword}: its ICC profile or gamma is not applied; give the file's path to apply its transfer curve")


def has_12_bits(image: Any) -> bool:
    """Pillow holds such a TIFF's values in 16 bits, and does not scale them."""
    return bool(image.format == "TIFF" and image.tag_v2.get(BITS_PER_SAMPLE) == (12,))


def as_displayed(image: Any) -> Any:
    """A Pillow image's array is not turned, and may hold a palette's indices or inks."""
    from PIL import ImageOps

    if image.format == "TIFF":
        image.load()  # this turns it, and some releases of Pillow still report the orientation afterwards
    else:
        image = ImageOps.exif_transpose(image)
    if image.mode in ("I", "F") or image.mode.startswith("I;"):
        return image
    if "transparency" in image.info or image.mode not in ("1", "L", "LA", "RGB", "RGBA"):
        return image.convert("RGBA")
    return image


def picture_of(keyword: str, value: Any, radiance: bool) -> tuple[NDArray[Any], bool]:
    """[height, width, channels] in bytes, or in floats with white at 1; and whether it came in floats."""
    if is_pillow_image(value):
        tell_what_is_lost(keyword, value, radiance)
        if has_12_bits(value):
            return np.atleast_3d(packed(real_array(keyword, as_displayed(value)), np.float32) / np.float32(4095)), False
        value = as_displayed(value)
    pixels = real_array(keyword, value)
    if pixels.ndim not in (2, 3) or pixels.shape[2:] > (4,):
        raise ValueError(
            f"{keyword}: its shape is {pixels.shape}, but a picture is [height, width] or [height, width, channels], "
            "with up to 4 channels"
        )
    if pixels.dtype.kind != "f":
        return np.atleast_3d(from_integers(keyword, pixels)), False
    pixels = packed(pixels, np.float32)
    if radiance:  # real maps have bad pixels, which count as no light
        return np.atleast_3d(pixels), True
    require_all(keyword, pixels, np.isfinite(pixels), "finite")
    return from_floats(keyword, np.atleast_3d(pixels)), True


def colours_of(pixels: NDArray[Any]) -> NDArray[Any]:
    pixels = np.atleast_3d(pixels)
    return pixels[..., : 1 if pixels.shape[2] < 3 else 3]


def from_integers(keyword: str, pixels: NDArray[Any]) -> NDArray[Any]:
    """A type that no picture has, such as that of a list, counts as the narrowest that holds its values."""
    if pixels.dtype == np.uint8:
        return packed(pixels, np.uint8)
    require_all(keyword, pixels, (pixels >= 0) & (pixels <= 65535), "from 0 to 65535; or give floats from 0 to 1")
    has_16_bits = pixels.dtype.kind == "u" and pixels.itemsize == 2
    white = 65535 if has_16_bits else next(level for level in (1, 255, 65535) if pixels.max() <= level)
    if 0 < (peak := colours_of(pixels).max() / white) < 1 / 16:
        warn(f"{keyword}: its brightest value is {peak:.2g} of white, so it is all but black; stretch its contrast")
    return packed(pixels, np.float32) / np.float32(white)


def from_floats(keyword: str, pixels: NDArray[np.float32]) -> NDArray[np.float32]:
    """Floats have no fixed white. This is the rule for a TIFF file."""
    colours = colours_of(pixels)
    peak = colours.max()
    if peak <= 2:  # highlights past white
        return pixels
    white = np.float32(255 if 100 < peak <= 255 else peak)
    warn(f"{keyword}: its floats reach {peak:.6g}, so {white:.6g} is taken for white")
    is_colour = np.arange(pixels.shape[2]) < colours.shape[2]
    return packed(np.where(is_colour | (pixels > 1), pixels / white, pixels), np.float32)
