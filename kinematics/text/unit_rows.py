"""Units that a table gives outside its headings: in a row of their own, or in the words of a title or a comment."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from kinematics.text.headings import BRACKETED, CLOSE, OPEN, measure_of, name_and_unit, name_key, unit_in
from kinematics.text.numerals import readings


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Units in which a position might be given, but which cannot be converted; and those of a logger's other channels.
_RAW = _words(
    "count counts cts cnt tick ticks step steps pulses lsb bits rev revs revolutions turns gon grad mdeg mil mils thou "
    "dm km pm ps px pixels si metric imperial"
)
_FOREIGN = _words("v mv volt volts a ma amps n kn lbf kg g pa kpa mpa bar psi c k degc °c degf °f hz khz rpm w j % utc")
_COMPOUND = re.compile(r"([^/*·]+)[/*·].+")
_CLOCK = re.compile(r"(y{2,4}\W.*|d{2}\W.*y)?\W*(h+:m+|m+:s+).*")
# These are ordinary words or names too, so that one of them alone proves nothing.
_EVERYDAY = _words("in min s m h us a c g j k n v w % bar step steps count day days turns pm si metric")

_MARKER = re.compile(r"^(?:[#!*;'\s]|%(?!$)|/[/*]|<!--|--\s|rem\s)+", re.IGNORECASE)
_END_MARKER = re.compile(r" ?(?:\*/|-->)$")
_LABEL = re.compile(
    rf"[{OPEN}]?([a-z _-]{{0,30}}?)(?:units?|einheit(?:en)?|unit[ée]s?)(?:[ _]?label)?(?![a-zé])"
    rf"(?:(?: are)? in(?= (?!in\b)[a-zµ°]))?[{CLOSE}]?\s*[:=]?\s*",
    re.IGNORECASE,
)
_OTHER_LABEL = re.compile(r"(\w+): +")
_HEADING = re.compile(rf"\w+\s*{BRACKETED.pattern}")
_LOOSE_CELL = re.compile(rf"{BRACKETED.pattern}|[^\s,;|{OPEN}{CLOSE}]+")
_TOKEN = re.compile(rf"[{OPEN}{CLOSE}=:,;|]|[^\s{OPEN}{CLOSE}=:,;|]+")
_OPENING, _PUNCTUATION = re.compile(f"[{OPEN}]"), re.compile(f"[{OPEN}{CLOSE}=:,;|]")
_MOST_KINDS = 3  # time, length and angle: a row with more units than that goes column by column
_LONGEST = 10_000  # characters of a remark that are looked at

_FILLERS = _words("is are given measured expressed in all the of and")
_UNIT_WORDS = _words("unit units einheit einheiten unité unités")
_WHOLE_TABLE = _words(
    "time times timestamp timestamps length lengths position positions distance distances translation translations "
    "displacement displacements angle angles rotation rotations orientation orientations linear angular dimension "
    "dimensions coordinate coordinates joint joints point points values data everything horizontal vertical xyz "
    "base platform anchors"
)


class Statement(NamedTuple):
    """That a column is in some unit, or else that all columns of that unit's kind are."""

    unit: str
    line: int
    column: int | None = None
    # A "hint" may be about something else, and a "late" one, amid the rows, may be about only those below it.
    weight: Literal["sure", "hint", "late"] = "sure"


class Columns(NamedTuple):
    """What a row of units is matched to."""

    names: Sequence[str]
    numeric: Sequence[int]  # those that hold numbers
    spaced: bool  # whether spaces separate them

    @property
    def fewest(self) -> int:
        return max(self.numeric, default=-1) + 1

    @property
    def most(self) -> int:
        return max(len(self.names), self.fewest)


def _is_unit(unit: str) -> bool:
    if compound := _COMPOUND.fullmatch(unit):
        unit = unit if _CLOCK.fullmatch(unit) else unit_in(compound[1])
    return bool(measure_of(unit) or unit in _RAW or unit in _FOREIGN or _CLOCK.fullmatch(unit))


