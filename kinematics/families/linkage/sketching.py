"""Drawing on a sketch. Each function gives a new one, or raises `DesignError` with the reason why not."""

import itertools
import string
from collections.abc import Iterable, Sequence
from typing import Any

from kinematics.basics.errors import DesignError, suggestion
from kinematics.families.linkage.redrawing import written
from kinematics.families.linkage.sketch import Piece, Sketch, pair, updated
from kinematics.families.linkage.sketch_mobility import freedoms
from kinematics.families.linkage.spec import AnyDrive, Crank, Cylinder, DrivenSlider, Load, Mass, Slider

_FIRST_MASS = 1.0  # kg
_FIRST_FORCE = 0.0, -100.0  # N


def _free_name(sketch: Sketch, names: Iterable[str]) -> str:
    taken = {name.lower() for name in (*sketch.joints, *sketch.bodies)}
    return next(name for name in names if name.lower() not in taken)


def _numbered(sketch: Sketch, stem: str) -> str:
    return _free_name(sketch, (f"{stem}{number}" for number in itertools.count(1)))


# Joints and links


def joint_added(sketch: Sketch, place: complex, on: str | None = None) -> tuple[Sketch, str]:
    """It gets a letter, unless the others all have numbers."""
    letters = "" if sketch.joints and all(map(str.isdigit, sketch.joints)) else string.ascii_uppercase
    name = _free_name(sketch, itertools.chain(letters, map(str, itertools.count(1))))
    sketch = sketch.changed(joints={**sketch.joints, name: place})
    return (attached(sketch, name, on) if on else sketch), name


def link_added(sketch: Sketch, joints: Sequence[str]) -> tuple[Sketch, str]:
    if len({sketch.joints[joint] for joint in joints}) < len(joints):
        raise DesignError("A link needs its joints at different places.")
    name = _numbered(sketch, "link")
    return sketch.changed(links={**sketch.links, name: tuple(joints)}), name


def attached(sketch: Sketch, joint: str, link: str) -> Sketch:
    """The link carries that joint too. On the ground, that fixes it."""
    for name, slider in sketch.sliders.items():
        if (slider.joint, slider.link) == (joint, link):
            raise DesignError(f"{joint} slides on {link}, so it cannot be pinned to it. Delete {name} first.")
    return sketch.changed(links={**sketch.links, link: tuple(dict.fromkeys((*sketch.links[link], joint)))})


def detached(sketch: Sketch, joint: str, link: str) -> Sketch:
    """A motor at that pin goes with it."""
    links = {**sketch.links, link: tuple(each for each in sketch.links[link] if each != joint)}
    return _without_unpinned_motors(sketch, sketch.changed(links=links))


def link_joints_set(sketch: Sketch, link: str, joints: Iterable[str]) -> Sketch:
    wanted = [joint.strip() for joint in joints if joint.strip()]
    for joint in wanted:
        if joint not in sketch.joints:
            raise DesignError(f"There is no joint {joint}. {suggestion(joint, sketch.joints)}")
        sketch = attached(sketch, joint, link)
    for joint in [joint for joint in sketch.links[link] if joint not in wanted]:
        sketch = detached(sketch, joint, link)
    return sketch


def _without_unpinned_motors(old: Sketch, new: Sketch) -> Sketch:
    def is_pinned(sketch: Sketch, drive: AnyDrive) -> bool:
        return isinstance(drive, Crank) and bool(sketch.pins_between(drive.link, drive.relative_to or sketch.ground))

    kept = [d for d in new.drives if d not in old.drives or is_pinned(new, d) or not is_pinned(old, d)]
    return new.changed(drives=tuple(kept))


def joint_placed(sketch: Sketch, joint: str, place: complex) -> Sketch:
    """The links that carry it change their shapes."""
    shapes = {link: {**sketch.shapes[link], joint: place} for link in sketch.carriers(joint)}
    return sketch.redrawn({}, shapes).changed(joints={**sketch.joints, joint: place})


