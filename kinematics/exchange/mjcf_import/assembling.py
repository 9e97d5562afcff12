"""Positions of a model in which its loops are closed, by Newton's method on MuJoCo's own kinematics."""

from collections.abc import Iterator
from typing import NamedTuple

import mujoco
import numpy as np

from kinematics.basics.arrays import Array, Mask, norm, unit
from kinematics.basics.rotations import skew, to_quaternion
from kinematics.exchange.mjcf_import.actuators import HINGE, SLIDE, Actuators
from kinematics.exchange.mjcf_import.compiling import Data, Model, label_of
from kinematics.exchange.mjcf_import.constraints import Closure, Constraints
from kinematics.exchange.mjcf_import.wording import millimetres, some

_CLOSED = 1e-14  # in sizes or radians, as are the next four
_NOTICED = 1e-9  # a smaller gap is the rounding of the file's numbers
_SMALL_GAP = 0.02  # what no motion closes is taken out of the links, up to this
_STRIDE = 0.2  # the longest step, so that the assembly stays the nearest
_NUDGES = 0.1, 0.2, 0.3  # away from a singular position
_WEAK = 1e-3  # a motion that closes a gap more slowly than this is not used: the loop is over-constrained that way
_INSIDE = 0.15  # the share of its range by which a joint that is beyond it is brought inside
_POINT, _POINT_SIZE = 1e-9, 0.2  # m: joints that are all this close give a machine no size, so it gets that one
_STEPS, _RESTARTS = 60, 6


class Position(NamedTuple):
    data: Data
    notes: list[str]


