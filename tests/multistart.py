"""Assemblies of a general design by damped least squares from random starts. It shares nothing with the solver.

Every body has a free frame, and every joint is a few plain constraints between two frames, read from the design's
tables. An assembly is an array (bodies, 3, 4) of each body's rotation and shift from the drawing, the base last.
Lengths in it are measured from the middle of the drawing, in sizes. Angles are in radians.
"""

from collections import Counter

import numba
import numpy as np
from scipy.spatial.transform import Rotation

AXES, NOWHERE = np.eye(3), np.zeros(3)
ANGLES = ("roll", "pitch", "yaw")
DIRECTION, OFFSET, DISTANCE = range(3)
CONVERGED = 1e-12


@numba.njit(cache=True)
def _linearise(rows, frames, errors, slopes):
    """Each row's error, and its slopes for a shift and a turn of its first body and then of its second."""
    work = np.empty((5, 3))
    along, near, far, gap, reach = work[0], work[1], work[2], work[3], work[4]
    for r in range(len(rows)):
        kind, a, b = int(rows[r, 0]), int(rows[r, 1]), int(rows[r, 2])
        placed = 0.0 if kind == DIRECTION else 1.0
        for i in range(3):
            along[i] = near[i] = far[i] = 0.0
            for j in range(3):
                along[i] += frames[a, i, j] * rows[r, 4 + j]
                near[i] += frames[a, i, j] * rows[r, 7 + j]
                far[i] += frames[b, i, j] * rows[r, 10 + j]
            reach[i] = far[i] + placed * (frames[b, i, 3] - frames[a, i, 3])
            gap[i] = reach[i] - near[i]
        if kind == DISTANCE:
            length = np.sqrt(gap[0] ** 2 + gap[1] ** 2 + gap[2] ** 2) + 1e-300
            for i in range(3):
                along[i] = gap[i] / length
        errors[r] = along[0] * gap[0] + along[1] * gap[1] + along[2] * gap[2] - rows[r, 3]
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            slopes[r, i], slopes[r, 6 + i] = -placed * along[i], placed * along[i]
            slopes[r, 3 + i] = along[j] * reach[k] - along[k] * reach[j]
            slopes[r, 9 + i] = far[j] * along[k] - far[k] * along[j]


@numba.njit(cache=True, fastmath=True)
def _damped_step(rows, errors, slopes, damping, normal, step):
    """Solve the normal equations by elimination, skipping their zeros."""
    count = len(step) - 6  # the base stays
    normal[:] = 0.0
    step[:] = 0.0
    for r in range(len(rows)):
        for side in range(2):
            first = 6 * int(rows[r, 1 + side])
            for i in range(6 if first < count else 0):
                slope = slopes[r, 6 * side + i]
                if slope != 0:
                    step[first + i] -= slope * errors[r]
                    for other in range(2):
                        second = 6 * int(rows[r, 1 + other])
                        for j in range(6 if first <= second < count else 0):
                            normal[first + i, second + j] += slope * slopes[r, 6 * other + j]
    filled = np.empty(count, np.int64)
    for i in range(count):
        normal[i, i] = abs(normal[i, i]) + damping
        used = 0
        for j in range(i + 1, count):
            if normal[i, j] != 0:
                filled[used] = j
                used += 1
        for m in range(used):
            factor = normal[i, filled[m]] / normal[i, i]
            step[filled[m]] -= factor * step[i]
            for n in range(m, used):
                normal[filled[m], filled[n]] -= factor * normal[i, filled[n]]
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            step[i] -= normal[i, j] * step[j]
        step[i] /= normal[i, i]


