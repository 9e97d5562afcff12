"""Finding a workspace, and a box that holds all of it."""

import numpy as np

from kinematics.analysis.workspace.band import sampled_runs
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.runs import Lattice, Runs
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.basics.arrays import Array, Mask
from kinematics.basics.errors import NoAnswer

_GRID = {2: 32, 3: 11}
_SEAM_GRID = {2: 64, 3: 24}
_FURTHEST = 1000  # machine sizes; a workspace that goes further has no bound
_FURTHEST_BY_SEARCH = 30  # an inverse that iterates gives up long before that, which must not pass for a bound
_SMALLEST = 1e-7


def box_round(runs: Runs) -> Array:
    """The lower and upper corner of a box that holds the runs, and a little over a cell on every side."""
    return runs.lattice.points(runs.extent() + [[-1.1], [1.1]])


class Search:
    """It starts from a seed: the start of the scan if that is inside, and otherwise an inner point near it."""

    def __init__(self, field: Field, sampler: Sampler) -> None:
        self._field, self._sampler = field, sampler
        self._grid = _GRID[len(field.axes)]
        endless = field.machine.family.iterates and not np.isfinite(field.machine.limits.drive_ranges).all()
        self._furthest = _FURTHEST_BY_SEARCH if endless else _FURTHEST
        self._seed = self._inner_point()

    def roughly(self) -> Runs:
        """The nodes inside the workspace, on a small lattice that it roughly fills."""
        box = self._seed + np.outer([-0.4, 0.4], self._field.scales)
        for _ in range(12):
            runs = self.enclosed(self._within_domain(box, self._grid), self._grid, rough=True)
            if (np.ptp(runs.extent(), axis=0) >= 0.4 * self._grid).all():
                break
            box = box_round(runs)
        return runs

    def shift_of_seams(self, rough: Runs) -> Array:
        """How far to move each angle's turn, if the workspace runs into one end of it and not the other."""
        domain, cell = self._field.domain, rough.lattice.spacing
        whole_turn = np.isclose(domain[1] - domain[0], 2 * np.pi)
        gaps = np.where(whole_turn, np.abs(rough.lattice.points(rough.extent()) - domain), 0.0)
        if not (whole_turn & (gaps.min(axis=0) < 2 * cell)).any():
            return np.zeros(len(cell))
        closer = self.enclosed(box_round(rough), _SEAM_GRID[len(cell)], rough=True)
        gaps = np.where(whole_turn, np.abs(closer.lattice.points(closer.extent()) - domain), 0.0)
        touching = gaps < 1.5 * closer.lattice.spacing
        return np.where(touching[0] != touching[1], (gaps[0] - gaps[1]) / 2, 0.0)

    def fitted_box(self, lower: Array, upper: Array, grid: int) -> Array:
        """A box round a known extent, which then spans a whole number of cells with no node on its ends.

        Where flat walls stand at both ends, what the columns lose at one they then gain at the other.
        """
        extent, border = upper - lower, 0.025 + 1.5 / grid
        cells = np.ceil((grid - 1) / (1 + 2 * border)) - np.array([[0], [1]])
        off_middle = np.abs((self._seed - lower) / extent * cells % 1 - 0.5)
        spacing = extent / cells[off_middle.round(6).argmin(axis=0), 0]
        box: Array = (lower + upper) / 2 + np.outer([-0.5, 0.5], spacing * (grid - 1))
        return box

    def enclosed(self, box: Array, grid: int, *, rough: bool = False) -> Runs:
        """The piece of the workspace round the seed. Each side of the box that it touches is moved out."""
        field, growth = self._field, 0.5 if rough else 0.1
        while True:
            lattice = self._through_seed(Lattice.filling(box, grid))
            exact = field.shells if field.alternatives == 1 else None
            parted = field.parted if field.scope.singularity_free else None
            self._sampler.report()
            runs = (
                exact.runs(lattice, self._sampler.report)
                if exact
                else sampled_runs(self._sampler, lattice, rough=rough, parted=parted)
            )
            self._sampler.report()
            if len(runs):
                runs = runs.piece_nearest(self._seed, field.scales, strict=parted is not None)
            if not (np.ceil(runs.ends[:, 0]) <= runs.ends[:, 1]).any():  # no node is inside
                box = self._seed + (box - self._seed) / 3
                if ((box[1] - box[0]) / field.scales).max() < _SMALLEST:
                    raise NoAnswer(self._why_empty(self._seed[None], "has no volume"))
                continue
            extent = runs.extent()
            touched: Mask = np.stack([extent[0] <= 0, extent[1] >= grid - 1])
            if not touched.any():
                return runs
            box = self._within_domain(box + touched * [[-1], [1]] * growth * (box[1] - box[0]), grid)
            growth *= 1.5
            if (far := (box[1] - box[0] > self._furthest * field.scales) & np.isinf(field.domain[0])).any():
                axis = field.axes[int(far.argmax())].symbol
                raise NoAnswer(f"The workspace is unbounded along {axis}. Give each drive a range under [limits].")

    def _within_domain(self, box: Array, grid: int) -> Array:
        """An angle's axis need go only just beyond its whole turn."""
        domain = self._field.domain
        border = (domain[1] - domain[0]) * 0.6 / (grid - 3)
        return np.clip(box, domain[0] - border, domain[1] + border)

    def _through_seed(self, lattice: Lattice) -> Lattice:
        """Shifted to put a node on the seed, since the furthest reach is often a spike on an axis through home."""
        origin = self._seed - lattice.spacing * np.round((self._seed - lattice.origin) / lattice.spacing)
        return lattice.model_copy(update={"origin": origin})

    def _inner_point(self) -> Array:
        """The start if it is inside. Otherwise, a point inside that is found by closing in on the least bad one."""
        field = self._field
        if self._sampler.values(field.origin[None])[0] > 0:
            return field.origin
        tried = []
        for reach in (0.3, 1.0, 3.0):
            centre, half = field.origin, reach * field.scales
            for _ in range(10):
                lattice = Lattice.filling(np.stack([centre - half, centre + half]), self._grid | 1)
                tried.append(points := lattice.points(lattice.nodes()))
                values = self._sampler.values(points)
                centre, half = points[values.argmax()], half / 3
                if values.max() > 0:
                    inside = points[values > 0]
                    return np.asarray(inside[np.abs((inside - field.origin) / field.scales).sum(axis=1).argmin()])
                if -values.max() > 2 * (values.max() - values.min()):
                    break
        raise NoAnswer(self._why_empty(np.concatenate(tried), "is empty"))

    def _why_empty(self, points: Array, outcome: str) -> str:
        """Name the one limit, or else the one kind of limit, without which some of the points would be inside."""
        causes, slacks = self._field.causes, self._sampler.slacks(points)
        if (posed := (slacks != -1).any(axis=1)).any():  # no pose leads to the others, whatever the limits
            slacks = slacks[posed]
        broken = slacks <= 1e-6
        for names in ([cause.text for cause in causes], [cause.group for cause in causes]):
            alone = {name: int((~broken[:, np.array(names) != name].any(axis=1)).sum()) for name in names}
            if max(alone.values()):
                culprit, *others = sorted(filter(alone.__getitem__, alone), key=lambda name: -alone[name])
                instead = f" Relaxing “{others[0]}” would also work." if others else ""
                return f"The workspace {outcome} because of the limit “{culprit}”. Relax it.{instead}"
        nearest = slacks[slacks.min(axis=1).argmax()]
        culprits = "; ".join(causes[index].text for index in nearest.argsort()[:4] if nearest[index] <= 1e-6)
        return f"The workspace {outcome}. Even its best pose breaks these limits: {culprits}. Relax them."
