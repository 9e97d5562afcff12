"""What each passive joint and rod end must bear, beside how far it swings."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.inverse_dynamics import Dynamics, inverse_dynamics
from kinematics.analysis.loads.assumed import assumed
from kinematics.analysis.loads.parts import Parts, parts_of
from kinematics.analysis.loads.reactions import Reactions
from kinematics.analysis.requirements.motion_terms import MotionTerms, Split
from kinematics.analysis.requirements.peak_demands import Greatest
from kinematics.analysis.requirements.result import JointNeeds
from kinematics.analysis.requirements.search import Search
from kinematics.analysis.requirements.swings import passive_joints, swings
from kinematics.basics.arrays import Array

_FORCE, _MOMENT = "joint force", "joint moment"
_NOISE = 1e-7  # of the greatest load in a configuration: what differencing leaves where there is none


class Joints:
    """The passive joints, and then both ends of each rod."""

    def __init__(self, search: Search) -> None:
        self._search, structure = search, search.machine.bodies.structure
        self._parts: Parts = parts_of(structure)
        passive = passive_joints(structure)
        ends = range(len(structure.joints), len(self._parts.bearings))
        self._bearings = [*map(structure.joints.index, passive), *ends]
        self._types = [*(str(joint.type) for joint in passive), *["rod end"] * len(ends)]
        self._with_moments = [index for index in self._bearings if not self._parts.bearings[index].is_ball]

    def figures(self, terms: MotionTerms) -> dict[str, Array]:
        def vectors(dynamics: Dynamics) -> Array:
            wrenches = Reactions(terms.machine, self._parts, dynamics).wrenches
            moments = wrenches[..., self._with_moments, 3:] / size
            return np.concatenate([wrenches[..., self._bearings, :3], moments], axis=-2)

        size, count = terms.machine.bodies.multibody.size, len(self._bearings)
        lengths = _greatest_lengths(terms.split(vectors), terms.timed)
        lengths[lengths < _NOISE * lengths.max(axis=-1, keepdims=True, initial=0.0)] = 0.0
        return {_FORCE: lengths[..., :count], _MOMENT: lengths[..., count:] * size}

    def needs(self, demands: Mapping[str, Greatest]) -> tuple[dict[str, JointNeeds], str]:
        """With what their loads assume."""
        machine, start, moves = self._search.machine, self._search.start, swings(self._search)
        rest, load = np.zeros(len(start.q)), np.abs(machine.requirements.load).max(axis=1)
        dynamics = inverse_dynamics(machine, start.state, start.q, rest, rest, load=load)
        what = assumed(Reactions(machine, self._parts, dynamics), force_caveat(machine))
        forces, moments, needs = demands[_FORCE], demands[_MOMENT], {}
        for figure, (index, kind) in enumerate(zip(self._bearings, self._types, strict=True)):
            name, move = self._parts.bearings[index].name, moves[figure]
            worst, moment = move.worst | {"force": forces.worst[figure]}, 0.0
            if index in self._with_moments:
                place = self._with_moments.index(index)
                worst["moment"], moment = moments.worst[place], moments.values[place]
            loads = {"force": forces.values[figure], "moment": moment, "assumed": name in what.names}
            needs[name] = JointNeeds.model_validate(
                move._asdict() | loads | {"name": name, "type": kind, "worst": worst}
            )
        return needs, what.caveat(any(each.assumed for each in needs.values()))


def _greatest_lengths(split: Split, timed: bool) -> Array:
    """A vector's length is convex in the acceleration, the loads and the square of the speed, so their ends decide."""
    moving = split.rest + split.speed
    middles, either_way = (
        ([moving], [*split.loads]) if timed else ([split.rest, moving], [split.acceleration, *split.loads])
    )
    squares = np.zeros(moving.shape[:-1])
    for signs in product((1, -1), repeat=len(either_way)):
        offset = sum(sign * each for sign, each in zip(signs, either_way, strict=True))
        for middle in middles:
            vectors = middle + offset
            squares = np.maximum(squares, np.einsum("...i,...i->...", vectors, vectors))
    lengths: Array = np.sqrt(squares.max(axis=0))
    return lengths
