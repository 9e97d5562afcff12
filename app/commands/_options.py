"""Options that mean the same in every command that takes them."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from app import arguments
from kinematics import Configuration, Machine, NoAnswer, load
from kinematics.basics.arrays import Array
from kinematics.exchange.snapshot import is_snapshot, load_snapshot
from kinematics.machine.arguments import spelt
from kinematics.machine.mechanism import unreached
from kinematics.model.family import Coordinate

AT_START = "(default: home's, or the snapshot's)"


def start_of(source: str) -> Configuration:
    """A snapshot's configuration, or else the design's home."""
    return load_snapshot(source).configuration if is_snapshot(Path(source)) else load(source).home


def add_drives(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("--q", metavar="LIST", help=f"the drive values, in the design's units {AT_START}")


def drives_of(options: argparse.Namespace) -> tuple[Machine, Array]:
    """With `--q`, the design need not have a home."""
    if options.q is None:
        start = start_of(options.design)
        return start.machine, start.q
    machine = arguments.machine_of(options.design)
    return machine, arguments.vector(options.q, "--q", machine, machine.family.drives)


def add_pose(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("--pose", metavar="LIST", help=f"the pose, in the design's units {AT_START}")


def configuration_of(options: argparse.Namespace) -> Configuration:
    """The start, moved to `--pose` on the same branch."""
    return moved_to(start_of(options.design), options.pose, "--pose")


def moved_to(start: Configuration, pose: str | None, flag: str) -> Configuration:
    if pose is None:
        return start
    found = start.at_pose(arguments.vector(pose, flag, start.machine, start.machine.family.pose))
    if found is None:
        verdict = unreached(start.machine.family)
        raise NoAnswer(f"This pose {verdict}. `strutwork ik` lists the branches that reach a pose.")
    return found


def names(text: str, coordinates: Sequence[Coordinate] = ()) -> tuple[str, ...]:
    """The words in such as "roll,pitch": in lower case, or as one of the coordinates is spelt."""
    known = [coordinate.name for coordinate in coordinates]
    words = (spelt(word, known) for word in text.replace(",", " ").split())
    return tuple(word if word in known else word.lower() for word in words)


def pose_spans(text: str, flag: str, machine: Machine) -> dict[str, tuple[float, float]]:
    """The ranges in such as "roll=-5:5,z=0:20", in the library's units."""
    spans: dict[str, tuple[float, float]] = {}
    for entry in filter(str.strip, text.split(";" if ";" in text else ",")):
        name, _, ends = entry.partition("=")
        if ends.count(":") != 1:
            raise ValueError(f"{flag}: {entry!r} is not of the form name=from:to.")
        low, high = (arguments.named(f"{name}={end};", flag, machine, machine.family.pose) for end in ends.split(":"))
        spans |= {key: (low[key], high[key]) for key in low}
    return spans
