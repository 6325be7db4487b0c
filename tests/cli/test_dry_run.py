"""--dry-run resolves a request and writes nothing; and a full disk loses no finished work."""
import resource
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import RELEASED_1_2, attempt, only_message, points, run

INPUTS = RELEASED_1_2 / "inputs"
# With whether each is refused.
COMMANDS = {
    "generate -n 50 -o a.h5": False,
    "generate -n 50 --density x-0.5 -o a.h5": True,
    "generate -n 50 --alpha 0.99 -o a.h5": True,
    "generate -n 50 --init hex -o a.h5": True,
    "generate -n 50 --keep outside.txt -o a.h5": True,
    "generate -n 50 --sets 2 -o a.csv": True,
    "generate -n 50 -o absent/a.h5": True,
    "generate -n 2000000000 -o a.h5": True,
    "generate -n 50 --checkpoint other.h5 -o a.h5": True,
    "stipple picture.png -n 50 -o a.svg": False,
    "stipple picture.png -n 50 --min-distance 100 -o a.svg": True,
    "envmap sky.pfm -n 20 -o a.csv": False,
    "envmap sky.pfm -o a.csv": True,
    "thin start.txt -n 5 -o a.csv": False,
    "thin nan.npy -n 1 -o a.csv": True,
    "assign --sites start.txt --samples start.txt -o a.txt": False,
    "assign --sites start.txt --samples outside.txt -o a.txt": True,
    "analyze start.txt": False,
    "analyze outside.txt": True,
    "analyze start.txt --inside ell.geojson -o a.csv": True,
    "analyze start.txt --mesh mesh.obj": True,
    "zoneplate start.txt": False,
    "zoneplate outside.txt": True,
    "convert start.txt a.h5": False,
    "convert outside.txt a.h5": True,
    "report outside.txt -o a.png": True,
}


@pytest.fixture
def inputs(in_scratch_folder):
    for source in INPUTS.iterdir():
        Path(source.name).symlink_to(source)
    Path("outside.txt").write_text("0.5 0.5\n0.5 1.5\n")
    np.save("nan.npy", [[0, 0], [np.nan, 1]])
    Path("other.h5").write_bytes((RELEASED_1_2 / "checkpoints/glass.h5").read_bytes())


@pytest.mark.parametrize("command", COMMANDS)
def test_it_is_refused_as_the_real_run_is(inputs, command):
    before = set(Path().iterdir())
    dry = attempt(*command.split(), "--dry-run")
    assert set(Path().iterdir()) == before
    real = attempt(*command.split())
    assert dry.returncode == real.returncode == (2 if COMMANDS[command] else 0), dry.stderr
    if COMMANDS[command]:
        assert only_message(dry.stderr).split(", but")[0] == only_message(real.stderr).split(", but")[0]


@pytest.mark.parametrize("ranks", [0, 3])
def test_it_prints_what_the_result_stores(ranks):
    command = ("generate", "--method", "stealthy", "--region", "0:8,0:8,0:8", "--min-distance", 1.5, "-o", "a.h5")
    resolved = run(*command, "--dry-run", ranks=ranks)
    assert (resolved.pop("ranks"), resolved["dim"], resolved["domain"]) == (max(ranks, 1), 3, "torus")
    assert resolved.pop("where") == "a 3D torus"
    for need in ("rank_bytes", "node_bytes", "useful_ranks", "processor_hours", "checkpoint_bytes"):
        assert resolved.pop(need) > 0
    assert (resolved.pop("nodes"), resolved.pop("node_ranks")) == (1, max(ranks, 1)) and resolved.pop("threads") > 0
    assert resolved.pop("output_bytes.a.h5") > 0 and resolved["points"] == run(*command)["points"]
    with h5py.File("a.h5") as file:
        assert {name: file.attrs.get(name) for name in resolved} == resolved


@pytest.mark.parametrize(
    "cause, steps",
    [
        ("cannot follow a density", 'method = "glass"\ndensity = "x"'),
        ("one period", 'domain = "torus"\nregion = "0:2,0:1,0:1"\noutput = "a.gadget"'),
        ("negative", '[analyze]\n[sweep]\nanalyze.density = ["x", "x-1"]'),
        ("no spectrum", 'inside = "ell.geojson"\n[analyze]\noutput = "a.csv"'),
        ("2D only", "dim = 3\n[zoneplate]"),
    ],
)
def test_a_job_is_refused_if_any_run_would_be(inputs, cause, steps):
    Path("job.toml").write_text(f'output = "new/folder"\n[generate]\npoints = 64\n{steps}')
    dry = attempt("run", "job.toml", "--dry-run", ranks=2 if cause == "negative" else 0)
    assert dry.returncode == 2 and cause in dry.stdout and not Path("new").exists()
    real = attempt("run", "job.toml")
    assert real.returncode == 1 and cause in real.stderr


def with_room_for(size):
    """A file past ulimit -f fails as one on a full disk does."""
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


@pytest.mark.parametrize(
    "command",
    ["generate -n 20000 --max-iterations 2 --samples-per-site 4", "envmap sky.pfm -n 8000 --samples-per-site 4"],
)
def test_a_finished_set_outlives_an_output_that_cannot_be_written(inputs, command):
    run(*command.split(), "-o", "unbroken.csv")
    room = with_room_for(Path("unbroken.csv").stat().st_size - 1)
    failed = attempt(*command.split(), "--checkpoint", "state", "-o", "a.csv", "--quiet", **room)
    assert failed.returncode == 1 and "The finished work is in state" in failed.stderr and not Path("a.csv").exists()
    figures = run(*command.split(), "--checkpoint", "state", "-o", "a.csv")
    assert figures["resumed"] and figures["total_scans"] == 0 and not Path("state").exists()
    assert Path("a.csv").read_bytes() == Path("unbroken.csv").read_bytes()


@pytest.mark.parametrize("sets", [1, 3])
def test_a_run_goes_on_when_only_its_checkpoint_cannot_be_written(sets):
    command = ("generate", "-n", 500, "--sets", sets, "--checkpoint", "state", "-o", "a.npy")
    done = attempt(*command, "--checkpoint-every", 0, "--quiet", **with_room_for(30_000))
    assert done.returncode == 0 and "goes on without" in done.stderr and not Path("state").exists()
    run("generate", "-n", 500, "--sets", sets, "-o", "b.h5")
    assert np.array_equal(np.load("a.npy").reshape(sets, 500, 2), points("b.h5"))
    assert attempt(*command, "--time-limit", 0, **with_room_for(30_000)).returncode == 1
