"""The least distances among many pairs of solids, in many configurations.

Solids are fixed in moving frames. A pair is measured only if no cheaper bound shows it to be further apart than the
nearest so far: first what it was in an earlier row, less how far its frames have moved since; then capsules round
whole groups of solids; and then a plate's faces, or a capsule round each solid.
Rows that follow each other closely are thus the quickest.
"""

import math
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, norm
from kinematics.solvers.distances.gjk import Placed, placed, signed_distance, vector
from kinematics.solvers.distances.solids import BALL, CENTRE, HALF, Packed
from kinematics.solvers.loops.kernels.vectors import Matrix, Vector, cross, dot, minus, plus, store, times, turned
from kinematics.solvers.portable import helper, inlined, portable

UNMOVED = np.append(np.eye(3), np.zeros(3))
"""The frame of what is where it is drawn."""

_PARALLEL = 1e-14  # the squared sine between two lines, below which they have no one nearest pair of points
_TINY = 1e-300


class Search(NamedTuple):
    """What is fixed. Lengths are in sizes of the machine."""

    solids: Packed
    capsules: Array  # (solids, 7): round each solid, or round a group for which it keeps the place
    frames: Indices  # (capsules,): in which each is fixed
    spheres: Array  # (frames, 4): the centre and radius of one round all that is fixed in each
    spans: Indices  # (spans, 3): a round bar, and the frames that hold its ends. Its own frame follows the given ones
    pairs: Indices  # (pairs, 2) of solids
    bundles: Indices  # (bundles, 4): two capsules, and the span of the pairs that they hold


def least_distances(
    search: Search, frames: Array, slots: Indices, horizons: Array, enough: float = -np.inf
) -> tuple[Array, Indices]:
    """For each slot, the least distance among its bundles and which bundle has it, both of shape (n, slots).

    `frames` (n, frames, 12) holds the three columns of each rotation, and then the shift. `slots` gives each bundle's.
    A slot in which nothing is nearer than its horizon gets that, and bundle −1. One that is found to be below `enough`
    is searched no further. A row that is not finite gets NaN.
    """
    least = np.tile(horizons, (len(frames), 1))
    which = np.full(least.shape, -1)
    solids, capsules, owners, spheres, spans, pairs, bundles = search
    _least_distances(*solids, capsules, owners, spheres, spans, pairs, bundles, slots, enough, frames, which, least)
    return least, which


def furthest_moves(search: Search, frames: Array) -> Array:
    """The most that any point of any solid moves from each row of `frames` to the next, shape (n − 1,)."""
    change = np.diff(frames, axis=0).reshape(len(frames) - 1, frames.shape[1], 4, 3)
    turn, spheres = change[:, :, :3], search.spheres[: frames.shape[1]]
    centres = change[:, :, 3] + np.einsum("fi,nfij->nfj", spheres[:, :3], turn)
    chords = np.sqrt(np.einsum("nfij,nfij->nf", turn, turn) / 2)
    moves: Array = (norm(centres) + chords * spheres[:, 3]).max(axis=1)
    return moves


def is_compiled() -> bool:
    """Until it is, a configuration takes milliseconds."""
    return _least_distances.is_compiled


@inlined
def _frame(frames: Array, index: int) -> tuple[Vector, Matrix]:
    return vector(frames, index, 9), (vector(frames, index, 0), vector(frames, index, 3), vector(frames, index, 6))


@helper
def _copied(frames: Array, row: int, now: Array) -> bool:
    """Whether the row is finite."""
    total = 0.0
    for index in range(frames.shape[1]):
        for column in range(12):
            now[index, column] = value = frames[row, index, column]
            total += value
    return math.isfinite(total)


