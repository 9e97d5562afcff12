"""A linkage's closure equations: two for each pin between two links, two for each slider, and one for the crank."""

import numpy as np

from kinematics.basics.arrays import Array, wrapped
from kinematics.families.linkage.model import Linkage
from kinematics.model.family import Closure


class Equations:
    """A step moves each link's centre by so many sizes, and turns it so that its rim moves by so many sizes."""

    def __init__(self, linkage: Linkage) -> None:
        structure, size = linkage.structure, linkage.size
        self._size, self._drawn_angle = size, linkage.drawn_angle
        centres = np.array([linkage.centres[link] for link in structure.order])
        self._ground = np.array([centres[0].real, centres[0].imag, 0])
        shapes = (np.array(list(linkage.dimensions.shapes[link].values())) for link in structure.order)
        radii = np.array([np.abs(shape - centre).max() for shape, centre in zip(shapes, centres, strict=True)]) / size
        self._radii = radii = np.where(radii > 1e-6, radii, 0.25)  # a block with one joint has no radius of its own
        self.step_sizes: Array = np.column_stack([np.full((len(radii), 2), size), 1 / radii])[1:].reshape(-1)

        # Each pair is two links and a joint: the pins come first, and then the sliders.
        pins = [(structure.owner(j), link, j) for j, links in structure.carriers.items() for link in links]
        pairs = [pin for pin in pins if pin[0] != pin[1]]
        self._pins = len(pairs)
        pairs += [(*structure.sliders[name], slider.joint) for name, slider in linkage.spec.geometry.sliders.items()]
        self._links = np.array([[structure.order.index(link) for link in pair[:2]] for pair in pairs]).T  # (2, pairs)
        self._arms = np.array([linkage.joints[pair[2]] for pair in pairs]) - centres[self._links]
        self._normals = 1j * np.array(list(linkage.dimensions.directions.values()), dtype=complex)
        self._each = np.arange(len(pairs))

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
            weights = radii[self._links[:, pins:]].min(axis=0)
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
        crank = radii[1] * wrapped(bodies[..., 5:6] + self._drawn_angle - wrapped(q))
        by_step = np.concatenate([rows.real, rows.imag, np.zeros((*shape, 1, rows.shape[-1]))], axis=-2)
        by_drive = np.zeros((*by_step.shape[:-1], 1))
        by_step[..., -1, 2], by_drive[..., -1, 0] = 1, -radii[1]
        return Closure(np.concatenate([gaps.real, gaps.imag, crank], axis=-1), by_step, by_drive)
