"""`make` finds a suitable Python, or says which it needs. These Pythons are stand-ins."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")

# It writes down what it is asked. An environment that it makes has a copy of it.
PYTHON = """#!/bin/sh
echo "3.{minor} $*" >> "{folder}/asked"
case "$*" in
    --version) echo "Python 3.{minor}.0" ;;
    *version_info*)
        "{real}" -c "import sys, venv, ensurepip; sys.version_info = (3, {minor}); $2" ;;
    "-m venv"*) mkdir -p .venv/bin; cp "$0" .venv/bin/python; touch .venv/pyvenv.cfg ;;
    *--constraint*) [ {minor} -le 13 ] ;;
esac
"""


def python(path, minor):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(PYTHON.format(minor=minor, folder=Path.cwd(), real=sys.executable))
    Path(path).chmod(0o755)


def make(**pythons):
    for name in ("Makefile", "pyproject.toml", "constraints.txt", "scripts/environment.sh"):
        Path(name).parent.mkdir(exist_ok=True)
        shutil.copy2(ROOT / name, name)
    for name, minor in pythons.items():
        python(f"bin/{name.replace('_', '.')}", minor)
    for tool in ("make", "sh", "find", "touch", "mkdir", "cp"):
        if not Path("bin", tool).exists():
            Path("bin", tool).symlink_to(shutil.which(tool))
    only_these = {"PATH": str(Path("bin").resolve())}
    done = subprocess.run(["make", "with-core"], env=only_these, capture_output=True, text=True)
    return done, Path("asked").read_text().splitlines()


@pytest.mark.parametrize("minor", [9, 10])
def test_the_first_line_of_the_error_names_the_version_that_is_needed(minor):
    done, _ = make(python3=minor)
    assert done.returncode and not done.stdout
    first = done.stderr.splitlines()[0]
    assert "needs Python 3.11 or later" in first and f"Python 3.{minor}.0" in first
    assert not Path(".venv").exists()


def test_a_suitable_python_is_found_beside_an_old_one():
    done, asked = make(python3=9, python3_12=12, python3_14=14)
    assert done.returncode == 0
    assert "3.12 -m venv .venv" in asked


def test_an_environment_of_an_old_python_is_made_anew():
    python(".venv/bin/python", 9)
    Path(".venv/pyvenv.cfg").touch()
    assert "3.11 -m venv --clear .venv" in make(python3=11)[1]


def test_a_newer_python_does_without_the_pins_and_is_set_up_once():
    done, _ = make(python3=15)
    assert done.returncode == 0 and "Trying the newest" in done.stderr
    installs = [line for line in make()[1] if "pip install" in line]
    assert ["--constraint" in line for line in installs] == [True, False]
