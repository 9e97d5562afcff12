"""The ranges of a machine's drives, passive joints and pose, and the least gap between its bodies."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Mask, frozen, wrapped
from kinematics.basics.digits import Digits
from kinematics.basics.errors import Fault, suggestion
from kinematics.basics.units import Kind, Quantity, Units
from kinematics.model.family import Coordinate, Family
from kinematics.model.interference.gaps import Gaps
from kinematics.model.sections import BODY_GAP, DRIVE_RATINGS, POSE_TABLES
from kinematics.model.structure import UNLIMITED, Range

ON_LIMIT = 1e-9
"""A slack this close to zero is rounding: the value is at its limit, not beyond it."""

POSE = "pose"
"""The group of the pose coordinates that have limits."""

_GAP = Coordinate(BODY_GAP, "gap", Kind.LENGTH, "the gap between bodies", group=BODY_GAP)


def scales(coordinates: Sequence[Quantity], size: float) -> Array:
    """What makes each coordinate dimensionless: the machine's size, or one radian."""
    return np.array([size if coordinate.kind is Kind.LENGTH else 1.0 for coordinate in coordinates])


def angular(coordinates: Sequence[Coordinate]) -> Mask:
    return np.array([coordinate.kind is Kind.ANGLE for coordinate in coordinates], dtype=bool)


def _pose_tables(pose: Sequence[Coordinate], table: Mapping[str, Sequence[Sequence[float]]]) -> dict[str, Array]:
    """The ranges (pose, 2) of each of `POSE_TABLES`, from keys such as `pose.x`."""
    names = [coordinate.name for coordinate in pose]
    tables = {key: np.tile([-np.inf, np.inf], (len(pose), 1)) for key in POSE_TABLES}
    given = set()
    for key in filter(_of_pose, table):
        which, _, name = key.partition(".")
        alike = [name] if name in names else [each for each in names if each.lower() == name.lower()]
        if not alike:
            raise Fault(f"limits.{key}", f"is not a pose coordinate. {suggestion(name, names)}")
        if (which.lower(), alike[0]) in given:
            raise Fault(f"limits.{key}", "is given twice, in different letter case.")
        given.add((which.lower(), alike[0]))
        tables[which.lower()][names.index(alike[0])] = table[key][0]
    return tables


def _of_pose(key: str) -> bool:
    return key.partition(".")[0].lower() in POSE_TABLES


