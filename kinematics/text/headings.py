"""What the heading of a table's column says: its name and its unit."""

import math
import re
from typing import Literal, TypeAlias

from kinematics.basics.units import METRES, RADIANS, SPELLINGS, Kind, Units

Measure: TypeAlias = Kind | Literal["time"]

OPEN, CLOSE = r"(\[{<（［｛【〔⟨〈«", r")\]}>）］｝】〕⟩〉»"
"""Every kind of bracket, for use in a pattern's character class."""

BRACKETED = re.compile(rf"[{OPEN}]([^{OPEN}{CLOSE}]*)[{CLOSE}]")

_FACTORS: dict[Measure, dict[str, float]] = {
    "time": {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "days": 86_400.0},
    Kind.LENGTH: METRES | {"nm": 1e-9, "ft": 0.3048},
    Kind.ANGLE: RADIANS | {"mrad": 1e-3, "urad": 1e-6, "arcmin": math.pi / 10_800, "arcsec": math.pi / 648_000},
}
_WORDS = {
    "s": "sek sekunden с сек 秒",
    "ms": "msecs millis millisekunden мс 毫秒",
    "m": "м 米",
    "cm": "zentimeter см 厘米",
    "mm": "мм 毫米",
    "um": "mikrometer мкм 微米",
    "us": "usec usecs microsecond microseconds",
    "ns": "nsec nanosecond nanoseconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "days": "day",
    "nm": "nanometre nanometres nanometer nanometers",
    "ft": "foot feet",
    "deg": "degs град 度",
    "rad": "rads radiant рад 弧度",
    "mrad": "milliradian milliradians",
    "urad": "microradian microradians",
    "arcmin": "arcminute arcminutes",
    "arcsec": "arcsecond arcseconds",
}
_SPELLINGS = SPELLINGS | {word: unit for unit, words in _WORDS.items() for word in words.split()}
_NO_UNIT = re.compile(r"[-–—:=_.?]*|none|n/?a")
_MARKED = re.compile(rf"(.*?){BRACKETED.pattern}|([^/]*)/(.*)", re.DOTALL)
_TRAILING = re.compile(r"(.+?)(?: in |[ _,:] ?|(?=°))([^ _,]+)")
_LONGEST = 200  # characters that are looked at


def unit_in(text: str) -> str:
    """The usual symbol for what a cell gives as a unit. Empty for a dash or the like."""
    text = re.sub(rf"[{OPEN}{CLOSE}]", "", text[:_LONGEST]).strip(" \"'").lower().replace("µ", "u").replace("μ", "u")
    text = text.removeprefix("in ").removeprefix("/").removesuffix(".")
    return "" if _NO_UNIT.fullmatch(text) else _SPELLINGS.get(text, text)


def measure_of(unit: str) -> Measure | None:
    """None for a unit that cannot be converted."""
    return next((measure for measure, known in _FACTORS.items() if unit in known), None)


def name_and_unit(heading: str) -> tuple[str, str]:
    """Both in lower case, from such as "X (mm)", "roll [rad]", "time / s" or "x_mm". The unit may be empty."""
    text = " ".join(heading[:_LONGEST].lower().lstrip("#%/").split())
    if (whole := BRACKETED.fullmatch(text)) and not measure_of(unit_in(text)):
        text = whole[1].strip()
    if text != "date/time" and (found := _MARKED.fullmatch(text)):
        return (found[1] or found[3] or "").strip(), unit_in(found[2] or found[4] or "")
    found = _TRAILING.fullmatch(text)
    if found and measure_of(unit := unit_in(found[2])) and (found[2] != "h" or found[1] == "time"):  # not "z_h"
        return found[1], unit
    return text, ""


def name_key(name: str) -> str:
    """What is alike in all spellings of a name."""
    return name.lower().replace(" ", "").replace("_", "")


def factors(measure: Measure, units: Units) -> dict[str, float]:
    """What turns a value in each unit into the library's."""
    own = units.metres if measure is Kind.LENGTH else 1.0
    return {unit: factor / own for unit, factor in _FACTORS[measure].items()}
