"""A linkage as a structure. Each link's own frame is the drawing's, and moves with it."""

from collections.abc import Mapping

import numpy as np

from kinematics.basics.arrays import Points
from kinematics.basics.rotations import about_axis
from kinematics.families._shared.bodies import hinge
from kinematics.families.linkage import dyads
from kinematics.families.linkage.assur_groups import Coupling, Pair
from kinematics.families.linkage.model import Linkage, xy
from kinematics.model.mobility import counted_chain
from kinematics.model.sections import BodyLoad, BodyMass
from kinematics.model.structure import BASE, Frame, Joint, JointType, Structure

_OF_POSE = "x", "y", "yaw"


def body_name(linkage: Linkage, link: str) -> str:
    return BASE if link == linkage.graph.ground else f"{link} link" if link == BASE else link


def _point(linkage: Linkage, place: complex) -> Points:
    return np.array([(place + linkage.origin).real, (place + linkage.origin).imag, 0.0])


def pairs_of(linkage: Linkage) -> dict[str, Coupling]:
    """By the names of the structure's joints. A driven one has its drive's."""
    graph, pairs = linkage.graph, dict[str, Coupling]()
    driven = {
        Coupling(drive.reference, drive.link, Pair(drive.pair, drive.slides)): coordinate.name
        for drive, coordinate in zip(graph.drives, linkage.drives, strict=True)
    }
    for coupling in graph.couplings:
        _, link, (name, slides) = coupling
        if not slides and len(graph.carriers[name]) > 2:
            name = f"{name} {link}"
        while name in pairs or name in driven.values() or name in _OF_POSE:
            name += " guide" if slides else f" {link}"
        pairs[driven.get(coupling, name)] = coupling
    return pairs


def _usual_pose(linkage: Linkage) -> tuple[str, ...]:
    """The output's place, for several drives. For one, the drive itself, unless it slides and swings the output."""
    graph = linkage.graph
    if len(graph.drives) > 1:
        return _OF_POSE[: len(graph.drives)]
    swings = linkage.output != graph.ground and {*graph.links[linkage.output]} & {*graph.links[graph.ground]}
    return ("yaw",) if swings and not graph.crank else (linkage.drives[0].name,)


def linkage_structure(linkage: Linkage) -> Structure:
    drawn = {drive.name: value for drive, value in zip(linkage.drives, linkage.drawn_q.tolist(), strict=True)}
    joints = list[Joint]()
    for name, (first, second, pair) in pairs_of(linkage).items():
        bodies, at = (body_name(linkage, first), body_name(linkage, second)), _point(linkage, linkage.place_of(pair))
        drive, value = name in drawn, drawn.get(name, 0.0)
        if pair.slides:
            way = linkage.dimensions.directions[pair.name]
            axis = np.array([way.real, way.imag, 0.0])
            joints.append(Joint(name, JointType.PRISMATIC, bodies, at, axis, drive=drive, value=value))
        else:
            joints.append(hinge(name, *bodies, at=at, drive=drive, value=value))
    joints.sort(key=lambda joint: [*drawn, joint.name].index(joint.name))
    origin, heading = linkage.output_axes
    return Structure(
        tuple(joints),
        output=body_name(linkage, linkage.output),
        frame=Frame(_point(linkage, origin), about_axis(2, np.array(heading))),
        pose=_usual_pose(linkage),
        stages=(counted_chain("Linkage", joints, space=3),),
    )


def body_masses(linkage: Linkage) -> dict[str, BodyMass]:
    """A link is a flat plate, with its centre at the mean of its joints unless one is given."""
    masses = {}
    for link, given in linkage.spec.mass.items():
        centre = _point(linkage, linkage.centres[link] if given.centre is None else linkage.local(given.centre))
        values = {"mass": given.mass, "centre": centre.tolist(), "inertia": [given.inertia / 2] * 2 + [given.inertia]}
        masses[body_name(linkage, link)] = BodyMass.model_validate(values)
    return masses


def body_loads(linkage: Linkage) -> list[BodyLoad]:
    return [
        BodyLoad(
            link=body_name(linkage, load.link),
            at=load.at and (*load.at, 0.0),
            force=(*load.force, 0.0),
            torque=(0.0, 0.0, load.torque),
        )
        for load in linkage.spec.load
    ]


def spatial_frame(linkage: Linkage, frame: dyads.Frame) -> Frame:
    """How a link has moved from the drawing."""
    moved = xy(frame.shift + (1 - frame.turn) * linkage.origin)
    position = np.concatenate([moved, np.zeros_like(moved[..., :1])], axis=-1)
    return Frame(position, about_axis(2, np.angle(frame.turn)))


def planar_frame(linkage: Linkage, frame: Frame) -> dyads.Frame:
    """The inverse of `spatial_frame`."""
    position, rotation = frame
    turn = rotation[..., 0, 0] + 1j * rotation[..., 1, 0]
    return dyads.Frame(turn, position[..., 0] + 1j * position[..., 1] - (1 - turn) * linkage.origin)


def link_frames(linkage: Linkage, placed: dyads.Placement) -> dict[str, Frame]:
    return {body_name(linkage, link): spatial_frame(linkage, placed[link]) for link in linkage.moving}


def placement_of_frames(linkage: Linkage, frames: Mapping[str, Frame]) -> dyads.Placement:
    """The inverse of `link_frames`."""
    placed = {link: planar_frame(linkage, frames[body_name(linkage, link)]) for link in linkage.moving}
    return {linkage.graph.ground: dyads.AS_DRAWN, **placed}
