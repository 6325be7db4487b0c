"""The column `class`: how it travels, what it is in a load, and how one class is measured and drawn."""
import csv
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import points, refusal, run, summary, told

RANDOM = np.random.default_rng(3)
PLACES = RANDOM.random((90, 2))
SORTED = np.repeat([0, 1, 2], [20, 30, 40])
MIXED = RANDOM.permutation(SORTED)


def save(name, classes, places=PLACES):
    header = ",".join([*"xyz"[: places.shape[1]], "class"])
    rows = [",".join([*map(repr, place), str(which)]) for place, which in zip(places.tolist(), classes)]
    Path(name).write_text("\n".join([header, *rows, ""]))
    return name


def column(name):
    with open(name) as file:
        return [row.get("class") for row in csv.DictReader(file)]


def stored(name):
    with h5py.File(name) as file:
        return file["class"][()].tolist() if "class" in file else None


def types(name):
    with h5py.File(name) as file:
        return file["Header"].attrs["NumPart_Total"].tolist()


def figures_of(places, *options):
    """Measures bare points, which is the check of --class."""
    np.save("bare.npy", places)
    return pytest.approx(run("analyze", "bare.npy", *options), rel=1e-9)


@pytest.mark.parametrize("classes, ranks", [(SORTED, 2), (MIXED.astype(float), 3)])
def test_the_column_travels_through_the_formats(classes, ranks):
    names = [save("a.csv", classes), "b.h5", "c.ply", "d.geojson", "e.h5", "f.tsv", "g.csv"]
    for source, target in zip(names, names[1:]):
        assert not told("convert", source, target, ranks=ranks if target in ("b.h5", "c.ply") else 0)[1]
    assert stored("b.h5") == [classes.tolist()]
    assert np.array_equal(np.loadtxt("g.csv", delimiter=",", skiprows=1)[:, [0, 1, 2]], np.c_[PLACES, classes])
    for bare in ("h.npy", "h.rps", "h.eps"):
        assert "leaves out 'class'" in told("convert", "b.h5", bare)[1]
    assert "--mass has no effect" in told("convert", "b.h5", "h.rps", "--mass", 2)[1]

    run("thin", "b.h5", "-n", 30, "--order", "progressive", "-o", "thin.h5", "-o", "thin.csv")
    with h5py.File("thin.h5") as file:
        kept = classes[file["indices"][()]].tolist()
    assert stored("thin.h5") == [kept] and list(map(float, column("thin.csv"))) == kept


@pytest.mark.parametrize("label", ["oak", "-1", "0.5", "200"])
def test_other_values_are_only_carried(label):
    labels = ["0"] * 89 + [label]
    run("convert", save("a.csv", labels), "b.csv")
    assert column("b.csv") == labels
    assert "leaves out 'class'" in told("convert", "a.csv", "b.h5")[1] and stored("b.h5") is None
    assert f"line 91: the class is '{label}'" in refusal("analyze", "a.csv", "--class", 0)
    run("analyze", "a.csv", "-o", "c.h5")


def test_sorted_classes_are_a_load_s_types():
    places = np.c_[PLACES, PLACES[::-1, 0]]
    save("a.csv", SORTED, places)
    run("convert", "a.csv", "dark.hdf5")
    assert types("dark.hdf5") == [0, 20, 30, 40, 0, 0]
    run("convert", "dark.hdf5", "gas.hdf5", "--gas", 20, "--mass", "2,6,12", ranks=5)
    with h5py.File("gas.hdf5") as file:
        assert file["Header"].attrs["MassTable"].tolist() == [0.1, 0.2, 0.3, 0, 0, 0]
        for which in range(3):
            assert np.array_equal(file[f"PartType{which}/Coordinates"], places[SORTED == which])
    run("convert", "gas.hdf5", "gas.gadget")
    header = struct.unpack_from("<4x6i6d", Path("gas.gadget").read_bytes())
    assert header == (20, 30, 40, 0, 0, 0, 0.1, 0.2, 0.3, 0, 0, 0)
    run("convert", "gas.hdf5", "b.csv")
    assert column("b.csv") == column("a.csv")
    assert "has 2 values, but the load has 3 classes" in refusal("convert", "a.csv", "b.hdf5", "--mass", "1,2")
    assert "has 6 classes and no gas" in refusal("generate", "--classes", "2,2,2,2,2,2", "-o", "b.hdf5")


