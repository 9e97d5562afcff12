"""A linkage as a structure. Each link's own frame is the drawing's, and moves with it."""

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.basics.rotations import about_axis
from kinematics.families._shared.bodies import hinge
from kinematics.families.linkage.model import Linkage, xy
from kinematics.model.mobility import counted_chain
from kinematics.model.structure import BASE, Frame, Joint, JointType, Structure


def _body(linkage: Linkage, link: str) -> str:
    return BASE if link == linkage.structure.ground else f"{link} link" if link == BASE else link


def _point(linkage: Linkage, place: complex) -> Points:
    return np.array([(place + linkage.origin).real, (place + linkage.origin).imag, 0.0])


def linkage_structure(linkage: Linkage, drive: str) -> Structure:
    """A pin through several links joins each of the later ones to the earliest."""
    links, joints = linkage.structure, list[Joint]()
    for pin in links.pins:
        first, *others = sorted(links.carriers[pin], key=links.order.index)
        for link in others:
            driven = (first, link) == (links.ground, links.crank)
            name = drive if driven else pin if len(others) == 1 and pin != drive else f"{pin} {link}"
            at = _point(linkage, linkage.joints[pin])
            joints.append(hinge(name, _body(linkage, first), _body(linkage, link), at=at, drive=driven))
    taken = {joint.name for joint in joints}
    for name, (guide, block) in links.sliders.items():
        place, way = linkage.joints[linkage.spec.geometry.sliders[name].joint], linkage.dimensions.directions[name]
        bodies, axis = (_body(linkage, guide), _body(linkage, block)), np.array([way.real, way.imag, 0.0])
        joints.append(
            Joint(name + " guide" * (name in taken), JointType.PRISMATIC, bodies, _point(linkage, place), axis)
        )
    origin, heading = linkage.axes(linkage.output)
    return Structure(
        tuple(joints),
        output=_body(linkage, linkage.output),
        frame=Frame(_point(linkage, origin), about_axis(2, np.array(heading))),
        pose=(drive,),
        stages=(counted_chain("Linkage", joints, space=3),),
    )


def link_frames(linkage: Linkage, state: Array) -> dict[str, Frame]:
    frames, placed = {}, linkage.placement_of(state)
    for link in linkage.moving:
        turn, shift = placed[link]
        moved = xy(shift + (1 - turn) * linkage.origin)
        position = np.concatenate([moved, np.zeros_like(moved[..., :1])], axis=-1)
        frames[_body(linkage, link)] = Frame(position, about_axis(2, np.angle(turn)))
    return frames