def _is_plain_unit(unit: str) -> bool:
    return _is_unit(unit) and unit not in _EVERYDAY


def _mostly_units(units: Sequence[str]) -> bool:
    filled = list(filter(None, units))
    known = list(filter(_is_unit, filled))
    convertible = list(filter(measure_of, filled))
    if any(map(_is_plain_unit, filled)):
        return 2 * len(known) > len(filled)
    # Names such as "a, b, h" are not units for having a few letters in common with them.
    if not convertible or filled == ["min"]:
        return False
    return known == filled or 2 * len(convertible) > len(filled)


class _Cells(NamedTuple):
    texts: list[str]  # without the comment's mark and the label
    label: str | None  # what comes before the word "units", if the row has it
    loose: bool  # split at spaces, so that none is empty


def _cells(row: Sequence[str], spaced: bool) -> _Cells:
    texts = [_MARKER.sub("", row[0]), *row[1:]]
    texts[-1] = _END_MARKER.sub("", texts[-1])
    if spaced:
        texts = [" ".join([texts[0], *(text or "-" for text in texts[1:])]).strip()]
    start = next((index for index, text in enumerate(texts) if text), 0)
    label = _LABEL.match(texts[start])
    if label and _is_about_device(label, texts):
        label = None
    if label is None and sum(map(_is_unit, map(unit_in, _split_loosely(" ".join(texts))))) > _MOST_KINDS:
        label = _OTHER_LABEL.match(texts[start])
    if label:
        texts[start] = texts[start][label.end() :]
    filled = list(filter(None, texts))
    words = _split_loosely(filled[0]) if len(filled) == 1 else []
    loose = spaced or (len(words) > 1 and not _is_unit(unit_in(filled[0])))
    return _Cells(words if loose else texts, label[1].strip(" _-").lower() if label else None, loose)


def _is_about_device(label: re.Match[str], texts: Sequence[str]) -> bool:
    """As in "Unit under test", where "unit" is in the singular and no unit follows."""
    units = map(unit_in, _TOKEN.findall(" ".join(texts)[:_LONGEST]))
    return label[0].lower().rstrip(" :=") == "unit" and not any(measure_of(u) or _is_plain_unit(u) for u in units)


def _split_loosely(text: str) -> list[str]:
    """A comment need not use the table's delimiter, and one pair of brackets may hold it all."""
    text = text[:_LONGEST]
    if whole := BRACKETED.fullmatch(text):
        text = whole[1]
    return [found[0].strip("\"'") for found in _LOOSE_CELL.finditer(text)]


def is_unit_row(row: Sequence[str], spaced: bool) -> bool:
    """Whether it is plainly a row of units or of dashes, and so neither names nor numbers."""
    cells = _cells(row, spaced)
    units = list(map(unit_in, cells.texts))
    if cells.label is None and any(_HEADING.fullmatch(cell) for cell in row):
        return False
    return _mostly_units(units) or not any(units) or (cells.label == "" and not any(map(readings, units)))


def statements_in(row: Sequence[str], line: int, columns: Columns) -> list[Statement]:
    """All that a row says of units. Raises `ValueError` for a row of units that does not match the columns."""
    cells = _cells(row, columns.spaced)
    units = list(map(unit_in, cells.texts))
    filled = list(filter(None, units))
    placed = _placed(units, cells, columns)
    if _is_by_kind(units, cells):
        if cells.label is None:
            return [Statement(filled[0], line)]
    elif _lists_units(units, cells, placed is not None, columns):
        if placed is not None:
            return _by_column(placed, line)
        if cells.label is None or len(set(filled)) < len(filled):
            raise ValueError(f"gives {len(units)} units for {columns.most} columns")
    elif placed is not None and len(filled) >= max(columns.fewest, 2):
        described = [name_and_unit(text)[1] if BRACKETED.search(text) else "" for text in cells.texts]
        if all(described) and _mostly_units(described):  # a second row of headings
            return _by_column(_placed(described, cells, columns) or [], line)
    found = list(statements_in_words(row, line, columns))
    if not found and cells.label in ("si", "metric", "imperial"):
        return [Statement(cells.label, line, weight="hint")]
    if not found and cells.label in ("", "y", "vertical") and filled and not any(map(readings, filled)):
        return [Statement(filled[0], line, weight="hint")]
    return found