@helper
def _stretch(numbers: Array, frames: Array, solid: int, first: int, second: int, own: int) -> None:
    """Fill in the frame that turns and stretches a round bar, so that its ends go with two other frames."""
    x, y, z = vector(numbers, solid, 0), vector(numbers, solid, 3), vector(numbers, solid, 6)
    centre, half = vector(numbers, solid, CENTRE), float(numbers[solid, HALF])
    (shift_a, turn_a), (shift_b, turn_b) = _frame(frames, first), _frame(frames, second)
    start = plus(shift_a, turned(turn_a, minus(centre, times(half, z))))
    run = minus(plus(shift_b, turned(turn_b, plus(centre, times(half, z)))), start)
    if dot(run, run) < _PARALLEL * half * half:
        run = times(math.sqrt(_PARALLEL) * half, z)
    by_x, by_y = cross(run, x), cross(run, y)
    side = by_x if dot(by_x, by_x) > dot(by_y, by_y) / 4 else by_y
    other = cross(side, run)
    side, other = times(1 / math.sqrt(dot(side, side)), side), times(1 / math.sqrt(dot(other, other)), other)
    axes = other, side, times(0.5 / half, run)
    turn = turned(axes, (x[0], y[0], z[0])), turned(axes, (x[1], y[1], z[1])), turned(axes, (x[2], y[2], z[2]))
    store(frames, own, 0, turn[0])
    store(frames, own, 3, turn[1])
    store(frames, own, 6, turn[2])
    store(frames, own, 9, minus(plus(start, times(0.5, run)), turned(turn, centre)))


@helper
def _moved(spheres: Array, now: Array, before: Array, index: int) -> float:
    """The most that any point of a frame's sphere has moved, if the frame is rigid. Otherwise it is √2 too low."""
    (shift, turn), (old_shift, old_turn) = _frame(now, index), _frame(before, index)
    x, y, z = minus(turn[0], old_turn[0]), minus(turn[1], old_turn[1]), minus(turn[2], old_turn[2])
    centre = plus(minus(shift, old_shift), turned((x, y, z), vector(spheres, index, 0)))
    chord = math.sqrt((dot(x, x) + dot(y, y) + dot(z, z)) / 2)
    return math.sqrt(dot(centre, centre)) + chord * float(spheres[index, 3])


@inlined
def _within(share: float) -> float:
    return min(max(share, 0.0), 1.0)


@inlined
def _between_lines(w: Vector, u: Vector, v: Vector) -> tuple[Vector, float, float]:
    """The shortest w + s·u − t·v for s and t from 0 to 1, with those."""
    uu, vv, uv, uw, vw = dot(u, u) + _TINY, dot(v, v) + _TINY, dot(u, v), dot(u, w), dot(v, w)
    s = _within((uv * vw - vv * uw) / max(uu * vv - uv * uv, _PARALLEL * uu * vv, _TINY))
    t = _within((vw + s * uv) / vv)
    s = _within((t * uv - uw) / uu)
    return minus(plus(w, times(s, u)), times(t, v)), s, t


@helper
def _place_capsules(capsules: Array, owners: Indices, frames: Array, lines: Array) -> None:
    """Fill in the start, the run and the radius of each."""
    for index in range(len(capsules)):
        shift, turn = _frame(frames, owners[index])
        start = vector(capsules, index, 0)
        store(lines, index, 0, plus(shift, turned(turn, start)))
        store(lines, index, 3, turned(turn, minus(vector(capsules, index, 3), start)))
        lines[index, 6] = capsules[index, 6]


@inlined
def _between_capsules(lines: Array, a: int, b: int) -> tuple[float, Vector, bool]:
    """Their distance, the shortest line from b's axis to a's, and whether that line is square to both."""
    u, v = vector(lines, a, 3), vector(lines, b, 3)
    line, s, t = _between_lines(minus(vector(lines, a, 0), vector(lines, b, 0)), u, v)
    square = (0 < s < 1 or dot(u, u) == 0) and (0 < t < 1 or dot(v, v) == 0)
    return math.sqrt(dot(line, line)) - float(lines[a, 6] + lines[b, 6]), line, square


@inlined
def _off_faces(numbers: Array, lines: Array, plate: int, other: int) -> float:
    """A lower bound on their distance: how far one solid lies outside the planes of another's two faces."""
    rise, run = vector(lines, plate, 3), vector(lines, other, 3)
    square = dot(rise, rise)
    if square == 0:
        return -math.inf
    height = math.sqrt(square)
    start = dot(minus(vector(lines, other, 0), vector(lines, plate, 0)), rise) / height
    climb = dot(run, rise) / height
    aside = cross(run, rise)
    lean = math.sqrt(dot(aside, aside) / (dot(run, run) * square + _TINY))
    reach = float(lean * lines[other, 6] + (1 - lean) * numbers[other, BALL] + numbers[plate, BALL])
    outside: float = max(start + min(climb, 0.0) - height, -start - max(climb, 0.0))
    return outside - reach


