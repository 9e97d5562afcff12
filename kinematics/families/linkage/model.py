"""A linkage as it is drawn, and its positions at any crank angle."""

import cmath
from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault, listed
from kinematics.basics.units import METRES
from kinematics.families.linkage.assur_groups import Structure, known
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
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.solvers.results import CLOSED

GRAVITY = (0.0, -9.81, 0.0)  # where the design gives none


def xy(points: Plane) -> Array:
    """Complex numbers as pairs of real ones, shape (..., 2)."""
    pairs: Array = np.asarray(points, dtype=complex, order="C")[..., None].view(float)
    return pairs


class Linkage:
    """An assembly is given by `signs`, shape (..., dyads), each 1 or −1.

    A state holds x, y and the turn since it was drawn of each link in `moving`, taken at its centre.
    """

    def __init__(self, spec: LinkageSpec) -> None:
        self.spec, geometry = spec, spec.geometry
        self.metres = METRES[spec.length_unit]
        self.structure = structure = Structure(geometry, spec.drive.link)
        self.dyads, self.moving = structure.dyads, structure.order[1:]
        for key, link in [*((f"mass.{n}", n) for n in spec.mass), *(("load.link", load.link) for load in spec.load)]:
            known(link, structure.links, key, "link")
        self.output = known(geometry.output or list(geometry.links)[-1], structure.links, "geometry.output", "link")

        self.origin = complex(*geometry.joints[structure.pivot])
        self.joints = {name: self.local(place) for name, place in geometry.joints.items()}
        points = np.array(list(self.joints.values()))
        self.size = float(np.abs(points - points[np.abs(points).argmax()]).max())
        if self.size < 1e-30:
            raise Fault("geometry.joints", "all lie at one point. Draw them apart.")
        shapes = {link: {joint: self.joints[joint] for joint in joints} for link, joints in structure.links.items()}
        directions = {name: cmath.rect(1, cmath.phase(complex(*s.direction))) for name, s in geometry.sliders.items()}
        self.dimensions = Dimensions(shapes, directions, self.size)
        self.centres = {link: sum(shape.values()) / len(shape) for link, shape in shapes.items()}
        self._centres = np.array([self.centres[link] for link in self.moving])
        self.drawn: Placement = dict.fromkeys(structure.order, AS_DRAWN)
        self.drawn_angle = self._heading(structure.crank, structure.pivot)
        self.drawn_signs = self.signs_of(self.drawn)
        self._check_lengths()
        self._check_dyads()

    def local(self, place: Sequence[float]) -> complex:
        """A point of the design file."""
        return complex(*place) - self.origin

    def axes(self, link: str) -> tuple[complex, float]:
        """A link's own frame as drawn: its first joint, and the angle from there to its next."""
        first = self.structure.links[link][0]
        return self.joints[first], self._heading(link, first)

    def _heading(self, link: str, start: str) -> float:
        """The angle from one joint of a link to its next pin, or else to a traced point, or else of its guide."""
        structure = self.structure
        joints = sorted(structure.links[link], key=lambda joint: len(structure.carriers[joint]) == 1)
        ways = [self.joints[joint] - self.joints[start] for joint in joints]
        ways += [self.dimensions.directions[name] for name, links in structure.sliders.items() if link in links]
        return cmath.phase(next((way for way in ways if way != 0), 1) + 0j)  # adding 0j turns a −0 into 0

    def _check_lengths(self) -> None:
        """A link must have length between the pins that it hangs on, and a crank from its pivot to what it drives."""
        structure = self.structure
        spans = {}
        if not any(structure.crank in links for links in structure.sliders.values()):
            joints = structure.links[structure.crank]
            pins = [joint for joint in joints if joint in structure.pins]
            spans[structure.crank] = pins if len(pins) > 1 else list(joints)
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
        _, reach_margins = self.place(
            self.drawn_angle + np.array([0, -1e-2, 1e-2]), self.drawn_signs
        )  # as drawn, and beside
        for dyad, reach_margin in zip(self.dyads, reach_margins.T, strict=True):
            if reach_margin[0] < DEAD and not dyad.two_ways:
                guides = listed(pair.name for pair in dyad.pairs if pair.slides)
                raise Fault("geometry.sliders", f"{guides} are parallel, so they do not fix {listed(dyad.links)}.")
            if np.abs(reach_margin).max() < DEAD:
                raise Fault(key, f"hold {listed(dyad.links)} at a dead point for good. Make the two one link.")

    def place(self, angles: Array, signs: Array, dimensions: Dimensions | None = None) -> tuple[Placement, Array]:
        """Every link's frame at each crank angle, and each dyad's reach margin, shape (..., dyads)."""
        sizes, structure = dimensions or self.dimensions, self.structure
        turned = angles - self.drawn_angle
        turn = np.empty(np.shape(turned), dtype=complex)
        turn.real, turn.imag = np.cos(turned), np.sin(turned)
        crank = pinned(turn, sizes.shapes[structure.crank][structure.pivot], AS_DRAWN.shift)
        placed = {structure.ground: AS_DRAWN, structure.crank: crank}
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
            points[index] = placed[self.structure.owner(joint)].at(drawn)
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
        guide, block = (placed[link] for link in self.structure.sliders[name])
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
        return {self.structure.ground: AS_DRAWN, **frames}


def _shape(placed: Placement) -> tuple[int, ...]:
    return np.broadcast_shapes(*{frame.shift.shape for frame in placed.values()})