def _is_by_kind(units: Sequence[str], cells: _Cells) -> bool:
    """As in "cm" alone, or in "units: ms, mm, rad", which name each kind of quantity once."""
    filled = list(filter(None, units))
    measures = set(map(measure_of, filled))
    if None in measures or not 0 < len(measures) == len(filled) or filled == ["min"]:
        return False
    if cells.label is None:
        return len(units) == 1 or (len(filled) == 1 and bool(units[0]))
    return all(units[1 : len(filled)]) and not any(units[len(filled) + 1 :])


def _lists_units(units: Sequence[str], cells: _Cells, fits: bool, columns: Columns) -> bool:
    """Whether the row gives a unit for one column after another. Those that nobody needs may be unknown."""
    filled = list(filter(None, units))
    others = [unit for unit in filled if not _is_unit(unit)]
    is_of_one_thing = bool(cells.label) and len(filled) < max(columns.fewest - 1, 2)
    names_columns = not set(map(name_key, others)).isdisjoint(map(name_key, columns.names))
    is_sentence = cells.loose and "in" in units[:-1] and bool(others)
    if is_of_one_thing or names_columns or (is_sentence and not (fits and _mostly_units(units))):
        return False
    if len(filled) == 1 and (cells.label is not None or filled[0] in _FOREIGN):
        return fits and not others and not any(units[:2])  # placed under its own column
    if _mostly_units(units):
        return True
    if any(map(readings, filled)) or len(filled) < 2:
        return False
    plain = list(filter(_is_plain_unit, filled))
    if not fits:
        return len(plain) > max(len(set(plain)), 2)  # a sentence does not repeat its units
    if all(BRACKETED.fullmatch(text) for text in cells.texts if text) or cells.label == "":
        return True
    if cells.loose:
        return len(plain) > 1
    starts_with_time = measure_of(filled[0]) == "time" and filled[0] != "min"
    return 2 * len(filled) > columns.fewest and (bool(plain) or starts_with_time)


def _placed(units: Sequence[str], cells: _Cells, columns: Columns) -> list[str] | None:
    """A unit for each column, or None if they do not fit. A label may stand before them or in the first one's place."""
    units = list(units)
    if cells.loose:
        if len(units) in (columns.most, columns.fewest):
            return units
        if len(units) == len(columns.numeric):
            by_column = dict(zip(columns.numeric, units, strict=True))
            return [by_column.get(column, "") for column in range(columns.fewest)]
        return ["", *units] if cells.label is not None and len(units) + 1 in (columns.most, columns.fewest) else None
    filled = max((index + 1 for index, text in enumerate(cells.texts) if text), default=0)
    if filled > 1 and not _is_unit(units[0]):
        time_is_first = name_key(columns.names[0]) in ("time", "t", "timestamp") if columns.names else False
        if filled == columns.most + 1 or (time_is_first and measure_of(units[1]) == "time"):
            units, filled = units[1:], filled - 1
    return units if filled <= columns.most and len(units) >= columns.fewest else None


def _by_column(units: Sequence[str], line: int) -> list[Statement]:
    """An empty cell after a unit may be what is left of a merged one."""
    found, last = [], ""
    for column, unit in enumerate(units):
        last = unit or last
        if unit or measure_of(last):
            found.append(Statement(last, line, column, "sure" if unit else "hint"))
    return found


