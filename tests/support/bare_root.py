"""A Debian system that has Python, NumPy, the packages that they depend on, and nothing else."""
import os
import subprocess

import pytest

from installed import call

PACKAGES = ["python3", "python3-venv", "python3-numpy", "libstdc++6"]
# The mounts end with their namespace, which has no network.
ENTER = 'mount -t proc proc "$0/proc" && mount --bind /dev/null "$0/dev/null" && exec chroot "$0" "$@"'


def download(folder):
    """apt takes the packages from where it always does, as if none were installed. Returns whether it could."""
    (folder / "partial").mkdir(parents=True, exist_ok=True)
    settings = ["Dir::State::status=/dev/null", f"Dir::Cache::archives={folder}", "Dir::Cache::pkgcache=",
                "Debug::NoLocking=true", "APT::Sandbox::User=root", "Acquire::Retries=2", "Acquire::http::Timeout=20"]
    apt = ["timeout", "180", "apt-get", "--quiet", *(f"--option={setting}" for setting in settings)]
    fetch = [*apt, "install", "--download-only", "--yes", "--no-install-recommends", *PACKAGES]
    if subprocess.run(fetch).returncode == 0:
        return True
    subprocess.run([*apt, "update"])  # its lists may name versions that are gone
    return subprocess.run(fetch).returncode == 0


def make(folder):
    """Returns the root, which is inside the folder. Skips the test where none can be made."""
    probe = ["unshare", "--mount", "--net", "sh", "-c", 'mount -t proc proc "$0" && chroot / true', folder]
    if os.geteuid() != 0 or subprocess.run(probe).returncode != 0:
        pytest.skip("a bare Debian root needs root's rights to make namespaces, to mount and to chroot")
    if not download(folder / "packages"):
        pytest.skip("apt could not download the packages of a bare Debian root")
    root = folder / "root"
    for package in (folder / "packages").glob("*.deb"):
        call("dpkg-deb", "--extract", package, root)
    for name in ("proc", "dev", "tmp", "work"):
        (root / name).mkdir(exist_ok=True)
    (root / "dev/null").touch()
    # The packages' scripts, which need a shell, would have made these links for NumPy.
    for library in (*root.glob("usr/lib/*/blas/libblas.so.3"), *root.glob("usr/lib/*/lapack/liblapack.so.3")):
        (library.parents[1] / library.name).symlink_to(library.relative_to(library.parents[1]))
    return root


def inside(root, *words):
    """The command that runs the words in the root's /work, with no variable of ours."""
    start = "import os, sys; os.chdir('/work'); os.execve(sys.argv[1], sys.argv[1:], {})"
    return ["unshare", "--mount", "--net", "sh", "-c", ENTER, root, "/usr/bin/python3", "-I", "-c", start, *words]
