"""Tables that Python's csv module writes, with any ordinary text beside the coordinates."""
import csv
import random
from pathlib import Path

import numpy as np
import pytest

from program import run, told

CELLS = [
    "", "oak", "Bjørk", "東京", "+00 30 120", "255 128 0", "Unit 1, 12 High St", "Plot #2", "#ff0000", "# 3", "#N/A",
    "https://example.org/a#b", "//server/share", "%20", "50%", "192.168.100.101", "1,234", "1.234,5", "0,5", "007",
    "1e5", "3.10", "-4", "2024-05-01 12:30", "1/2", "a;b;c", "1;2;3", "4|5|6", "end;", "7\t8\t9", '5" nail', '"quoted"',
    "'single'", "it's", " padded ", " ", "no\u00a0break", "two\nlines", "two\r\nlines", "1,2\n3,4", "[1, 2]", "(m)",
    "{3}", "...", "NA", "null", "-", "=1+1", "@home", "x", "lat", "12 #3", "\\", "Total cost",
]
NAMES = ["name", "phone", "Address, full", "note #", "2020", "size (m)", "a;b", "free text", "% cover", "value"]


def guarded(cell):
    """A spreadsheet must not take it for a formula."""
    return "'" + cell if cell.startswith(("=", "+", "-", "@", "\t")) and cell != "-4" else cell


def draw_table(seed):
    draw = random.Random(seed)
    count = draw.choice([2, 3, 12])
    scale = draw.choice([1, 0.125])
    places = [(scale * x, scale * draw.randrange(40)) for x in draw.sample(range(40), count)]
    columns = [["x", *(str(x) for x, _ in places)], ["y", *(str(y) for _, y in places)]]
    for name in draw.sample(NAMES, draw.choice([1, 1, 2, 4])):
        pool = draw.sample(CELLS, draw.choice([1, 2, 9]))
        columns.insert(draw.choice([0, 1, len(columns)]), [name, *draw.choices(pool, k=count)])
    rows = [list(row) for row in zip(*columns)]
    name, separator = draw.choice([("a.csv", ","), ("a.csv", ","), ("a.csv", ";"), ("a.tsv", "\t")])
    with open(name, "w", newline="", encoding=draw.choice(["utf-8", "utf-8-sig", "utf-16"])) as file:
        quoting = draw.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
        csv.writer(file, delimiter=separator, quoting=quoting).writerows(rows)
    return name, rows, places


@pytest.mark.parametrize("seeds", [
    pytest.param(range(30), marks=pytest.mark.sanitized), pytest.param(range(30, 300), marks=pytest.mark.slow)
])
def test_further_columns_change_no_point_and_come_back_as_they_were(seeds):
    for seed in seeds:
        name, rows, places = draw_table(seed)
        _, warnings = told("thin", name, "-n", len(places), "-o", "b.csv", "-o", "b.npy")
        assert np.load("b.npy").tolist() == list(map(list, places)), (seed, rows)
        with open("b.csv", newline="", encoding="utf-8") as file:
            assert list(csv.reader(file)) == [[guarded(cell) for cell in row] for row in rows], seed
        # Only a marked row among numbered ones may have been commented out.
        doubts = [line for line in warnings.splitlines() if "b.npy: it leaves out" not in line]
        assert all("starts as a comment" in line for line in doubts), (seed, rows)


def test_digits_that_are_no_plain_number_stay_text_in_a_map():
    Path("a.csv").write_text('x,y,ip,people,depth\n1,1,192.168.100.101,"1,234", 2.5\n2,4,10.0.0.1,12,NA\n')
    warnings = told("convert", "a.csv", "a.ply")[1]
    assert "leaves out 'ip', 'people'" in warnings
    run("convert", "a.csv", "a.geojson")
    assert '{"ip": "192.168.100.101", "people": "1,234", "depth": 2.5}' in Path("a.geojson").read_text()


@pytest.mark.parametrize("text", ["1\n4\n", "2\n1\n4\n", "0\n1\n4\n", "weight\n1\n4\n", "2\n8\n"])
def test_the_first_weight_of_a_face_is_a_count_only_if_it_is_one_too_many(text):
    Path("a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 4 3\n")
    Path("w.csv").write_text(text)
    run("generate", "--mesh", "a.obj", "--face-weights", "w.csv", "-n", 200, "-o", "a.npy")
    assert (np.load("a.npy").sum(axis=1) < 1).sum() == pytest.approx(40, abs=6)
