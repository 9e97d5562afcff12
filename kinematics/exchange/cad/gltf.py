"""A binary glTF scene with a node for each link, at the present pose, and each motion on hand as an animation."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from kinematics.analysis.result import Progress
from kinematics.basics.arrays import EZ, Array, Points, Rotations, angle_between, cross, norm, perpendicular, unit
from kinematics.basics.rotations import from_vector, to_quaternion
from kinematics.basics.units import Kind, figure
from kinematics.exchange.cad.components import NEGLIGIBLE, components, displacements_along, span_ends, unused_name
from kinematics.exchange.cad.glb_file import GlbFile
from kinematics.exchange.cad.keyframes import TOLERANCE, Movement, Placements, choose_keys, continuous, movements
from kinematics.exchange.snapshot import Snapshot
from kinematics.exchange.solid_meshes import Mesh, joined_by_colour, solid_meshes
from kinematics.machine.machine import Configuration
from kinematics.model.colours import OBSTACLE_OPACITY
from kinematics.model.structure import Frame

_Z_UP_TO_Y_UP = [-math.sqrt(0.5), 0.0, 0.0, math.sqrt(0.5)]  # a quarter turn about x
_STILL = 1e-9  # a channel that changes less, in sizes or radians, is not animated
_PARALLEL = 1e-6  # the sine of an angle too small to have an axis
_NO_MOTION = "There is no animation. For one, run a path or a simulation first, or give the command --path or --log."


class Nodes:
    """The links, and then the spans. A span is a rod as long as the machine is big, which its node shortens."""

    def __init__(self, c: Configuration) -> None:
        self._machine, self._size = c.machine, c.machine.family.size
        self._components, self._spans = components(c.machine), c.machine.bodies.spans
        self.meshes: dict[str, list[Mesh]] = {
            link: joined_by_colour(solid_meshes(each.solids)) for link, each in self._components.items()
        }
        for span in self._spans:
            rod = replace(span.rod, start=np.zeros((1, 3)), end=self._size * EZ[None])
            self.meshes[unused_name(" to ".join(span.links), self.meshes)] = solid_meshes([rod])
        self.reach = np.array([max((norm(m.vertices).max() for m in own), default=0) for own in self.meshes.values()])

    def placements(self, state: Array, q: Array) -> Placements:
        moves = displacements_along(self._machine, state, q)
        frames = [moves[link].then(each.drawn) for link, each in self._components.items()]
        stretches = [np.ones(len(state))] * len(frames)
        for span in self._spans:
            start, end = span_ends(span, moves)
            carrier = moves[span.links[0]].rotation
            run = np.matvec(carrier.mT, end - start) / self._size
            frames.append(Frame(start, carrier @ _pointing(run)))
            stretches.append(np.maximum(norm(run), NEGLIGIBLE))
        quaternions = to_quaternion(np.stack([frame.rotation for frame in frames], axis=1))
        return Placements(
            position=np.stack([frame.position for frame in frames], axis=1),
            quaternion=continuous(np.roll(quaternions, -1, axis=-1)),
            stretch=np.stack(stretches, axis=1),
        )


def _pointing(runs: Points) -> Rotations:
    """Axes whose z lies along each of the runs (n, 3), given in sizes, and that do not spin about it."""
    longest = runs[norm(runs).argmax()]
    z = unit(longest) if norm(longest) > NEGLIGIBLE else EZ
    x, ways = perpendicular(z), np.where(norm(runs)[:, None] > NEGLIGIBLE, unit(runs), z)
    axes = cross(z, ways)
    axes = np.where(norm(axes)[:, None] > _PARALLEL, unit(axes), x)
    rotations: Rotations = from_vector(angle_between(z, ways)[:, None] * axes) @ np.column_stack([x, cross(z, x), z])
    return rotations


def write(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, list[str]]:
    c, file = work.configuration, GlbFile()
    machine, metres = c.machine, c.machine.units.metres
    nodes = Nodes(c)
    present = _channels(nodes.placements(c.state[None], c.q[None]), metres)
    children = []
    for index, (name, meshes) in enumerate(nodes.meshes.items()):
        shape = {"mesh": file.add_mesh(name, meshes, metres)} if meshes else {}
        place = {path: values[0, index].tolist() for path, values in present.items()}
        children.append(file.add("nodes", name=name, **shape, **place))
    names = [*nodes.meshes]
    for name, solids in machine.bodies.obstacles.items():
        names.append(unused_name(name, names))
        mesh = file.add_mesh(names[-1], solid_meshes(solids), metres, OBSTACLE_OPACITY)
        children.append(file.add("nodes", name=names[-1], mesh=mesh))
    title = unused_name(machine.name or stem, names)
    file.add("scenes", name=title, nodes=[file.add("nodes", name=title, rotation=_Z_UP_TO_Y_UP, children=children)])
    notes: list[str] = []
    for movement in movements(work):
        progress(1 - 1 / (len(notes) + 2))
        notes.append(f"{_add_animation(file, nodes, movement, present, c)} {movement.remark}".strip())
    return file.contents(), notes or [_NO_MOTION]


def _channels(placements: Placements, metres: float) -> dict[str, Array]:
    """By the property of a node that each sets."""
    ones = np.ones_like(placements.stretch)
    scale = np.stack([ones, ones, placements.stretch], axis=-1)
    return {"translation": metres * placements.position, "rotation": placements.quaternion, "scale": scale}


def _add_animation(file: GlbFile, nodes: Nodes, movement: Movement, present: dict[str, Array], c: Configuration) -> str:
    """Returns a sentence about it."""
    name, time, state, q, _ = movement
    size, units = c.machine.family.size, c.machine.units
    if len(time) < 2:
        return f"{name!r} is too short to animate."
    placements = nodes.placements(state, q)
    keys, error = choose_keys(time, placements, nodes.reach, size)
    moving = [
        (node, path, values[:, node])
        for path, values in _channels(placements.taken(keys), units.metres).items()
        for node in range(values.shape[1])
        if np.abs(values - present[path])[:, node].max()
        > _STILL * (size * units.metres if path == "translation" else 1)
    ]
    if not moving:
        return f"Nothing moves in {name!r}, so it is not animated."
    times = file.add_array(time[keys])
    samplers = [{"input": times, "output": file.add_array(values), "interpolation": "LINEAR"} for *_, values in moving]
    targets: list[dict[str, Any]] = [{"node": node, "path": path} for node, path, _ in moving]
    channels = [{"sampler": index, "target": target} for index, target in enumerate(targets)]
    file.add("animations", name=name, samplers=samplers, channels=channels)
    stray = figure(max(error, TOLERANCE * size), 2) + units.suffix(Kind.LENGTH)
    return f"The animation {name!r} lasts {time[-1]:.4g} s. Its {len(keys):,} keys follow the samples within {stray}."
