"""Making an over-constrained mechanism exact.

Such a mechanism moves only if its axes are exactly parallel, concurrent and so on. A model gives them to a few digits,
and MuJoCo's soft constraints take up the rest. Here the joints are moved, as little as can be, until the loops close in
a number of positions at once.
"""

from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Array, cross, norm, perpendicular
from kinematics.basics.rotations import from_vector, skew
from kinematics.exchange.mjcf_import.graph import SLOPPY, Graph
from kinematics.exchange.mjcf_import.planes import NOTICED
from kinematics.exchange.mjcf_import.pruning import depths_of
from kinematics.exchange.mjcf_import.wording import millimetres
from kinematics.model.structure import BASE, Joint, JointType, other_body

_EXACT = 1e-13  # in sizes or radians
_ENOUGH = 1e-11  # a fit that stalls is still taken if it is this good
_POSITIONS = 12
_STRIDE, _STRIDES = 0.08, 5  # from the drawing to each of those
_MOST_STEPS = 40
_FREEDOMS = {JointType.PRISMATIC: [2], JointType.REVOLUTE: [5], JointType.SPHERICAL: [3, 4, 5]}  # of a twist, about z


class _Loops:
    """A graph of hinges, slides and balls in several positions. Frames are 4×4 matrices, in sizes."""

    def __init__(self, graph: Graph, positions: int) -> None:
        self.joints = joints = list(graph.joints.values())
        self.centre = np.mean([joint.at for joint in joints], axis=0)
        self.places = np.array([_place(joint, (joint.at - self.centre) / graph.size) for joint in joints])
        self.motions = np.tile(np.eye(4), (positions, len(joints), 1, 1))  # each in its joint's own frame
        self.free = np.array([np.isin(range(6), _FREEDOMS[joint.type]) for joint in joints]).ravel()
        self._tree: list[tuple[str, int]] = []
        paths, steps = {BASE: np.zeros(len(joints))}, np.eye(len(joints))
        for body in list(depths_of(graph))[1:]:
            index = next(k for k, each in enumerate(joints) if body in each.bodies and other_body(each, body) in paths)
            sign = 1 if joints[index].bodies[1] == body else -1
            paths[body] = paths[other_body(joints[index], body)] + sign * steps[index]
            self._tree.append((body, index))
        self._cuts = sorted(set(range(len(joints))) - {index for _, index in self._tree})
        self._signs = np.array([paths[joints[k].bodies[0]] + steps[k] - paths[joints[k].bodies[1]] for k in self._cuts])

    def linearised(self) -> tuple[Array, Array, Array]:
        """In each position: the loops' gaps, and their slopes by the joints' freedoms and by the joints' places."""
        moves = self.places @ self.motions @ np.linalg.inv(self.places)
        frames = {BASE: np.tile(np.eye(4), (len(moves), 1, 1))}
        for body, index in self._tree:
            move = moves[:, index] if self.joints[index].bodies[1] == body else np.linalg.inv(moves[:, index])
            frames[body] = frames[other_body(self.joints[index], body)] @ move
        first, second = (np.stack([frames[joint.bodies[end]] for joint in self.joints], axis=1) for end in (0, 1))
        errors = (first @ moves @ np.linalg.inv(second))[:, self._cuts]
        turns = (errors - errors.mT)[..., [2, 0, 1], [1, 2, 0]] / 2
        gaps = np.concatenate([errors[..., :3, 3], turns], axis=-1).reshape(len(moves), -1)
        before, after = _adjoint(first @ self.places), _adjoint(first @ self.places @ self.motions)
        by_twist, by_place = (
            np.einsum("lj,pjab->plajb", self._signs, each).reshape(*gaps.shape, -1) for each in (before, before - after)
        )
        return gaps, by_twist[..., self.free], by_place

    def move(self, steps: Array) -> None:
        twists = np.zeros((len(steps), len(self.free)))
        twists[:, self.free] = steps
        self.motions = _displacement(twists.reshape(len(steps), -1, 6)) @ self.motions

    def close(self, rank: int) -> tuple[Array, Array]:
        """One step of Newton's method. Returns the gaps that no motion closes, and their slopes by the places."""
        gaps, by_freedom, by_place = self.linearised()
        left, values, right = np.linalg.svd(by_freedom)
        self.move(-np.vecmat(np.vecmat(gaps, left[..., :rank]) / values[:, :rank], right[:, :rank]))
        return np.vecmat(gaps, left[..., rank:]), left[..., rank:].mT @ by_place

    def scatter(self, rank: int) -> None:
        """Take each position its own way from the drawing. A rod's spin does not count as distance."""
        directions = np.random.default_rng(0).normal(size=(len(self.motions), self.free.sum()))
        counts = [len(_FREEDOMS[joint.type]) for joint in self.joints]
        single = np.repeat(np.equal(counts, 1), counts)
        for _ in range(_STRIDES):
            motions = np.linalg.svd(self.linearised()[1])[2][:, rank:]
            directions = np.vecmat(np.matvec(motions, directions), motions)
            lengths = np.abs(directions) * np.where(single, 1.0, 0.3)
            self.move(_STRIDE * directions / np.maximum(lengths.max(axis=1, keepdims=True), _EXACT))
            self.close(rank)
            self.close(rank)


