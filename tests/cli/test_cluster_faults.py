"""What a real cluster's folders, launchers and settings do to a run."""
import os
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from program import BLUECAP, attempt, command, points, refusal, run, summary, with_fault

SMALL = ("generate", "-n", 300, "--method", "random")
ENDLESS = ("generate", "-n", 60000, "--method", "lloyd")  # minutes, unless it is refused first


@pytest.mark.parametrize("io", ["ompio", "romio321"])
def test_a_deep_folder_with_a_colon(io, monkeypatch):
    monkeypatch.setenv("OMPI_MCA_io", io)
    folder = Path("run-12:30", *["a-long-name-of-a-folder" * 4] * 5)
    folder.mkdir(parents=True)
    run(*SMALL, "-o", folder / "a.h5", ranks=2)
    run(*SMALL, "-o", "b.h5")
    assert np.array_equal(points(folder / "a.h5"), points("b.h5"))
    assert os.listdir(folder) == ["a.h5"]


def test_a_site_s_choice_of_transport_stands(monkeypatch):
    monkeypatch.setenv("OMPI_MCA_mca_base_param_files", str(Path("site.conf").resolve()))
    for layer in ("ob1", "no_such_layer"):
        Path("site.conf").write_text(f"# ours\npml = {layer}\n")
        assert (attempt(*SMALL, "-o", "a.h5", ranks=2).returncode == 0) == (layer == "ob1")
    # A busy mpirun may lose the message in which Open MPI names the layer.
    assert any("no_such_layer" in attempt(*SMALL, "-o", "a.h5", ranks=2).stderr for _ in range(5))


@pytest.mark.parametrize("environment", [{"PMI_RANK": "0", "PMI_SIZE": "2"}, {"PMI_ID": "0", "MPI_LOCALNRANKS": "2"}])
def test_another_mpi_s_launcher_is_refused(environment):
    assert "another MPI" in refusal(*SMALL, "-o", "a.h5", env=os.environ | environment)
    assert not os.listdir()


def test_several_calls_in_one_task():
    script = '"$0" --version && "$0" generate -n 9 -o a.h5 && "$0" analyze a.h5'
    alone, pair = (
        subprocess.run(["mpirun", "-n", ranks, "sh", "-c", script, BLUECAP], capture_output=True, text=True, timeout=60)
        for ranks in "12"
    )
    assert alone.returncode == 0 and "alpha" in alone.stdout
    assert pair.stdout.count("bluecap 1.") == 1 and "its own mpirun" in pair.stderr


def test_the_reason_is_heard_though_the_first_rank_is_late():
    script = '"$0" generate -n 9 -o a.h5 && sleep $((5 - 5 * OMPI_COMM_WORLD_RANK)) && "$0" analyze a.h5'
    command = ["mpirun", "-n", "2", "sh", "-c", script, BLUECAP]
    pair = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert pair.returncode == 2 and "its own mpirun" in pair.stderr


def test_a_dry_run_counts_pictures_files_and_the_node():
    Image.new("L", (3000, 2000)).save("a.png")
    Path("job.toml").write_text('[stipple]\nimage = "a.png"\npoints = 9\n[sweep]\nseed = [1, 2, 3]\n')
    preview = run("run", "job.toml", "--dry-run", ranks=3)
    assert preview["runs"][0]["rank_bytes"] == pytest.approx(23 * 6e6, rel=0.01)
    assert 3 * 23 * 6e6 < preview["node_bytes"] < 3 * 23 * 6e6 + 2e8
    assert "A node with 1 rank needs about" in attempt("run", "job.toml", "--dry-run").stdout

    np.save("start.npy", np.full((50000, 2), 0.5))
    Path("job.toml").write_text('[generate]\ninit = "start.npy"\n')
    assert run("run", "job.toml", "--dry-run")["runs"][0]["rank_bytes"] > 50000 * 256 * 4


