"""Dates and times of day in a table, as seconds since its first row."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from kinematics.basics.arrays import Array

_HOUR, _DAY = 3600, 86_400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*"

DATE = re.compile(
    rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d\d?[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}}", re.IGNORECASE
)
_STAMP = re.compile(
    rf"(?:(?P<date>{DATE.pattern})(?:T|_|,?\s+)|(?P<days>\d{{1,6}}) days?,? |(?P<sign>-))?"
    r"(?P<clock>\d{1,9}(?::[0-5]?\d)?:(?:[0-5]?\d|60))(?:[.,](?P<fraction>\d+)|:(?P<milli>\d{3}))?"
    r"\s*(?P<half>[AP]M)?\s*(?P<zone>[A-Z]{1,5})?\s*(?P<offset>[-+]\d\d?(?::?\d\d)?)?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)")  # ISO 8601 without its dashes and colons
_UNIVERSAL = ("", "Z", "UTC", "GMT")


class StampError(ValueError):
    """The row at fault, and the cause, worded to follow the cell's name."""

    def __init__(self, row: int, text: str, cause: str) -> None:
        super().__init__(f"holds '{text[:40]}', {cause}" if text else "is empty")
        self.row = row


def _match(text: str) -> re.Match[str] | None:
    return _STAMP.fullmatch(text) or _STAMP.fullmatch(_COMPACT.sub(r"\1-\2-\3T\4:\5:\6", text))


def is_stamp(text: str) -> bool:
    """Whether it is a time of day, with or without a date."""
    return _match(text) is not None


def elapsed_seconds(cells: Sequence[str], pattern: str = "") -> Array:
    """The seconds since the first cell. `pattern` is what the heading says, such as "mm:ss". Raises `StampError`.

    Whole seconds are kept apart from their fractions, so that a date costs no digits.
    """
    whole, fractions = np.empty(len(cells)), np.empty(len(cells))
    dates: list[str] = []
    first_form = None
    in_minutes = _starts_with_minutes(cells, pattern)
    for row, text in enumerate(cells):
        stamp = _match(f"{text} 0:00:00" if DATE.fullmatch(text) else text)  # midnight is often left out
        if stamp is None:
            raise StampError(row, text, "which is not a time like those of the other rows")
        form = (bool(stamp["date"]), _zone(stamp))
        first_form = first_form or form
        if form != first_form:
            raise StampError(row, text, f"but the first row has '{cells[0]}'. Give all a date and an offset, or none")
        sign = -1 if stamp["sign"] else 1
        whole[row] = sign * _whole_seconds(stamp, in_minutes)
        fractions[row] = sign * float(f"0.{stamp['fraction'] or stamp['milli'] or 0}")
        if stamp["date"]:
            dates.append(stamp["date"])
    if dates:
        whole += _DAY * _days(dates, cells)
    else:
        whole += _rollovers(whole, _HOUR if in_minutes and all(text.count(":") == 1 for text in cells) else _DAY)
    elapsed: Array = (whole - whole[0]) + (fractions - fractions[0])
    return elapsed


def _starts_with_minutes(cells: Sequence[str], pattern: str) -> bool:
    """Whether a time in two parts is minutes and seconds, and not hours and minutes."""
    stamp = _match(cells[0])
    if stamp is None or stamp["date"] or stamp["half"] or stamp["clock"].count(":") == 2 or pattern.startswith("h"):
        return False
    if pattern.startswith("m") or any("." in text or "," in text for text in cells):
        return True
    raise StampError(0, cells[0], "which may be in hours or in minutes. Head it 'time (hh:mm)' or 'time (mm:ss)'")


def _zone(stamp: re.Match[str]) -> str:
    """What must be alike in two stamps for them to be compared. A zone's name does not tell its offset."""
    name = (stamp["zone"] or "").upper()
    return "UTC" if stamp["offset"] or name in _UNIVERSAL[1:] else name


def _whole_seconds(stamp: re.Match[str], in_minutes: bool) -> int:
    """Since the start of the stamp's date, in universal time if it has an offset."""
    parts = [int(part) for part in stamp["clock"].split(":")]
    if len(parts) == 2:
        parts = [0, *parts] if in_minutes else [*parts, 0]
    hours, minutes, seconds = parts
    if half := stamp["half"]:
        hours = hours % 12 + (12 if half.upper() == "PM" else 0)
    if offset := stamp["offset"]:
        digits = offset[1:].replace(":", "")
        ahead = 60 * int(digits) if len(digits) <= 2 else 60 * int(digits[:-2]) + int(digits[-2:])
        minutes -= ahead if offset[0] == "+" else -ahead
    return int(stamp["days"] or 0) * _DAY + hours * _HOUR + minutes * 60 + seconds


def _rollovers(seconds: Array, period: int) -> Array:
    """What to add where a clock has started again. One that steps back by less than half a turn is out of order."""
    steps = np.diff(seconds, prepend=seconds[0])
    restarts = (-period < steps) & (steps < -period / 2)
    return np.cumsum(np.where(restarts, float(period), 0.0))


def _days(dates: Sequence[str], cells: Sequence[str]) -> Array:
    """The days since the first date. Day and month may come in either order, if the dates show which."""
    distinct = list(dict.fromkeys(dates))
    readings = [[_ordinal(text, order) for text in distinct] for order in ("dmy", "mdy", "ymd")]
    valid = {tuple(day - days[0] for day in days) for days in readings if all(days)}
    if not valid:
        row = dates.index(distinct[max(days.index(0) for days in readings)])
        raise StampError(row, cells[row], "whose date does not exist")
    rising = {days for days in valid if list(days) == sorted(days)} or {min(valid)}
    # Between readings, one in which the log runs through midnight beats one that leaps a month just then.
    likely = {days for days in rising if days == tuple(range(len(days)))} or rising
    if len(likely) > 1:
        row = dates.index(distinct[1])
        raise StampError(row, cells[row], "whose day and month could be either way round. Write dates as 2024-03-01")
    offsets = dict(zip(distinct, likely.pop(), strict=True))
    return np.array([offsets[text] for text in dates])


def _ordinal(text: str, order: str) -> int:
    """The day's number with its parts in that order, unless they show their own. Zero if there is no such day."""
    parts = re.findall(r"\d+|[a-z]+", text.lower())
    if parts[0].isalpha():
        order = "mdy"
    elif len(parts[0]) == 4:
        order = "ymd"
    elif parts[1].isalpha() or ("." in text and order == "mdy"):
        order = "dmy"
    elif len(parts[2]) == 4 and order == "ymd":
        return 0
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    century = 2000 if len(year) <= 2 else 0
    try:
        return date(
            century + int(year), int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1, int(day)
        ).toordinal()
    except ValueError:
        return 0