def make_exact(graph: Graph) -> None:
    """Nothing changes if it is exact already, or if it only seems so because it is drawn close to a singularity."""
    if len(graph.joints) < len(graph.bodies):
        return
    slopes = _Loops(graph, 1).linearised()[1][0]
    values = np.linalg.svd(slopes, compute_uv=False)
    rank = int((values > SLOPPY).sum())
    graph.over_constrained = rank < len(slopes)
    if not (values[rank:] > _EXACT).any():
        return
    loops = _Loops(graph, _POSITIONS)
    drawn = loops.places
    loops.scatter(rank)
    if _fit(loops, rank) and (change := np.abs(loops.places - drawn).max()) < SLOPPY:
        for joint, place in zip(loops.joints, loops.places, strict=True):
            axis = joint.axis if joint.type is JointType.SPHERICAL else place[:3, 2]
            graph.update(replace(joint, at=loops.centre + graph.size * place[:3, 3], axis=axis))
        if change > NOTICED:
            amounts = f"{millimetres(change * graph.size)} or {np.degrees(change):.2g}°"
            graph.notes.add(f"It is over-constrained. To make it exact, its joints are moved by up to {amounts}.")


def _fit(loops: _Loops, rank: int) -> bool:
    """Levenberg–Marquardt, damped by the residual, since many sets of places fit."""
    for _ in range(_MOST_STEPS):
        loops.close(rank)
        gaps, slopes = loops.close(rank)
        worst = np.abs(gaps).max()
        if not _EXACT / 10 < worst < SLOPPY:
            break
        left, values, right = np.linalg.svd(slopes.reshape(gaps.size, -1), full_matrices=False)
        step = -(gaps.ravel() @ left * values / (values**2 + norm(gaps.ravel()) ** 2 + _EXACT)) @ right
        loops.places = loops.places @ _displacement(step.reshape(-1, 6))
    return bool(worst < _ENOUGH)


def _place(joint: Joint, origin: Array) -> Array:
    across, place = perpendicular(joint.axis), np.eye(4)
    place[:3] = np.column_stack([across, cross(joint.axis, across), joint.axis, origin])
    return place


def _displacement(twists: Array) -> Array:
    """Exact for a pure slide or a pure turn, and right to first order for the rest."""
    frames = np.tile(np.eye(4), (*twists.shape[:-1], 1, 1))
    frames[..., :3, :3], frames[..., :3, 3] = from_vector(twists[..., 3:]), twists[..., :3]
    return frames


def _adjoint(frames: Array) -> Array:
    rotation, shift = frames[..., :3, :3], skew(frames[..., :3, 3])
    return np.block([[rotation, shift @ rotation], [np.zeros_like(rotation), rotation]])
