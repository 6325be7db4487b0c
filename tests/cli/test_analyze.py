import io
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image

from bluecap._drawing.cells import voronoi_cells
from program import attempt, points, reference, refusal, run, told


@pytest.mark.parametrize(
    "name, expected",
    [
        ("cccvt.rps", (0.748, 0.872, 0.450, 0.860, 2.006, 0.5705282)),
        ("darts.txt", (0.750, 0.805, 0.363, 0.615, 1.339, 1.2601517)),
        ("fpo.eps", (0.929, 0.932, 0.424, 0.870, 4.383, 1.2300524)),
    ],
)
def test_psas_examples_give_psas_figures(name, expected):
    figures = run("analyze", reference(f"data/points/{name}"), "-o", "a.h5")
    assert [figures[key] for key in ("alpha", "mean_distance", "orientation_order")] == pytest.approx(
        expected[:3], abs=0.001
    )
    assert figures["effective_nyquist"] == pytest.approx(expected[3], abs=0.02)
    assert figures["oscillation"] == pytest.approx(expected[4], rel=0.05)
    with h5py.File("a.h5") as file:
        assert file["spectrum/power"][128 - 30, 128 + 20] == pytest.approx(expected[5], abs=1e-6)


@pytest.mark.parametrize("ranks, sets, option", [(0, 2, ""), (3, 2, "--amplitude"), (2, 5, "--basis=real")])
def test_the_files_hold_what_numpy_computes(ranks, sets, option):
    samples = np.random.default_rng(1).random((sets, 150, 2))
    np.save("p.npy", samples)
    run("analyze", "p.npy", "--range", 20, *option.split(), "-o", "a.h5", "-o", "a.csv", "-o", "a.png", ranks=ranks)
    axis = np.arange(-20, 20)
    phases = np.exp(-2j * np.pi * samples[..., None] * axis)
    transform = np.einsum("sny,snx->syx", phases[:, :, 1], phases[:, :, 0])
    each = {"": abs(transform) ** 2, "--amplitude": abs(transform), "--basis=real": 2 * transform.real**2}[option]
    expected = each.mean(axis=0) / 150
    expected[20, 20] = 0
    annuli = [expected[np.rint(np.hypot(*np.meshgrid(axis, axis))) == radius] for radius in range(1, 29)]
    with h5py.File("a.h5") as file:
        assert np.allclose(
            file["spectrum/amplitude" if option == "--amplitude" else "spectrum/power"], expected, 0, 1e-9
        )
        assert list(file["radial/count"]) == [len(annulus) for annulus in annuli]
        assert np.allclose(file["radial/power"], [annulus.mean() for annulus in annuli])
        assert np.allclose(
            file["radial/anisotropy_db"][:25], [10 * np.log10(a.var(ddof=1) / a.mean() ** 2) for a in annuli[:25]]
        )
        assert np.array_equal(np.genfromtxt("a.csv", delimiter=",", skip_header=1)[:, 1], file["radial/power"])
    assert np.array_equal(points("a.h5"), samples)
    tone = np.log2(1 + 0.25 * expected * (150**0.5 if option == "--amplitude" else 1))
    assert np.abs(np.asarray(Image.open("a.png")) - 255 * np.minimum(tone, 1)).max() <= 0.51


def test_small_ensembles_get_advice_once():
    run("generate", "-n", 100, "--sets", 3, "--method", "random", "-o", "a.dat")
    advice = attempt("analyze", "a.dat", ranks=2).stderr
    assert advice.count("1024 or more") == 1 and advice.count("10 sets or more") == 1


@pytest.mark.sanitized
def test_bad_ensembles_are_named():
    Path("a.txt").write_text("0.1 0.2\n0.3 0.4\n")
    Path("b.txt").write_text("0.1 0.2\n0.3 0.4\n0.5 0.6\n")
    Path("c.txt").write_text("10 20\n300 40\n")
    assert "b.txt: it has 3 points, but a.txt has 2" in refusal("analyze", "a.txt", "b.txt", ranks=2)
    assert "c.txt, line 1" in refusal("analyze", "a.txt", "c.txt", ranks=2)
    assert run("analyze", "c.txt", "--rescale")["alpha"] > 0
    run("generate", "-n", 64, "--method", "grid", "-o", "g.h5")
    np.savetxt("pixels.txt", 64 * points("g.h5")[0] - 4)
    assert run("analyze", "pixels.txt", "--rescale")["alpha"] == pytest.approx(run("analyze", "g.h5")["alpha"])
    assert "zero at every frequency" in refusal("analyze", "g.h5", "--range", 4)
    assert "would replace an input" in refusal("analyze", "g.h5", "-o", "g.h5")
    assert "needs about" in refusal("analyze", "g.h5", "--range", 65536, "-o", "a.h5")


