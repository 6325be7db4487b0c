"""Draws the README's gallery, from inputs that it makes itself and from Matplotlib's sample photograph."""
import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

from matplotlib.cbook import get_sample_data
from matplotlib.figure import Figure
from matplotlib.image import imread

from . import inputs
from .result import Result
from .style import use_style
from .surface import draw_surface

TITLES = (
    "a stipple, by kernel", "a photograph, in four inks", "an environment map's lights", "a surface, by ccvt",
    "a zone plate, by kernel",
)
COMMANDS = [
    "stipple ball.pgm --method kernel --size 60 --pen 0.5 --sharpen 1 --pixels 900 -o stipple.png",
    "stipple portrait.jpg --inks cmyk --size 60 --pen 0.4 --sharpen 1 --pixels 900 -o inks.png",
    "envmap sky.pfm -n 600 -o lights.png",
    "generate --mesh ring.obj -n 3000 -o ring.h5",
    "generate -n 65536 --method kernel -o kernel.h5",
    "zoneplate kernel.h5 --filter sinc -o plate.png",
]


def draw(folder: Path) -> Figure:
    figure = Figure(figsize=(11.7, 2.4))
    grid = figure.subplots(1, 5, width_ratios=(1, 0.853, 2, 1, 1))
    for axes, name in ((grid[0], "stipple"), (grid[1], "inks"), (grid[2], "lights"), (grid[4], "plate")):
        axes.imshow(imread(folder / f"{name}.png"), cmap="gray", vmin=0, vmax=1)
    draw_surface(grid[3], Result(folder / "ring.h5"), from_behind=False)
    for axes, title in zip(grid, TITLES):
        axes.set_title(title)
        axes.set_axis_off()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="./bootstrap gallery", description=__doc__)
    parser.add_argument("--bluecap", type=Path, required=True, help="the program")
    parser.add_argument("--output", type=Path, required=True)
    arguments = parser.parse_args()
    use_style()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs.write_ball(folder / "ball.pgm")
        # The portrait of Grace Hopper is a work of the United States Navy, in the public domain.
        shutil.copy(get_sample_data("grace_hopper.jpg", asfileobj=False), folder / "portrait.jpg")
        inputs.write_sky(folder / "sky.pfm")
        inputs.write_wavy_ring(folder / "ring.obj")
        for command in COMMANDS:
            subprocess.run([arguments.bluecap.resolve(), *command.split(), "--quiet"], cwd=folder, check=True)
        draw(folder).savefig(arguments.output, dpi=160)


if __name__ == "__main__":
    main()
