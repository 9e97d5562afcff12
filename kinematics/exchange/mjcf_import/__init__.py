"""From an MJCF model to a general design, in metres throughout. Only reading a model imports MuJoCo.

| Modules | Hold |
|---|---|
| `source`, `result` | the steps below in their order, and what they give |
| `files`, `compiling` | the file, as MuJoCo compiles it |
| `constraints`, `actuators` | what closes its loops, and what drives it |
| `assembling` | a position in which the loops are closed |
| `reading`, `graph` | a graph of hinges, slides and balls, drawn in that position |
| `belts`, `planes`, `balls`, `rods`, `compound_joints` | rewriting that graph into the joints that one would draw |
| `pruning`, `over_constraint`, `freedoms` | fixing side branches, making loops exact, and driving what is left free |
| `tables`, `wording` | the design file, and the notes |
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from kinematics.basics.errors import listed, plural
from kinematics.basics.extras import needing_extra
from kinematics.exchange.mjcf_import.result import Imported
from kinematics.machine.machine import Machine
from kinematics.text.robot_formats import MJCF, refuse_robot_format

if TYPE_CHECKING:
    from kinematics.exchange.mjcf_import.source import Source


def import_mjcf(path: str | os.PathLike[str], output: str | None = None) -> Imported:
    """A general design of an MJCF model. `output` names the body or site whose frame is reported.

    Raises `DesignError`, or a `ValueError` with the command that installs MuJoCo.
    """
    return read_mjcf(Path(path)).imported(output)


def read_mjcf(path: Path) -> "Source":
    """The model, of which a design can be made for any output."""
    refuse_robot_format(path, MJCF)
    with needing_extra("mujoco", "MuJoCo", "Reading an MJCF model"):
        import mujoco  # noqa: F401

    from kinematics.exchange.mjcf_import.source import Source

    return Source(path)


def contents(machine: Machine) -> str:
    """Such as "7 drives, 9 bodies, 7 joints and 6 rods"."""
    structure = machine.family.structure()
    counts = {"drive": structure.drives, "body": structure.bodies, "joint": structure.joints, "rod": structure.rods}
    return listed(plural(len(each), noun) for noun, each in counts.items() if each)
