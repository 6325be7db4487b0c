"""Finds what a referee would mark in a matplotlib figure, from the extents of what it draws."""
import itertools
from unittest import mock

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text


def drawn_texts(figure):
    """Returns each text that is really drawn, with its box in pixels."""
    boxes, draw = {}, Text.draw

    def note(text, renderer):
        if text.get_visible() and text.get_text().strip():
            boxes[text] = text.get_window_extent(renderer)
        draw(text, renderer)

    canvas = FigureCanvasAgg(figure)
    with mock.patch.object(Text, "draw", note):
        canvas.draw()
    return [(text.get_text(), box) for text, box in boxes.items()]


def faults(figure):
    """Returns the labels that overprint or are cut off, the curves that leave their panels, and tiny panels."""
    texts = drawn_texts(figure)
    found = [
        f"'{one}' overprints '{other}'"
        for (one, box), (other, other_box) in itertools.combinations(texts, 2)
        if box.padded(-0.5).overlaps(other_box.padded(-0.5))
    ]
    page = figure.bbox.padded(1)
    found += [f"'{text}' is cut off" for text, box in texts if not page.count_contains(box.corners()) == 4]
    for axes in figure.axes:
        for line in axes.lines:
            pixels = line.get_transform().transform(line.get_xydata())
            pixels = pixels[np.isfinite(line.get_xydata()).all(axis=1)]
            if axes.bbox.padded(0.01).count_contains(pixels) < len(pixels):
                found.append(f"'{line.get_label()}' leaves '{axes.get_title() or axes.get_ylabel()}'")
        if axes.lines and min(axes.bbox.size) < 1.2 * figure.dpi:
            found.append(f"'{axes.get_title() or axes.get_ylabel()}' is too small to read")
    return found
