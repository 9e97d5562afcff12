"""Adding dyads and traced points to a linkage, and taking them off. Each function gives the changes to its design."""

import cmath
import itertools
import math
import string
from collections.abc import Iterable, Iterator

import numpy as np

from kinematics.basics.errors import DesignError, listed
from kinematics.families.linkage.assur_groups import Dyad
from kinematics.families.linkage.dyads import Plane
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.redrawing import written
from kinematics.families.linkage.tracking import find_travel
from kinematics.model.family import Changes


class _Sketch:
    """New parts, with names that are free in any letter case."""

    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage
        self.changes: Changes = _shared_limits_only(linkage)
        self._taken = {name.lower() for name in (*linkage.joints, *linkage.graph.links, *linkage.graph.sliders)}
        if not linkage.spec.geometry.output:
            self.changes["geometry", "output"] = _output_name(linkage)  # or the last new link would take its place

    def _free(self, names: Iterable[str]) -> str:
        name = next(name for name in names if name.lower() not in self._taken)
        self._taken.add(name.lower())
        return name

    def _numbered(self, stem: str) -> Iterator[str]:
        return (f"{stem}{number}" for number in itertools.count(len(self.linkage.dyads) + 1))

    def joint(self, place: complex, on: str | None = None) -> str:
        """A joint, if need be `on` an existing link. It gets a letter, unless the others all have numbers."""
        linkage, geometry = self.linkage, self.linkage.spec.geometry
        letters = "" if all(map(str.isdigit, linkage.joints)) else string.ascii_uppercase
        name = self._free(itertools.chain(letters, map(str, itertools.count(1))))
        self.changes["geometry", "joints", name] = written(place + linkage.origin, linkage.size, 4)
        if on is not None:
            self.changes["geometry", "links", on] = [*geometry.links.get(on, linkage.graph.links[on]), name]
        return name

    def link(self, stem: str, *joints: str) -> str:
        name = self._free(self._numbered(stem))
        self.changes["geometry", "links", name] = list(joints)
        return name

    def slider(self, stem: str, joint: str, guide: str, direction: complex) -> str:
        name = self._free(self._numbered(stem))
        along = written(direction / abs(direction), digits=7)
        self.changes["geometry", "sliders", name] = {"joint": joint, "link": guide, "direction": along}
        return name


def _output_name(linkage: Linkage) -> str:
    on_first_joint = linkage.output_joint == linkage.graph.links[linkage.output][0]
    return linkage.output if len(linkage.drives) == 1 and on_first_joint else linkage.output_joint


def _shared_limits_only(linkage: Linkage) -> Changes:
    """Limits that are listed dyad by dyad no longer fit when the dyads change."""
    limits = linkage.spec.limits
    return {("limits", key): None for key, ranges in limits.items() if len(ranges) > 1}


def _path(linkage: Linkage, joint: str, seen_from: str) -> Plane:
    """A joint's places over the cycle, in the frame of one link as drawn. With no crank, only where it is drawn."""
    if not linkage.graph.crank:
        return np.array([linkage.joints[joint]])
    travel = find_travel(linkage, linkage.drawn_angle, linkage.drawn)
    angles = np.linspace(travel.lower, travel.upper, 182)[1:-1]
    placed = travel.place(angles)
    points, viewer = placed[linkage.graph.owner(joint)].at(linkage.joints[joint]), placed[seen_from]
    return np.append((points - viewer.shift) / viewer.turn, linkage.joints[joint])


def _clearest(linkage: Linkage, places: Iterable[complex]) -> complex:
    """The place that is furthest from the joints that there are."""
    return max(places, key=lambda place: min(abs(place - joint) for joint in linkage.joints.values()))


def _away(linkage: Linkage, start: complex, distance: float) -> complex:
    """The direction, of eight, in which there is most space."""
    places = (start + cmath.rect(distance, eighth * math.pi / 4) for eighth in range(8))
    return (_clearest(linkage, places) - start) / distance


