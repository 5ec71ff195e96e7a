#!/usr/bin/env python3
"""Install CutDesk into `.venv` beside this file, and run it. The system's Python is left alone.

python3 start.py            open the window
python3 start.py --test     run the tests; further words go to pytest
python3 start.py --lint     run ruff, mypy and the import contracts
python3 start.py WORDS      run `cutdesk WORDS`
"""

# Kept to old syntax, so that an old Python gets as far as the message about its age.
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / "python")
OLDEST_PYTHON = (3, 11)


def run(*words: str) -> None:
    """Run a step in the project's folder, and end with its status if it fails."""
    status = subprocess.call(words, cwd=ROOT)
    if status:
        sys.exit(status)


def install(extra: str = "") -> None:
    """Install the project, unless this very pyproject.toml is installed already."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'app'}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing CutDesk into {VENV}. The first time takes a few minutes.", flush=True)
    if not list(BIN.glob("pip*")) and subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        package = f"python3.{sys.version_info.minor}-venv"
        sys.exit(f"Python could not make an environment. On Debian: sudo apt install {package}")
    target = f".[{extra}]" if extra else "."
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target)
    stamp.write_text(digest)


def test(words: "list[str]") -> None:
    install("test")
    run(PYTHON, "-m", "cutdesk.gui.system_check", "--no-display")
    # Compiled once here, rather than by every test process.
    run(PYTHON, "-m", "cutdesk.solvers.warm")
    run(PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *words)


def lint() -> None:
    install("lint")
    run(PYTHON, "-m", "ruff", "check", ".")
    run(PYTHON, "-m", "ruff", "format", "--check", ".")
    run(PYTHON, "-m", "mypy")
    run(str(BIN / "lint-imports"))


def main(words: "list[str]") -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"CutDesk needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if words[:1] == ["--test"]:
        test(words[1:])
    elif words == ["--lint"]:
        lint()
    else:
        install()
        command = [PYTHON, "-m", "cutdesk", *words]
        if os.name == "nt":
            sys.exit(subprocess.call(command))
        # In this process's place, so that Ctrl-C reaches CutDesk alone.
        os.execv(PYTHON, command)


if __name__ == "__main__":
    main(sys.argv[1:])
