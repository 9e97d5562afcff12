"""The dimensioned drawings that any machine gets, from its structure at home."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from kinematics.basics.arrays import Array, Points, norm
from kinematics.basics.digits import entry
from kinematics.basics.units import Kind
from kinematics.exchange.figures.annotations import Annotation, Circle, Label, Length, annotate, frame_arrows
from kinematics.exchange.figures.joints import SAME, Span, joint_name, link_spans, merged, plane_labels
from kinematics.exchange.figures.lettering import Lettering
from kinematics.exchange.figures.machine import PALE, best_direction, mesh_figure
from kinematics.exchange.figures.marks import INK, MUTED, Figure, Stroke, rectangle, shortened
from kinematics.exchange.figures.shading import shaded
from kinematics.exchange.figures.views import View, axes_of, round_step
from kinematics.exchange.solid_meshes import Mesh, machine_meshes, solid_meshes
from kinematics.machine.machine import Machine
from kinematics.model.structure import BASE, FIXED_FRAME, Connection, Structure, point_on

_ROOM = 34.0  # round each view, for its dimensions and its name
_BLOCK = 30.0  # the height of the title block
_CENTRAL = 0.3  # of that reach: a joint that is nearer the middle is no part of the ring
_LEAST_PICTORIAL = 130.0
_MOST_LENGTHS, _SHORTEST = 8, 24.0  # in a pictorial view, and on its paper; the table has the rest
_SURROUNDINGS = (
    2.0  # times the reach of a body's joints: what lies beyond that, such as a stand, is not part of their pattern
)


def general_arrangement(machine: Machine, width: float, height: float) -> Figure:
    """Three views in third-angle projection and a pictorial one; or the plane of a planar machine. It may be lower."""
    meshes = machine_meshes(machine.home)
    draw = _plane if machine.family.planar else _projections
    figure, scale = draw(machine, meshes, width, height - _BLOCK)
    _title_block(figure, machine, scale)
    return figure


def joint_pattern(machine: Machine, body: str, size: tuple[float, float]) -> tuple[Figure, str] | None:
    """A body alone with its joints, and the name of the view. None if a view would say nothing true of them."""
    structure, bodies = machine.bodies.at_home, machine.bodies
    connections = structure.bodies[body]
    seen = {
        name: _joints_on(connections, body, axes_of(name)[:2], structure.size) for name in ("Top", "Front", "Right")
    }
    name = max(seen, key=lambda name: _spread(seen[name], axes_of(name), structure.size))
    labels, axes = seen[name], axes_of(name)
    depths = np.array([label.point for label in labels]) @ axes[2]
    if len(labels) < 2 or (len(labels) == 2 and np.ptp(depths) > SAME * structure.size):
        return None
    frame = bodies.displacements(machine.home.state, machine.home.q).get(body, FIXED_FRAME)
    drawn = solid_meshes(bodies.shapes[body])
    meshes = [
        mesh._replace(vertices=frame.in_base(mesh.vertices), normals=mesh.normals @ frame.rotation.T) for mesh in drawn
    ]
    points = np.array([label.point for label in labels])
    points -= np.outer((points - points.mean(axis=0)) @ axes[2], axes[2])
    centre = points.mean(axis=0)
    reach = _SURROUNDINGS * norm(points - centre).max()
    meshes = [mesh for mesh in meshes if norm((mesh.vertices - centre) @ axes[:2].T).max() <= reach]
    return mesh_figure(meshes, axes, [*_pattern_dimensions(machine, points, axes), *labels], size), name


def _spread(labels: Sequence[Label], axes: Array, size: float) -> tuple[float, float]:
    """The area and the length that the points cover in a view."""
    flat = np.array([label.point for label in labels]) @ axes[:2].T / size
    sides = np.linalg.svd(flat - flat.mean(axis=0), compute_uv=False)
    return round(float(sides.prod()), 6), round(float(sides[0]), 6)


def _joints_on(connections: Sequence[Connection], body: str, axes: Array, size: float) -> list[Label]:
    return merged([Label(point_on(each, body), joint_name(each, body)) for each in connections], axes, size)


def _number(machine: Machine, length: float) -> str:
    return machine.digits(Kind.LENGTH).plain().brief(length)


def _dimension(machine: Machine, span: Span) -> Length:
    return Length(span.ends[0], span.ends[1], _number(machine, span.length))


def _pattern_dimensions(machine: Machine, points: Points, axes: Array) -> Iterator[Annotation]:
    """The pitch circle if there is one, and each distance between neighbours once."""
    radii = norm(points - points.mean(axis=0))
    points = points[radii >= _CENTRAL * radii.max()] if len(points) > 3 else points
    centre, same = points.mean(axis=0), SAME * machine.family.size
    flat = (points - centre) @ axes[:2].T
    ring = points[np.argsort(np.arctan2(flat[:, 1], flat[:, 0]).round(9), kind="stable")]
    known: list[float] = []
    for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
        if all(abs(norm(end - start) - each) > same for each in known):
            known.append(float(norm(end - start)))
            yield Length(start, end, _number(machine, known[-1]))
    if len(points) > 2 and np.ptp(radii := norm(flat)) <= same:
        yield Circle(centre, axes[2], radii[0], f"Ø {_number(machine, 2 * radii[0])}")


def _overall(machine: Machine, view: View, points: Points, axis: int, side: int) -> Length:
    """The extent along the view's first or second axis, beyond the machine on that side of the other."""
    along, across = points @ view.axes[axis], side * points @ view.axes[1 - axis]
    tie = SAME * across  # of the points at an end, the one nearest to the dimension
    first, last = int((along - tie).argmin()), int((along + tie).argmax())
    offset = view.scale * (across.max() - across[first]) + 14
    text = entry(float(f"{np.ptp(along):.4g}"))
    return Length(points[first], points[last], text, view.axes[axis], offset * side * (-1 if axis else 1))


