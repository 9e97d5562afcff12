"""What each tool makes of a click. None of this touches a widget."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from kinematics import DesignError
from kinematics.families.linkage import sketching
from kinematics.families.linkage.redrawing import written
from kinematics.families.linkage.sketch import Piece, Sketch
from kinematics.families.linkage.sketch_picking import (
    joint_at,
    link_at,
    link_meant,
    nearest_bar,
    nearest_on,
    piece_at,
)
from ui.sketcher.marks import load_arrows

_SAME_PLACE = 1e-6  # of the size; the form shows seven digits


class Click(NamedTuple):
    place: complex
    reach: float  # how far from a bar it may be and still lie on it
    half_width: float  # of the links as they are shown


class Started(NamedTuple):
    """What a tool has been given so far."""

    click: Click
    link: str = ""  # the plate that is growing


class Outcome(NamedTuple):
    sketch: Sketch
    selected: Piece | None
    started: Started | None = None  # if the tool waits for another click


def _existing_joint(sketch: Sketch, click: Click) -> str | None:
    return joint_at(sketch, click.place, _SAME_PLACE * sketch.size)


def _onto_bar(sketch: Sketch, link: str, click: Click) -> complex:
    """A click that is only just beside a bar means a point on it."""
    on_bar = nearest_on(*nearest_bar(sketch, link, click.place, click.reach), click.place)
    is_beside = _SAME_PLACE * sketch.size < abs(on_bar - click.place) <= click.reach
    return complex(*written(on_bar, sketch.size)) if is_beside else click.place


def _joint_for(sketch: Sketch, click: Click, *, apart_from: str = "") -> tuple[Sketch, str]:
    """The joint that was clicked, or else a new one, on the link that was clicked if any."""
    if joint := _existing_joint(sketch, click):
        return sketch, joint
    link = link_at(sketch, click.place, click.reach)
    if link and link in sketch.links and link != apart_from:
        return sketching.joint_added(sketch, _onto_bar(sketch, link, click), link)
    return sketching.joint_added(sketch, click.place)


def _ends(sketch: Sketch, first: Click, second: Click) -> tuple[Sketch, tuple[str, str]]:
    sketch, start = _joint_for(sketch, first)
    sketch, end = _joint_for(sketch, second)
    return sketch, (start, end)


def _link_for(sketch: Sketch, click: Click, thing: str) -> str:
    link = link_meant(sketch, click.place, max(click.reach, _SAME_PLACE * sketch.size))
    if link is None:
        raise DesignError(f"There is no moving link here. Click the one that is to have the {thing}.")
    return link


def _piece_for(sketch: Sketch, click: Click) -> Piece | None:
    return piece_at(sketch, click.place, 1.2 * click.half_width, load_arrows(sketch, {}, click.half_width))


def _select(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    return Outcome(sketch, _piece_for(sketch, click))


def _joint(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    sketch, joint = _joint_for(sketch, click)
    return Outcome(sketch, Piece("joint", joint))


def _link(sketch: Sketch, click: Click, started: Started | None) -> Outcome:
    if started is None or started.click.place == click.place:
        return Outcome(sketch, None, Started(click))
    sketch, ends = _ends(sketch, started.click, click)
    sketch, link = sketching.link_added(sketch, ends)
    return Outcome(sketch, Piece("link", link))


def _plate(sketch: Sketch, click: Click, started: Started | None) -> Outcome:
    if not (started and started.link):
        sketch, selected, started = _link(sketch, click, started)
        return Outcome(sketch, selected, Started(click, selected.name) if selected else started)
    link = started.link
    if _existing_joint(sketch, click) in sketch.links[link]:
        return Outcome(sketch, Piece("link", link))
    sketch, joint = _joint_for(sketch, click, apart_from=link)
    return Outcome(sketching.attached(sketch, joint, link), Piece("link", link), Started(click, link))


def _ground(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    sketch, joint = _joint_for(sketch, click)
    change = sketching.detached if joint in sketch.links[sketch.ground] else sketching.attached
    return Outcome(change(sketch, joint, sketch.ground), Piece("joint", joint))


def _slider(sketch: Sketch, click: Click, started: Started | None) -> Outcome:
    if started is None:
        return Outcome(sketch, None, Started(click))
    link = None if _existing_joint(sketch, click) else link_at(sketch, click.place, click.reach)
    sketch, joint = _joint_for(sketch, started.click)
    guide, direction = sketch.ground, click.place - sketch.joints[joint]
    if link and link in sketch.links and joint not in sketch.links[link]:
        start, end = nearest_bar(sketch, link, click.place, click.reach)
        guide, direction = link, (end - start) or direction
    sketch, block = sketching.slider_added(sketch, joint, guide, direction)
    return Outcome(sketch, Piece("link", block))


def _drive(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    link = _link_for(sketch, click, "drive")
    if link not in sketch.links:
        return _select(sketch, click, None)  # a cylinder, which is a drive already
    sketch, index = sketching.drive_added(sketch, sketching.drive_on(sketch, link, click.place))
    return Outcome(sketch, Piece("drive", str(index)))


def _cylinder(sketch: Sketch, click: Click, started: Started | None) -> Outcome:
    if started is None:
        return Outcome(sketch, None, Started(click))
    sketch, ends = _ends(sketch, started.click, click)
    for end in ends:
        if not sketch.carriers(end):  # on the bare grid, it is a fixed pivot
            sketch = sketching.attached(sketch, end, sketch.ground)
    sketch, index = sketching.drive_added(sketch, sketching.cylinder_between(sketch, *ends))
    return Outcome(sketch, Piece("drive", str(index)))


def _mass(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    link = _link_for(sketch, click, "mass")
    return Outcome(sketching.mass_set(sketch, link), Piece("mass", link))


def _load(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    link = _link_for(sketch, click, "load")
    joint = joint_at(sketch, click.place, click.reach)
    at = sketch.joints[joint] if joint else _onto_bar(sketch, link, click)
    return Outcome(sketching.load_added(sketch, link, at), Piece("load", str(len(sketch.loads))))


def _delete(sketch: Sketch, click: Click, _: Started | None) -> Outcome:
    piece = _piece_for(sketch, click)
    return Outcome(sketching.removed(sketch, piece) if piece else sketch, None)


@dataclass(frozen=True)
class Tool:
    use: Callable[[Sketch, Click, Started | None], Outcome]
    step: str  # in the Undo menu
    how: str
    snaps: bool = True  # it places something; the others only point


TOOLS = {
    "Select": Tool(
        _select, "", "Click something to edit it. Drag a joint to move it, or on to another to join them.", False
    ),
    "Joint": Tool(_joint, "Add a joint", "Click the grid for a joint, or a link to give it another."),
    "Link": Tool(_link, "Add a link", "Click the two ends of a bar: joints, points on links, or the grid."),
    "Plate": Tool(_plate, "Draw a plate", "Click each joint of one rigid link. Click one of them again to finish."),
    "Ground": Tool(_ground, "Fix or free a joint", "Click a joint to fix it or free it, or the grid for a new pivot."),
    "Slider": Tool(
        _slider, "Add a slider", "Click a joint, then a point along its fixed guide, or the link that guides it."
    ),
    "Drive": Tool(_drive, "Place a drive", "Click a link to turn it at a pin, or a slider to push it.", False),
    "Cylinder": Tool(_cylinder, "Add a cylinder", "Click where the barrel is pinned, and then where the piston is."),
    "Mass": Tool(_mass, "Add a mass", "Click a link or a slider to give it a mass.", False),
    "Load": Tool(_load, "Add a load", "Click the point of a link or a slider where a force or a torque acts."),
    "Delete": Tool(_delete, "Delete", "Click a joint, link, drive, mass or load to delete it.", False),
}