def test_a_sweep_refuses_runs_that_fit_in_the_machine_only_one_at_a_time():
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    side = min(int((memory / 23 / 2) ** 0.5), 32000)
    if 3 * 23 * side**2 <= memory:
        pytest.skip("three of the largest pictures fit in this machine")
    Path("a.png").write_bytes(b"P4 %d %d\n" % (side, side) + bytes(side * (side + 7) // 8))
    Path("job.toml").write_text('[stipple]\nimage = "a.png"\npoints = 9\n[sweep]\nseed = [1, 2, 3]\n')
    attempt("run", "job.toml", ranks=3)
    assert ["needs about" in row["error"] for row in summary("results/job")] == [True] * 3


def test_a_sweep_ends_though_one_rank_cannot_see_its_picture():
    for folder in "ab":
        Path(folder).mkdir()
        job = f'output = "{Path("out").resolve()}"\n[stipple]\nimage = "a.png"\n[sweep]\npoints = [50, 5000]\n'
        Path(folder, "job.toml").write_text(job)
    Image.new("L", (8, 8)).save("a/a.png")
    first, second = (["-n", "1", "--wdir", Path(folder).resolve(), BLUECAP, "run", "job.toml"] for folder in "ab")
    done = subprocess.run(["mpirun", *first, ":", *second], capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 1), done.stderr
    assert all(row["status"] == "done" or "a.png" in row["error"] for row in summary("out"))


def test_the_picture_of_a_spectrum_is_streamed_whatever_the_ranks():
    run(*SMALL, "-o", "a.h5")
    for ranks in (0, 3):
        run("analyze", "a.h5", "--only", "spectrum", "--range", 1100, "-o", f"{ranks}.png", ranks=ranks)
    alone, shared = (np.array(Image.open(f"{ranks}.png"), int) for ranks in (0, 3))
    assert alone.shape == (2200, 2200) and np.abs(alone - shared).max() <= 1
    for kx, ky in ((5, -1090), (-700, 3), (1099, 1099)):
        power = abs(np.exp(-2j * np.pi * points("a.h5")[0] @ (kx, ky)).sum()) ** 2 / 300
        assert shared[1100 + ky, 1100 + kx] == pytest.approx(255 * min(np.log2(1 + power / 4), 1), abs=1)


@pytest.mark.slow
def test_rescale_holds_only_a_share_on_each_rank():
    peaks = []
    for count in (3_000_000, 6_000_000):
        np.save("a.npy", np.random.default_rng(0).random((count, 2)))
        words = command("convert", "a.npy", "b.h5", "--rescale", ranks=6)
        script = "import resource as r, subprocess as s, sys; s.check_call(sys.argv[1:])"
        script += "; print(r.getrusage(-1).ru_maxrss)"
        printed = subprocess.check_output(["/usr/bin/python3", "-c", script, *words], text=True)
        peaks.append(1024 * int(printed.split()[-1]))
    assert peaks[1] - peaks[0] < 0.5 * 3_000_000 * 16


def test_an_output_follows_a_dangling_link_and_keeps_its_mode():
    Path("scratch").mkdir()
    Path("big.h5").symlink_to("scratch/big.h5")
    run(*SMALL, "-o", "big.h5")
    assert Path("big.h5").is_symlink() and points("scratch/big.h5").shape == (1, 300, 2)
    Path("scratch/big.h5").chmod(0o640)
    run(*SMALL, "-o", "big.h5", ranks=2)
    assert Path("scratch/big.h5").stat().st_mode & 0o777 == 0o640


def test_a_file_system_without_fallocate():
    subprocess.run([*with_fault("fallocate", -1), *command(*SMALL, "-o", "a.h5")], check=True)
    assert int(Path("../count").read_text()) > 0 and points("a.h5").shape == (1, 300, 2)


def test_a_checkpoint_s_temporary_name_is_new_each_time_and_leftovers_go():
    work = ("generate", "-n", 3000, "-o", "a.h5", "--checkpoint", "state", "--checkpoint-every", 0)
    names = set()
    for _ in range(2):
        process = subprocess.Popen(command(*work))
        while process.poll() is None and len(names) < 2:
            names.update(path.name for path in Path().glob(".*.partial") if Path("state").exists())
        process.kill()
        process.wait()
    assert len(names) >= 2
    Path(names.pop()).touch()
    run(*work)
    assert os.listdir() == ["a.h5"]


def test_what_cannot_be_written_is_refused_before_the_computing():
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_CPU, (5, 5))}
    assert "too long" in refusal(*ENDLESS, "-o", "a" * 300 + ".h5", **limited)
    Path("set-0").mkdir()
    assert "set-1" in refusal(*ENDLESS, "--sets", 2, "-o", "set-{set}/a.txt", **limited)
    Path("out/result-s.png").mkdir(parents=True)
    job = 'output = "out"\n[generate]\npoints = 60000\nmethod = "lloyd"\n[analyze]\n'
    for step, words in (('output = "s.png"', "a folder"), ('output = "r.png"\nonly = "spatial"', "leaves out")):
        Path("job.toml").write_text(job + step)
        assert attempt("run", "job.toml", **limited).returncode == 1
        assert words in summary("out")[0]["error"]
