"""How a drawn structure can move, judged by ranks at its drawing and at positions nearby."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, cross, norm
from kinematics.basics.errors import Fault, listed
from kinematics.model.position.gauges import Measure, reading_gauge, reduced
from kinematics.model.position.problem import OutputFrame, PositionProblem
from kinematics.model.position.spanning_tree import SpanningTree
from kinematics.model.structure import BASE, CARTESIAN, Connection, Joint, Structure, key_of
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.groups import independent

LOST = 1e-7
"""A singular value that counts as zero."""

_PUSHES = 0.15, 0.01, 5e-4  # in radians or sizes: the shorter ones are for a machine with little travel
_TRIALS = 4
_WELL_APART = 0.05  # how independent a drive should be of those before it, if others are to be had


class Motions(NamedTuple):
    """Orthonormal motions at one position, as columns: what each does to the readings, and to the output."""

    x: Array
    basis: Array  # (columns, motions)
    readings: Array  # (readings, motions)
    twists: Array  # (6, motions)
    rotation: Array


def null_space(matrix: Array) -> Array:
    """Orthonormal columns."""
    _, values, directions = np.linalg.svd(matrix)
    basis: Array = directions[int((values > LOST).sum()) :].T
    return basis


def rank(matrix: Array) -> int:
    return int(matrix.shape[1] - null_space(matrix).shape[1])


def earliest_basis(rows: Array) -> list[int]:
    """Rows that span them all: the earliest, unless those are nearly dependent."""
    directions = rows / np.maximum(norm(rows), LOST)[:, None]
    sound = independent(directions, least=_WELL_APART)
    return sorted(independent(rows, [*sound, *range(len(rows))], LOST))


class Freedoms:
    """Raises `Fault` unless the drives fix the structure as it is drawn, and it can move."""

    def __init__(self, structure: Structure) -> None:
        self.drives = structure.drives
        posed = [structure.connections[name] for name in structure.pose if name not in CARTESIAN]
        read = [*self.drives, *posed]
        gauges, spanning = [reading_gauge(structure, each) for each in read], SpanningTree(structure)
        self.problem = problem = PositionProblem(spanning, gauges)
        rows = [(gauge.term(spanning.frames[gauge.a], spanning.frames[gauge.b]),) for gauge in gauges]
        self._readings = Equations(problem.tree, rows, problem.unknown)
        self.output = OutputFrame(problem, problem.unknown)
        self.drawn = self._motions_at(problem.drawn)
        self.samples = self._samples()
        self.nearby = min(self.samples, key=lambda sample: sample.basis.shape[1])
        self._check_drives()
        self._check_references(read)
        needed = earliest_basis(self.drawn.readings[: len(self.drives)])
        self.redundant = tuple(index for index in range(len(self.drives)) if index not in needed)

    def _motions_at(self, x: Array) -> Motions:
        basis = null_space(self.problem.equations.linearised(x)[1])
        twists, rotation = self.output.twists(x)
        return Motions(x, basis, self._readings.linearised(x)[1] @ basis, twists @ basis, rotation)

    def _samples(self) -> list[Motions]:
        """Positions with nothing special about them, on the same motion as the drawing."""
        equations, (drawn, basis, *_) = self.problem.equations, self.drawn
        if not basis.shape[1]:
            raise Fault("geometry", f"is a locked structure: {self._why_locked()}")
        directions = np.random.default_rng(0).normal(size=(_TRIALS, basis.shape[1]))
        for push in _PUSHES:
            pushed = equations.unknown.advanced(drawn, push * (directions / norm(directions)[:, None]) @ basis.T)
            x, closed = equations.closed(pushed, 30)
            moved = (norm(x - drawn) > 0.3 * norm(pushed - drawn)) & closed
            if moved.any():
                return [self._motions_at(each) for each in self.problem.complete(x[moved])]
        raise Fault(
            "geometry", f"is a locked structure: it has only infinitesimal motion as drawn, and {self._why_locked()}"
        )

    def _why_locked(self) -> str:
        cuts = listed(cut.connection.name for cut in self.problem.spanning.cuts[:4])
        if not cuts:
            return "all its joints are fixed. Give one another type."
        return (
            f"its loops through {cuts} leave no body free to move. Remove a link or give a joint more freedoms. "
            "An over-constrained linkage moves only if it is exact: use expressions, or 12 digits."
        )

    def _check_drives(self) -> None:
        count, drawn, nearby = len(self.drives), self.drawn, self.nearby
        for drive, rates in zip(self.drives, nearby.readings, strict=False):
            if norm(rates) < LOST and not null_space(nearby.readings[:count]).size:
                raise Fault(key_of(drive), "is driven but cannot move: it is part of a locked structure.")
        left = null_space(drawn.readings[:count])
        if missing := null_space(nearby.readings[:count]).shape[1]:
            mobility = nearby.basis.shape[1]
            raise Fault(
                "geometry",
                f"has too few drives: they fix {mobility - missing} of its {mobility} freedom{'s' * (mobility > 1)}. "
                f"With them locked, {self._described(left)}. Set drive = true on one of those joints, or add a rod.",
            )
        if left.size or drawn.basis.shape[1] > nearby.basis.shape[1]:
            how = self._described(left) if left.size else "two of its motions cross"
            raise Fault("geometry", f"is drawn at a singularity: with the drives locked, {how}. Draw it a little away.")

    def _described(self, motions: Array) -> str:
        """Such as "arm can turn about (0, 0, 1) through (0, 40, 0), as the joints hip and knee move"."""
        problem, structure = self.problem, self.problem.structure
        step = self.drawn.basis @ motions[:, 0]
        unknown = problem.equations.unknown
        ahead = problem.displacements(problem.complete(unknown.advanced(problem.drawn, 1e-6 * step)))
        spins = {
            body: 1e6 * (frame.rotation - frame.rotation.T)[[2, 0, 1], [1, 2, 0]] / 2 for body, frame in ahead.items()
        }
        middles = {body: structure.points(body).mean(axis=0) for body in ahead if body != BASE}
        speeds = {body: 1e6 * (ahead[body].at(at) - at) / structure.size for body, at in middles.items()}
        amounts = {body: float(norm(speeds[body]) + norm(spins[body])) for body in speeds}
        body = structure.output if amounts[structure.output] > 1e-3 else max(amounts, key=amounts.__getitem__)
        spin, speed = spins[body], speeds[body]
        if norm(spin) > 1e-3 * norm(speed):
            through = middles[body] + structure.size * cross(spin, speed) / norm(spin) ** 2
            digits = 3 - int(np.floor(np.log10(structure.size)))
            text = f"{body} can turn about {_vector(spin / norm(spin), 2)} through {_vector(through, digits)}"
        else:
            text = f"{body} can slide along {_vector(speed / norm(speed), 2)}"
        moving = [
            joint.name
            for joint in structure.joints
            if norm(spins[joint.bodies[0]] - spins[joint.bodies[1]]) > 1e-3
            or norm(ahead[joint.bodies[0]].at(joint.at) - ahead[joint.bodies[1]].at(joint.at)) > 1e-9 * structure.size
        ]
        return text + (f", moving {listed(moving[:6])}" if moving else "")

    def _check_references(self, read: Sequence[Connection]) -> None:
        """An angle can be measured from another body only if that turns about the same axis."""
        structure, frames = self.problem.structure, self.problem.displacements(self.nearby.x)
        for joint in dict.fromkeys((*read, *structure.joints)):
            if isinstance(joint, Joint) and joint.relative_to:
                gauge = reading_gauge(structure, joint)
                apart = norm((frames[gauge.a].rotation - frames[gauge.b].rotation) @ joint.axis)
                if gauge.measure is Measure.TURN and apart > LOST:
                    cause = f"is {gauge.a!r}, but {gauge.b} also turns about other axes relative to that body."
                    raise Fault(f"{key_of(joint)}.relative_to", cause)

    @property
    def output_radius(self) -> float:
        """How far the output's joints are from its origin, in sizes: the root mean square."""
        structure = self.problem.structure
        arms = reduced(structure, structure.points(structure.output)) - reduced(structure, structure.frame.position)
        return float(np.sqrt((arms**2).sum(axis=1).mean()))

    def spares(self, pose_rates: Array) -> tuple[tuple[int, ...], ...]:
        """The sets of drives that can move while the pose stays, given its rates (pose, motions) nearby."""
        candidates = [index for index in range(len(self.drives)) if index not in self.redundant]
        rates = (self.nearby.readings @ null_space(pose_rates))[candidates]
        held = earliest_basis(rates)
        shares = np.abs(rates @ np.linalg.inv(rates[held])) > LOST**0.5
        alone = shares & (shares.sum(axis=1, keepdims=True) == 1)
        return tuple(
            tuple(candidates[row] for row in sorted(np.flatnonzero(alone[:, k]).tolist(), key=lambda row: row != first))
            for k, first in enumerate(held)
        )


def _vector(values: Array, digits: int) -> str:
    return f"({', '.join(f'{round(value, digits):zg}' for value in values.tolist())})"
