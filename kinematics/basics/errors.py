"""What can go wrong. Each message names the thing, the cause and the way out."""

from collections.abc import Iterable
from difflib import get_close_matches


class DesignError(ValueError):
    """A design, a snapshot or a table cannot be used as it is."""


class Fault(ValueError):
    """Raised by a validator of a whole table to blame one of its keys: `Fault("h", "must exceed b")`."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


class NoAnswer(Exception):
    """The question is sound but has no answer, such as the volume of an unbounded workspace."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a misspelt one, or else lists them all."""
    known = list(known)
    # One letter off a very short word is another word, as "nm" is to "m".
    nearest = get_close_matches(word.lower(), known, n=1, cutoff=0.6 if len(word) > 2 else 1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from {', '.join(known)}."


def listed(names: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *most, last = list(names) or ["nothing"]
    return f"{', '.join(most)} and {last}" if most else last


def listed_briefly(things: Iterable[object], most: int = 6) -> str:
    """Such as "a, b and 5 more". It never says "1 more", since that one's name is no longer."""
    names = [str(each) for each in things]
    more = len(names) - most
    return listed([*names[:most], f"{more} more"] if more > 1 else names)


def plural(count: int, noun: str) -> str:
    """Such as "1 drive", "2 meshes" or "3 bodies"."""
    if count == 1:
        return f"1 {noun}"
    if noun.endswith("y") and noun[-2] not in "aeou":
        return f"{count} {noun[:-1]}ies"
    return f"{count} {noun}{'es' if noun.endswith(('s', 'sh', 'x')) else 's'}"