def _projections(machine: Machine, meshes: Sequence[Mesh], width: float, height: float) -> tuple[Figure, float]:
    structure = machine.bodies.at_home
    points = np.concatenate([mesh.vertices for mesh in meshes])
    extent = np.vstack([points, np.zeros(3)])
    x, y, z = np.ptp(extent, axis=0)
    scale = min((width - 4 * _ROOM) / (x + y), (height - 4 * _ROOM) / (y + z))
    beside = width - scale * (x + y) - 4 * _ROOM  # what a tall machine leaves for a pictorial view of full height
    is_tall = beside > _LEAST_PICTORIAL
    spare = 2 * _ROOM if is_tall else (width - scale * (x + y)) / 2
    left, right, low = scale * x + spare, scale * y + spare, scale * z + 2 * _ROOM
    high = max(scale * y + 2 * _ROOM, min(right, height - low))
    figure = Figure(width, high + low)
    middles = {
        "Top": (left / 2, high / 2),
        "Front": (left / 2, high + low / 2),
        "Right": (left + right / 2, high + low / 2),
    }
    views = {name: View.centred(axes_of(name), scale, extent, np.array(middle)) for name, middle in middles.items()}
    room = np.array([beside, figure.height] if is_tall else [right, high])
    pictorial = View.fitted(axes_of(best_direction(machine)), points, room, 24.0)
    views["Pictorial"] = pictorial._replace(origin=pictorial.origin + [width - room[0], 0])
    figure.add(*(shaded(meshes, view, PALE) for view in views.values()))
    origin = frame_arrows(np.zeros(3), np.eye(3))
    output = Label(structure.frame.position, structure.output)
    annotations: dict[str, list[Annotation]] = {
        "Top": [_overall(machine, views["Top"], points, 0, 1), _overall(machine, views["Top"], points, 1, -1), *origin],
        "Front": [_overall(machine, views["Front"], points, 1, -1), *origin],
        "Right": [*_height(machine, views["Right"], points, output.point), *origin, output],
        "Pictorial": [*_typical_lengths(machine, structure, pictorial)],
    }
    lettering = Lettering(figure)
    for name, view in views.items():
        corners = view.box(points if name == "Pictorial" else extent)
        lettering.write(np.array([corners[:, 0].mean(), corners[1, 1] + 14]), name.upper(), colour=MUTED)
        annotate(figure, view, annotations[name], lettering)
    return figure, scale


