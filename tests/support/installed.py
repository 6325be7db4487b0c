"""What the tests of the installed product share."""
import re
import shutil
import subprocess

from program import ROOT

(README_EXAMPLE,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def copy_checkout(parent, patch):
    """Where ccache is the compiler's launcher, a build of the copy finds the main build's objects there."""
    folder = parent / "source"
    for name in call("git", "-C", ROOT, "ls-files", "--cached", "--others", "--exclude-standard").stdout.splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    (flags,) = re.findall(r"BLUECAP_WERROR:BOOL=(.*)", (ROOT / "build/CMakeCache.txt").read_text())
    for name, value in dict(BLUECAP_WERROR=flags, CCACHE_BASEDIR=parent, TMPDIR=parent, PIP_NO_INDEX=1).items():
        patch.setenv(name, str(value))
    return folder


def commit_all(folder):
    for words in (["init", "--initial-branch=main"], ["add", "."], ["commit", "--message=bluecap"]):
        call("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost", *words)