@pytest.mark.parametrize("classes, gas", [(MIXED, 0), (SORTED + 4, 0), (SORTED, 25), (np.arange(90) // 15, 0)])
def test_other_columns_do_not_become_types(classes, gas):
    assert "rows that are sorted by class" in told("convert", save("a.csv", classes), "a.hdf5", "--gas", gas)[1]
    assert types("a.hdf5") == [gas, 90 - gas, 0, 0, 0, 0]


def test_gas_alone_and_another_s_snapshot_keep_their_tables():
    run("generate", "-n", 90, "--gas", 20, "--method", "random", "-o", "a.h5", "-o", "a.csv")
    run("convert", "a.h5", "b.csv")
    assert stored("a.h5") == [[0] * 20 + [1] * 70] and column("a.csv") == column("b.csv") == [None] * 90
    with h5py.File("a.h5", "r+") as file:  # as an earlier release wrote it
        del file["class"]
    assert run("analyze", "a.h5", "--class", 1) == figures_of(points("a.h5")[0, 20:])

    with h5py.File("snap.hdf5", "w") as file:
        file.create_group("Header").attrs["BoxSize"] = 1.0
        for which, kind in enumerate([0, 1, 4]):
            file[f"PartType{kind}/Coordinates"] = np.c_[PLACES, np.zeros(90)][SORTED == which]
    assert run("analyze", "snap.hdf5", "--class", 2) == figures_of(PLACES[SORTED == 2])
    assert "all become type 1" in told("convert", "snap.hdf5", "b.hdf5")[1] and types("b.hdf5")[:3] == [20, 70, 0]
    assert not told("convert", "snap.hdf5", "c.csv")[1] and column("c.csv") == [None] * 90


@pytest.mark.parametrize("ranks", [2, 3, 5])
def test_one_class_of_several_files_is_measured_alone(ranks):
    other = PLACES[:, ::-1]
    run("convert", save("b.csv", SORTED, other), "b.h5")
    names = [save("a.csv", MIXED), "b.h5"]
    found = run("analyze", *names, "--class", 1, ranks=ranks)
    assert found == figures_of([PLACES[MIXED == 1], other[SORTED == 1]])
    if ranks == 3:
        run("analyze", *names, "-o", "both.h5", ranks=ranks)
        assert stored("both.h5") == [MIXED.tolist(), SORTED.tolist()]
        assert run("analyze", "both.h5", "--class", 1) == pytest.approx(found, rel=1e-9)


def test_a_class_that_cannot_be_measured_is_refused():
    np.save("bare.npy", PLACES)
    save("a.csv", [0] * 89 + [2])
    assert "bare.npy: its points have no classes" in refusal("analyze", "a.csv", "bare.npy", "--class", 0, ranks=2)
    assert "no point is of class 1; it has the classes 0, 2" in refusal("analyze", "a.csv", "--class", 1)
    assert "class 2 has 1 point" in refusal("analyze", "a.csv", "--class", 2)


def test_each_class_is_measured_under_its_own_density():
    Path("job.toml").write_text(
        'output = "."\n[generate]\nclasses = "60,90"\ndensity = "1 + x,2 - y"\n[analyze]\n[sweep]\nclass = [0, 1]\n'
    )
    run("run", "job.toml")
    made = points("class-1.h5")[0]
    expected = figures_of(made[60:], "--density", "2 - y")
    assert float(summary(".")[1]["capacity_error"]) == pytest.approx(expected.expected["capacity_error"])
    run("convert", "class-1.h5", "load.hdf5")
    run("convert", "load.hdf5", "again.h5", "--domain", "box")
    assert run("analyze", "again.h5", "--class", 1) == expected
    assert run("analyze", "load.hdf5", "--dataset", "PartType2") == expected
    run("thin", "again.h5", "-n", 50, "--by", "count", "-o", "one-type.hdf5")
    assert run("analyze", "one-type.hdf5", "--class", 0) == run("analyze", "one-type.hdf5")
    assert run("analyze", "again.h5", "--class", 0, "--density", "x") == figures_of(made[:60], "--density", "x")


def test_the_report_has_each_class_s_dots_and_curves():
    run("report", save("a.csv", MIXED), "-o", "a.svg")
    drawing = Path("a.svg").read_text()
    for which, colour in enumerate(["#d55e00", "#2a9fd6", "#009e73"]):
        assert drawing.count(f'style="fill: {colour}"') == (MIXED == which).sum()
        assert f"stroke: {colour}; stroke-width: 0.7" in drawing
    assert f"class 2: α {figures_of(PLACES[MIXED == 2]).expected['alpha']:.2f}" in drawing
