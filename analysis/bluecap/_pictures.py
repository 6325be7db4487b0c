"""An array of pixels means what a file of the same pixels would."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import packed, real_array, require_all
from ._messages import warn


def is_pillow_image(value: Any) -> bool:
    return hasattr(value, "getexif") and hasattr(value, "mode")


def as_displayed(image: Any) -> Any:
    """A Pillow image's array is not turned, and may hold a palette's indices or inks."""
    from PIL import ImageOps

    image = ImageOps.exif_transpose(image)
    if image.mode in ("I", "F") or image.mode.startswith("I;"):
        return image
    if "transparency" in image.info or image.mode not in ("1", "L", "LA", "RGB", "RGBA"):
        return image.convert("RGBA")
    return image


def picture_of(keyword: str, value: Any, radiance: bool) -> tuple[NDArray[Any], bool]:
    """[height, width, channels] in bytes, or in floats with white at 1; and whether it came in floats."""
    pixels = real_array(keyword, as_displayed(value) if is_pillow_image(value) else value)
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