def joint_dropped(sketch: Sketch, joint: str, place: complex) -> Sketch:
    """As `joint_placed`, but on a joint of other links it becomes that joint, which pins them together."""
    other = next((name for name, at in sketch.joints.items() if at == place and name != joint), None)
    sketch = joint_placed(sketch, joint, place)
    if other is None or {*sketch.carriers(joint)} & {*sketch.carriers(other)}:
        return sketch
    return _with_joint_called(sketch, joint, other)


def slider_added(sketch: Sketch, joint: str, guide: str, direction: complex) -> tuple[Sketch, str]:
    """A block on a joint, which slides on the link `guide`."""
    if not direction:
        raise DesignError("A guide needs a direction. Click a second place, away from the joint.")
    name = _numbered(sketch, "slider")
    slider = Slider(joint=joint, link=guide, direction=tuple(written(direction / abs(direction))))
    sketch = sketch.changed(links={**sketch.links, name: (joint,)}, sliders={**sketch.sliders, name: slider})
    return guide_changed(sketch, name), name


def guide_changed(sketch: Sketch, name: str, **values: Any) -> Sketch:
    slider = updated(sketch.sliders[name], **values)
    if slider.joint in sketch.links[slider.link]:
        raise DesignError(f"{slider.joint} is pinned to {slider.link}, so it cannot slide on it. Choose another link.")
    return sketch.changed(sliders={**sketch.sliders, name: slider})


# Drives, masses and loads


def motor_mounts(sketch: Sketch, link: str) -> list[str]:
    """The links against which a motor could turn this one, with the ground first."""
    mounts = [other for other in sketch.links if other != link and len(sketch.pins_between(link, other)) == 1]
    return sorted(mounts, key=lambda other: other != sketch.ground)


def drive_on(sketch: Sketch, link: str, near: complex) -> AnyDrive:
    """A block is pushed along its guide. Any other link is turned: on the ground, or else at its pin nearest `near`."""
    if link in sketch.sliders:
        return DrivenSlider(slider=link)
    mounts = motor_mounts(sketch, link)
    if link == sketch.ground or not mounts:
        raise DesignError(f"{link} cannot be driven: a motor needs a moving link that is pinned to another.")
    if mounts[0] == sketch.ground:
        return Crank.model_validate({"link": link})
    mount = min(mounts, key=lambda other: abs(sketch.joints[sketch.pins_between(link, other)[0]] - near))
    return Crank.model_validate({"link": link, "relative_to": mount})


def cylinder_between(sketch: Sketch, foot: str, head: str) -> Cylinder:
    if sketch.joints[foot] == sketch.joints[head]:
        raise DesignError("A cylinder needs its ends at different places.")
    for link in sketch.carriers(foot):
        if head in sketch.links.get(link, ()):
            raise DesignError(f"A cylinder from {foot} to {head} could not extend, because {link} carries both.")
    return Cylinder(cylinder=(foot, head))


def drive_added(sketch: Sketch, drive: AnyDrive) -> tuple[Sketch, int]:
    """And its index. If one drive is all that the linkage needs, that one moves here, and keeps its speed."""
    added = sketch.changed(drives=(*sketch.drives, drive))
    *others, new = added.driven()
    if new in others:
        return sketch, others.index(new)
    if len(others) != 1 or freedoms(added) > 1:
        return added, len(others)
    if isinstance(drive, Crank) and isinstance(old := sketch.drives[0], Crank):
        drive = updated(drive, rpm=old.rpm, acceleration=old.acceleration)
    return sketch.changed(drives=()).changed(drives=(drive,)), 0


def drive_changed(sketch: Sketch, index: int, **values: Any) -> Sketch:
    drives = list(sketch.drives)
    drives[index] = updated(drives[index], **values)
    return sketch.changed(drives=tuple(drives))


def mass_set(sketch: Sketch, link: str, **values: Any) -> Sketch:
    """A link that has no mass yet is given one, at its middle."""
    mass = sketch.masses.get(link) or Mass.model_validate({"mass": _FIRST_MASS})
    return sketch.changed(masses={**sketch.masses, link: updated(mass, **values)})