class Limits:
    """`lower` and `upper` bound each of `coordinates`: the drives, the passive quantities, the limited of the pose,
    and last, at `gap_index`, the gap between bodies if the design gives a `body_gap`.

    `rate` and `acceleration` are each drive's greatest, in the library's units and seconds, and `force` its greatest
    force in N or torque in N·m. `pose_rate` and `pose_acceleration` are each pose coordinate's greatest, and
    `pose_ranges` (pose, 2) their ranges. Whatever has no limit is infinite.
    """

    def __init__(
        self,
        family: Family,
        units: Units,
        table: Mapping[str, Sequence[Sequence[float]]],
        gaps: Callable[[], Gaps] | None = None,
    ) -> None:
        """Without `gaps`, which is first called when a gap is wanted, `body_gap` is left out."""
        self._family, self._units, self._gaps = family, units, gaps
        self.body_gap = next((ranges[0][0] for key, ranges in table.items() if key.lower() == BODY_GAP and gaps), None)
        table = {key: ranges for key, ranges in table.items() if key.lower() != BODY_GAP or gaps}
        of_pose, pose_units = _pose_tables(family.pose, table), units.scales(family.pose)
        self.pose_ranges = frozen(of_pose["pose"] * pose_units[:, None])
        self.pose_rate = frozen(of_pose["pose_rate"][:, 1] * pose_units)
        self.pose_acceleration = frozen(of_pose["pose_acceleration"][:, 1] * pose_units)
        self._limited_pose = np.flatnonzero(np.isfinite(self.pose_ranges).any(axis=1))
        posed = tuple(
            replace(family.pose[index], group=POSE, least=-np.inf, most=np.inf) for index in self._limited_pose
        )
        self.coordinates = family.drives + family.passive + posed + (_GAP,) * (self.body_gap is not None)
        self.gap_index = None if self.body_gap is None else len(self.coordinates) - 1
        self.groups: dict[str, list[int]] = {}
        for index, coordinate in enumerate(self.coordinates):
            self.groups.setdefault(coordinate.group or "q", []).append(index)

        every_drive = self.groups["q"]
        bounds = np.array([[coordinate.least, coordinate.most] for coordinate in self.coordinates])
        bounds /= units.scales(self.coordinates)[:, None]
        magnitudes = {key: np.full((len(every_drive), 2), np.inf) for key in DRIVE_RATINGS}
        for key, ranges in table.items():
            if not _of_pose(key):
                magnitudes.get(key.lower(), bounds)[self._bounded_by(key, len(ranges))] = ranges
        self._joints = joints = len(family.drives) + len(family.passive)
        bounds[joints : self.gap_index] = of_pose["pose"][self._limited_pose]
        self.rate = frozen(magnitudes["rate"][:, 1] * units.scales(family.drives))
        self.acceleration = frozen(magnitudes["acceleration"][:, 1] * units.scales(family.drives))
        self.force = frozen(magnitudes["force"][:, 1])
        self.lower, self.upper = bounds.T * units.scales(self.coordinates)
        self.lower.flags.writeable = self.upper.flags.writeable = False

        self._drives = drives = len(family.drives)
        self._scales = scales(self.coordinates, family.size)
        self._angular = angular(self.coordinates)
        self._limits_passive = bool(np.isfinite(bounds[drives:joints]).any())
        lower, upper = self.lower, self.upper
        closed = np.isfinite(lower) & np.isfinite(upper)
        self._middle = np.zeros(len(lower))
        self._middle[closed] = (lower[closed] + upper[closed]) / 2

    @cached_property
    def travel(self) -> Array:
        """The span of each of `coordinates`: the machine's size or a radian where it is locked or unlimited.

        Limits that are wider than the machine, or than a turn, count as only that wide.
        """
        spans = self.upper - self.lower
        widest = np.where(self._angular, 2 * np.pi, self._scales)
        return frozen(np.where(np.isfinite(spans) & (spans > 0), np.minimum(spans, widest), self._scales))

    def _bounded_by(self, key: str, entries: int) -> list[int]:
        """The coordinates to which a key of [limits] applies. It needs an entry for each, or one that suits all."""
        groups = self.groups | dict.fromkeys(DRIVE_RATINGS, self.groups["q"])
        members = groups.get(key.lower())
        if members is None:
            known = dict.fromkeys([*groups, *POSE_TABLES, BODY_GAP])
            raise Fault(f"limits.{key}", f"is not a known key. {suggestion(key, known)}")
        if entries not in (1, len(members)):
            raise Fault(f"limits.{key}", f"has {entries} entries; this machine needs {len(members)}.")
        if entries == 1 and len({self.coordinates[index].kind for index in members}) > 1:
            raise Fault(f"limits.{key}", f"has 1 entry for both lengths and angles; give all {len(members)}.")
        return members

    @property
    def drive_ranges(self) -> Array:
        """Shape (drives, 2)."""
        return np.stack([self.lower, self.upper], axis=-1)[: self._drives]

    def range_of(self, name: str) -> Range:
        """That of a drive or a passive quantity, and none for any other name."""
        return self._ranges.get(name, UNLIMITED)

    @cached_property
    def _ranges(self) -> dict[str, Range]:
        bounds = zip(self.coordinates, self.lower.tolist(), self.upper.tolist(), strict=True)
        return {each.name: (lower, upper) for each, lower, upper in bounds if each.group not in (POSE, BODY_GAP)}

    def wrap(self, q: Array) -> Array:
        """Drive angles brought within their limits where whole turns allow it, and otherwise into (−π, π]."""
        if not self._angular[: self._drives].any():
            return q
        lower, upper = self.lower[: self._drives] - ON_LIMIT, self.upper[: self._drives] + ON_LIMIT
        plain = wrapped(q)
        turns_up = np.maximum(np.ceil((lower - plain) / (2 * np.pi)), 0)
        turns_down = np.maximum(np.ceil((plain - upper) / (2 * np.pi)), 0)
        turned = plain + 2 * np.pi * (turns_up - turns_down)
        turned = np.where((lower <= turned) & (turned <= upper), turned, plain)
        as_given = (lower <= q) & (q <= upper) & (np.isfinite(lower) | np.isfinite(upper))
        return np.where(self._angular[: self._drives] & ~as_given, turned, q)

    def values(self, state: Array, q: Array, *, gap: bool = True) -> Array:
        """The value of each of `coordinates`. Passive ones are left at 0 unless some have limits.

        The gap is as `Gaps.against` gives it. It is dear, and is left at 0 unless it is asked for.
        """
        values = np.zeros((*np.broadcast_shapes(state.shape[:-1], q.shape[:-1]), len(self.coordinates)))
        values[..., : self._drives] = q
        if self._limits_passive:
            values[..., self._drives : self._joints] = self._family.passive_values(state, q)
        if len(self._limited_pose):
            values[..., self._joints : self.gap_index] = self._family.pose_of(state)[..., self._limited_pose]
        if gap and self._gaps and self.body_gap is not None:
            values[..., -1] = self._gaps().against(self.body_gap, state, q).distance
        return values

    def slack(self, state: Array, q: Array, *, any_turn: bool = False) -> Array:
        """How far each coordinate is inside its range, dimensionless: negative outside, infinite if unlimited.

        With `any_turn`, a drive angle counts as the turn of it that is nearest the middle of its range.
        """
        values = self.values(state, q)
        turning = self._angular.copy()
        turning[: self._drives] &= any_turn
        if turning.any():
            values[..., turning] = wrapped(values[..., turning], self._middle[turning])
        slack: Array = np.minimum(values - self.lower, self.upper - values) / self._scales
        return slack

    def gap_dips(self, state: Array, q: Array, slack: Array) -> Array:
        """`Gaps.dips` along the samples of a move, at which the `slack` is known. None without a `body_gap`."""
        if self._gaps is None or self.body_gap is None:
            return np.empty(0)
        return self._gaps().dips(self.body_gap, state, q, self.body_gap + slack[:, -1] * self._scales[-1])

    def nearer_lower(self, index: int, state: Array, q: Array) -> bool:
        """Whether that one of `coordinates` is nearer to its lower limit than to its upper."""
        value = self.values(state, q)[index]
        if self._angular[index] and index >= self._drives:
            value = wrapped(value, self._middle[index])
        return bool(value - self.lower[index] < self.upper[index] - value)

    def describe(self, index: int, state: Array, q: Array) -> str:
        """Such as "leg 2's length is at its upper limit, 260.00 mm"."""
        coordinate, lower = self.coordinates[index], self.nearer_lower(index, state, q)
        digits = Digits.of(self._units, coordinate.kind, self.travel[index], self._family.size)
        bound = digits.quoted((self.lower if lower else self.upper)[index])
        where = "beyond" if self.slack(state, q)[index] < -ON_LIMIT else "at"
        if index == self.gap_index:
            return self._describe_gap(state, q, digits, beyond=where == "beyond")
        return f"{coordinate.meaning} is {where} its {'lower' if lower else 'upper'} limit, {bound}"

    def nearest_bodies(self, state: Array, q: Array) -> tuple[str, str]:
        """The pair that is at or beyond `body_gap`, where one is."""
        assert self._gaps
        assert self.body_gap is not None
        return self._gaps().pairs[int(self._gaps().against(self.body_gap, state, q).pair)]

    def _describe_gap(self, state: Array, q: Array, digits: Digits, *, beyond: bool) -> str:
        assert self._gaps
        assert self.body_gap is not None
        gaps, wanted = self._gaps(), digits.quoted(self.body_gap)
        distance, pair, beside_joint = gaps.against(self.body_gap, state, q)
        bodies = " and ".join(gaps.pairs[int(pair)])
        if beside_joint or not self.body_gap:
            return f"the bodies {bodies} {'overlap' if beyond else 'touch'}"
        if not beyond:
            return f"the gap between {bodies} is at its lower limit, {wanted}"
        if distance < 0:
            return f"the bodies {bodies} overlap"
        return f"the gap between {bodies} is {digits.quoted(float(distance))}, below its limit of {wanted}"
