"""What `bluecap report` runs."""
import argparse
import sys
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from bluecap._drawing.plates import MOST_PLATES, with_plates
from bluecap._drawing.result import InputError, Result
from bluecap._drawing.sheet import draw_sheet
from bluecap._drawing.style import use_style
from bluecap._drawing.sweep import draw_sweep, results_of_summary


def draw(results: list[Result], figures: list[str], is_sweep: bool) -> Figure:
    """Zone plates go below the rest, unless certain figures are asked for."""
    plates = [result for result in results if result.has("zoneplate") and not figures]
    if len(plates) > MOST_PLATES:
        print(f"bluecap: warning: only the first {MOST_PLATES} zone plates are drawn", file=sys.stderr)
    new_figure = partial(with_plates, plates[:MOST_PLATES]) if plates else Figure
    if figures or is_sweep:
        return draw_sweep(results, figures, new_figure).figure
    rows = [result for result in results if not result.is_plate_alone]
    return (draw_sheet(rows, new_figure) if rows else new_figure(figsize=(0, 0))).figure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", type=Path, action="append", required=True)
    parser.add_argument("--output", type=Path, action="append", required=True)
    parser.add_argument("--figures", default="")
    parser.add_argument("--classes", type=Path, help="a folder in which I-class-K.h5 has class K of input I")
    arguments = parser.parse_args()
    figures = [name.strip() for name in arguments.figures.split(",") if name.strip()]
    use_style()
    try:
        results: list[Result] = []
        summaries = [path for path in arguments.input if path.suffix.lower() == ".csv"]
        for index, path in enumerate(arguments.input):
            results += results_of_summary(path) if path in summaries else [Result(path)]
            for part in arguments.classes.glob(f"{index}-class-*.h5") if arguments.classes else ():
                results[-1].of_classes[int(part.stem.split("-")[-1])] = Result(part)
        figure = draw(results, figures, bool(summaries))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    for path in arguments.output:
        figure.savefig(path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
