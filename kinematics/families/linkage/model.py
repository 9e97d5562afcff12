"""A linkage as it is drawn, and the positions of a crank and dyads at any angle of the crank."""

import cmath
from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array, wrapped
from kinematics.basics.errors import Fault, listed
from kinematics.basics.units import METRES
from kinematics.families.linkage.assur_groups import LinkGraph, Pair
from kinematics.families.linkage.drives import Drive, drive_coordinates, given_drives
from kinematics.families.linkage.dyads import (
    AS_DRAWN,
    DEAD,
    SOLVERS,
    Dimensions,
    Frame,
    Placement,
    Plane,
    pinned,
    spins,
    transmission,
)
from kinematics.families.linkage.spec import Crank, LinkageSpec, known
from kinematics.solvers.results import CLOSED

GRAVITY = (0.0, -9.81, 0.0)  # where the design gives none


def xy(points: Plane) -> Array:
    """Complex numbers as pairs of real ones, shape (..., 2)."""
    pairs: Array = np.asarray(points, dtype=complex, order="C")[..., None].view(float)
    return pairs


class Linkage:
    """An assembly of the dyads is given by `signs`, shape (..., dyads), each 1 or −1.

    A state holds x, y and the turn since it was drawn of each link in `moving`, taken at its centre.
    """

    def __init__(self, spec: LinkageSpec, drawn_angle: float | None = None) -> None:
        """`drawn_angle` is what a lone crank reads as drawn, if not its angle from +x."""
        self.spec = spec
        self.metres = METRES[spec.length_unit]
        self.graph = graph = LinkGraph(spec)
        geometry, self.drives = graph.geometry, drive_coordinates(graph.drives, graph.ground)
        self.dyads, self.moving = graph.dyads, graph.order[1:]
        for key, link in [*((f"mass.{n}", n) for n in spec.mass), *(("load.link", load.link) for load in spec.load)]:
            known(link, graph.links, key, "link")
        self.output, self.output_joint = self._chosen_output()

        self.origin = complex(*geometry.joints[graph.pivot])
        self.joints = {name: self.local(place) for name, place in geometry.joints.items()}
        points = np.array(list(self.joints.values()))
        self.size = float(np.abs(points - points[np.abs(points).argmax()]).max())
        if self.size < 1e-30:
            raise Fault("geometry.joints", "all lie at one point. Draw them apart.")
        shapes = {link: {joint: self.joints[joint] for joint in joints} for link, joints in graph.links.items()}
        directions = {name: cmath.rect(1, cmath.phase(complex(*s.direction))) for name, s in geometry.sliders.items()}
        self.dimensions = Dimensions(shapes, directions, self.size)
        self.centres = {link: sum(shape.values()) / len(shape) for link, shape in shapes.items()}
        self._centres = np.array([self.centres[link] for link in self.moving])
        self.drawn: Placement = dict.fromkeys(graph.order, AS_DRAWN)
        self.drawn_q = np.array([self._drawn_value(drive) for drive in graph.drives])
        if drawn_angle is not None:
            self.drawn_q[0] = drawn_angle
        self.drawn_angle = float(self.drawn_q[0])  # of the crank, if it has one
        self.output_axes = self.joints[self.output_joint], self.axes(self.output)[1]
        self.drawn_signs = self.signs_of(self.drawn)
        self._check_lengths()
        self._check_dyads()

    def _chosen_output(self) -> tuple[str, str]:
        """The link and the joint whose place is reported. With several drives, the furthest from the ground."""
        graph, name = self.graph, self.spec.geometry.output
        if name and name not in graph.links:
            joint = known(name, [*graph.links, *graph.carriers], "geometry.output", "link or joint")
            return next((link for link in graph.carriers[joint] if link in graph.written), graph.owner(joint)), joint
        if len(graph.drives) == 1:
            link = name or list(self.spec.geometry.links)[-1]
            return link, graph.links[link][0]
        depths = graph.depths

        def rank(joint: str) -> tuple[bool, int]:
            """Traced points of moving links come first."""
            depth = min(depths[link] for link in graph.carriers[joint])
            return len(graph.carriers[joint]) == 1 and depth > 0, depth

        links = graph.written[:0:-1] or self.moving
        link = name or max(links, key=lambda link: (max(map(rank, graph.links[link])), depths[link]))
        return link, max(graph.links[link], key=rank)

    def _drawn_value(self, drive: Drive) -> float:
        if drive.cylinder:
            foot, head = (self.joints[self.graph.links[link][0]] for link in drive.links)
            return abs(head - foot)
        if drive.slides:
            return 0.0
        angle = self._heading(drive.link, drive.pair)
        if drive.reference == self.graph.ground:
            return angle
        return float(wrapped(np.array(angle - self._heading(drive.reference, drive.pair))))

    @property
    def crank(self) -> Crank:
        """As the design gives it, for a linkage whose `graph` has one."""
        (crank,) = given_drives(self.spec).values()
        assert isinstance(crank, Crank)
        return crank

    def place_of(self, pair: Pair) -> complex:
        """Where a pin, or a slider's joint, is drawn."""
        return self.joints[self.graph.joint_of(pair)]

    def local(self, place: Sequence[float]) -> complex:
        """A point of the design file."""
        return complex(*place) - self.origin

    def axes(self, link: str) -> tuple[complex, float]:
        """A link's own frame as drawn: its first joint, and the angle from there to its next."""
        first = self.graph.links[link][0]
        return self.joints[first], self._heading(link, first)

    def _heading(self, link: str, start: str) -> float:
        """The angle from one joint of a link to its next pin, or else to a traced point, or else of its guide."""
        graph = self.graph
        joints = sorted(graph.links[link], key=lambda joint: len(graph.carriers[joint]) == 1)
        ways = [self.joints[joint] - self.joints[start] for joint in joints]
        ways += [self.dimensions.directions[name] for name, links in graph.sliders.items() if link in links]
        return cmath.phase(next((way for way in ways if way != 0), 1) + 0j)  # adding 0j turns a −0 into 0

    def _check_lengths(self) -> None:
        """A link must have length between the pins that it hangs on, and a crank from its pivot to what it drives."""
        graph = self.graph
        spans = {}
        for link in (*(drive.link for drive in graph.drives), *graph.unsolved):
            if not any(link in links for links in graph.sliders.values()):
                pins = [joint for joint in graph.links[link] if joint in graph.pins]
                spans[link] = pins if len(pins) > 1 else list(graph.links[link])
        for dyad in self.dyads:
            for link, ends in zip(dyad.links, (dyad.pairs[:2], dyad.pairs[1:]), strict=True):
                spans[link] = [pair.name for pair in ends if not pair.slides]
        for link, names in spans.items():
            extent = max((abs(self.joints[name] - self.joints[names[0]]) for name in names[1:]), default=self.size)
            if extent < CLOSED * self.size:
                cause = f"{listed(names)} lie at one point, so {link} has no length. Draw them apart."
                raise Fault("geometry.joints", cause)

    def _check_dyads(self) -> None:
        sizes, key = self.dimensions, "geometry.joints"
        for dyad in self.dyads:
            if spins(dyad, sizes, self.drawn, CLOSED):
                pins = listed(pair.name for pair in dyad.pairs[::2])
                raise Fault(key, f"{pins} lie at one point, so {listed(dyad.links)} swing freely. Draw them apart.")
        if not self.graph.closed_form:
            return
        as_drawn_and_beside = self.drawn_angle + np.array([0, -1e-2, 1e-2])
        _, reach_margins = self.place(as_drawn_and_beside, self.drawn_signs)
        for dyad, reach_margin in zip(self.dyads, reach_margins.T, strict=True):
            if reach_margin[0] < DEAD and not dyad.two_ways:
                guides = listed(pair.name for pair in dyad.pairs if pair.slides)
                raise Fault("geometry.sliders", f"{guides} are parallel, so they do not fix {listed(dyad.links)}.")
            if np.abs(reach_margin).max() < DEAD:
                raise Fault(key, f"hold {listed(dyad.links)} permanently at a dead point. Merge the two into one link.")

    def place(self, angles: Array, signs: Array, dimensions: Dimensions | None = None) -> tuple[Placement, Array]:
        """Every link's frame at each crank angle, and each dyad's reach margin, shape (..., dyads).

        It is only for a `graph` that has a closed form.
        """
        sizes, graph = dimensions or self.dimensions, self.graph
        turned = angles - self.drawn_angle
        turn = np.empty(np.shape(turned), dtype=complex)
        turn.real, turn.imag = np.cos(turned), np.sin(turned)
        crank = pinned(turn, sizes.shapes[graph.crank][graph.pivot], AS_DRAWN.shift)
        placed = {graph.ground: AS_DRAWN, graph.crank: crank}
        reach_margins = np.empty((*np.broadcast_shapes(turn.shape, signs.shape[:-1]), len(self.dyads)))
        for index, dyad in enumerate(self.dyads):
            first, second = dyad.links
            placed[first], placed[second], reach_margins[..., index] = SOLVERS[dyad.kind](
                dyad, sizes, placed, signs[..., index]
            )
        return placed, reach_margins

    def points(self, placed: Placement) -> Plane:
        """Every joint, shape (joints, ...)."""
        points = np.empty((len(self.joints), *_shape(placed)), dtype=complex)
        for index, (joint, drawn) in enumerate(self.joints.items()):
            points[index] = placed[self.graph.owner(joint)].at(drawn)
        return points

    def transmissions(self, placed: Placement) -> Array:
        """Each dyad's transmission angle, with the sign of its assembly, shape (..., dyads)."""
        angles = np.empty((*_shape(placed), len(self.dyads)))
        for index, dyad in enumerate(self.dyads):
            angles[..., index] = transmission(dyad, self.dimensions, placed)
        return angles

    def signs_of(self, placed: Placement) -> Array:
        """The assembly that the links are in."""
        return np.where(self.transmissions(placed) < 0, -1.0, 1.0)

    def slide(self, name: str, placed: Placement) -> Array:
        """How far a slider has gone along its guide since it was drawn."""
        guide, block = (placed[link] for link in self.graph.sliders[name])
        return ((block.shift - guide.shift) * (guide.turn * self.dimensions.directions[name]).conj()).real

    def state_of(self, placed: Placement) -> Array:
        shape = _shape(placed)
        turns, shifts = np.empty((2, *shape, len(self.moving)), dtype=complex)
        for index, link in enumerate(self.moving):
            turns[..., index], shifts[..., index] = placed[link]
        centres = turns * self._centres + shifts
        return np.stack([centres.real, centres.imag, np.angle(turns)], axis=-1).reshape(*shape, 3 * len(self.moving))

    def placement_of(self, state: Array) -> Placement:
        turns = np.exp(1j * state[..., 2::3])
        shifts = state[..., ::3] + 1j * state[..., 1::3] - turns * self._centres
        frames = {link: Frame(turns[..., index], shifts[..., index]) for index, link in enumerate(self.moving)}
        return {self.graph.ground: AS_DRAWN, **frames}


def _shape(placed: Placement) -> tuple[int, ...]:
    return np.broadcast_shapes(*{frame.shift.shape for frame in placed.values()})
