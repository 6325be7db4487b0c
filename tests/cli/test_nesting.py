"""Readers refuse what is nested past their limit of 256 levels."""
from pathlib import Path

import h5py
import pytest

from program import refusal, run

PAST = "past the limit of 256 levels"
DEEP = 100_000


def test_brackets_of_a_table():
    Path("a.txt").write_text("[" * 255 + "[0.5, 0.25], [0.1, 0.2]" + "]" * 255)
    assert run("convert", "a.txt", "a.npy")["points"] == 2
    Path("a.txt").write_text("[" * DEEP + "0.5, 0.25" + "]" * DEEP)
    assert PAST in refusal("convert", "a.txt", "a.npy")


def test_brackets_of_a_density():
    generate = ("generate", "-n", 4, "--method", "random", "-o", "a.npy", "--density")
    run(*generate, "(" * 256 + "x" + ")" * 256)
    assert PAST in refusal(*generate, "(" * 257 + "x" + ")" * 257)


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * DEEP, "a = " + "{a = " * DEEP, "a." * DEEP + "a = 1", "[" + '"a".' * DEEP + "a]"],
    ids=["lists", "tables", "key", "header"],
)
def test_a_job(text):
    Path("job.toml").write_text(f"# it's deep\n{text}\n")
    message = refusal("run", "job.toml")
    assert "line 2" in message and PAST in message


def test_a_job_s_text_and_numbers_are_not_nesting():
    density = "+".join(["0.5*x"] * 300)
    jitters = ", ".join(str(i / 1000) for i in range(300))
    Path("job.toml").write_text(f'# {"[" * 300}\n[generate]\npoints = 4\ndensity = "{density}"\nhuh = [{jitters}]\n')
    assert "unknown key 'huh'" in refusal("run", "job.toml")


def test_groups_of_hdf5():
    for name, levels in [("fine.h5", 256), ("deep.h5", 257)]:
        with h5py.File(name, "w") as file:
            file["g/" * levels + "xy"] = [[0.5, 0.25]]
    assert run("convert", "fine.h5", "a.npy")["points"] == 1
    assert PAST in refusal("convert", "deep.h5", "a.npy")
