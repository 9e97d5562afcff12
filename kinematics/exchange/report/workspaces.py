"""Sections on where the machine can go: workspaces and singularities."""

import itertools
from collections.abc import Iterator

import numpy as np

from kinematics.analysis.requirements.wording import pose_text
from kinematics.analysis.singularity import wording as singular
from kinematics.analysis.singularity.free_range import FreeRanges
from kinematics.analysis.singularity.margins import WEIGHING
from kinematics.analysis.singularity.scan import SingularityMap
from kinematics.analysis.surface import Surface
from kinematics.analysis.workspace import Workspace, wording
from kinematics.analysis.workspace.clouds import Cloud
from kinematics.analysis.workspace.parasitic import ParasiticMap
from kinematics.basics.errors import listed
from kinematics.exchange.figures.machine import mesh_figure
from kinematics.exchange.figures.marks import INK, Figure, grid
from kinematics.exchange.figures.plots import Curve, Heat, legend, plot, segments
from kinematics.exchange.figures.views import axes_of
from kinematics.exchange.report.charts import pictures
from kinematics.exchange.report.content import WIDTH, Facts, Picture, Section
from kinematics.exchange.solid_meshes import Mesh
from kinematics.machine.machine import Machine
from kinematics.model.colours import leg_colour

_SQUARE = (245.0, 185.0)
_MOST_LIMITS = 12  # that a table lists
_MOST_DOTS = 4000


def workspace_section(machine: Machine, found: Workspace) -> Section:
    units, found = machine.units, found.in_unit(machine.units.length)
    title = "Workspace" if found.title == machine.name else f"Workspace: {found.title}"
    over = f"{wording.headline(found, units)}, over {listed(axis.symbol for axis in found.axes)}"
    conditions = wording.conditions(found, machine)
    section = Section(title, ". ".join(filter(None, [over, conditions])) + ".")
    cautions = (
        wording.caution(found, "A singularity-free scan"),
        wording.slack_caution(found, machine, "Holding its weight"),
    )
    section.say(section.headline)
    section.say(*cautions, tone="caution")
    asked = wording.unusual_question(found, units)
    section.add(Facts([*wording.figures(found, units).items(), *asked.items()]), _workspace_picture(machine, found))
    section.tabulate("Extent", wording.extent_table(machine, found.axes, found.lower, found.upper))
    binding = wording.binding_table(found)
    greatest = f", the greatest {_MOST_LIMITS} of {len(binding.rows)}" * (len(binding.rows) > _MOST_LIMITS)
    section.tabulate(f"Shares of the boundary{greatest}", binding._replace(rows=binding.rows[:_MOST_LIMITS]))
    section.assume(f"It is sampled at {found.grid} points along each axis, on one branch", conditions, *cautions)
    section.assume(*(f"{name}: {value}" for name, value in asked.items()))
    return section


def _workspace_picture(machine: Machine, found: Workspace) -> Picture:
    units, boundary, shares = machine.units, found.boundary, found.shares()
    groups = list(
        dict.fromkeys(found.causes[k].group for k in np.argsort(-shares.round(9), kind="stable") if shares[k])
    )
    of_cause = np.array([groups.index(cause.group) if cause.group in groups else 0 for cause in found.causes])
    scales = units.scales(found.axes)

    def outline(ends: np.ndarray, causes: np.ndarray, plane: list[int], where: str = "") -> Figure:
        first, second = (found.axes[k] for k in plane)
        flat = (ends / scales)[..., plane]
        curves = [segments(flat[of_cause[causes] == k], leg_colour(k)) for k in range(len(groups))]
        size = _SQUARE if where else (330.0, 260.0)
        figure = plot(units.heading(first), units.heading(second), curves, size=size, equal=first.kind is second.kind)
        figure.write(figure.width - 9, 8, where, anchor="end")
        return figure

    if len(found.axes) == 2:
        views, caption = [outline(boundary.vertices[boundary.faces], boundary.causes, [0, 1])], "The outline"
    else:
        views, caption = [_solid(found, of_cause)], "The workspace and three sections through it"
        middle = found.box.centre if found.box else (found.lower + found.upper) / 2
        for across in (2, 1, 0):
            axis, plane = found.axes[across], [k for k in range(3) if k != across]
            digits = machine.digits(axis).for_headline()
            level = round(middle[across] / digits.step / digits.scale) * digits.step * digits.scale
            where = f"{axis.symbol} = {digits.brief(level)}{digits.suffix}"
            views.append(outline(*boundary.cut(across, level), plane, where))
    key = legend([(leg_colour(k), group) for k, group in enumerate(groups)], WIDTH)
    return Picture(grid([grid(views), key], columns=1, gap=4), f"{caption}, coloured by the kind of limit that binds.")


def _solid(found: Workspace, of_cause: np.ndarray) -> Figure:
    """Axes of different kinds are scaled to a cube."""
    boundary, alike = found.boundary, len({axis.kind for axis in found.axes}) == 1
    vertices = boundary.vertices / (1.0 if alike else found.runs.lattice.spacing)
    normals, groups = Surface(vertices=vertices, faces=boundary.faces).normals(), of_cause[boundary.causes]
    meshes = [Mesh(leg_colour(k), vertices, normals, boundary.faces[groups == k]) for k in np.unique(groups).tolist()]
    return mesh_figure(meshes, axes_of("Isometric"), [], _SQUARE, [axis.symbol for axis in found.axes])