def dyad_added(linkage: Linkage, kind: str, start: str, end: str | None) -> Changes:
    """A new dyad between two places, sized so that the crank keeps its travel where that is possible.

    An end that is R in `kind` is a joint, and one that is P is the link that is to carry the guide. An `end` of
    None is a new fixed pivot.
    """
    sketch = _Sketch(linkage)
    ground = linkage.graph.ground
    if kind == "PRP":
        centre = (linkage.centres[start] + linkage.centres[end or ground]) / 2
        way = _away(linkage, centre, 0.3 * linkage.size)
        pin = sketch.joint(centre + 0.3 * linkage.size * way)
        sketch.slider("block", pin, start, way)
        sketch.slider("block", pin, end or ground, 1j * way)
        return sketch.changes

    drawn = linkage.joints[start]
    viewer = ground  # the link on which the dyad's far end hangs
    if end is not None:
        viewer = end if kind.endswith("P") else linkage.graph.owner(end)
    path = _path(linkage, start, viewer)
    reach = max(1.5 * float(np.abs(path - drawn).max()), 0.35 * linkage.size)
    way = _away(linkage, drawn, reach)
    if kind == "RRP":
        pin = sketch.joint(drawn + reach * way)
        sketch.link("rod", start, pin)
        sketch.slider("block", pin, viewer, way)
    elif kind == "RPP":
        yoke = sketch.slider("yoke", sketch.joint(drawn + reach * way), viewer, way)
        sketch.slider("block", start, yoke, 1j * way)
    else:
        pivot = drawn + 1.3 * reach * way if end is None else linkage.joints[end]
        if pivot == drawn:
            raise DesignError("A dyad needs two different places to hang on. Choose another joint for one end.")
        end = sketch.joint(pivot, ground) if end is None else end
        if kind == "RPR":
            sketch.slider("block", start, sketch.link("lever", end), drawn - pivot)
        else:  # two equal links that together span a quarter more than the furthest that the ends get apart
            arm, half = 0.62 * float(np.abs(path - pivot).max()), (pivot - drawn) / 2
            rise = 1j * half * math.sqrt((arm / abs(half)) ** 2 - 1)
            pin = sketch.joint(_clearest(linkage, (drawn + half + rise, drawn + half - rise)))
            sketch.link("coupler", start, pin)
            sketch.link("rocker", end, pin)
    return sketch.changes


def dyad_removed(linkage: Linkage, index: int) -> Changes:
    """Without one of the groups, which must be a dyad, its masses and loads, and the joints that only it needed."""
    spec, graph, dyad = linkage.spec, linkage.graph, linkage.graph.groups[index]
    if not isinstance(dyad, Dyad):
        raise DesignError(f"Group {index + 1} is no dyad. Remove its links in the design file.")
    gone = set(dyad.links)
    if hanging := [str(n) for n, other in enumerate(graph.groups, 1) if gone & graph.hangs_on(other)]:
        later = f"{'dyads' if len(hanging) > 1 else 'dyad'} {listed(hanging)}"
        raise DesignError(f"Dyad {index + 1} carries {later}. Remove the later dyads first.")
    unused = [j for j, links in graph.carriers.items() if gone & {*links} and {*links} <= {graph.ground, *gone}]
    changes = _shared_limits_only(linkage)
    changes |= {("geometry", "joints", joint): None for joint in unused}
    changes |= {("geometry", "links", link): None for link in gone & spec.geometry.links.keys()}
    changes["geometry", "links", graph.ground] = [j for j in graph.links[graph.ground] if j not in unused]
    changes |= {("geometry", "sliders", pair.name): None for pair in dyad.pairs if pair.slides}
    if spec.geometry.sliders and all(gone & {*links} for links in graph.sliders.values()):
        changes["geometry", "sliders"] = None
    changes |= {("mass", link): None for link in gone & spec.mass.keys()}
    if spec.stiffness and isinstance(spec.stiffness.rods, dict):
        changes |= {("stiffness", "rods", link): None for link in gone & spec.stiffness.rods.keys()}
    changes |= {("load", n): None for n in reversed(range(len(spec.load))) if spec.load[n].link in gone}
    if all(load.link in gone for load in spec.load):
        changes["load",] = None
    if linkage.output in gone:
        changes |= {("geometry", "output"): None, ("platform_mass",): None}
    if len(linkage.dyads) == 1:
        changes |= {("limits", key): None for key in linkage.spec.limits if key.lower() in ("transmission", "swing")}
    return changes
