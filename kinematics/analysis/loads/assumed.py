"""What had to be assumed to give a machine's loads, in the words that go with them."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.loads.reactions import Reactions, Undetermined
from kinematics.basics.errors import listed_briefly
from kinematics.basics.units import figure
from kinematics.model.topology import is_point

MARK = "*"
"""Follows a figure that statics does not determine."""

_MOST_NAMED = 8
_NO_MOMENT = 1e-9  # of the greatest wrench on any body, with its force at an arm of the machine's size
_EQUAL_STIFFNESS = "They are the least that balance, as if all joints and rods were equally stiff and none preloaded."


class Assumed(NamedTuple):
    undetermined: Undetermined
    names: tuple[str, ...]  # of the joints and rods with such a load
    left_out: str  # the caveat of the drives' forces
    notes: tuple[str, ...]

    def caveat(self, marked: bool) -> str:
        """A short phrase for a line or a table, which may have a marked figure."""
        return "; ".join(filter(None, (self.left_out, f"{MARK} assumes equal stiffness" * marked)))


def assumed(reactions: Reactions, left_out: str) -> Assumed:
    parts, undetermined = reactions.parts, reactions.undetermined
    joints = np.compress(undetermined.force | undetermined.moment, parts.joints).tolist()
    rods = [name for name, is_open in zip(parts.rods, undetermined.tension, strict=True) if is_open]
    names = tuple(dict.fromkeys([*joints, *rods]))
    notes = [_over_constraint(reactions, names), _redundancy(reactions), *_idle_spins(reactions)]
    return Assumed(undetermined, names, left_out, tuple(filter(None, notes)))


def _over_constraint(reactions: Reactions, names: tuple[str, ...]) -> str:
    if not names:
        return ""
    which = listed_briefly(names, _MOST_NAMED)
    if reactions.dynamics.equilibrium.stresses[1].shape[-1]:
        why = f"The machine is over-constrained, so statics does not determine the marked loads in {which}."
    else:
        why = f"Statics does not determine how {which} share the load out of the plane; in it they are exact."
    return f"{MARK} {why} {_EQUAL_STIFFNESS}"


def _redundancy(reactions: Reactions) -> str:
    machine = reactions.machine
    if not machine.family.redundant:
        return ""
    taut = " that keep the cables taut" if machine.bodies.has_cables else ""
    return f"Redundant drives can share the load in many ways. All figures are for the least-squares forces{taut}."


def _idle_spins(reactions: Reactions) -> list[str]:
    """A body that can spin with the drives locked is held still by a moment that nothing really exerts."""
    equilibrium = reactions.dynamics.equilibrium
    model, moments = equilibrium.model, np.nan_to_num(equilibrium.idle_moments)
    scale = np.abs(np.nan_to_num(equilibrium.wrenches) * np.repeat([model.size, 1.0], 3)).max()
    spun = np.array([tie.carrier for tie in model.idle_ties])
    notes = []
    for body in dict.fromkeys(spun.tolist()):
        if (moment := np.linalg.norm(moments[..., spun == body], axis=-1).max()) > _NO_MOMENT * scale:
            why = "is a point" if is_point(model.structure, body) else "is free to spin"
            notes.append(f"A moment of {figure(moment, 3)} N·m on {body} is left out, since that {why}.")
    return notes