def statements_in_words(row: Sequence[str], line: int, columns: Columns) -> Iterator[Statement]:
    """From such as "lengths in m, angles in rad", "Time unit: ms", "z [cm]" or "Base joints (cm)"."""
    text = _MARKER.sub("", (" " if columns.spaced else " | ").join(filter(None, row))[:_LONGEST])
    keys = [name_key(name) for name in columns.names]
    tokens = _tokens(text, keys)
    start, listing = 0, False  # where the words since the last unit begin, and whether that was about the whole table
    for index, token in enumerate(tokens):
        before = tokens[start:index]
        if not _gives_unit(before, token, tokens[index + 1 : index + 5], keys, listing):
            continue
        unit, start = unit_in(token), index + 1
        words = [word for word in before if not _PUNCTUATION.match(word) and word not in _FILLERS]
        subject = [word for word in words if word not in _UNIT_WORDS]
        named = _named_columns(subject, keys)
        listing = subject[-1] in _WHOLE_TABLE if subject else listing or bool(words) or "in" in before
        if measure_of(unit) == "time" and subject[-1:] == ["x"]:  # an instrument's horizontal axis
            named, listing = [], True
        yield from (Statement(unit, line, column) for column in named)
        yield Statement(unit, line, weight="sure" if listing and measure_of(unit) else "hint")


def _tokens(text: str, keys: Sequence[str]) -> list[str]:
    """Words and punctuation. A heading such as "x_mm" or "time/s" comes apart as if its unit were in brackets."""
    tokens = []
    for token in _TOKEN.findall(re.sub(r'_(?=unit)|_label|"', " ", text.lower())):
        name, unit = name_and_unit(token)
        is_heading = bool(measure_of(unit)) and (name_key(name) in keys or name in _WHOLE_TABLE)
        tokens += [name, "(", unit, ")"] if is_heading else [token]
    return tokens


def _gives_unit(before: Sequence[str], token: str, after: Sequence[str], keys: Sequence[str], listing: bool) -> bool:
    """Whether the token is meant as a unit. `listing` says that it may go on from another, as in "mm and degrees"."""
    unit = unit_in(token)
    if not measure_of(unit) and unit not in _RAW:
        return False
    word = next((word for word in reversed(before) if not _PUNCTUATION.match(word)), "")
    cue = before[-1] if before else ""
    following = after[0] if after else "|"
    is_announced = cue in ("in", "are", "=", ":") or bool(_OPENING.match(cue))
    is_about_column = word in _UNIT_WORDS or word in _WHOLE_TABLE or name_key(word) in keys
    follows_number = word[-1:].isdigit() and not is_about_column and not is_announced
    if follows_number or _precedes_value(after) or following in ("of", "per"):
        return False  # that of some setting, as in "100 ms" or "Stroke (mm): 50"
    is_marked = is_announced or is_about_column or (listing and word in ("", "and"))
    ends_phrase = following == "and" or token.endswith(".") or bool(_PUNCTUATION.match(following))
    if token == "in":
        return is_marked and ends_phrase and not _OPENING.match(following) and following not in (":", "=")
    if token.rstrip(".") in _EVERYDAY or token == "second":
        return is_marked and (ends_phrase or cue in ("=", ":") or following in (*keys, *_WHOLE_TABLE))
    is_plural = token.rstrip(".").endswith("s") and unit not in ("s", "min", "h")  # a note may well speak of minutes
    stands_out = token == unit or is_plural or cue == following == "|"
    return is_marked or (stands_out and unit not in _RAW)


def _precedes_value(after: Sequence[str]) -> bool:
    """Whether a number comes next, other than one that counts something, as in "100 samples"."""
    rest = list(itertools.dropwhile(_PUNCTUATION.match, after))
    return bool(rest and readings(rest[0])) and not any(word.isalpha() for word in rest[1:2])


def _named_columns(subject: Sequence[str], keys: Sequence[str]) -> list[int]:
    """The columns whose names the subject ends with."""
    named = []
    for word in map(name_key, reversed(subject)):
        if word not in keys:
            break
        named.append(keys.index(word))
    return named
