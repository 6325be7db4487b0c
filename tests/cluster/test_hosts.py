"""Three hosts on one machine: network namespaces with their own host names, on a bridge that leads nowhere else."""
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from program import command, points, run, summary, wait_until

TAG = f"bluecap{os.getpid()}"
SWITCH = f"{TAG}-switch"
HOSTS = [f"{TAG}-{name}" for name in "abc"]
# In place of ssh: it skips its options, and runs the rest on the host.
AGENT = """#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
host=$1; shift
exec ip netns exec "$host" unshare --uts sh -c "hostname $host; $*"
"""


def ip(*words):
    subprocess.run(["ip", *words], check=True, capture_output=True)


def kill_host(host):
    """Only this test starts processes in its namespaces."""
    for process in subprocess.run(["ip", "netns", "pids", host], capture_output=True, text=True).stdout.split():
        try:
            os.kill(int(process), signal.SIGKILL)
        except ProcessLookupError:
            pass


def connect(number, host):
    ip("netns", "add", host)
    ip("-n", SWITCH, "link", "add", f"port{number}", "type", "veth", "peer", "name", "net", "netns", host)
    ip("-n", SWITCH, "link", "set", f"port{number}", "master", "bridge0", "up")
    ip("-n", host, "address", "add", f"10.77.0.{number}/24", "dev", "net")
    for link in ("lo", "net"):
        ip("-n", host, "link", "set", link, "up")
    settings = Path("/etc/netns", host)
    settings.mkdir(parents=True)
    addresses = "".join(f"10.77.0.{i} {name}\n" for i, name in enumerate(HOSTS, 1))
    (settings / "hosts").write_text(f"127.0.0.1 localhost\n{addresses}")
    (settings / "nsswitch.conf").write_text("hosts: files\npasswd: files\ngroup: files\n")


@pytest.fixture(scope="module")
def agent(tmp_path_factory):
    if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", SWITCH], capture_output=True).returncode:
        pytest.skip("network namespaces are not allowed here")
    try:
        ip("-n", SWITCH, "link", "add", "bridge0", "up", "type", "bridge")
        for number, host in enumerate(HOSTS, 1):
            connect(number, host)
        script = tmp_path_factory.mktemp("hosts") / "agent"
        script.write_text(AGENT)
        script.chmod(0o755)
        yield script
    finally:
        for host in [*HOSTS, SWITCH]:
            kill_host(host)
            subprocess.run(["ip", "netns", "delete", host], capture_output=True)
            shutil.rmtree(Path("/etc/netns", host), ignore_errors=True)


def start(agent, slots, *arguments):
    """From the first host, on so many ranks of each."""
    layout = ",".join(f"{host}:{count}" for host, count in zip(HOSTS, slots))
    options = (
        "--host",
        layout,
        "--mca",
        "plm_rsh_agent",
        agent,
        "--mca",
        "mpi_yield_when_idle",
        "1",
        "--bind-to",
        "none",
    )
    words = command(*arguments, "--threads", 1, "--quiet", ranks=sum(slots), launcher=map(str, options))
    enter = ["ip", "netns", "exec", HOSTS[0], "unshare", "--uts", "sh", "-c", f'hostname {HOSTS[0]}; exec "$@"', "sh"]
    return subprocess.Popen([*enter, *words], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def finish(process):
    printed = process.communicate(timeout=120)[0]
    assert process.returncode == 0, printed
    return printed


def test_generate_and_analyze(agent):
    finish(start(agent, (2, 1, 1), "generate", "-n", 3000, "-o", "a.h5", "-o", "a.txt"))
    run("generate", "-n", 3000, "-o", "b.h5", "-o", "b.txt")
    assert np.array_equal(points("a.h5"), points("b.h5")) and Path("a.txt").read_text() == Path("b.txt").read_text()
    figures = json.loads(finish(start(agent, (1, 1, 1), "analyze", "a.h5", "-o", "c.h5", "--json")))
    assert figures == pytest.approx(run("analyze", "b.h5"))


def test_a_sweep(agent):
    Path("job.toml").write_text(
        'output = "out"\n[generate]\npoints = 256\n[analyze]\n[sweep]\nseed = [1, 2, 3, 4, 5]\n'
    )
    finish(start(agent, (2, 1, 1), "run", "job.toml"))
    assert [row["status"] for row in summary("out")] == ["done"] * 5
    run("generate", "-n", 256, "--seed", 4, "-o", "a.h5")
    assert np.array_equal(points("out/seed-4.h5"), points("a.h5"))


def test_a_run_goes_on_without_a_host_that_was_killed(agent):
    work = ("generate", "-n", 20000, "-o", "a.h5", "--checkpoint", "state")
    process = start(agent, (1, 1, 1), *work, "--checkpoint-every", 0)
    wait_until(Path("state").exists)
    kill_host(HOSTS[2])
    process.communicate(timeout=60)
    assert process.returncode != 0 and not Path("a.h5").exists()
    assert json.loads(finish(start(agent, (1, 1), *work, "--json")))["resumed"]
    run("generate", "-n", 20000, "-o", "b.h5")
    assert np.array_equal(points("a.h5"), points("b.h5"))
