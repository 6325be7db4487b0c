"""Uses every public name and keyword of the package of release 1.1.0, and writes into the current folder.

This program must keep passing: when it does not, mend the package and not the file.
"""
import warnings
from pathlib import Path

import h5py
import matplotlib
import numpy as np

import bluecap
from bluecap import Analysis, Zoneplate, analyze, assign, envmap, generate, read, stipple, write, zoneplate

matplotlib.use("Agg")
warnings.simplefilter("ignore", UserWarning)  # advice on small sets, and on keywords that have no effect

heard = []
WHERE = dict(threads=1, progress=lambda fraction, stage: heard.append((fraction, stage)), comm=None)
SAVING = dict(checkpoint="state", checkpoint_every=60, time_limit=600)
RUN = dict(samples_per_site=16, moves="pairs", seed=3, max_iterations=20, **SAVING, **WHERE)
INK = dict(gamma=1.5, invert=True, white=0.9, layer=None)
PICTURE = np.tile(np.linspace(0.1, 0.8, 16), (8, 1))
MESH = ([[0, 0, 1], [4, 0, 1], [4, 3, 1], [0, 3, 1]], [[0, 1, 2], [0, 2, 3]])
UNIT = np.random.default_rng(0).random((64, 2))
TABLE = dict(columns=None, dataset="wanted", bounds=(0, 8))  # with which table.h5 holds UNIT


