"""How many freedoms a sketch has, and what it lacks to be a machine."""

from kinematics.basics.errors import listed
from kinematics.families.linkage.sketch import Sketch


def freedoms(sketch: Sketch) -> int:
    """By Grübler's count, which a redundant bar leaves too low."""
    pins = sum(max(len(sketch.carriers(joint)) - 1, 0) for joint in sketch.joints)
    return 3 * len(sketch.moving) - 2 * (pins + len(sketch.sliders) + len(sketch.cylinders))


def next_step(sketch: Sketch) -> str:
    """What to draw next, or "" if the count finds nothing missing."""
    if not sketch.moving:
        return "Choose Link, and click two places on the grid to draw a bar."
    if lone := [joint for joint in sketch.joints if not sketch.carriers(joint)]:
        return f"No link carries {listed(lone)}. Draw a link from there, or delete the joint."
    if not sketch.links[sketch.ground]:
        return "Nothing is fixed. Choose Ground, and click a pivot."
    free, driven = freedoms(sketch), len(sketch.drives)
    if free > max(driven, 1) and (loose := _dangling(sketch)):
        return f"Join the free end of {listed(loose)} to a link, a slider or the ground, or add a drive."
    if free > max(driven, 1):
        return "Take a freedom away with a link, a slider or a fixed pivot, or add a drive."
    if free < 1:
        return "It is locked. Delete a link, or free a joint."
    return "" if driven else "Choose Drive, and click the link that the motor moves."


def _dangling(sketch: Sketch) -> list[str]:
    """The links that have fewer than two pairs, counting a drive as one."""
    guided = [link for name, slider in sketch.sliders.items() for link in (name, slider.link)]
    driven = [drive.get("link") or drive.get("slider") for drive in sketch.driven()]

    def pairs(link: str) -> int:
        pins = sum(len(sketch.carriers(joint)) > 1 for joint in sketch.links[link])
        return pins + guided.count(link) + driven.count(link)

    return [link for link in sketch.links if link != sketch.ground and pairs(link) < 2]
