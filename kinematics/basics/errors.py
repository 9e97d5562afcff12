"""What can go wrong. Each message names the thing, the cause and the way out."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kinematics.machine.configuration import Configuration


class DesignError(ValueError):
    """A design, a snapshot or a table cannot be used as it is."""


class NoAnswer(Exception):
    """The question is sound but has no answer, such as the volume of an unbounded workspace."""


class Blocked(NoAnswer):
    """A move ended early. `reached` is the last configuration, and `legs` are those that stopped it."""

    def __init__(self, message: str, reached: Configuration, legs: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.reached = reached
        self.legs = legs

    def __reduce__(self) -> tuple[type[Blocked], tuple[object, ...]]:
        return type(self), (str(self), self.reached, self.legs)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a misspelt one, or else lists them all."""
    known = list(known)
    # One letter off a very short word is another word, as "nm" is to "m".
    nearest = get_close_matches(word.lower(), known, n=1, cutoff=0.6 if len(word) > 2 else 1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from {', '.join(known)}."