@numba.njit(cache=True)
def _move(frames, step, moved):
    """Each body turns by Cayley's formula, which is exactly a rotation."""
    for body in range(len(frames)):
        x, y, z = step[6 * body + 3] / 2, step[6 * body + 4] / 2, step[6 * body + 5] / 2
        scale = 2 / (1 + x * x + y * y + z * z)
        for j in range(3):
            u, v, w = frames[body, 0, j], frames[body, 1, j], frames[body, 2, j]
            p, q, r = y * w - z * v, z * u - x * w, x * v - y * u
            moved[body, 0, j] = u + scale * (p + y * r - z * q)
            moved[body, 1, j] = v + scale * (q + z * p - x * r)
            moved[body, 2, j] = w + scale * (r + x * q - y * p)
            moved[body, j, 3] = frames[body, j, 3] + step[6 * body + j]


@numba.njit(cache=True)
def _descend(rows, starts, steps):
    """Levenberg–Marquardt from each start, in place. Returns the errors' norms."""
    size = 6 * starts.shape[1]
    errors, slopes = np.empty(len(rows)), np.empty((len(rows), 12))
    tried_errors, tried_slopes = errors.copy(), slopes.copy()
    normal, step, still = np.empty((size, size)), np.empty(size), np.zeros(size)
    tried, misses = starts[0].copy(), np.empty(len(starts))
    for start in range(len(starts)):
        frames = starts[start]
        _linearise(rows, frames, errors, slopes)
        cost, caution = (errors * errors).sum(), 0.01
        for _ in range(steps):
            if cost < 1e-29:
                break
            _damped_step(rows, errors, slopes, caution * np.sqrt(cost) + 1e-14, normal, step)
            _move(frames, step, tried)
            _linearise(rows, tried, tried_errors, tried_slopes)
            tried_cost = (tried_errors * tried_errors).sum()
            if tried_cost < cost:
                _move(tried, still, frames)
                errors, tried_errors, slopes, tried_slopes = tried_errors, errors, tried_slopes, slopes
                stuck, cost, caution = tried_cost > 0.9995 * cost, tried_cost, caution / 3
                if stuck:
                    break
            elif cost < CONVERGED**2:
                break
            else:
                caution *= 8
        misses[start] = np.sqrt(cost)
    return misses


def _unit(vector):
    return np.asarray(vector, dtype=float) / np.linalg.norm(vector)


def _across(axis):
    """Two directions that make a right-handed frame with it."""
    first = _unit(np.cross(axis, AXES[np.abs(axis).argmin()]))
    return first, np.cross(axis, first)


def _row(kind, bodies, value, along=NOWHERE, near=NOWHERE, far=NOWHERE):
    """`along` and `near` are fixed in the first body, and `far` in the second."""
    return [kind, *bodies, value, *along, *near, *far]


def _carried(bodies, direction, target):
    """A direction of the second body lies along one of the first."""
    return [_row(DIRECTION, bodies, axis @ target, axis, far=direction) for axis in AXES]