@inlined
def _first_direction(a: Placed, b: Placed, width_a: float, width_b: float, line: Vector) -> Vector:
    """A plate is most likely parted from another solid along its normal."""
    plate, width = (a, width_a) if width_a > width_b else (b, width_b)
    if width < 2 * plate[2] or plate[2] == 0:
        return line
    normal = plate[1][2]
    return normal if dot(normal, minus(a[0], b[0])) > 0 else times(-1.0, normal)


@helper
def _between_solids(
    numbers: Array,
    corners: Array,
    starts: Indices,
    lines: Array,
    owners: Indices,
    frames: Array,
    first: int,
    second: int,
    far: float,
) -> float:
    """From `far` on it is only a lower bound."""
    plate = first if lines[first, 6] > lines[second, 6] else second
    off_faces = _off_faces(numbers, lines, plate, first + second - plate)
    if off_faces >= max(far, 0.0):
        return off_faces
    bound, line, square = _between_capsules(lines, first, second)
    both_round = starts[first + 1] - starts[first] == 1 and starts[second + 1] - starts[second] == 1
    if bound >= 0 and (bound >= far or (square and both_round)):
        return bound
    shift, turn = _frame(frames, owners[first])
    a = placed(numbers, starts, first, shift, turn)
    shift, turn = _frame(frames, owners[second])
    b = placed(numbers, starts, second, shift, turn)
    width_a, width_b = lines[first, 6] - numbers[first, BALL], lines[second, 6] - numbers[second, BALL]
    direction = _first_direction(a, b, width_a, width_b, line)
    return signed_distance(a, b, corners, numbers, first, second, direction, far)


@portable
def _least_distances(
    numbers: Array,
    corners: Array,
    starts: Indices,
    capsules: Array,
    owners: Indices,
    spheres: Array,
    spans: Indices,
    pairs: Indices,
    bundles: Indices,
    slots: Indices,
    enough: float,
    frames: Array,
    which: Indices,
    least: Array,
) -> None:
    # A distance is kept with its frames' mileages added. Less their mileages later on, it is a lower bound.
    mileages, given = np.zeros(len(spheres)), frames.shape[1]
    now, before = np.zeros((len(spheres), 12)), np.zeros((len(spheres), 12))
    of_bundles, of_pairs = np.full(len(bundles), -np.inf), np.full(len(pairs), -np.inf)
    lines = np.empty_like(capsules)
    for row in range(len(frames)):
        now, before = before, now
        if not _copied(frames, row, now):
            now, before, least[row] = before, now, np.nan
            continue
        for span in range(len(spans)):
            _stretch(numbers, now, spans[span, 0], spans[span, 1], spans[span, 2], given + span)
        _place_capsules(capsules, owners, now, lines)
        for index in range(len(spheres)):
            mileages[index] += _moved(spheres, now, before, index) * (1.0 if index < given else math.sqrt(2))
        for bundle in range(len(bundles)):
            a, b, slot = bundles[bundle, 0], bundles[bundle, 1], slots[bundle]
            mileage, far = mileages[owners[a]] + mileages[owners[b]], least[row, slot]
            if of_bundles[bundle] - mileage >= max(far, 0.0) or far < enough:
                continue
            bound = _between_capsules(lines, a, b)[0]
            if bound < max(far, 0.0):
                bound = math.inf
                for pair in range(bundles[bundle, 2], bundles[bundle, 3]):
                    apart = of_pairs[pair] - mileage
                    if apart < max(far, 0.0):
                        first, second = pairs[pair, 0], pairs[pair, 1]
                        apart = _between_solids(numbers, corners, starts, lines, owners, now, first, second, far)
                        of_pairs[pair] = apart + mileage
                        if apart < far:
                            far = least[row, slot] = apart
                            which[row, slot] = bundle
                    bound = min(bound, apart)
            of_bundles[bundle] = bound + mileage
