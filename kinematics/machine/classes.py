"""The classification of five-freedom hybrid machines (Filippov, doctoral thesis, chapter 2).

A chain of five revolute (r) and prismatic (p) joints is written as a word, base first. Three joints in a row are
then replaced by a parallel module with the same motion, written in capitals.
"""

import itertools
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from kinematics.basics.errors import suggestion
from kinematics.machine.design import Design, preset_design
from kinematics.machine.machine import Machine

JOINTS, MODULE_JOINTS, MOST_SLIDES = 5, 3, 3
PLACES = ("base", "middle", "tool")
"""Where the module is in the chain, by the number of serial joints before it."""


class Module(StrEnum):
    """The kinds of parallel module, in order of how many of their three freedoms are translations."""

    SPHERICAL = "spherical"
    TRIPOD = "tripod"
    PLANAR = "planar"
    TRANSLATIONAL = "translational"

    @property
    def motion(self) -> str:
        return {
            Module.SPHERICAL: "three rotations about a point",
            Module.TRIPOD: "one translation and two tilts",
            Module.PLANAR: "two translations and a turn in their plane",
            Module.TRANSLATIONAL: "three translations",
        }[self]


@dataclass(frozen=True)
class ProposedMachine:
    """A machine that the thesis works out in more detail than its class."""

    figure: str
    label: str | None  # None for those that are outside the classification
    word: str
    structure: str
    preset: str

    def design(self) -> str:
        """The text of its preset."""
        return preset_design(self.preset).text


PROPOSED = (
    ProposedMachine("2.79", "4.2.2", "pPRPr", "Slide, four revolute legs, tool pivot", "slide-revolute"),
    ProposedMachine("2.82", "4.2.2", "pPRPr", "Slide, four telescopic legs, tool pivot", "slide-telescopic"),
    ProposedMachine("2.84", "4.2.1", "PPRpr", "Four RRR legs, slide on the platform, tool pivot", "spinal-cranks"),
    ProposedMachine("2.86", "4.10.1", "RRPpp", "One PU and two PSS legs, two slides on the platform", "cardan-xy"),
    ProposedMachine("2.87", None, "PRppr", "Planar loop of two freedoms, two slides, tool pivot", "portal"),
    ProposedMachine(
        "2.88", "4.2.1", "PPRpr", "Two RRR and two RPR legs, slide on the platform, tool pivot", "spinal-telescopic"
    ),
    ProposedMachine("2.90", "3.4.2", "pRRRp", "Lift, three RRS legs on a circular guide, tool slide", "lifted-guide"),
    ProposedMachine(
        "5.3", None, "RRRprr", "Three RRS legs on a circular guide, tool slide, two pivots", "surgical-robot"
    ),
)


@dataclass(frozen=True)
class HybridClass:
    label: str  # such as "4.2.2": one more than the number of slides, the word's place among those, the module's place
    word: str  # such as "pPRPr"

    @property
    def module(self) -> Module:
        return list(Module)[self.word.count("P")]

    @property
    def place(self) -> str:
        return PLACES[int(self.label[-1]) - 1]

    @property
    def slides(self) -> int:
        """How many of the five joints are prismatic."""
        return self.word.lower().count("p")

    @property
    def structure(self) -> str:
        """Such as "slide, planar module, pivot", from the base to the tool."""
        first = PLACES.index(self.place)
        stages = ["slide" if letter == "p" else "pivot" for letter in self.word]
        stages[first : first + MODULE_JOINTS] = [f"{self.module} module"]
        return ", ".join(stages)

    @property
    def proposed(self) -> tuple[ProposedMachine, ...]:
        return tuple(machine for machine in PROPOSED if machine.label == self.label)

    def design(self) -> str:
        """The text of a design file for a working machine of this class."""
        from kinematics.families.hybrid import example_design

        return example_design(self.word)

    def machine(self) -> Machine:
        return Machine(Design.parse(self.design(), self.word))


def words() -> list[str]:
    """The 26 chains of five joints with at most three slides, in the thesis's order."""
    found = [
        "".join("p" if joint in slides else "r" for joint in range(JOINTS))
        for count in range(MOST_SLIDES + 1)
        for slides in itertools.combinations(range(JOINTS), count)
    ]
    found[23], found[24] = found[24], found[23]  # its table departs from its own rule here, and its labels follow
    return found


@cache
def _every_class() -> tuple[HybridClass, ...]:
    return tuple(
        HybridClass(
            f"{slides + 1}.{number}.{first + 1}",
            word[:first] + word[first : first + MODULE_JOINTS].upper() + word[first + MODULE_JOINTS :],
        )
        for slides, alike in itertools.groupby(words(), key=lambda word: word.count("p"))
        for number, word in enumerate(alike, 1)
        for first in range(len(PLACES))
    )


def classes(
    *,
    module: str | None = None,
    place: str | None = None,
    slides: int | None = None,
    proposed: bool = False,
    match: str = "",
) -> list[HybridClass]:
    """The 78 classes, or those that pass every filter given.

    `match` is the start of a label, such as "4.2", or part of a word. Letter case counts only if it has a capital.
    """
    for name, value, known in (("module", module, list(Module)), ("place", place, PLACES)):
        if value is not None and value not in known:
            raise ValueError(f"{name} is {value!r}, which is not known. {suggestion(value, map(str, known))}")
    text = match.strip()
    return [
        each
        for each in _every_class()
        if module in (None, each.module)
        and place in (None, each.place)
        and slides in (None, each.slides)
        and (each.proposed or not proposed)
        and (f"{each.label}.".startswith(f"{text.rstrip('.')}.") or text in each.word or text in each.word.lower())
    ]


def find_class(name: str) -> HybridClass:
    """The class with that label or that word."""
    for each in _every_class():
        if name.strip() in (each.label, each.word):
            return each
    if alike := [each.word for each in _every_class() if each.word.lower() == name.strip().lower()]:
        raise ValueError(
            f"{name!r} is not a class: capitals mark the module's three joints. Choose from {', '.join(alike)}."
        )
    raise ValueError(f"{name!r} is not a class. Give a label such as 4.2.2 or a word such as pPRPr.")
