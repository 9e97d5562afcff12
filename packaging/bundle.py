"""Build the desktop bundle in dist/strutwork with PyInstaller, and prove that it starts.

Run it as `python packaging/dev.py bundle`, which installs what it needs.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, BUNDLE = ROOT / "build", ROOT / "dist" / "strutwork"
ICON = ROOT / "resources" / "icons" / "strutwork.svg"
PACKAGES = ("app", "ui", "kinematics", "resources")
UNUSED = ("tkinter", "pytest", "hypothesis", "mypy", "matplotlib", "IPython", "distributed", "dask", "OCP", "mujoco")


def draw_icon() -> Path:
    """The icon in the one format that this system's executables take."""
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter, QRectF(image.rect()))
    path = BUILD / f"strutwork.{ {'win32': 'ico', 'darwin': 'icns'}.get(sys.platform, 'png') }"
    BUILD.mkdir(exist_ok=True)
    if not image.save(str(path)):
        sys.exit(f"{path} could not be written.")
    return path


def manual_options() -> list[str]:
    """PyInstaller's options that put the manual where a wheel has it. They name the folder that a file goes into."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    copies = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    return [
        f"--add-data={ROOT / source}:{target if (ROOT / source).is_dir() else Path(target).parent}"
        for source, target in copies.items()
    ]


def build() -> None:
    """Families, commands and studies are found by listing their packages, so every module is named."""
    options = ["--name=strutwork", "--onedir", "--noconfirm", "--log-level=WARN", "--copy-metadata=strutwork"]
    options += [f"--distpath={BUNDLE.parent}", f"--workpath={BUILD}", f"--specpath={BUILD}", f"--paths={ROOT}"]
    options += ["--collect-data=pyqtgraph", *manual_options()]
    options += [f"--collect-{what}={package}" for package in PACKAGES for what in ("submodules", "data")]
    options += [f"--exclude-module={module}" for module in UNUSED]
    options += [] if sys.platform == "linux" else [f"--icon={draw_icon()}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, ROOT / "app" / "__main__.py"], check=True, cwd=ROOT)
    if sys.platform == "linux":
        for source in (draw_icon(), HERE / "strutwork.desktop", HERE / "add-to-menu.sh"):
            shutil.copy(source, BUNDLE)


def prove() -> None:
    """It has its manual, solves, keeps what it compiled, exports, and opens its window."""
    if not any(BUNDLE.rglob("resources/manual/docs/window.md")):
        sys.exit("The bundle has no manual.")
    with tempfile.TemporaryDirectory() as elsewhere:
        picture = Path(elsewhere) / "window.png"
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        environment["NUMBA_CACHE_DIR"] = elsewhere

        def run(*words: str) -> dict[Path, int]:
            """Returns when each kernel in the cache was written."""
            command = [str(BUNDLE / "strutwork"), *words]
            subprocess.run(command, check=True, cwd=elsewhere, env=environment, stdout=subprocess.DEVNULL)
            return {path: path.stat().st_mtime_ns for path in Path(elsewhere).rglob("*.kernel")}

        compiled = run("fk", "stewart-6-3")
        if not compiled or run("fk", "stewart-6-3") != compiled:
            sys.exit("The bundle does not keep its compiled solvers from one run to the next.")
        for suffix in (".glb", ".dxf", ".html", ".pdf"):
            run("export", "stewart-6-3", "--out", f"hexapod{suffix}")
        run("--screenshot", str(picture))
        shutil.copy(picture, BUILD)
    print(f"{BUNDLE} is built and starts. Its window is in {BUILD / picture.name}.")


if __name__ == "__main__":
    build()
    prove()
