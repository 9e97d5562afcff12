"""A leg as a chain of joints from the base to the platform, and the arrangement that textbooks give that chain."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from kinematics.basics.errors import listed
from kinematics.machine.templates.template import Misfit

JOINT_TYPES = {"R": "revolute", "P": "prismatic", "C": "cylindrical", "U": "universal", "S": "spherical"}
DRIVABLE = "PRC"  # of a C, its slide
LEG_COUNTS = range(2, 9)
MOST_JOINTS = 6
_FREEDOMS = {"R": 1, "P": 1, "C": 2, "U": 2, "S": 3}
_MOST_CENTRES = 3  # a foot, a knee and a head
_NOTATION = re.compile(r"\s*(?:(\d{1,3})\s*[-–]?\s*)?(.*?)\s*", re.DOTALL)


class Layout(Enum):
    UPRIGHT = auto()  # each leg works in a vertical plane, about level hinges
    PLANAR = auto()  # everything is in the xy plane
    SIDEWAYS = auto()  # each leg's hinges are parallel to its rail, as on a Tripteron


def read_notation(text: str) -> tuple[int | None, str]:
    """The count, if there is one, and the letters of "3-RPS" or "rps". Raises `Misfit`."""
    match = _NOTATION.fullmatch(text)
    assert match
    letters = re.sub(r"[\s_-]", "", match[2]).upper()
    key = ", ".join(f"{letter} {name}" for letter, name in JOINT_TYPES.items())
    if strange := [letter for letter in dict.fromkeys(letters) if letter not in JOINT_TYPES]:
        raise Misfit(f"Chain has {listed(strange)}, but the joints are {key}.", "chain")
    if not 2 <= len(letters) <= MOST_JOINTS:
        raise Misfit(f"Chain needs from 2 to {MOST_JOINTS} joints, from the base to the platform: {key}.", "chain")
    count = int(match[1]) if match[1] else None
    if count is not None and count not in LEG_COUNTS:
        raise Misfit(f"Chain has {count} legs; there may be from {LEG_COUNTS[0]} to {LEG_COUNTS[-1]}.", "chain")
    return count, letters


def usual_drive(letters: str) -> frozenset[int]:
    """The first slide, or else the first hinge. A slide on the platform comes last, and five hinges are a URU."""
    places = [place for place, letter in enumerate(letters) if letter in DRIVABLE]
    slides = [place for place in places if letters[place] == "P" and place < len(letters) - 1]
    return frozenset([2] if letters == "RRRRR" else (slides or places)[:1])


@dataclass(frozen=True)
class Chain:
    letters: str
    driven: frozenset[int]  # places in `letters`
    count: int  # of legs

    def __str__(self) -> str:
        return f"{self.count}-{self.letters}"

    @property
    def freedoms(self) -> int:
        """Of one leg's joints together."""
        return sum(_FREEDOMS[letter] for letter in self.letters)

    @property
    def is_paired(self) -> bool:
        """Six or eight legs must lean both ways, or the platform could twist between them."""
        return self.count in (6, 8) and self.layout is Layout.UPRIGHT

    @cached_property
    def layout(self) -> Layout:
        letters = self.letters
        slides_at_an_end = "P" in (letters[0], letters[-1])
        if set(letters) <= set("RP") and "R" in letters and len(letters) <= (3 if slides_at_an_end else 4):
            return Layout.PLANAR
        is_on_rail = self.slides_along_hinges or (letters[0] == "C" and 0 in self.driven)
        return Layout.SIDEWAYS if is_on_rail and "S" not in letters and self.count < 6 else Layout.UPRIGHT

    @property
    def slides_along_hinges(self) -> bool:
        """Whether it starts with a slide that would add nothing in the plane of the hinges that follow."""
        return bool(re.fullmatch(r"P(R[RP]|PR)([RPUS]|RR)", self.letters)) and self.count < 6

    @cached_property
    def centres(self) -> tuple[tuple[int, ...], ...]:
        """The places of the joints that turn, by the point at which they are. Raises `Misfit` if there are too many."""
        centres: list[tuple[int, ...]] = [(place,) for place, letter in enumerate(self.letters) if letter != "P"]
        for first in self._hinge_pairs():
            is_free = (first,) in centres and (first + 1,) in centres
            if is_free and (len(centres) > _MOST_CENTRES or self._needs_cross(first, len(centres))):
                index = centres.index((first,))
                centres[index : index + 2] = [(first, first + 1)]
        if len(centres) > _MOST_CENTRES:
            message = f"Chain {self.letters} has more than one knee. Build such a leg from Bodies and joints."
            raise Misfit(message, "chain")
        return tuple(centres)

    def _hinge_pairs(self) -> list[int]:
        """Where two hinges in a row could be at one point and act as a U, the likeliest first."""
        letters = self.letters
        pairs = [place for place in range(len(letters)) if letters.startswith("RR", place)]
        if self.layout is Layout.PLANAR:
            return []
        return sorted(pairs[::-1] if self.slides_along_hinges else pairs, key=lambda p: bool({p, p + 1} & self.driven))

    def _needs_cross(self, first: int, centres: int) -> bool:
        """As at either end of a telescopic leg, and in a leg that must leave the platform all its freedoms."""
        letters = self.letters
        is_foot = first == 0 and letters.startswith("RRP")
        is_head = first == len(letters) - 2 > 1 and letters.endswith("PRR")
        is_telescopic = (is_foot or is_head) and self.freedoms >= 5
        needs_all = self.count >= 6 and self.freedoms >= 6 and "U" not in letters
        return centres == _MOST_CENTRES and (is_telescopic or needs_all)