class Assembler:
    def __init__(self, model: Model, constraints: Constraints, actuators: Actuators) -> None:
        self._model, self._constraints, self._data = model, constraints, mujoco.MjData(model)
        self._place(model.qpos0)
        ends = [end.position for closure in constraints.closures for end in closure.ends(self._data)]
        points = np.array([*self._data.xanchor[~np.isin(model.jnt_bodyid, constraints.free)], *ends]).reshape(-1, 3)
        extent = float(norm(np.ptp(points, axis=0))) if len(points) else 0.0
        self.size = extent if extent > _POINT else _POINT_SIZE
        self._single = np.isin(model.jnt_type, (HINGE, SLIDE))
        self._limited = np.flatnonzero(self._single & model.jnt_limited.astype(bool))
        sliding = model.jnt_type[model.dof_jntid] == SLIDE
        self._scales = np.where(sliding, self.size, 1.0)
        self._fixed = np.isin(model.dof_bodyid, constraints.floating) | self._dofs(list(constraints.locked))
        self._sprung = self._dofs(np.flatnonzero(model.jnt_stiffness).tolist())
        self._driven = self._dofs(list(actuators.of_joint))

    def positions(self) -> Iterator[Position]:
        """The nearest to `qpos0` first, within the ranges if it can be. The rest are for when that one is singular.

        Raises `ValueError` if the loops cannot be closed.
        """
        model = self._model
        keys = {f"keyframe {label_of(model, 'key', key)}": qpos for key, qpos in enumerate(model.key_qpos[:8])}
        found = {name: self._assembled(qpos) for name, qpos in {"qpos0": model.qpos0, **keys}.items()}
        closed = {name: qpos for name, qpos in found.items() if self._gap(qpos) < _SMALL_GAP}
        random = np.random.default_rng(0)
        for _ in range(0 if closed else _RESTARTS):  # links that are drawn in one line have no way to start closing
            if self._gap(qpos := self._assembled(self._nudged(model.qpos0, 0.5, random))) < _SMALL_GAP:
                closed = {"qpos0": qpos}
                break
        if not closed:
            closure, gap = self._widest(found["qpos0"])
            raise ValueError(f"the loop through {closure.name} cannot be closed: it stays open by {gap}. Check it.")
        ranked = sorted(closed, key=lambda name: self._beyond(closed[name]).size > 0)
        first, notes = closed[ranked[0]], self._closing_notes(ranked[0], closed[ranked[0]])
        if self._beyond(first).size and (inside := self._within_ranges(first)) is not None:
            beyond = some(label_of(model, "joint", joint) for joint in self._beyond(first))
            first, notes = inside, [*notes, f"Out of range at qpos0, and drawn within it: {beyond}."]
        yield self._position(first, notes)
        for name in ranked[1:]:
            yield self._position(closed[name], self._closing_notes(name, closed[name]))
        for nudge in _NUDGES:
            nudged = self._assembled(self._nudged(first, nudge, random))
            if self._gap(nudged) < _SMALL_GAP:
                yield self._position(nudged, [*notes, "It is singular at qpos0, and is drawn a little away."])

    def _nudged(self, qpos: Array, amount: float, random: np.random.Generator) -> Array:
        """Springs stay at rest, and no joint leaves its range."""
        model = self._model
        step = amount * random.uniform(0.5, 1, model.nv) * random.choice([-1, 1], model.nv)
        moving = self._single[model.dof_jntid] & ~self._fixed & (self._driven | ~self._sprung)
        return self._clipped(self._advanced(qpos, step * moving))

    def _position(self, qpos: Array, notes: list[str]) -> Position:
        if self._gap(qpos) > _NOTICED:
            closure, gap = self._widest(qpos)
            notes = [*notes, f"No motion closes a gap of {gap} at {closure.name}, so the links are changed by that."]
        self._place(qpos)
        return Position(self._data, notes)

    def _closing_notes(self, name: str, closed: Array) -> list[str]:
        if name != "qpos0":
            return [f"It is drawn at the {name}, since at qpos0 it is open, singular or beyond its ranges."]
        if self._gap(self._model.qpos0) <= max(_NOTICED, 2 * self._gap(closed)):
            return []
        _, gap = self._widest(self._model.qpos0)
        return [f"Its loops are open by up to {gap} at qpos0. It is drawn in the nearest position that closes them."]

    def _assembled(self, start: Array) -> Array:
        """Drives and springs stay where they are, if that closes the loops as well."""
        start = start.copy()
        mujoco.mj_normalizeQuat(self._model, start)
        for joint, value in self._constraints.locked.items():
            start[self._model.jnt_qposadr[joint]] = value
        tried = []
        for held in (self._driven | self._sprung, self._driven, np.zeros_like(self._driven)):
            tried.append(self._closed(start, ~(held | self._fixed)))
            if self._gap(tried[-1]) < _NOTICED:
                return tried[-1]
        least = min(map(self._gap, tried))
        return next(qpos for qpos in tried if not self._gap(qpos) > 2 * least)

    def _within_ranges(self, closed: Array) -> Array | None:
        """This may be another assembly mode: the one that the ranges describe."""
        qpos = closed
        for _ in range(_STEPS // 6):
            moved = self._dofs(self._beyond(qpos).tolist())
            clipped = self._clipped(qpos)
            others_follow = self._closed(clipped, ~(moved | self._fixed | self._sprung))
            qpos = others_follow if self._gap(others_follow) < _NOTICED else self._assembled(others_follow)
            if not self._beyond(qpos).size and self._gap(qpos) < max(2 * self._gap(closed), _WEAK):
                return qpos
        return None

    def _beyond(self, qpos: Array) -> Array:
        values, (low, high) = qpos[self._model.jnt_qposadr[self._limited]], self._model.jnt_range[self._limited].T
        beyond: Array = self._limited[(values < low - _NOTICED) | (values > high + _NOTICED)]
        return beyond

    def _clipped(self, qpos: Array) -> Array:
        beyond, clipped = self._beyond(qpos), qpos.copy()
        places, (low, high) = self._model.jnt_qposadr[beyond], self._model.jnt_range[beyond].T
        clipped[places] = np.clip(qpos[places], low + _INSIDE * (high - low), high - _INSIDE * (high - low))
        return clipped

    def _closed(self, qpos: Array, moving: Mask) -> Array:
        for _ in range(_STEPS):
            gaps, slopes = self._linearised(qpos)
            if not (moving.any() and np.abs(gaps).max(initial=0) > _CLOSED):
                break
            left, values, right = np.linalg.svd(slopes[:, moving], full_matrices=False)
            step = np.zeros(self._model.nv)
            step[moving] = -(np.where(values > _WEAK, gaps @ left, 0.0) / np.maximum(values, _WEAK)) @ right
            if (longest := np.abs(step).max()) < _CLOSED:
                break
            qpos = self._advanced(qpos, step * min(1.0, _STRIDE / longest))
        return qpos

    def _advanced(self, qpos: Array, step: Array) -> Array:
        qpos = qpos.copy()
        mujoco.mj_integratePos(self._model, qpos, step * self._scales, 1.0)
        return qpos

    def _dofs(self, joints: list[int]) -> Mask:
        return np.isin(self._model.dof_jntid, joints)

    def _place(self, qpos: Array) -> None:
        self._data.qpos[:] = qpos
        mujoco.mj_kinematics(self._model, self._data)
        mujoco.mj_comPos(self._model, self._data)

    def _gap(self, qpos: Array) -> float:
        return float(np.abs(self._linearised(qpos)[0]).max(initial=0))

    def _widest(self, qpos: Array) -> tuple[Closure, str]:
        self._place(qpos)
        gaps = [self._rows(closure)[0] for closure in self._constraints.closures]
        index = int(np.argmax([norm(gap) for gap in gaps]))
        apart, turned = float(norm(gaps[index][:3])), float(norm(gaps[index][3:]))
        text = millimetres(apart * self.size) if apart >= turned else f"{np.degrees(turned):.2g}°"
        return self._constraints.closures[index], text

    def _linearised(self, qpos: Array) -> tuple[Array, Array]:
        self._place(qpos)
        rows = [(np.zeros(0), np.zeros((0, self._model.nv))), *map(self._rows, self._constraints.closures)]
        gaps, slopes = zip(*rows, strict=True)
        return np.concatenate(gaps), np.concatenate(slopes) * self._scales

    def _rows(self, closure: Closure) -> tuple[Array, Array]:
        """Its gaps in sizes and radians, and their slopes."""
        ends, jacobians = closure.ends(self._data), np.zeros((2, 2, 3, self._model.nv))
        for body, end, (linear, angular) in zip(closure.bodies, ends, jacobians, strict=True):
            mujoco.mj_jac(self._model, self._data, linear, angular, end.position, body)
        apart, (linear, angular) = ends[1].position - ends[0].position, jacobians[1] - jacobians[0]
        if closure.kind == "rod":
            direction = unit(apart) if apart.any() else np.ones(3)
            return np.array([norm(apart) - closure.length]) / self.size, direction[None] @ linear / self.size
        linear = linear + skew(apart) @ jacobians[0, 1]  # as seen from the first body: turning both closes nothing
        if closure.kind == "connect":
            return apart / self.size, linear / self.size
        turn = np.zeros(3)
        mujoco.mju_quat2Vel(turn, to_quaternion(ends[1].rotation @ ends[0].rotation.T), 1.0)
        return np.concatenate([apart / self.size, turn]), np.concatenate([linear / self.size, angular])
