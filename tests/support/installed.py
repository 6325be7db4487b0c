"""What the tests of the installed product share."""
import re
import subprocess

from program import ROOT

(README_EXAMPLE,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def commit_all(folder):
    for words in (["init", "--initial-branch=main"], ["add", "."], ["commit", "--message=bluecap"]):
        call("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost", *words)
