import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from program import BLUECAP, ROOT


def test_the_quick_size_draws_every_figure():
    Image.radial_gradient("L").save("picture.png")
    Image.linear_gradient("L").resize((64, 32)).save("sky.png")
    subprocess.run(
        [
            sys.executable,
            "-Werror::UserWarning",  # as when matplotlib gives up on a layout
            "-m",
            "bluecap_analysis.papers",
            "--bluecap",
            BLUECAP,
            "--jobs",
            ROOT / "jobs/papers",
            "--quick",
            "--picture",
            "picture.png",
            "--environment",
            "sky.png",
        ],
        env={"PYTHONPATH": ROOT / "analysis"},
        check=True,
    )
    figures = sorted(Path("results/papers").glob("*.png"))
    assert len(figures) == 12
    assert all(np.asarray(Image.open(figure).convert("L")).std() > 10 for figure in figures)
    assert "| Balzer 6 | (e) ccvt: capacity error | 0.00131 | 0.00" in Path("results/papers/numbers.md").read_text()
