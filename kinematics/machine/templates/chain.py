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
    """The place of the first slide, or else of the first hinge. A slide on the platform comes last."""
    places = [place for place, letter in enumerate(letters) if letter in DRIVABLE]
    slides = [place for place in places if letters[place] == "P" and place < len(letters) - 1]
    return frozenset((slides or places)[:1])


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
        return bool(re.fullmatch(r"P(R[RP]|PR)[RPUS]|PRRRR", self.letters)) and len(self.centres[0]) == 1

    @cached_property
    def centres(self) -> tuple[tuple[int, ...], ...]:
        """The places of the joints that turn, by the point at which they are. Two hinges at one point act as a U."""
        letters = self.letters
        centres: list[tuple[int, ...]] = [(place,) for place, letter in enumerate(letters) if letter != "P"]
        for end in (0, -2):
            if len(centres) < _MOST_CENTRES:
                break
            places = centres[end] + centres[end + 1]
            if len(places) != 2 or letters[places[0] : places[1] + 1] != "RR":
                continue
            is_telescopic = letters[places[1] + 1 :].startswith("P") if end == 0 else letters[: places[0]].endswith("P")
            needs_six = self.count >= 6 and end == 0 and self.freedoms >= 6
            if len(centres) > _MOST_CENTRES or needs_six or (is_telescopic and self.freedoms >= 5 and places[0] != 1):
                centres[end : (end + 2) or None] = [places]
        if len(centres) > _MOST_CENTRES:
            message = f"Chain {letters} has more than one knee. Build such a leg from Bodies and joints."
            raise Misfit(message, "chain")
        return tuple(centres)