def raises(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind:
        return True
    return False


def check_generate():
    made = generate(points=50, method="ccvt", domain="box", dim=3, sets=2, output=["a.h5", Path("a.npy")], **RUN)
    assert made.shape == (2, 50, 3) and made.dtype == np.float64 and np.array_equal(made, np.load("a.npy")) and heard
    for method in "ccvt lloyd random grid hex jittered rank1 halton sobol darts stealthy".split():
        count = 56 if method == "hex" else 64
        assert generate(count, method=method, domain="torus").shape == (count, 2)
    assert np.allclose(np.linalg.norm(generate(20, domain="sphere", moves="cycles"), axis=1), 1)
    assert not np.array_equal(generate(64, method="rank1", jitter=0.5), generate(64, method="rank1"))
    quiet = analyze(generate(100, method="stealthy", cutoff=0.5, alpha=0.7), cutoff=0.5)
    assert quiet.band_power < 1e-12 and quiet.alpha >= 0.7
    spaced = generate(region=[(10, 50), (0, 20)], min_distance=3)
    assert np.sort(np.linalg.norm(spaced[:, None] - spaced, axis=2))[:, 1].min() >= 3 and spaced[:, 0].min() >= 10
    assert np.allclose(generate(40, mesh=MESH)[:, 2], 1)
    for density in ("x > 0.5", lambda x, y: x > 0.5, [[0, 1], [0, 1]]):
        assert generate(30, density=density)[:, 0].min() > 0.49
    assert np.array_equal(generate(30, density_image=PICTURE, **INK), stipple(PICTURE, 30, **INK))
    assert np.array_equal(generate(init="table.h5", **TABLE), generate(init=UNIT))
    assert generate(init=9 * UNIT, rescale=True).max() <= 1 and len(generate(30, init="darts")) == 30


def check_stipple_and_envmap():
    drawing = dict(size=100, pixels=64, cells=True, output="dots.png")
    dots = stipple(image=PICTURE, points=40, method="ccvt", sharpen=0.5, order="none", **drawing, **INK, **RUN)
    assert dots.shape == (40, 2) and stipple("dots.png", 9, method="lloyd").shape == (9, 2)
    assert stipple(PICTURE, 40, method="random", radius=(2, 4), order="tour").shape == (40, 3)
    assert len(stipple(PICTURE, pen=10, line=True, output="line.svg")) > 1 and "<path" in Path("line.svg").read_text()

    directions, powers = envmap(image=np.ones((8, 16, 3)), points=20, layer=None, output="lights.csv", **RUN)
    assert directions.shape == (20, 3) and np.allclose(powers.sum(axis=0), 4 * np.pi)


def check_assign():
    labels = assign(sites=UNIT[:2], samples=UNIT, capacities=[60, 4], domain="torus", output="labels.txt", **WHERE)
    assert labels.dtype == np.int64 and np.bincount(labels).tolist() == [60, 4]
    assert np.array_equal(assign(2 * UNIT[:2], 2 * UNIT, [60, 4], domain="torus", region="0:2,0:2"), labels)
    assert np.array_equal(assign("table.h5", "table.h5", domain="box", **TABLE), np.arange(64))


def check_analyze():
    sets = generate(1024, sets=10, method="jittered")
    found = analyze(points=sets, keep_spectrum=True, basis="complex", transform="auto", output="b.h5", **WHERE)
    assert isinstance(found, Analysis) and (found.sets, found.points, found.frequency_range) == (10, 1024, 128)
    for name in (
        "noise_floor_db mean_power mean_anisotropy_db alpha mean_distance pentagons hexagons heptagons capacity_error "
        "energy orientation_order effective_nyquist oscillation"
    ).split():
        assert isinstance(getattr(found, name), float), name
    assert found.spectrum.shape == (256, 256) and len(found.frequency) == len(found.power) == len(found.anisotropy_db)
    exact, fast = (analyze(UNIT, only="spectrum", basis="real", range=8, transform=way) for way in ("exact", "nufft"))
    assert np.allclose(exact.power, fast.power) and exact.alpha is None
    assert np.allclose(64 * analyze(UNIT, amplitude=True).spectrum ** 2, analyze(UNIT).spectrum)
    assert analyze(UNIT, range=8, annulus=2).plot().axes and "alpha=" in repr(found)

    for density in (dict(density="1 + x"), dict(density_image=PICTURE[:, :8], **INK)):
        local = analyze(UNIT, only="spatial", domain="box", **density)
        assert 0 < local.local_alpha < local.local_mean_distance and local.differential_picture.ndim == 2
        assert len(local.local_radius) == len(local.local_pair_correlation)
    assert analyze(generate(40, mesh=MESH), mesh=MESH, only="spatial").alpha > 0
    assert analyze("table.h5", **TABLE).alpha == analyze(2 * UNIT, region=[(0, 2), (0, 2)], domain="torus").alpha
    assert analyze(9 * UNIT, rescale=True).alpha > 0


def check_zoneplate():
    for name in ("gaussian", "mitchell", "sinc"):
        plate = zoneplate(points=UNIT, resolution=12, filter=name, output="plate.png", **WHERE)
        assert isinstance(plate, Zoneplate) and plate.image.shape == (12, 12) and plate.resolution == 12
        assert plate.rmse > 0 and plate.low_frequency_rmse >= 0 and len(plate.frequency) == len(plate.error)
    assert zoneplate("table.h5", **TABLE).rmse == zoneplate(UNIT).rmse
    assert zoneplate(2 * UNIT, region="0:2,0:2").rmse > 0
    assert zoneplate(9 * np.vstack([UNIT, [(0, 0), (1, 1)]]), rescale=True).rmse > 0


def check_files():
    assert np.array_equal(read(path="table.h5", domain="box", **TABLE, **WHERE), UNIT)
    write(path="c.h5", points="table.h5", domain="box", **TABLE, **WHERE)
    assert np.array_equal(read(Path("c.h5")), UNIT)
    write("c.csv", 8 * UNIT, region="0:8,0:8")
    assert np.array_equal(read("c.csv", region="0:8,0:8"), 8 * UNIT) and read("c.csv", rescale=True).max() <= 1
    assert np.array_equal(read("c.csv", columns=[2, 1]), 8 * UNIT[:, ::-1])
    write("c.npy", 8 * UNIT, rescale=True)
    assert np.load("c.npy").max() <= 1


def check_errors():
    assert raises(ValueError, generate, -1) and raises(TypeError, generate, 9, sed=1)
    assert raises(FileNotFoundError, read, "absent.h5")
    assert raises(TimeoutError, generate, 500, checkpoint="stopped", time_limit=0)
    assert np.array_equal(generate(500, checkpoint="stopped"), generate(500))


if __name__ == "__main__":
    assert bluecap.__version__.startswith("1.") and {"generate", "Analysis"} <= set(bluecap.__all__)
    with h5py.File("table.h5", "w") as file:
        file["wanted"], file["other"] = 8 * UNIT, UNIT
    check_generate()
    check_stipple_and_envmap()
    check_assign()
    check_analyze()
    check_zoneplate()
    check_files()
    check_errors()
    print("as released")