@pytest.mark.parametrize("kind", ["<f8", ">f4", "fortran"])
def test_numpy_files_of_every_layout(kind):
    samples = np.random.default_rng(2).random((2, 5, 3)).astype(np.float32).astype(float)
    np.save("a.npy", np.asfortranarray(samples) if kind == "fortran" else samples.astype(kind))
    run("convert", "a.npy", "b.npy", ranks=3)
    assert np.array_equal(np.load("b.npy"), samples)
    Path("a.npy").write_bytes(Path("a.npy").read_bytes()[:-1])
    assert "truncated" in refusal("convert", "a.npy", "b.txt")


@pytest.mark.sanitized
def test_headers_that_claim_absurd_sizes():
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**15, 2)})
    Path("a.npy").write_bytes(header.getvalue())
    assert "truncated" in refusal("analyze", "a.npy")
    with h5py.File("a.h5", "w") as file:
        file.create_dataset("points", (1, 10**9, 2), "f8", chunks=(1, 16, 2))
    assert "too small to hold" in refusal("analyze", "a.h5")


def test_a_report_has_a_row_for_each_kind_of_input():
    name = "<b>$x^$ & co.txt"
    run("generate", "-n", 3000, "--method", "halton", "-o", name)
    run("generate", "-n", 100, "--domain", "sphere", "-o", "sphere.h5")
    run("generate", "-n", 2, "--domain", "box", "-o", "two.h5")
    np.savetxt("line.txt", np.random.default_rng(0).random(300))
    run("analyze", "line.txt", "-o", "line.h5")
    run("report", name, "sphere.h5", "two.h5", "line.h5", "-o", "r.svg", "-o", "r.pdf", ranks=2)
    texts = [element.text for element in ElementTree.parse("r.svg").iter("{http://www.w3.org/2000/svg}text")]
    assert {name, "sphere.h5", "two.h5", "line.txt", "points: a crop of 1025"} <= set(texts)
    assert "Voronoi cells" in subprocess.check_output(["pdftotext", "r.pdf", "-"], text=True)
    assert "absent.h5" in refusal("report", "absent.h5", "-o", "r.png")


@pytest.mark.sanitized
def test_the_reports_cells_are_the_measured_ones():
    run("generate", "-n", 400, "-o", "a.h5")
    cells = voronoi_cells(points("a.h5")[0], np.ones(2), np.ones(2, bool), (np.zeros(2), np.ones(2)))
    inside = [cell for cell in cells if (0 <= cell.mean(axis=0)).all() and (cell.mean(axis=0) < 1).all()]
    assert len(inside) == 400
    assert np.mean([len(cell) == 6 for cell in inside]) == pytest.approx(run("analyze", "a.h5")["hexagons"])


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_large_spectrum_that_is_not_written_has_the_same_curves(ranks):
    run("generate", "-n", 3000, "--method", "random", "--region", "0:1,0:50", "--domain", "torus", "-o", "tall.h5")
    work = ("analyze", "tall.h5", "--only", "spectrum", "--range", 4000)
    whole = run(*work, "-o", "whole.csv", "-o", "whole.h5")
    assert run(*work, "-o", "strips.csv", ranks=ranks) == pytest.approx(whole, rel=1e-9)
    curves = [np.genfromtxt(name, delimiter=",", skip_header=1) for name in ("whole.csv", "strips.csv")]
    assert np.allclose(*curves, rtol=1e-8, atol=1e-8, equal_nan=True)


def test_a_table_of_points_with_a_status_is_no_summary():
    rows = "".join(f"{x},{y},alive\n" for x, y in np.random.default_rng(0).random((50, 2)))
    Path("a.csv").write_text("x,y,status\n" + rows)
    assert run("report", "a.csv", "-o", "a.svg")["inputs"] == 1


def test_a_range_past_the_sphere_s_limit_is_told():
    run("generate", "-n", 4, "--domain", "sphere", "-o", "a.h5")
    assert "ends at ring 1500" in told("analyze", "a.h5", "--only", "spectrum", "--range", 2000)[1]
