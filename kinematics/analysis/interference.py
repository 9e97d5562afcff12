"""Bodies that overlap, in words."""

from collections.abc import Sequence

from kinematics.basics.errors import DesignError, listed
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.shape_tables import FLOOR
from kinematics.model.structure import BASE

Pairs = Sequence[tuple[str, str]]


def known_interference(c: Configuration) -> Pairs | None:
    """None for a machine that has no home, since its shapes are made there."""
    try:
        return c.interference
    except DesignError:
        return None


def pair_text(pair: tuple[str, str]) -> str:
    """Such as "piston2 hits the base"."""
    moving, other = pair[::-1] if pair[0] == BASE else pair
    return f"{moving} hits {'the ' * (other in (BASE, FLOOR))}{other}"


def untested_text(machine: Machine) -> str:
    """What is left out of a machine's interference, if anything is."""
    try:
        pairs = [f"{first} against {second}" for first, second in machine.bodies.untested]
    except DesignError:
        return ""
    return (
        f"Not tested for interference, since their default shapes run through each other: {listed(pairs)}."
        if pairs
        else ""
    )


def interference_text(pairs: Pairs) -> str:
    """The first pair, and how many more there are."""
    more = f" (and {len(pairs) - 1} more)" if len(pairs) > 1 else ""
    return pair_text(pairs[0]) + more if pairs else "none"
