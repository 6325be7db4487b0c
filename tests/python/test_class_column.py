"""Classes as Python gives them: in a pair, or as a table's column."""
import numpy as np
import pandas
import pytest

import bluecap

pytestmark = pytest.mark.filterwarnings("ignore")

POINTS = np.random.default_rng(0).random((2, 60, 2))
CLASSES = np.arange(60) % 3


def test_one_class_of_a_pair_or_a_table_is_measured():
    first = POINTS[0]
    table = pandas.DataFrame({"x": first[:, 0], "class": CLASSES, "y": first[:, 1]})
    alone = bluecap.analyze(first[CLASSES == 1]).alpha
    assert bluecap.analyze((first, CLASSES), class_=1).alpha == bluecap.analyze(table, **{"class": 1}).alpha == alone
    assert bluecap.analyze((POINTS, CLASSES), class_=1).alpha == bluecap.analyze(POINTS[:, CLASSES == 1]).alpha
    assert bluecap.analyze(tuple(POINTS)).sets == 2
    with pytest.raises(ValueError, match="no classes"):
        bluecap.analyze(first, class_=0)
    with pytest.raises(ValueError, match="the classes have the shape"):
        bluecap.analyze((first, CLASSES[1:]))


def test_a_pair_is_written_with_its_classes():
    bluecap.write("a.h5", (POINTS, CLASSES))
    bluecap.write("a.csv", (POINTS[0], CLASSES))
    assert np.array_equal(pandas.read_csv("a.csv")["class"], CLASSES)
    assert np.array_equal(bluecap.read("a.h5"), POINTS) and bluecap.analyze("a.h5", class_=2).points == 20