def cloud_section(machine: Machine, found: Cloud) -> Section:
    points, grid_of = found.points, {"drives": "the drives", "poses": "the pose"}.get(found.method, found.method)
    section = Section("Positions in reach", f"{len(points):,} positions within the limits, on a grid of {grid_of}.")
    section.say(section.headline)
    if len(points):
        shown, names = points[:: -(-len(points) // _MOST_DOTS)].T, [*map(machine.units.heading, wording.CLOUD_AXES)]
        planes = [(0, 1)] if machine.family.planar else [(0, 1), (0, 2)]
        plots = [
            plot(names[a], names[b], [Curve(shown[a], shown[b], dots=0.6)], size=_SQUARE, equal=True) for a, b in planes
        ]
        section.add(*pictures(plots, f"The platform's origin, at {shown.shape[1]:,} of those positions."))
        section.tabulate(
            "Extent", wording.extent_table(machine, wording.CLOUD_AXES, points.min(axis=0), points.max(axis=0))
        )
    section.assume("A grid's extent falls short of the workspace's by up to one step")
    return section


def parasitic_section(machine: Machine, found: ParasiticMap) -> Section:
    units, lattice, over = machine.units, found.lattice, listed(axis.symbol for axis in found.axes)
    section = Section("Parasitic motion", f"Mapped over {over}.")
    section.say(f"The motion that follows unasked from {over}, with the other coordinates kept.")
    x, y = (lattice.points(np.arange(lattice.grid)[:, None]) / units.scales(found.axes)).T
    maps = np.moveaxis(machine.written(found.motions, found.values), -1, 0)
    heats = (Heat(x, y, values, units.heading(motion)) for motion, values in zip(found.motions, maps, strict=True))
    first, second = map(units.heading, found.axes)
    section.add(*pictures([plot(first, second, heat=heat, size=_SQUARE) for heat in heats], "White is out of reach."))
    axes, rows = wording.parasitic_rows(found)
    if len(rows):
        section.tabulate("Extent", wording.extent_table(machine, axes, rows.min(axis=0), rows.max(axis=0)))
        greatest = zip(found.motions, np.abs(rows[:, 2:]).max(axis=0), strict=True)
        amounts = listed(f"{each.symbol} {machine.digits(each).text(value)}" for each, value in greatest)
        section.headline = f"Over {over}, at most {amounts}."
    return section


def singularity_section(machine: Machine, found: SingularityMap) -> Section:
    section = Section("Singularities", found.summary)
    section.say(singular.scan_line(machine, found))
    coordinates = [machine.family.pose[index] for index in found.axes[:2]]
    scales, titles = machine.units.scales(coordinates), [*map(machine.units.heading, coordinates)]
    centres = [found.centres(k) / scale for k, scale in enumerate(scales)]
    margins, loci = found.margins.min(axis=-1).round(6), list(_loci(found, scales))
    if len(coordinates) == 1:
        figure = plot(titles[0], "least margin", [Curve(centres[0], margins), *loci], size=(WIDTH, 180), from_zero=True)
    else:
        loci += [segments(found.limit_outline / scales, INK, "limits")] if len(found.limit_outline) else []
        figure = plot(
            titles[0], titles[1], loci, Heat(centres[0], centres[1], margins, "least margin"), size=(380, 290)
        )
    through = f"through {pose_text(machine.home, found.pose)}"
    section.add(Picture(figure, f"The least margin {through}. It is 0 at a singularity, and blank out of reach."))
    section.tabulate("Singular poses found", singular.loci_table(found))
    section.assume(f"The scan is on one branch, {through}, with the other coordinates kept", WEIGHING)
    return section


def _loci(found: SingularityMap, scales: np.ndarray) -> Iterator[Curve]:
    for locus in found.curves:
        places, colour = locus.poses[:, list(found.axes[:2])] / scales, singular.COLOURS[locus.loss]
        if locus.shape == "curve":
            yield segments(places[locus.cells], colour, locus.loss.meaning)
        else:
            heights = places[:, 1] if len(scales) == 2 else np.zeros(len(places))
            yield Curve(places[:, 0], heights, colour, locus.loss.meaning, dots=1.8)


def free_section(machine: Machine, found: FreeRanges) -> Section:
    stops = [stop for stop in (found.tilt, found.position, *itertools.chain(*found.coordinates)) if stop]
    inside = any(stop.cause not in ("", "reach") and stop.within_limits for stop in stops)
    start = pose_text(machine.home, found.pose)
    verdict = "A range ends at a singularity" if inside else "No range ends at a singularity"
    section = Section("Singularity-free range", f"{verdict} within the limits, starting at {start}.")
    section.say(section.headline)
    section.tabulate("How far it can go", table := singular.free_table(machine, found))
    section.say(singular.WITHIN_LIMITS * any("*" in cell for row in table.rows for cell in row), tone="note")
    section.assume(
        "The search goes up to a quarter turn of tilt, half a turn of one angle, and twice the machine's size"
    )
    return section
