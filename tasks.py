"""Sets up .venv on first use, then does one task. Needs only Python.

python tasks.py run [WORDS]     the window; or, with words, the command line
python tasks.py test [WORDS]    the tests; words go to pytest
python tasks.py check           ruff, mypy and import-linter
python tasks.py bench [AREAS]   the benchmark; --full adds the long experiments
python tasks.py bundle          dist/spanwise, for computers with no Python
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def call(*words: str | Path, folder: Path | None = ROOT) -> None:
    if status := subprocess.call([str(word) for word in words], cwd=folder):
        sys.exit(status)


def set_up(extra: str = "") -> None:
    """Install what a task needs, unless that was done for this same pyproject.toml."""
    stamp = VENV / f"installed-{extra or 'run'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {VENV}; this needs a network, once.", file=sys.stderr)
    if not (PYTHON.exists() and any(PROGRAMS.glob("pip*"))):
        venv.create(VENV, with_pip=True)
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    target = f".[{extra}]" if extra else "."
    # pip writes to standard error, so that `run VERB --json` prints JSON alone.
    if subprocess.call([str(PYTHON), *install, target], cwd=ROOT, stdout=sys.stderr):
        sys.exit("error: the dependencies could not be installed; see pip's message above")
    for done in (stamp, VENV / "installed-run"):
        done.write_text(wanted)


def run(words: list[str]) -> None:
    set_up()
    call(PYTHON, ROOT / "main.py", *words, folder=None)


def test(words: list[str]) -> None:
    set_up("test")
    call(PYTHON, "-c", "from gui.libraries import require_qt; require_qt()")
    workers = str(min(os.cpu_count() or 1, 4))
    call(PYTHON, "-m", "pytest", *(words or ["-q", "-n", workers, "--dist", "worksteal"]))


def check(_: list[str]) -> None:
    set_up("check")
    call(PYTHON, "-m", "ruff", "check", ".")
    call(PYTHON, "-m", "ruff", "format", "--check", ".")
    call(PYTHON, "-m", "mypy")
    call(PROGRAMS / "lint-imports")


def bench(words: list[str]) -> None:
    set_up("bench")
    call(PYTHON, "-m", "tests.benchmarks.harness", *words)


def bundle(_: list[str]) -> None:
    set_up("bundle")
    call(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", "resources/spanwise.spec")
    print(f"Copy the folder {ROOT / 'dist' / 'spanwise'} and start `spanwise` in it.")


TASKS = {"run": run, "test": test, "check": check, "bench": bench, "bundle": bundle}

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036  (this file must explain itself to an old Python)
        sys.exit("error: Spanwise needs Python 3.11 or later")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    try:
        TASKS[sys.argv[1]](sys.argv[2:])
    except KeyboardInterrupt:
        sys.exit(130)