def load_added(sketch: Sketch, link: str, at: complex) -> Sketch:
    load = Load.model_validate({"link": link, "at": pair(at), "force": _FIRST_FORCE})
    return sketch.changed(loads=(*sketch.loads, load))


def load_changed(sketch: Sketch, index: int, **values: Any) -> Sketch:
    loads = list(sketch.loads)
    loads[index] = updated(loads[index], **{"at": pair(sketch.load_point(loads[index])), **values})
    return sketch.changed(loads=tuple(loads))


# Any piece


def removed(sketch: Sketch, piece: Piece) -> Sketch:
    """Without it, and without what cannot be without it."""
    kind, name = piece
    if kind == "mass":
        return sketch.changed(masses={link: mass for link, mass in sketch.masses.items() if link != name})
    if kind == "load":
        return sketch.changed(loads=tuple(load for n, load in enumerate(sketch.loads) if n != int(name)))
    if kind == "drive":
        return sketch.changed(drives=tuple(drive for n, drive in enumerate(sketch.drives) if n != int(name)))
    if kind == "link":
        return _without_unpinned_motors(sketch, _without_links(sketch, [name]))
    bars = [link for link in sketch.carriers(name) if len(sketch.links.get(link, ())) == 2]
    bars = [link for link in bars if link not in (sketch.ground, *sketch.sliders)]
    blocks = [block for block, slider in sketch.sliders.items() if slider.joint == name]
    rest = _without_links(sketch, [*bars, *blocks])
    rest = rest.changed(joints={joint: place for joint, place in rest.joints.items() if joint != name})
    return _without_unpinned_motors(sketch, rest)


def _without_links(sketch: Sketch, gone: Sequence[str]) -> Sketch:
    """Nor the blocks that slide on them, nor the joints that only they carried. The ground only loses its joints."""
    blocks = [block for block, slider in sketch.sliders.items() if slider.link in gone and slider.link != sketch.ground]
    links = {link: () if link in (*gone, *blocks) else joints for link, joints in sketch.links.items()}
    rest = sketch.changed(links=links)
    return rest.changed(joints={j: at for j, at in sketch.joints.items() if rest.carriers(j) or not sketch.carriers(j)})


def renamed(sketch: Sketch, piece: Piece, name: str) -> Sketch:
    """For a joint or a link."""
    name = name.strip()
    if not name:
        raise DesignError(f"A {piece.kind} needs a name.")
    if name == piece.name:
        return sketch
    if name in sketch.joints or name in sketch.bodies or name.lower() == "ground":
        raise DesignError(f"The name {name} is taken. Choose another.")
    return (_with_joint_called if piece.kind == "joint" else _with_link_called)(sketch, piece.name, name)


def _with_joint_called(sketch: Sketch, old: str, new: str) -> Sketch:
    def called(name: str) -> str:
        return new if name == old else name

    return sketch.changed(
        joints={called(joint): place for joint, place in sketch.joints.items()},
        links={link: tuple(map(called, joints)) for link, joints in sketch.links.items()},
        sliders={name: updated(slider, joint=called(slider.joint)) for name, slider in sketch.sliders.items()},
        drives=tuple(
            updated(drive, cylinder=tuple(map(called, drive.cylinder))) if isinstance(drive, Cylinder) else drive
            for drive in sketch.drives
        ),
        output=sketch.output and called(sketch.output),
    )


def _with_link_called(sketch: Sketch, old: str, new: str) -> Sketch:
    def called(name: str) -> str:
        return new if name == old else name

    return sketch.changed(
        links={called(link): joints for link, joints in sketch.links.items()},
        sliders={called(name): updated(slider, link=called(slider.link)) for name, slider in sketch.sliders.items()},
        drives=tuple(updated(drive, **{key: new for key, value in drive if value == old}) for drive in sketch.drives),
        masses={called(link): mass for link, mass in sketch.masses.items()},
        loads=tuple(updated(load, link=called(load.link)) for load in sketch.loads),
        output=sketch.output and called(sketch.output),
    )
