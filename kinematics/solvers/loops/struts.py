"""Recognising a free body on six rods, or with three points on circles, for which there are quicker solvers."""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, dot, norm, perpendicular
from kinematics.basics.rotations import to_quaternion
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import BALL, PLANE, SLIDE, SQUARED
from kinematics.solvers.loops.solutions import Solutions
from kinematics.solvers.loops.tree import Term
from kinematics.solvers.results import STATUSES, Assembled, Status
from kinematics.solvers.six_legs.struts import strut_frames
from kinematics.solvers.three_circles import triangle_frames

_FREE_JOINT = [SLIDE, SLIDE, SLIDE, BALL]
_ROUGHNESS = 2e-16  # what placing the rods' feet leaves
_SPLIT = 3e-7  # how far rounding may part the two halves of a double root


class StrutSolver:
    """Each equation has one term that reaches the body, as its frame b."""

    def __init__(self, equations: Equations, terms: Sequence[Term], rods: list[int], planes: list[int]) -> None:
        self._equations, self._rods, self._planes = equations, rods, planes
        self._frames = Equations(equations.tree, (), frames=[terms[row].a for row in rods + planes])
        self._centre = equations.tree.nodes[equations.unknown.nodes[-1]].anchor
        self._weights = np.array([term.weight for term in terms])
        self._feet = np.array([terms[row].point_a for row in rods])
        self._joints = np.array([terms[row].point_b for row in rods])
        self._normals = np.array([terms[row].direction_a for row in planes])

    def solve(self, x: Array) -> Solutions:
        x, values = x.copy(), self._equations.unknown.values
        x[:, values] = 0, 0, 0, 1, 0, 0, 0  # the errors with the body as drawn tell the rods' lengths and the planes
        frames, counts, status = self._assembled(x)
        listed = np.arange(frames.shape[1]) < counts[:, None]
        for later in range(1, 0 if self._planes else frames.shape[1]):
            gaps = np.abs(frames[:, :later] - frames[:, later, None]).max(axis=-1)
            listed[:, later] &= ~(gaps < _SPLIT).any(axis=1)
        problem, place = np.nonzero(listed)
        position, rotation = frames[problem, place, :3], frames[problem, place, 3:].reshape(-1, 3, 3)
        solved = x[problem]
        solved[:, values] = np.hstack([position + rotation @ self._centre - self._centre, to_quaternion(rotation)])
        sampled, unsure = status == STATUSES.index(Status.CONTINUUM), status == STATUSES.index(Status.PARTIAL)
        return Solutions(solved, problem, sampled[problem], unsure)

    def _assembled(self, x: Array) -> Assembled:
        rods = len(self._rods)
        errors = self._equations.errors(x) / self._weights
        shifts, rotations, _ = self._frames.place(x)
        feet = shifts[:, :rods] + (rotations[:, :rods] @ self._feet[..., None])[..., 0]
        spans = self._joints - feet
        squares = dot(spans, spans) - 2 * errors[:, self._rods]
        if not self._planes:
            feet = feet[0] if len(x) and (feet == feet[0]).all() else feet
            return strut_frames(feet, self._joints, np.sqrt(np.maximum(squares, 0)), 1.0, _ROUGHNESS)
        normals = (rotations[:, rods:] @ self._normals[..., None])[..., 0]
        heights = dot(spans, normals) - errors[:, self._planes]
        squares = squares - heights**2
        radii = np.sqrt(np.where(squares > -1e-14, np.maximum(squares, 0), np.nan))[..., None]
        across = perpendicular(normals)
        circles = np.stack(
            [feet + heights[..., None] * normals, radii * across, radii * cross(normals, across)], axis=2
        )
        return triangle_frames(circles, self._joints, _ROUGHNESS)


def strut_solver(equations: Equations) -> StrutSolver | None:
    """The quick solver for a group, if it has one."""
    tree, nodes = equations.tree, equations.unknown.nodes
    body = nodes[-1] + 1
    if [tree.nodes[node].kind for node in nodes] != _FREE_JOINT or tree.ancestors(body) != set(nodes):
        return None
    terms = []
    for row in equations.rows:
        touching = [term for term in row if tree.between(term.a, term.b).intersection(nodes)]
        if len(touching) != 1:
            return None
        term = touching[0]
        if term.kind == SQUARED and _rides(equations, term.a):
            term = term._replace(a=term.b, b=term.a, point_a=term.point_b, point_b=term.point_a)
        if not _rides(equations, term.b) or tree.ancestors(term.a).intersection(nodes):
            return None
        terms.append(term)
    rods, planes = ([row for row, term in enumerate(terms) if term.kind == kind] for kind in (SQUARED, PLANE))
    if len(rods) == len(terms) == 6:
        return StrutSolver(equations, terms, rods, [])
    if len(rods) != 3 or len(planes) != 3 or len(terms) != 6:
        return None
    corners: Points = np.array([terms[row].point_b for row in rods])
    planes = [row for corner in corners for row in planes if (terms[row].point_b == corner).all()]
    is_triangle = norm(cross(corners[1] - corners[0], corners[2] - corners[0])) > 1e-6
    return StrutSolver(equations, terms, rods, planes) if len(planes) == 3 and is_triangle else None


def _rides(equations: Equations, frame: int) -> bool:
    """Whether a frame is the free body's own."""
    return equations.tree.ancestors(frame) == set(equations.unknown.nodes)
