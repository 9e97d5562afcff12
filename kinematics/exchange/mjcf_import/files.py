"""The text of a model and of the files that it includes.

MuJoCo is handed these, and opens none itself. So any encoding works, and a file that would take for ever to expand is
refused first.
"""

import html
import math
import os
import re
from pathlib import Path

from kinematics.basics.errors import DesignError
from kinematics.text.disk import read_text
from kinematics.text.robot_formats import without_comments

_MOST_BYTES = 16 * 2**20
_MOST_FILES = 200
_MOST_ELEMENTS = 50_000  # once repeats are expanded; a humanoid with its meshes has about 2,000
_CELLS = 1000  # of a height field, which count as one element
_TAG = re.compile(r"<(/?)(\w+)(?![\w])([^<>]*)>")


class Files:
    """`main` is the model's text. It names the other files by their keys in `included`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.included: dict[str, bytes] = {}
        self.folders = [path.absolute().parent]  # in which meshes may be
        self._read: list[Path] = []
        self.main, _ = self._text(path, ())
        if not self.main.strip():
            raise DesignError(f"{path}: the file is empty.")

    def _text(self, path: Path, including: tuple[Path, ...]) -> tuple[str, float]:
        """With the number of elements to which it expands."""
        text = without_comments(read_text(path, _MOST_BYTES)).replace("\u00a0", " ")
        repeats, elements, largest_model = [1.0], 0.0, 0.0

        def visit(tag: re.Match[str]) -> str:
            nonlocal elements, largest_model
            closing, name, written = tag[1], tag[2], tag[0]
            if closing:
                if name == "replicate" and len(repeats) > 1:
                    repeats.pop()
                return written
            count = _weight(name, written)
            if name in ("include", "model") and (file := _attribute(written, "file")):
                key, count = self._include(html.unescape(file[2]), (*including, path))
                written = f"{written[: file.start(2)]}{key}{written[file.end(2) :]}"
                largest_model = max(largest_model, count)
            elements += repeats[-1] * (largest_model if name == "attach" else count)
            if elements > _MOST_ELEMENTS:
                raise DesignError(f"{self.path}: expands to more than the limit of {_MOST_ELEMENTS:,} elements.")
            if name == "replicate" and not written.endswith("/>"):
                repeats.append(repeats[-1] * count)
            return written

        return _TAG.sub(visit, text), elements

    def _include(self, name: str, including: tuple[Path, ...]) -> tuple[str, float]:
        """MuJoCo looks beside the main file, and then beside the one that includes it."""
        places = (each.parent / name.replace("\\", "/") for each in (including[0], including[-1]))
        path = next((place for place in places if os.path.isfile(place)), None)  # noqa: PTH113 (it never raises)
        if path is None:
            raise DesignError(
                f"{including[-1]}: includes {name!r}, and there is no such file. Put it beside the model."
            )
        if any(path.samefile(each) for each in including):
            raise DesignError(f"{including[-1]}: includes {name!r}, which then includes itself.")
        self._read.append(path)
        if len(self._read) > _MOST_FILES:
            raise DesignError(f"{self.path}: includes more than the limit of {_MOST_FILES} files.")
        key = f"{len(self._read)}-{re.sub(r'[^A-Za-z0-9_-]', '_', path.stem)}.xml"
        text, elements = self._text(path, including)
        self.included[key] = text.encode()
        self.folders.append(path.absolute().parent)
        return key, elements


def _attribute(tag: str, name: str) -> re.Match[str] | None:
    return re.search(rf"""\s{name}\s*=\s*(["'])(.*?)\1""", tag, re.DOTALL)


def _weight(name: str, tag: str) -> float:
    """The number of elements that a tag stands for."""
    if name == "hfield":
        return _product(tag, "nrow") * _product(tag, "ncol") / _CELLS
    return _product(tag, "count") if name in ("replicate", "composite", "flexcomp") else 1.0


def _product(tag: str, attribute: str) -> float:
    written = _attribute(tag, attribute)
    return math.prod(max(float(number), 1.0) for number in re.findall(r"\d+", written[2] if written else ""))
