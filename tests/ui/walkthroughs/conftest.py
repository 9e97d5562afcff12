"""Each test here does the steps of one walk-through in the manual, and holds the page to what the window shows.

With `--pictures`, as `packaging/dev.py pictures` runs them, they also retake the pictures.
"""

import re

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QRect
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from tests.support import ROOT
from tests.ui.driving import settle

DOCS = ROOT / "docs"
SIZE = 1366, 728  # what a laptop's screen leaves for a window
DRAWING_TIME = 700  # ms, for whatever the window puts off until the machine rests
EXACT_COLOURS = 100  # of a palette's 256


def plain(text):
    return " ".join(text.replace("*", "").replace("`", "").replace("−", "-").split())


def with_palette(picture):
    """It makes the file a third of the size. The commonest colours are kept exactly, or the sky would show bands."""
    rounded = 256 - EXACT_COLOURS
    reduced = picture.quantize(rounded, Image.Quantize.MAXCOVERAGE, kmeans=4)
    pixels, indices = np.array(picture), np.array(reduced)
    palette = np.resize(reduced.getpalette(), (256, 3))
    commonest = sorted(picture.getcolors(indices.size), reverse=True)[:EXACT_COLOURS]
    for index, (_, colour) in enumerate(commonest, rounded):
        indices[(pixels == colour).all(axis=-1)] = index
        palette[index] = colour
    reduced = Image.fromarray(indices)
    reduced.putpalette(palette.ravel().tolist())
    return reduced


class Page:
    def __init__(self, name, window, retaking):
        self.markdown = (DOCS / name).read_text(encoding="utf-8")
        self.window, self.retaking = window, retaking
        self.untaken = set(re.findall(r"\]\(images/([\w-]+)\.png\)", self.markdown))
        window.viewport.setUpdatesEnabled(retaking)  # software OpenGL would take most of the time
        if retaking:
            window.setGeometry(0, 0, *SIZE)
            QTest.qWait(DRAWING_TIME)
            window.docks.reset()
            QCursor.setPos(window.screen().geometry().bottomRight())

    def quotes(self, *texts):
        assert [text for text in texts if plain(text) not in plain(self.markdown)] == []

    def figure_after(self, words):
        return float(re.search(rf"{words} (\d[\d ]*(\.\d+)?)", plain(self.markdown))[1].replace(" ", ""))

    def shows(self, name, *parts):
        """A picture of the least rectangle round those widgets, or docks by their titles; by default the window."""
        self.untaken.remove(name)
        if not self.retaking:
            return
        for _ in range(2):
            QTest.qWait(DRAWING_TIME)
            settle(self.window)
        area = QRect()
        for part in parts or [self.window]:
            widget = self.window.docks[part] if isinstance(part, str) else part
            area |= QRect(widget.mapToGlobal(QPoint()), widget.size())
        grabbed = self.window.screen().grabWindow(0, *area.getRect())
        with_palette(Image.fromqpixmap(grabbed).convert("RGB")).save(DOCS / "images" / f"{name}.png", optimize=True)


@pytest.fixture
def follow(open_window, request):
    """Opens a window on a preset, for the page of that name."""
    pages = []

    def start(name, preset="tripod-3prrs"):
        pages.append(Page(name, open_window(preset), request.config.getoption("pictures")))
        return pages[-1]

    yield start
    assert request.session.testsfailed or not any(page.untaken for page in pages), "a picture is never retaken"


@pytest.fixture
def answer_with(monkeypatch):
    """Has the dialogs for opening and saving choose that file."""

    def choose(path):
        monkeypatch.setattr(QFileDialog, "exec", lambda _: True)
        monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [str(path)])
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
        return path

    return choose