class Bodies:
    """A `[geometry]` of plain numbers, with no repeated legs and no stated lengths, in a design that uses radians."""

    def __init__(self, geometry, unturned=()):
        """A rotation has two sets of angles. The one is read that keeps the `unturned` at zero, if either does."""
        self._unturned = [ANGLES.index(name) for name in unturned]
        self.joints, self.rods = geometry.get("joints", {}), geometry.get("rods", {})
        self.tables = self.joints | self.rods
        self.drives = [name for name, table in self.tables.items() if table.get("drive")]
        self._ends = {name: np.array(t.get("ends", [t.get("at")] * 2), dtype=float) for name, t in self.tables.items()}
        points = np.concatenate(list(self._ends.values()))
        self.middle, self.size = points.mean(axis=0), np.linalg.norm(points[:, None] - points, axis=-1).max()
        self._ends = {name: (ends - self.middle) / self.size for name, ends in self._ends.items()}
        self._origin = (np.array(geometry.get("origin", NOWHERE)) - self.middle) / self.size

        degrees = Counter(body for table in self.tables.values() for body in table["bodies"] if body != "base")
        self.names = [*sorted(degrees, key=degrees.get), "base"]  # in this order elimination fills in little
        self._pairs = {name: [self.names.index(body) for body in t["bodies"]] for name, t in self.tables.items()}
        self._output = self.names.index(geometry.get("output", "platform"))
        self._axes = {name: _unit(joint["axis"]) for name, joint in self.joints.items() if "axis" in joint}
        self._across = {name: _across(axis) for name, axis in self._axes.items()}
        self._rows = [row for name in self.joints for row in self._joint_rows(name)]
        self._rows += [row for name in self.rods if name not in self.drives for row in self._locked(name, None)]
        self._marked, self._marks = map(np.array, zip(*self._telling_marks(), strict=True))
        self.drawn = np.tile(np.eye(3, 4), (len(self.names), 1, 1))

    def _joint_rows(self, name):
        kind, pair, (at, _), axis = self.joints[name]["type"], self._pairs[name], self._ends[name], self._axes.get(name)
        slides = kind in ("prismatic", "cylindrical")
        rows = [_row(OFFSET, pair, 0, along, at, at) for along in (self._across[name] if slides else AXES)]
        if kind == "universal":
            second = _unit(self.joints[name]["axis2"])
            return [*rows, _row(DIRECTION, pair, axis @ second, axis, far=second)]
        kept = {"revolute": [axis], "cylindrical": [axis], "spherical": []}.get(kind, AXES)
        return rows + [row for direction in kept for row in _carried(pair, direction, direction)]

    def _locked(self, name, reading):
        pair, (near, far) = self._pairs[name], self._ends[name]
        if name in self.rods:
            length = np.linalg.norm(far - near) if reading is None else reading / self.size
            return [_row(DISTANCE, pair, length, near=near, far=far)]
        motion = reading - self.joints[name].get("value", 0)
        if self.joints[name]["type"] == "prismatic":
            return [_row(OFFSET, pair, motion / self.size, self._axes[name], near, far)]
        first, second = self._across[name]
        return _carried(pair, first, np.cos(motion) * first + np.sin(motion) * second)

    def _posed(self, pose):
        """Fewer than three angles leave false roots, half a turn away."""
        pair = len(self.names) - 1, self._output
        rows = [
            _row(OFFSET, pair, (pose[name] - middle) / self.size, axis, far=self._origin)
            for name, axis, middle in zip("xyz", AXES, self.middle, strict=True)
            if name in pose
        ]
        roll, pitch, yaw = angles = [pose.get(name) for name in ANGLES]
        if None not in angles:
            turned = Rotation.from_euler("xyz", angles).apply(AXES)
            return rows + [row for axis, to in zip(AXES, turned, strict=True) for row in _carried(pair, axis, to)]
        if roll is not None:
            rows.append(_row(DIRECTION, pair, 0, AXES[2], far=[0, np.cos(roll), -np.sin(roll)]))
        if pitch is not None:
            rows.append(_row(DIRECTION, pair, -np.sin(pitch), AXES[2], far=AXES[0]))
        if yaw is not None:
            rows.append(_row(DIRECTION, pair, 0, [-np.sin(yaw), np.cos(yaw), 0], far=AXES[0]))
        return rows

    def constraints(self, given):
        """With those joints, rods and pose coordinates locked, by name."""
        locks = [row for name, value in given.items() if name in self.tables for row in self._locked(name, value)]
        return np.array(self._rows + locks + self._posed(given), dtype=float).reshape(-1, 13)

    def _telling_marks(self):
        """Points and directions that tell modes apart. A leg's spin between ball or cross joints moves none."""
        for name, pair in self._pairs.items():
            for body, point in zip(pair, self._ends[name], strict=True):
                yield body, [*point, 1]
                if self.tables[name].get("type") in ("revolute", "cylindrical"):
                    yield from ((body, [*axis, 0]) for axis in AXES)
        yield self._output, [*self._origin, 1]

    def gaps(self, some, others):
        """How far each of some assemblies is from each of the others."""
        some, others = (np.reshape(each, (-1, *self.drawn.shape)) for each in (some, others))
        first, second = (np.matvec(each[:, self._marked], self._marks) for each in (some, others))
        return np.abs(first[:, None] - second).max(axis=(2, 3))

    def frame(self, assembly):
        """The output's position and rotation."""
        frame = assembly[self._output]
        return self.middle + self.size * (frame @ [*self._origin, 1]), frame[:, :3]

    def read(self, assembly, names):
        """Those joints, rods and pose coordinates, by name."""
        position, turn = self.frame(assembly)
        pitch = np.arctan2(-turn[2, 0], np.hypot(turn[0, 0], turn[1, 0]))
        angles = np.arctan2(turn[2, 1], turn[2, 2]), pitch, np.arctan2(turn[1, 0], turn[0, 0])
        if self._unturned and (np.cos(angles)[self._unturned] < -1 + 1e-12).all() and 1 not in self._unturned:
            angles = angles[0] + np.pi, np.pi - pitch, angles[2] + np.pi
        pose = dict(zip((*"xyz", *ANGLES), (*position, *angles), strict=True))
        return {name: self._reading(assembly, name) if name in self.tables else pose[name] for name in names}

    def _reading(self, assembly, name):
        (first, second), (near, far) = assembly[self._pairs[name]], self._ends[name]
        gap = self.size * (second @ [*far, 1] - first @ [*near, 1])
        if name in self.rods:
            return np.linalg.norm(gap)
        value = self.joints[name].get("value", 0)
        if self.joints[name]["type"] == "prismatic":
            return value + gap @ first[:, :3] @ self._axes[name]
        cosine, sine = self._across[name] @ first[:, :3].T @ second[:, :3] @ self._across[name][0]
        return value + np.arctan2(sine, cosine)

    def assembly_of(self, displacements):
        """From each moving body's (shift, rotation) in the design's own coordinates."""
        assembly = self.drawn.copy()
        for frame, body in zip(assembly[:-1], self.names, strict=False):
            shift, frame[:, :3] = displacements[body]
            frame[:, 3] = (shift + frame[:, :3] @ self.middle - self.middle) / self.size
        return assembly

    def miss(self, assembly, given):
        """The greatest error of any constraint."""
        rows = self.constraints(given)
        errors = np.empty(len(rows))
        _linearise(rows, assembly, errors, np.empty((len(rows), 12)))
        return np.abs(errors).max()

    def closed(self, starts, given, steps=60):
        """The assemblies to which the starts lead, if they lead to any."""
        ends = np.array(starts)
        return ends[_descend(self.constraints(given), ends, steps) < CONVERGED]

    def shaken(self, assembly, random, spread, count=1):
        """Starts with each body moved at random, by about `spread` radians."""
        starts = np.tile(assembly, (count, 1, 1, 1))
        moving = starts[:, :-1]
        turns = Rotation.from_rotvec(spread * random.normal(size=(moving[..., 0, 0].size, 3))).as_matrix()
        moving[..., :3] = turns.reshape(count, -1, 3, 3) @ moving[..., :3]
        moving[..., 3] += 0.25 * spread * random.normal(size=moving.shape[:-1])
        return starts

    def search(self, given, random, starts):
        """The distinct assemblies that are found with those values locked."""
        ends = self.closed(self.shaken(self.drawn, random, 2.0, starts), given)
        distinct = []
        while len(ends):
            distinct.append(ends[0])
            ends = ends[self.gaps(ends[0], ends)[0] > 1e-6]
        return [end for end in distinct if self._has_angles(end, given)]

    def _has_angles(self, assembly, given):
        """At a pitch of a right angle, roll and yaw mean nothing on their own, and their constraints hold anyhow."""
        angles = self.read(assembly, ANGLES)
        agree = [np.cos(angles[name] - given[name]) > 0.9999 for name in ANGLES if name in given]
        return len(agree) in (0, 3) or (all(agree) and abs(np.cos(angles["pitch"])) > 1e-4)
