"""Set up whatever is missing, then run, test, check, measure or bundle Strutwork. Needs only Python 3.11.

python packaging/dev.py run [ARGUMENTS]     the window, or any command
python packaging/dev.py test [ARGUMENTS]    pytest
python packaging/dev.py lowest [ARGUMENTS]  pytest, on the lowest versions that pyproject.toml allows
python packaging/dev.py lint                ruff, mypy and import-linter
python packaging/dev.py setup               only the set-up for test and lint
python packaging/dev.py bench [NAME ...]    the benchmarks in tests/benchmarks
python packaging/dev.py pictures            redraw the manual's figures, and retake its pictures of the window
python packaging/dev.py bundle              a desktop bundle in dist/
"""

import ctypes
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
LOWEST_VENV = ROOT / "build" / "lowest"
BIN = "Scripts" if os.name == "nt" else "bin"
EXTRAS = {
    "run": "",
    "setup": "test,lint",
    "test": "test,lint",
    "lowest": "test",
    "lint": "test,lint",
    "bench": "bench",
    "pictures": "test,lint",
    "bundle": "bundle",
}

# What Qt and its X11 plug-in load, with the Debian or Ubuntu package of each.
LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}
VIRTUAL_SCREEN = {"Xvfb": "xvfb", "xauth": "xauth"}
COMPILERS = {"gcc": "gcc", "g++": "g++"}  # for the exported C
XVFB_RUN = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24"]


def call(*command: str | Path) -> None:
    """Run a step of the set-up, with its output on standard error so that a command's own stays clean."""
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"Set-up failed at: {' '.join(map(str, command))}")


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages(virtual_screen: bool, compilers: bool) -> None:
    if sys.platform != "linux":
        return
    missing = [package for library, package in LIBRARIES.items() if not loads(library)]
    programs = (VIRTUAL_SCREEN if virtual_screen else {}) | (COMPILERS if compilers else {})
    missing += [package for program, package in programs.items() if not shutil.which(program)]
    missing += [] if find_spec("ensurepip") else ["python3-venv"]
    if not missing:
        return
    if not shutil.which("apt-get"):
        sys.exit(f"Install your system's equivalents of these Debian packages, then try again: {' '.join(missing)}")
    if os.geteuid() != 0:
        sys.exit(
            f"Some system packages are missing. Run this, then try again:\n  sudo apt-get install {' '.join(missing)}"
        )
    os.environ["DEBIAN_FRONTEND"] = "noninteractive"
    call("apt-get", "update", "-qq")
    call("apt-get", "install", "-y", "-qq", *missing)


def lowest_versions(project: dict[str, Any], extra: str) -> list[str]:
    """Each dependency, with those of an extra, pinned to its lower bound."""
    pins = []
    waiting = [*project["dependencies"], *project["optional-dependencies"][extra]]
    while waiting:
        requirement, semicolon, marker = waiting.pop(0).partition(";")
        if own := re.fullmatch(rf"{project['name']}\[(.+)\]", requirement.strip()):
            waiting += [each for name in own[1].split(",") for each in project["optional-dependencies"][name.strip()]]
        elif bound := re.match(r"([^<>=!~]+).*?[>=~]=\s*([^,\s]+)", requirement):
            pins.append(f"{bound[1].strip()}=={bound[2]}{semicolon}{marker}")
        else:
            sys.exit(f"pyproject.toml: {requirement} has no lower bound. Give it one with >=.")
    return pins


def install_project(venv: Path, extra: str) -> None:
    """Install into a venv, unless that was already done for this very pyproject.toml in this very place."""
    stamp = venv / f"installed-{extra or 'base'}"
    pyproject = (ROOT / "pyproject.toml").read_bytes()
    fingerprint = hashlib.sha256(bytes(ROOT) + pyproject).hexdigest()
    if stamp.exists() and stamp.read_text() == fingerprint:
        return
    pins = lowest_versions(tomllib.loads(pyproject.decode())["project"], extra) if venv == LOWEST_VENV else []
    print(f"Installing into {venv.relative_to(ROOT)}. This takes a minute or two, once.", file=sys.stderr)
    if not shutil.which("pip", path=venv / BIN):
        call(sys.executable, "-m", "venv", venv)
    # Compiling every module ahead takes most of the time, and pays only for the window's first start.
    target = ["--no-compile", "--editable", f".[{extra}]"] if extra else ["--editable", "."]
    call(venv / BIN / "python", "-m", "pip", "install", "--quiet", *target, *pins)
    stamp.write_text(fingerprint)


def steps(task: str, arguments: list[str]) -> list[list[str]]:
    """The arguments to Python for each step of a task."""
    benchmarks = arguments or sorted(path.stem for path in (ROOT / "tests/benchmarks").glob("[!_]*.py"))
    pytest = ["-m", "pytest", *(arguments or ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"])]
    return {
        "run": [["-m", "app", *arguments]],
        "test": [pytest],
        "lowest": [pytest],
        "setup": [],
        "lint": [
            ["-m", "ruff", "check"],
            ["-m", "ruff", "format", "--check"],
            ["-m", "mypy"],
            ["-c", "from importlinter.cli import lint_imports_command as main; main()"],
        ],
        "bench": [["-m", f"tests.benchmarks.{name}"] for name in benchmarks],
        "pictures": [["-m", "tests.figures"], ["-m", "pytest", "tests/ui/walkthroughs", "--pictures", *arguments]],
        "bundle": [["packaging/bundle.py", *arguments]],
    }[task]


def main(task: str = "", *arguments: str) -> int:
    if task not in EXTRAS:
        sys.exit(__doc__)
    headless = sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    testing = task in ("test", "lowest", "pictures")
    venv = LOWEST_VENV if task == "lowest" else VENV
    for_tests = testing or task == "setup"
    install_system_packages(virtual_screen=headless or for_tests, compilers=for_tests or task == "bench")
    install_project(venv, EXTRAS[task])
    if testing:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run side by side already
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each program that they start compiles every library again
    screen = XVFB_RUN if headless and (task in ("bench", "bundle") or "--screenshot" in arguments) else []
    folder = None if task == "run" else ROOT
    python = str(venv / BIN / "python")
    statuses = [subprocess.call([*screen, python, *step], cwd=folder) for step in steps(task, list(arguments))]
    return next((status for status in statuses if status), 0)