def _height(machine: Machine, view: View, points: Points, output: Points) -> Iterator[Length]:
    """Of the output frame, from the base frame."""
    if abs(output[2]) > SAME * machine.family.size:
        offset = np.sign(output[2]) * (view.scale * max(-points[:, 1].min(), 0) + 14)
        yield Length(np.zeros(3), output, _number(machine, abs(output[2])), np.array([0.0, 0, 1]), offset)


def _typical_lengths(machine: Machine, structure: Structure, view: View) -> list[Length]:
    """Each link's once, on the leg where it is best seen."""
    kinds: dict[tuple[str, str], list[Span]] = {}
    for span in link_spans(machine):
        if span.link not in (BASE, structure.output):
            kinds.setdefault((re.sub(r"\d+[a-z]?", "", span.link), _number(machine, span.length)), []).append(span)

    def prominence(span: Span) -> float:
        return round(float(view.paper(span.ends)[:, 0].mean() + norm(np.diff(view.paper(span.ends), axis=0)[0])), 6)

    chosen = sorted((max(spans, key=prominence) for spans in kinds.values()), key=lambda span: -round(span.length, 9))
    legible = [span for span in chosen if norm(np.diff(view.paper(span.ends), axis=0)[0]) > _SHORTEST]
    return [_dimension(machine, span) for span in legible[:_MOST_LENGTHS]]


def _plane(machine: Machine, meshes: Sequence[Mesh], width: float, height: float) -> tuple[Figure, float]:
    axes = axes_of("Top")
    points = np.concatenate([mesh.vertices for mesh in meshes])
    extent, margin = np.vstack([points, np.zeros(3)]), _ROOM + 18
    scale = View.fitted(axes, extent, np.array([width, height]), margin).scale
    figure = Figure(width, scale * float(np.ptp(extent[:, 1])) + 2 * margin)
    view = View.centred(axes, scale, extent, np.array([figure.width, figure.height]) / 2)
    figure.add(shaded(meshes, view, PALE))
    overall = [_overall(machine, view, points, axis, -1) for axis in (0, 1)]
    overall = [each._replace(offset=(each.offset or 0) + 18 * np.sign(each.offset or 0)) for each in overall]
    lengths = [_dimension(machine, span) for span in link_spans(machine)]
    origin = frame_arrows(np.zeros(3), np.eye(3))
    annotate(figure, view, [*overall, *origin, *lengths, *plane_labels(machine)])
    return figure, scale


def _title_block(figure: Figure, machine: Machine, scale: float) -> None:
    top, unit = figure.height, machine.units.symbol(Kind.LENGTH)
    figure.height += _BLOCK
    figure.add(Stroke(rectangle(0.5, 0.5, figure.width - 1, figure.height - 1), INK, 0.7))
    figure.line((0.5, top), (figure.width - 0.5, top))
    edges = figure.width * np.array([0, 0.38, 0.57, 0.75])
    cells = {
        "Machine": shortened(machine.name, edges[1] - 12, 9.0),
        "Dimensions": f"{unit}, at home",
        "Projection": "xy plane" if machine.family.planar else "Third angle",
        "Scale": "",
    }
    for left, (heading, text) in zip(edges, cells.items(), strict=True):
        figure.line((left + 0.5, top), (left + 0.5, figure.height - 0.5))
        figure.write(left + 6, top + 10, heading, 6.5, MUTED)
        figure.write(left + 6, top + 22.5, text, 8.5, face="plain" if left else "bold")
    step = round_step(26 / scale)
    figure.fill(edges[-1] + 6, top + 17.5, step * scale / 2, 4, INK)
    figure.add(Stroke(rectangle(edges[-1] + 6, top + 17.5, step * scale, 4)))
    figure.write(edges[-1] + 10 + step * scale, top + 22.5, f"{entry(step)} {unit}", 8.5)
