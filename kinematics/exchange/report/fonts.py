"""Which font shows each character of a PDF, and so how wide its text is and where its lines break.

The fonts that come with Strutwork have Latin, Greek, Cyrillic, Hebrew, Arabic and more. For any other character the
system's fonts are searched.
"""

import itertools
import os
import re
import struct
import sys
import threading
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from kinematics.exchange.figures.marks import Face, printable
from kinematics.exchange.report.bidi import visual
from resources import FONTS

IN_USE = threading.Lock()
"""The PDF library keeps its fonts, and their open files, in globals."""

MISSING = "\ufffd"
_OWN: dict[Face, str] = {"plain": "DejaVuSansCondensed", "bold": "DejaVuSansCondensed-Bold", "mono": "DejaVuSansMono"}
_WIDE_COVERAGE = ("fallback", "unicode", "msyh", "malgun", "nirmala", "segoeui", "wqy", "notosans")  # tried first
_MOST_SYSTEM_FONTS = 60  # reading one takes some hundredths of a second
# Every PDF reader has a font for these scripts. Each is given with a character set that it covers.
_READERS_FONTS = {
    "gb2312": "STSong-Light",
    "shift_jis": "HeiseiKakuGo-W5",
    "euc_kr": "HYGothic-Medium",
    "big5": "MSung-Light",
}
_PIECE = re.compile(r"[^ ]*(?: +|$)")


class Run(NamedTuple):
    font: str
    text: str


@cache
def _loaded(path: Path) -> TTFont | None:
    """None for one that cannot be read, has no TrueType outlines, or may not be embedded."""
    try:
        font = TTFont(f"strutwork-{path.stem}", str(path))
    except (TTFError, OSError, ValueError, LookupError, struct.error):
        return None
    pdfmetrics.registerFont(font)
    return font


@cache
def _system_fonts() -> list[Path]:
    home = Path.home()
    folders = {
        "win32": [Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")],
        "darwin": [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"],
    }.get(sys.platform, [Path("/usr/share/fonts"), Path("/usr/local/share/fonts"), home / ".local/share/fonts"])
    found = (path for folder in folders for path in folder.rglob("*.[tT][tT][fFcC]"))
    return sorted(path for path in found if not re.search("bold|italic|oblique|light|emoji", path.stem.lower()))


def _candidates(character: str, face: Face) -> Iterator[Path]:
    """After our own come the fonts that are named for the character's script."""
    yield from (FONTS / f"{name}.ttf" for name in (_OWN[face], _OWN["plain"]))
    words = (unicodedata.name(character, "?").split()[0].lower(), *_WIDE_COVERAGE)

    def rank(path: Path) -> int:
        return next((place for place, word in enumerate(words) if word in path.stem.lower()), len(words))

    yield from sorted(_system_fonts(), key=rank)[:_MOST_SYSTEM_FONTS]


@lru_cache(maxsize=2**16)
def font_for(character: str, face: Face) -> str | None:
    for path in _candidates(character, face):
        if (font := _loaded(path)) and font.face.charToGlyph.get(ord(character)):
            return str(font.fontName)
    for encoding, name in _READERS_FONTS.items():
        if unicodedata.east_asian_width(character) in "WF" and character.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


def shown_characters(text: str) -> str:
    """Without those that only steer a renderer, such as joiners."""
    return text if text.isascii() else "".join(each for each in text if unicodedata.category(each) != "Cf")


def runs(line: str, face: Face) -> list[Run]:
    """From left to right, with `MISSING` for what no font has."""
    shown = (each if font_for(each, face) else MISSING for each in visual(shown_characters(line)))
    groups = itertools.groupby(shown, lambda each: font_for(each, face))
    return [Run(font, "".join(characters)) for font, characters in groups if font]


@lru_cache(maxsize=2**14)
def _unit_width(line: str, face: Face) -> float:
    return sum(float(pdfmetrics.stringWidth(run.text, run.font, 1.0)) for run in runs(line, face))


def width_of(line: str, size: float, face: Face = "plain") -> float:
    return size * _unit_width(line, face)


def _pieces(word: str, room: float, face: Face) -> list[str]:
    """The word if it fits a line; or else its parts between underscores and hyphens, or its characters."""
    if _unit_width(word.rstrip(" "), face) <= room:
        return [word]
    parts = re.split(r"(?<=[_/-])(?=\w)", word)
    return [piece for part in parts for piece in _pieces(part, room, face)] if len(parts) > 1 else list(word)


def wrapped(text: str, width: float, size: float, face: Face = "plain") -> list[str]:
    """Broken at spaces, and inside a word only if that is wider than a line."""
    lines: list[str] = []
    for paragraph in printable(text).expandtabs(4).split("\n"):
        line, used = "", 0.0
        for word in _PIECE.findall(paragraph):
            for piece in _pieces(word, width / size, face):
                if line and piece.strip(" ") and used + width_of(piece.rstrip(" "), size, face) > width + 1e-6:
                    lines.append(line.rstrip(" "))
                    line, used = "", 0.0
                line, used = line + piece, used + width_of(piece, size, face)
        lines.append(line.rstrip(" "))
    return lines
