"""From errors in some sources to the measures that they disturb: to first order, and exactly."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kinematics.analysis.dimensions import Dimension
from kinematics.analysis.tolerance.measures import Measures
from kinematics.analysis.tolerance.shared import SharedDimensions
from kinematics.analysis.tolerance.sources import Catalogue, Group
from kinematics.basics.arrays import Array, Mask, wrapped
from kinematics.basics.units import Kind
from kinematics.machine.building_errors import as_built
from kinematics.model.building_errors.sources import ErrorSource
from kinematics.model.limits import scales
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.structure import Frame

_STRAINED = 1e-7  # a misfit above this, for an error of one size or radian, is more than rounding


class Linear(NamedTuple):
    """What a unit error in each column does."""

    twists: Array  # the shift of the output frame's origin, and its turn, (..., 6, columns)
    measures: Array  # (..., measures, columns)


class ErrorModel:
    """Errors are vectors over **columns**: one for each of `sources`, but a joint's play has one for each direction.

    The sources are those of a catalogue at some indices, with the shared dimensions last.
    """

    def __init__(self, catalogue: Catalogue, indices: Iterable[int]) -> None:
        self.machine = machine = catalogue.machine
        self.indices = sorted(indices)
        self.sources = tuple(catalogue.sources[index] for index in self.indices)
        own, dimensions, widths = list[ErrorSource](), list[Dimension](), list[int]()
        for part in (catalogue.parts[index] for index in self.indices):
            if isinstance(part, Dimension):
                dimensions.append(part)
            else:
                own += part
            widths.append(1 if isinstance(part, Dimension) else len(part))
        self.source_of = np.repeat(np.arange(len(widths)), widths)  # for each column
        self.shared, self._built = SharedDimensions(machine, dimensions), as_built(machine, own)
        self._own, self._firsts = len(own), np.cumsum(widths, dtype=int) - np.array(widths, dtype=int)
        self._halves = np.array([0.5 if each.group == Group.BACKLASH else 1.0 for each in self.sources])[self.source_of]
        self.is_play = np.array([each.is_play for each in self.sources], dtype=bool)
        self.measuring = Measures(machine)
        self.measures = self.measuring.coordinates

    @property
    def buildable(self) -> Mask:
        """For each source, whether a machine can have an error in it alone."""
        return np.concatenate([np.ones(len(self.sources) - len(self.shared.dimensions), bool), self.shared.buildable])

    def linear(self, state: Array, q: Array) -> Linear:
        family, built = self.machine.family, self._built
        at, shared = self._constraints(state, q), self.shared.sensitivity(state, q)
        own = built.errors.output_twists(at, at.output_point) / np.repeat([built.model.metres, 1.0], 3)[:, None]
        twists = np.concatenate([own, shared[..., :6, :]], axis=-1)
        measures = self.measuring.of_twists(Frame(*family.frame(state)), family.pose_of(state), twists)
        for place, name in self.measuring.joints.items():
            if self._is_driven(name):
                measures[..., place, : self._own] = self._zero_of(name)
            else:
                work = built.errors.work(at, built.reading_loads(at, self._index_of(name)))
                measures[..., place, : self._own] = work / self._si(place)
        measures[..., : len(family.pose), self._own :] = shared[..., 6:, :]
        return Linear(twists * self._halves, measures * self._halves)

    def by_source(self, columns: Array) -> Array:
        """Effects (..., columns) as (..., sources). That of play is its greatest, in whichever direction."""
        return np.where(self.is_play, self._magnitudes(columns), columns[..., self._firsts])

    def extreme(self, columns: Array) -> Array:
        """The errors, each of magnitude 1, that add up to the most with those effects (..., columns)."""
        errors: Array = columns / self._magnitudes(columns).clip(1e-300)[..., self.source_of]
        return errors

    def sensitivity(self, state: Array, q: Array) -> Array:
        """The change of each measure for a unit error in each source, shape (..., measures, sources)."""
        return self.by_source(self.linear(state, q).measures)

    def strains(self, state: Array, q: Array) -> bool:
        """Whether the machine is over-constrained, so that some of its errors cannot be taken up rigidly."""
        sizes = scales(self.sources, self.machine.family.size)[self.source_of[: self._own]]
        return bool((np.abs(self._built.misfits(self._constraints(state, q)) * sizes) > _STRAINED).any())

    def random_builds(self, tolerances: Array, count: int, random: np.random.Generator) -> Array:
        """Normal with each tolerance as 3σ, but for play, which is anywhere within its clearance."""
        draws = random.normal(size=(count, len(self.source_of)))
        radii = random.uniform(size=(count, len(self.sources))) ** (1 / np.bincount(self.source_of))
        draws = np.where(self.is_play[self.source_of], self.extreme(draws) * radii[:, self.source_of], draws / 3)
        builds: Array = draws * (tolerances * self.buildable)[self.source_of]
        return builds

    def exact(self, state: Array, q: Array, errors: Array) -> Array:
        """The change of each measure (n, measures) for errors (n, columns); NaN where a build does not assemble.

        Errors in shared dimensions give another design, which is solved with the drives' errors. What the joints'
        own errors do is then added.
        """
        family, shared = self.machine.family, errors[:, self._own :]
        own, offsets = (errors * self._halves)[:, : self._own], np.zeros((len(errors), len(q)))
        names = [drive.name for drive in family.drives]
        for column, source in enumerate(self._built.errors.sources):
            if shared.any() and not family.redundant and source.body is None and source.connections[0] in names:
                rows = shared.any(axis=1)
                offsets[rows, names.index(source.connections[0])] += own[rows, column]
                own[rows, column] = 0.0
        shifts = self._exact_own(state, q, own)
        frame, pose = Frame(*family.frame(state)), family.pose_of(state)
        for row in np.flatnonzero(shared.any(axis=1)):
            shift = np.full(len(self.measures), np.nan)
            if found := self.shared.exact(state, q + offsets[row], shared[row]):
                shift = self.measuring.of_frames(frame, pose, found[0])
                shift[: len(pose)] = self.machine.wrap_pose(found[1] - pose)
            shifts[row] += shift
        return shifts

    def _exact_own(self, state: Array, q: Array, errors: Array) -> Array:
        if not errors.any():
            return np.zeros((len(errors), len(self.measures)))
        built, nominal = self._built, self._frames(state, q)
        frames = built.solve(nominal, errors)
        shifts = self.measuring.of_frames(
            built.output(nominal), self.machine.family.pose_of(state), built.output(frames)
        )
        for place, name in self.measuring.joints.items():
            if self._is_driven(name):
                shifts[:, place] = errors @ self._zero_of(name)
            else:
                moves = built.readings(frames, built.errors.deviations(errors)) - built.readings(nominal)
                move = moves[:, self._index_of(name)]
                shifts[:, place] = wrapped(move) if self.measures[place].kind is Kind.ANGLE else move / self._si(place)
        shifts[np.isnan(frames.position[:, 0, 0])] = np.nan
        return shifts

    def _frames(self, state: Array, q: Array) -> Frame:
        return self._built.model.frames(self.machine.bodies.displacements(state, q))

    def _constraints(self, state: Array, q: Array) -> Constraints:
        return self._built.errors.constraints(self._frames(state, q))

    def _magnitudes(self, columns: Array) -> Array:
        return np.sqrt(np.add.reduceat(columns**2, self._firsts, axis=-1))

    def _si(self, place: int) -> float:
        """What a unit of a measure's is in the multibody."""
        return self._built.model.metres if self.measures[place].kind is Kind.LENGTH else 1.0

    def _is_driven(self, name: str) -> bool:
        return self._built.model.structure.connections[name].drive

    def _index_of(self, name: str) -> int:
        return list(self._built.model.structure.connections).index(name)

    def _zero_of(self, drive: str) -> Array:
        """Which columns add to that drive."""
        sources = self._built.errors.sources
        return np.array([each.body is None and each.connections == (drive,) for each in sources], dtype=float)
