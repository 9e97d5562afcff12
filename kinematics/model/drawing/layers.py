"""A planar machine's links, lifted into layers in which they pass each other wherever they go."""

import itertools
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import EZ, Array, Mask, norm
from kinematics.model.link_shapes import Shapes, furthest, moved
from kinematics.model.links import links
from kinematics.model.structure import BASE, FIXED_FRAME, SLIDING, Frame, Rod, Structure, is_type, point_on
from kinematics.model.topology import depths, pieces

_CLEARANCE = 0.003  # between two layers, in sizes
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.vstack([-EZ, EZ, np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), 0 * _ANGLES])])
_BETWEEN = np.cos(_ANGLES[1] / 2)  # the least share of a distance that one of those directions sees


def layer_groups(structure: Structure) -> list[list[str]]:
    """Links that slide on each other keep their heights, and so share a layer. The base's group is first, and the
    rest follow from the base to the output.
    """
    depth = depths(structure)
    groups = pieces(structure.bodies, [joint for joint in structure.joints if joint.type in SLIDING])
    of_rods: dict[int, list[str]] = {}
    for name, link in links(structure).items():
        if link.rod is not None:
            of_rods.setdefault(link.rod, []).append(name)
            depth[name] = 1 + min(depth[body] for body in structure.rods[link.rod].bodies)
    return sorted(
        [*groups, *of_rods.values()],
        key=lambda group: (BASE not in group, structure.output in group, min(depth[link] for link in group)),
    )


def stack_layers(shapes: Shapes, structure: Structure, given: Mapping[str, int]) -> tuple[Shapes, dict[str, int]]:
    """The shapes in their layers, and each link's layer. The base's is 0, and the output stays at its height.

    A link that is not `given` a layer takes the lowest in which it can meet no other.
    """
    groups = layer_groups(structure)
    reach = {link: furthest(shapes.solids.get(link, ()), _DIRECTIONS) for group in groups for link in group}
    layers = _choose_layers(structure, groups, _can_meet(structure, groups, reach), given)
    bottoms = np.array([-max(reach[link][0] for link in group) for group in groups])
    tops = np.array([max(reach[link][1] for link in group) for group in groups])
    bottoms, tops = (np.where(np.isfinite(heights), heights, 0.0) for heights in (bottoms, tops))
    lifts, level = np.zeros(len(groups)), 0.0
    for layer in sorted(set(layers)):
        within = np.array(layers) == layer
        thickness = float((tops - bottoms)[within].max())
        lifts[within] = level + thickness / 2 - (tops + bottoms)[within] / 2
        level += thickness + _CLEARANCE * structure.size
    lift = {link: float(height) for group, height in zip(groups, lifts, strict=True) for link in group}
    frames = {
        link: Frame((height - lift[structure.output]) * EZ, FIXED_FRAME.rotation) for link, height in lift.items()
    }
    return _lifted(shapes, frames), {link: layer for group, layer in zip(groups, layers, strict=True) for link in group}


def _choose_layers(structure: Structure, groups: list[list[str]], meets: Mask, given: Mapping[str, int]) -> list[int]:
    chosen = {index: given[link] for index, group in enumerate(groups) for link in group if link in given} | {0: 0}
    for index, group in enumerate(groups):
        if index not in chosen:
            taken = {layer for other, layer in chosen.items() if meets[index, other]}
            lowest = 1 + max(chosen.values()) if structure.output in group else 1
            chosen[index] = next(layer for layer in itertools.count(lowest) if layer not in taken)
    return [chosen[index] for index in range(len(groups))]


def _can_meet(structure: Structure, groups: list[list[str]], reach: Mapping[str, Array]) -> Mask:
    """For each two groups. They cannot if they are tethered to pivots of the base that are too far apart."""
    pivots = np.array([point_on(each, BASE)[:2] for each in structure.bodies[BASE]]).reshape(-1, 2)
    tethers = _tethers(structure)
    radii = np.full((len(groups), len(pivots)), np.inf)  # of a circle round each pivot that a group never leaves
    for index, group in enumerate(groups):
        for each in structure.bodies.get(group[0], ()) if len(group) == 1 else ():
            own = (reach[group[0]][2:] - _DIRECTIONS[2:] @ point_on(each, group[0])).max() / _BETWEEN
            radii[index] = np.minimum(radii[index], tethers[each.name] + max(own, 0.0))
    apart = np.linalg.norm(pivots[:, None] - pivots, axis=-1)
    clear = (apart - radii[:, None, :]).max(axis=-1, initial=-np.inf)  # from each pivot to the nearest a group comes
    meets: Mask = ~(clear[:, None] > radii).any(axis=-1)
    return meets


def _tethers(structure: Structure) -> dict[str, Array]:
    """The furthest that each hinge can be from each pivot of the base, by the shortest chain of links between them."""
    hinges = {each.name for each in structure.joints if not is_type(each, *SLIDING)}
    count = len(structure.bodies[BASE])
    tethers = {name: np.full(count, np.inf) for name in structure.connections}
    for index, each in enumerate(structure.bodies[BASE]):
        if each.name in hinges:
            tethers[each.name][index] = 0.0
    depth = depths(structure)
    for body in sorted(structure.bodies, key=depth.__getitem__)[1:]:
        held = [each for each in structure.bodies[body] if not isinstance(each, Rod) and each.name in hinges]
        for first, second in itertools.permutations(held, 2):
            onward = tethers[first.name] + norm(second.at - first.at)
            tethers[second.name] = np.minimum(tethers[second.name], onward)
    return tethers


def _lifted(shapes: Shapes, frames: Mapping[str, Frame]) -> Shapes:
    solids = {link: [moved(solid, frames[link]) for solid in own] for link, own in shapes.solids.items()}
    labels = {link: [moved(label, frames[link]) for label in own] for link, own in shapes.labels.items()}
    spans = []
    for span in shapes.spans:
        first, second = (frames[link].position for link in span.links)
        spans.append(span._replace(rod=replace(span.rod, start=span.rod.start + first, end=span.rod.end + second)))
    return Shapes(solids, labels, spans)
