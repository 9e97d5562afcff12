"""All that a sweep or the optimiser can vary: the dimensions, where home is, and the spare drives that are held."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from kinematics.analysis.dimensions import Dimension, changes_to, dimension, dimensions
from kinematics.basics.errors import DesignError
from kinematics.machine.editing import resized
from kinematics.machine.machine import Machine
from kinematics.model.fields import Role

POSE, HELD = ("home", "pose"), ("home", "q")  # the keys of the variables that are no dimensions


def variables(machine: Machine) -> dict[str, Dimension]:
    """The dimensions, and then such as `home.z`, `hold.s1` and `hold.all`."""
    found = dimensions(machine)
    with suppress(DesignError):  # a design with no home still has dimensions
        found |= {each.name: each for each in _of_home(machine)}
    return found


def _of_home(machine: Machine) -> Iterator[Dimension]:
    """A held drive's `place` lists the drives that it sets."""
    home, drives = machine.home, machine.family.drives
    for index, each in enumerate(machine.family.pose):
        yield Dimension(f"home.{each.name}", each.kind, float(home.pose[index]), POSE, (index,), Role.DRAWING)
    groups: dict[str, tuple[int, ...]] = {drives[index].name: (index,) for index in home.held}
    if len(home.held) > 1 and len({drives[index].kind for index in home.held}) == 1:
        groups["all"] = tuple(home.held)
    for name, held in groups.items():
        yield Dimension(f"hold.{name}", drives[held[0]].kind, float(home.q[held[0]]), HELD, held, Role.DRAWING)


def variable(machine: Machine, name: str) -> Dimension:
    """The one of that name. A held drive also goes by its own."""
    known = variables(machine)
    if name in known:
        return known[name]
    drive = name.lower().removeprefix("hold.")
    if held := next((each for each in known.values() if each.name.lower() == f"hold.{drive}"), None):
        return held
    if drive in (each.name.lower() for each in machine.family.drives) and drive not in map(str.lower, known):
        choices = ", ".join(each.name for each in known.values() if each.key == HELD)
        advice = f"The held ones are {choices}." if choices else "Vary home's pose instead."
        raise ValueError(f"{name!r} is a drive of {machine.name} that follows the pose, and is not held. {advice}")
    return dimension(machine, name, known)


def distinct_variables(machine: Machine, names: list[str]) -> list[Dimension]:
    """Raises `ValueError` if two of them set the same number."""
    found, setters = [variable(machine, name) for name in names], dict[object, str]()
    for name, each in zip(names, found, strict=True):
        for place in each.place if each.key == HELD else [each.place]:
            if (each.key, place) in setters:
                raise ValueError(f"{setters[each.key, place]} and {name} set the same dimension. Leave one out.")
            setters[each.key, place] = name
    return found


def meaning_of(machine: Machine, varied: Dimension) -> str:
    """For a tooltip. It may be empty."""
    if varied.key == POSE:
        return f"At home, {machine.family.pose[varied.place[0]].meaning}"
    if varied.key == HELD:
        drive = machine.family.drives[varied.place[0]]
        return f"The value at which {drive.meaning if len(varied.place) == 1 else 'every spare drive'} is held"
    return next((each.meaning for each in machine.parameters if each.key == varied.key), "")


def split(values: Mapping[Dimension, float]) -> tuple[dict[Dimension, float], dict[Dimension, float]]:
    """Those of the dimensions, and those of home."""
    of_home = {each: value for each, value in values.items() if each.key in (POSE, HELD)}
    return {each: value for each, value in values.items() if each not in of_home}, of_home


def varied(machine: Machine, values: Mapping[Dimension, float]) -> Machine:
    """The machine with those values, in the library's units. Raises `DesignError`, also if home is out of reach."""
    pose = {each.place[0]: value for each, value in values.items() if each.key == POSE}
    held = {index: value for each, value in values.items() if each.key == HELD for index in each.place}
    return resized(machine, changes_to(machine, split(values)[0]), pose, held)
