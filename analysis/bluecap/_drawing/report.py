"""What `bluecap report` runs."""
import argparse
import sys
from pathlib import Path

from bluecap._drawing.result import InputError, Result
from bluecap._drawing.sheet import draw_sheet
from bluecap._drawing.style import use_style
from bluecap._drawing.sweep import draw_sweep, results_of_summary


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", type=Path, action="append", required=True)
    parser.add_argument("--output", type=Path, action="append", required=True)
    parser.add_argument("--figures", default="")
    arguments = parser.parse_args()
    figures = [name.strip() for name in arguments.figures.split(",") if name.strip()]
    use_style()
    try:
        results: list[Result] = []
        summaries = [path for path in arguments.input if path.suffix.lower() == ".csv"]
        for path in arguments.input:
            results += results_of_summary(path) if path in summaries else [Result(path)]
        figure = draw_sweep(results, figures) if figures or summaries else draw_sheet(results)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    for path in arguments.output:
        figure.savefig(path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
