"""Hebrew and Arabic in a PDF, which shows each character as it is given, from left to right."""

import re
import unicodedata
from functools import cache
from itertools import pairwise

_LETTER = "\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_DIGIT = "0-9\u0660-\u0669\u06f0-\u06f9"
_RUN = re.compile(rf"[{_LETTER}](?:(?:[^\w]|[_{_DIGIT}])*[{_LETTER}])*(?: ?[{_DIGIT}]+\b(?![.,][{_DIGIT}]))?")
_NUMBER = re.compile(rf"[{_DIGIT}]+(?:[.,][{_DIGIT}]+)*")
_MIRRORED = str.maketrans("()[]{}<>", ")(][}{><")
_FORMS = {(False, False): "<isolated>", (False, True): "<initial>", (True, True): "<medial>", (True, False): "<final>"}


def visual(line: str) -> str:
    """A line that reads from left to right, with each right-to-left stretch joined up and turned round."""
    return line if line.isascii() else _RUN.sub(lambda run: _reversed(_joined(run[0])), line)


def _reversed(run: str) -> str:
    return _NUMBER.sub(lambda number: number[0][::-1], run[::-1].translate(_MIRRORED))


@cache
def _presentation_forms() -> dict[tuple[str, str], str]:
    """By the plain letter, or lam and alef, and its place in a word."""
    forms = {}
    for code in (*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEFD)):
        if described := unicodedata.decomposition(chr(code)).split():
            forms["".join(chr(int(part, 16)) for part in described[1:]), described[0]] = chr(code)
    return forms


def _joined(run: str) -> str:
    forms = _presentation_forms()
    parts = re.findall("\u0644[\u0622\u0623\u0625\u0627]|.", run)
    letters = [index for index, part in enumerate(parts) if not unicodedata.combining(part[0])]
    joins = [
        (parts[before], "<initial>") in forms and (parts[after], "<final>") in forms
        for before, after in pairwise(letters)
    ]
    for index, place in zip(letters, zip([False, *joins], [*joins, False], strict=True), strict=False):
        parts[index] = forms.get((parts[index], _FORMS[place]), parts[index])
    return "".join(parts)
