"""A linkage's closure equations: two for each pin between two links, two for each slider, and one for each drive."""

import numpy as np

from kinematics.basics.arrays import Array, wrapped
from kinematics.families.linkage.assur_groups import Coupling, Pair
from kinematics.families.linkage.dyads import Dimensions
from kinematics.families.linkage.model import Linkage
from kinematics.model.family import Closure


class Equations:
    """A step moves each link's centre by so many sizes, and turns it so that its rim moves by so many sizes."""

    def __init__(self, linkage: Linkage, dimensions: Dimensions | None = None) -> None:
        """Other `dimensions` reshape the links about the centres that they have as drawn."""
        graph, size = linkage.graph, linkage.size
        self._size = size
        centres = np.array([linkage.centres[link] for link in graph.order])
        self._ground = np.array([centres[0].real, centres[0].imag, 0])
        shapes = (np.array(list(linkage.dimensions.shapes[link].values())) for link in graph.order)
        radii = np.array([np.abs(shape - centre).max() for shape, centre in zip(shapes, centres, strict=True)]) / size
        self._radii = radii = np.where(radii > 1e-6, radii, 0.25)  # a block with one joint has no radius of its own
        self.step_sizes: Array = np.column_stack([np.full((len(radii), 2), size), 1 / radii])[1:].reshape(-1)

        pins = [(graph.owner(joint), link, joint) for joint, links in graph.carriers.items() for link in links]
        self.pairs = [Coupling(owner, link, Pair(joint, False)) for owner, link, joint in pins if owner != link]
        self._pins = len(self.pairs)
        self.pairs += [Coupling(*links, Pair(name, True)) for name, links in graph.sliders.items()]
        # A driven slider is listed once more, to measure its gap along the guide.
        driven = [
            Coupling(drive.reference, drive.link, Pair(drive.pair, True)) for drive in graph.drives if drive.slides
        ]
        pairs, sizes = self.pairs + driven, dimensions or linkage.dimensions
        self._links = np.array([[graph.order.index(link) for link in pair[:2]] for pair in pairs]).T  # (2, pairs)
        places = [
            [sizes.shapes[link].get(graph.joint_of(pair), linkage.place_of(pair)) for link in links]
            for *links, pair in pairs
        ]
        self._arms = np.array(places).T - centres[self._links]
        normals = [1j * way for way in sizes.directions.values()]
        self._normals = np.array(normals + [sizes.directions[each.pair.name] for each in driven], dtype=complex)
        self.slider_weights = radii[self._links[:, self._pins :]].min(axis=0)  # of a turn against the guide
        self._each = np.arange(len(pairs))
        self._drives = [
            (drive.slides, graph.order.index(drive.link), graph.order.index(drive.reference), drawn)
            for drive, drawn in zip(graph.drives, linkage.drawn_q.tolist(), strict=True)
        ]

    def advance(self, state: Array, step: Array) -> Array:
        return state + step * self.step_sizes

    def __call__(self, state: Array, q: Array) -> Closure:
        """Each pair's two equations are the parts of one complex one."""
        shape, pins, radii = np.broadcast_shapes(state.shape[:-1], q.shape[:-1]), self._pins, self._radii
        bodies = np.empty((*shape, 3 * len(radii)))  # the state, with the ground's x, y and turn before it
        bodies[..., :3], bodies[..., 3:] = self._ground, state
        angles = bodies[..., 2::3][..., self._links]
        turns = np.exp(1j * angles)
        arms = turns * self._arms
        points = (bodies[..., ::3] + 1j * bodies[..., 1::3])[..., self._links] + arms
        gaps = (points[..., 1, :] - points[..., 0, :]) / self._size
        slopes = np.empty((*arms.shape, 3), dtype=complex)  # (..., the pair's two links, pairs, x y turn)
        slopes[..., 0], slopes[..., 1], slopes[..., 2] = 1, 1j, 1j * arms / self._size
        slopes[..., 0, :, :] *= -1

        if len(self._normals):  # real part: the gap across the guide; imaginary part: the turn against the guide
            across = (turns[..., 0, pins:] * self._normals).conj()
            weights = self.slider_weights
            slopes[..., 0, pins:, 2] -= 1j * gaps[..., pins:]
            slopes[..., pins:, :] = (slopes[..., pins:, :] * across[..., None, :, None]).real
            slopes[..., pins:, 2] += np.outer([-1j, 1j], weights)
            twisted = wrapped(angles[..., 1, pins:] - angles[..., 0, pins:])
            gaps[..., pins:] = (gaps[..., pins:] * across).real + 1j * weights * twisted

        # Put each pair's slopes in its links' columns, and leave out the ground's.
        slopes[..., 2] /= radii[self._links]
        rows = np.zeros((*shape, len(self._each), len(radii), 3), dtype=complex)
        rows[..., self._each, self._links, :] = slopes
        rows = rows.reshape(*shape, len(self._each), 3 * len(radii))[..., 3:]
        count, measured = len(self.pairs), len(self.pairs)
        error = np.concatenate(
            [gaps.real[..., :count], gaps.imag[..., :count], np.empty((*shape, q.shape[-1]))], axis=-1
        )
        blank = np.zeros((*shape, q.shape[-1], rows.shape[-1]))
        by_step = np.concatenate([rows.real[..., :count, :], rows.imag[..., :count, :], blank], axis=-2)
        by_drive = np.zeros((*by_step.shape[:-1], q.shape[-1]))
        for index, (slides, link, reference, drawn) in enumerate(self._drives):
            row = 2 * count + index
            if slides:
                error[..., row] = gaps.real[..., measured] + (drawn - q[..., index]) / self._size
                by_step[..., row, :], by_drive[..., row, index] = rows.real[..., measured, :], -1 / self._size
                measured += 1
                continue
            turned = bodies[..., 3 * link + 2] - bodies[..., 3 * reference + 2]
            error[..., row] = radii[link] * wrapped(turned + drawn - wrapped(q[..., index]))
            by_step[..., row, 3 * link - 1], by_drive[..., row, index] = 1, -radii[link]
            if reference:
                by_step[..., row, 3 * reference - 1] = -radii[link] / radii[reference]
        return Closure(error, by_step, by_drive)
