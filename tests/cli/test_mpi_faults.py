"""Each kind of MPI call fails in turn, on one rank."""
import re
import subprocess
from pathlib import Path

import pytest

from program import BLUECAP, BUILD, ROOT, attempt_with_fault, files_left, with_fault

CALLS = re.findall(r"(?m)^FAILING_MPI_CALL\((\w+)\)", (ROOT / "tests/support/faults.cpp").read_text())
OUTPUTS = ["-o", "a.h5", "-o", "a.dat"]
ONE_SET = ["generate", "-n", 3000, "--method", "stealthy", "--max-iterations", 3, *OUTPUTS]
OF_SWEEPS = {"MPI_Send": 1, "MPI_Iprobe": 0}  # with the rank that makes the call


def fail(call, nth, work, rank=1):
    return attempt_with_fault(call, nth, [*work, "--quiet", "--threads", 1], 2, rank), files_left()


def test_every_call_that_the_library_makes_is_among_those_that_fail():
    symbols = subprocess.run(["nm", "-Du", next(BUILD.rglob("libbluecap.so"))], capture_output=True, text=True).stdout
    made = set(re.findall(r" (MPI_\w+)", symbols))
    assert "MPI_Alltoallv" in made and made - set(CALLS) <= {"MPI_Abort", "MPI_Error_string"}


@pytest.mark.slow
@pytest.mark.parametrize("call", [call for call in CALLS if call not in OF_SWEEPS])
def test_the_job_ends_with_the_error_and_no_output(call):
    done, left = fail(call, 1, ONE_SET)
    assert done.returncode != 0 and "bluecap: " in done.stderr, done.stderr
    assert ("cannot write a.h5" if call == "MPI_File_write_at" else f"{call} failed") in done.stderr
    assert left == (["a.dat", "a.h5"] if call == "MPI_Finalize" else [])  # which comes after they are whole


@pytest.mark.slow
@pytest.mark.parametrize("call", OF_SWEEPS)
def test_a_sweep_ends_too(call):
    Path("job.toml").write_text('output = "out"\n[generate]\npoints = 30\n[sweep]\nseed = [1, 2, 3, 4, 5, 6]\n')
    done, _ = fail(call, 1, ["run", "../job.toml"], OF_SWEEPS[call])
    assert done.returncode != 0 and f"{call} failed" in done.stderr and not list(Path().rglob("summary.csv"))


@pytest.mark.slow
@pytest.mark.parametrize("name, call", [("a.dat", "MPI_Isend"), ("a.h5", "MPI_Ibarrier")])
def test_a_failure_while_a_file_is_written_leaves_no_part_of_it(name, call):
    done, left = fail(call, 1, ["generate", "-n", 99, "--method", "random", "-o", name])
    assert done.returncode != 0 and f"{call} failed" in done.stderr and not left


@pytest.mark.slow
def test_no_part_is_left_on_a_file_system_without_unnamed_files_either():
    work = ["generate", "-n", 99, "--method", "random", "-o", "a.dat"]
    # A process takes one fault, so mpirun starts the rank that fails as a second program, after a colon.
    third_rank = [":", "-n", 1, *with_fault("MPI_Isend", 1, rank=2), BLUECAP, *work]
    done = attempt_with_fault("open_unnamed", -1, [*work, *third_rank], ranks=2)
    assert done.returncode != 0 and "MPI_Isend failed" in done.stderr and files_left() == []
