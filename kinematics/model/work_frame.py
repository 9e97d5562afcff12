"""Giving a family's poses in the work frame, for families whose closed forms know only the base frame."""

from functools import cache

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points, wrapped
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import from_angles, to_angles
from kinematics.model.family import Family, InverseHints, Reached
from kinematics.model.structure import CARTESIAN, Frame
from kinematics.solvers.results import Status

_ALIGNED = 1e-12  # a direction cosine below this is the rounding of a right angle
_LEAST_COSINE = 1e-3  # between a work axis and the base's axis of its name, where the machine moves along no other


def reframed(six: Array, frame: Frame, order: str, pivot: Points) -> Array:
    """Coordinates (..., 6) that are given in `frame`, in the frame that `frame` itself is given in.

    Euler angles name each orientation twice. A middle angle that is beyond a right angle stays beyond it.
    """
    position = frame.position + (six[..., :3] + pivot) @ frame.rotation.T - pivot
    if np.array_equal(frame.rotation, np.eye(3)):
        return np.concatenate([position, six[..., 3:]], axis=-1)
    angles = to_angles(frame.rotation @ from_angles(six[..., 3:], order), order)
    middle = np.array([axis == order[1] for axis in "xyz"])
    beyond = np.cos(six[..., 3:][..., middle]) < 0
    other_name = wrapped(np.where(middle, np.pi - angles, np.pi + angles))
    return np.concatenate([position, np.where(beyond, other_name, angles)], axis=-1)


class _InWorkFrame(Family):
    """Replaces those of a family's methods that take or give a pose. They convert it, and call the plain family."""

    def __init__(self, plain: Family, work: Frame) -> None:
        vars(self).update(vars(plain))
        self._plain, self.work, self._base = plain, work, work.inverse
        structure = plain.structure()
        self._euler_order = structure.order
        self._posed = [CARTESIAN.index(name) for name in structure.pose]
        self._slides = [k for k in self._posed if k < 3]
        self._slide_places = [self._posed.index(k) for k in self._slides]
        self._drifts = [k for k in range(3) if k not in self._posed]  # where the origin goes unasked, if at all
        self._slide_cosines = work.rotation.T[np.ix_(self._slides, self._slides)]
        self._drift_counts = bool((np.abs(work.rotation[np.ix_(self._drifts, self._slides)]) > _ALIGNED).any())
        if plain.planar and np.abs(work.rotation[2] - EZ).max() > _ALIGNED:
            raise Fault("frame.angles", "tilts the frame out of this machine's plane. Turn it about z alone.")
        if abs(np.linalg.det(self._slide_cosines)) < _LEAST_COSINE:
            raise Fault("frame.angles", "lays the frame's z axis flat, so z cannot give the height. Tilt it less.")

    def _converted(self, pose: Array, frame: Frame, origin: Points | None = None) -> Array:
        """`origin` supplies the coordinates of position that the pose lacks."""
        six = np.zeros((*pose.shape[:-1], 6))
        if origin is not None:
            six[..., :3] = origin
        six[..., self._posed] = pose
        return reframed(six, frame, self._euler_order, self.pose_pivot)[..., self._posed]

    def _plain_pose(self, pose: Array, hints: InverseHints) -> Array:
        """The origin's drift depends on the angles alone, so one correction along the slides allows for it."""
        plain = self._converted(pose, self.work)
        if self._drift_counts:
            state = self._plain.reach(plain, hints).state
            error = (pose - self.pose_of(state))[..., self._slide_places]
            plain[..., self._slide_places] += error @ np.linalg.inv(self._slide_cosines).T
        return plain

    def pose_of(self, state: Array) -> Array:
        origin = self._plain.frame(state)[0] if self._drift_counts else None
        return self._converted(self._plain.pose_of(state), self._base, origin)

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        return self._plain.reach(self._plain_pose(pose, hints), hints)

    def every_branch(self, pose: Array, hints: InverseHints) -> tuple[Array, Array, Status]:
        if self._drift_counts:  # each branch drifts in its own way
            return Family.every_branch(self, pose, hints)
        return self._plain.every_branch(self._plain_pose(pose, hints), hints)

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        poses, q = self._plain.home_candidates(lower, upper)
        return self._converted(poses, self._base), q

    def poses_at(self, points: Points, pose: Array, hints: InverseHints) -> Array:
        poses = self._plain.poses_at(points, self._converted(pose, self.work), hints)
        return self._converted(poses, self._base, points[..., None, :])

    def parasitic_values(self, state: Array) -> Array:
        """A parasitic angle is the one that the pose leaves out, which is the last to be applied."""
        position, rotation = self._base.then(Frame(*self._plain.frame(state)))
        six = np.concatenate([position, to_angles(rotation, self._euler_order)], axis=-1)
        spin = 3 + "xyz".index(self._euler_order[2])
        return six[..., [CARTESIAN.index(each.name) if each.name in CARTESIAN else spin for each in self.parasitic]]


@cache
def _framed_class(plain: type[Family]) -> type[_InWorkFrame]:
    return type(plain.__name__, (_InWorkFrame, plain), {})


def in_work_frame(family: Family, work: Frame) -> Family:
    """The same family, of a subclass of its own class, with its poses in `work`."""
    return _framed_class(type(family))(family, work)
