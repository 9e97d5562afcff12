"""What one cell of the sheet holds, and how that is written and typed."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from kinematics.basics.digits import entry
from kinematics.basics.errors import listed
from kinematics.basics.units import METRES, RADIANS, SPELLINGS, tidy, without_point
from kinematics.model.requirements import InG

_NUMBER = r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?"
_AMOUNT = re.compile(rf"([-+]?{_NUMBER})\s*(.*)", re.IGNORECASE)
_BETWEEN = re.compile(r"\s*(?:to|…|\.{2,3}|;|:)\s*|,\s+|\s+(?=[-+\d])|(?<=\d)\s*[–-](?=\d)")
_PER_SECOND = re.compile(r"\s*/\s*s(?:ec)?(²|\^?2)?$")
_FORCES = {"N": 1.0, "kN": 1e3}
_MOMENTS = {"N·m": 1.0, "Nm": 1.0, "kN·m": 1e3, "kNm": 1e3}
_STIFFNESSES = {"N/m": 1.0, "kN/m": 1e3, "N/mm": 1e3, "MN/m": 1e6, "kN/mm": 1e6, "N/µm": 1e6, "N/um": 1e6}
_ALIKE = METRES, RADIANS, _FORCES, _MOMENTS, _STIFFNESSES
_LONG = 1e5  # from here on, zeros are hard to count


class Sort(Enum):
    """Each but a span is a magnitude."""

    SPAN = auto()
    AMOUNT = auto()
    SPEED = auto()
    ACCELERATION = auto()


_TIMES = {Sort.SPEED: "/s", Sort.ACCELERATION: "/s²"}


@dataclass(frozen=True)
class Cell:
    key: tuple[str, ...]  # within `[requirements]`
    title: str  # for messages
    unit: str = ""  # as the design spells it, and without any "/s"
    sort: Sort = Sort.AMOUNT

    def text(self, value: Any) -> str:
        """Of a value in a `RequirementTable`."""
        if not value:
            return "0" if value == 0 and len(self.key) == 1 else ""
        if self.sort is not Sort.SPAN:
            return f"{entry(value)} g" if isinstance(value, InG) else _short(value)
        least, greatest = value
        return f"±{_short(greatest)}" if least == -greatest else f"{_short(least)}…{_short(greatest)}"

    def value(self, text: str) -> Any:
        """As a design holds it, and None for an empty cell. Raises `ValueError`."""
        text = re.sub(r"^(±|\+/?-)\s*", "", text.replace("−", "-").replace("\u202f", "").strip())
        if not text:
            return None
        if self.sort is not Sort.SPAN:
            return self._magnitude(text)
        ends = [self._parts(each, text) for each in _BETWEEN.split(text.strip("[]"))]
        if len(ends) > 2:
            raise ValueError(self._advice(text))
        values = [self._converted(number, unit or ends[-1][1]) for number, unit in ends]
        if len(values) == 1 and values[0] < 0:
            raise ValueError(f"One number means ±. For one side alone, type {text} to 0.")
        return (sorted(values) if len(values) == 2 else values[0]) if any(values) else None

    def _magnitude(self, text: str) -> float | str:
        number, unit = self._parts(text, text)
        if number < 0:
            raise ValueError(f"{text} is negative. Type its size alone.")
        if unit.lower() == "g" and self.sort is Sort.ACCELERATION and self.unit in METRES:
            return f"{entry(number)} g"
        return self._converted(number, unit)

    def _parts(self, part: str, whole: str) -> tuple[float, str]:
        found = _AMOUNT.fullmatch(part.strip())
        if found is None or abs(number := float(found[1].replace(",", "."))) == float("inf"):
            raise ValueError(self._advice(whole))
        return number, found[2]

    def _converted(self, number: float, typed: str) -> float:
        if not typed:
            return without_point(number)
        scales = next((each for each in _ALIKE if self.unit in each), {self.unit: 1.0})
        time, found = _TIMES.get(self.sort, ""), _PER_SECOND.search(typed)
        unit = typed[: found.start()] if found else typed
        unit = unit if unit in scales else SPELLINGS.get(unit.lower(), unit.lower())
        if unit not in scales or (found and time != ("/s²" if found[1] else "/s")):
            known = [each + time for each in scales] + ["g"] * (self.sort is Sort.ACCELERATION and scales is METRES)
            advice = f"It takes {listed(known)}." if self.unit else "It has no unit."
            raise ValueError(f"{typed!r} is no unit of this. {advice}")
        return without_point(tidy(number * scales[unit] / scales[self.unit]))

    def _advice(self, text: str) -> str:
        if self.sort is Sort.SPAN:
            return f"{text!r} is no range. Type one number for ±, or two, such as -80 to 100."
        return f"{text!r} is not a number."


def _short(value: float) -> str:
    if abs(value) < _LONG:
        return entry(value)
    mantissa, power = f"{value:.11e}".split("e")
    return min(f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}", entry(value), key=len)
