"""A linkage's drives, and the barrel and piston of each cylinder."""

from collections.abc import Set
from typing import NamedTuple

from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind
from kinematics.families.linkage.spec import AnyDrive, Cylinder, Geometry, LinkageSpec, Slider, known
from kinematics.model.family import Coordinate


class Drive(NamedTuple):
    """It moves `link` against `reference`: about the pin `pair`, or along the slider of that name."""

    key: str  # in the design file
    link: str
    reference: str
    pair: str
    slides: bool
    cylinder: bool = False

    @property
    def links(self) -> tuple[str, ...]:
        """Those that have its colour."""
        return (self.reference, self.link) if self.cylinder else (self.link,)

    @property
    def title(self) -> str:
        return "Cylinder" if self.cylinder else "Slider" if self.slides else "Crank"


def given_drives(spec: LinkageSpec) -> dict[str, AnyDrive]:
    """By what messages call them."""
    if not isinstance(spec.drive, tuple):
        return {"drive": spec.drive}
    return {f"drive (entry {number})": drive for number, drive in enumerate(spec.drive, 1)}


def subkey(key: str, field: str) -> str:
    """Such as "drive.link (entry 2)"."""
    return key.replace("drive", f"drive.{field}")


def cylinder_links(number: int, drives: int, taken: Set[str]) -> tuple[str, str]:
    """The names of the barrel and the piston of the drive with that number, counted from 1."""
    barrel, piston = (name + str(number) * (drives > 1) for name in ("barrel", "piston"))
    while {barrel, piston} & taken:
        barrel, piston = f"cylinder_{barrel}", f"cylinder_{piston}"
    return barrel, piston


def with_cylinders(spec: LinkageSpec) -> tuple[Geometry, dict[str, str]]:
    """The geometry with each cylinder as a piston that slides on a barrel, and each piston by its drive's key."""
    geometry, given, pistons = spec.geometry, given_drives(spec), dict[str, str]()
    for number, (key, drive) in enumerate(given.items(), 1):
        if isinstance(drive, Cylinder):
            foot, head = (known(joint, geometry.joints, subkey(key, "cylinder"), "joint") for joint in drive.cylinder)
            way = complex(*geometry.joints[head]) - complex(*geometry.joints[foot])
            if not way:
                raise Fault(
                    subkey(key, "cylinder"), f"has no length: {foot} and {head} lie at one point. Draw them apart."
                )
            for link, joints in geometry.links.items():
                if foot in joints and head in joints:
                    cause = f"cannot extend, because {link} carries both {foot} and {head}."
                    raise Fault(subkey(key, "cylinder"), f"{cause} Remove that link, or choose other joints.")
            barrel, piston = cylinder_links(number, len(given), {*geometry.links, *geometry.sliders})
            slider = Slider.model_construct(joint=head, link=barrel, direction=(way.real, way.imag))
            links, sliders = geometry.links | {barrel: (foot,), piston: (head,)}, geometry.sliders | {piston: slider}
            geometry = geometry.model_copy(update={"links": links, "sliders": sliders})
            pistons[key] = piston
    return geometry, pistons


def drive_coordinates(drives: list[Drive], ground: str) -> tuple[Coordinate, ...]:
    """A crank is phi, a slider s and a cylinder l. Several drives are numbered in their order."""
    coordinates = []
    for leg, drive in enumerate(drives):
        n = str(leg + 1) * (len(drives) > 1)
        if drive.cylinder:
            meaning = f"cylinder {n}'s length" if n else "the cylinder's length"
            coordinates.append(Coordinate(f"l{n}", f"l{n}", Kind.LENGTH, meaning, leg))
        elif drive.slides:
            coordinates.append(Coordinate(f"s{n}", f"s{n}", Kind.LENGTH, f"{drive.pair}'s travel", leg))
        else:
            owner = drive.link if n or drive.reference != ground else "the crank"
            zero = "+x" if drive.reference == ground else drive.reference
            coordinates.append(Coordinate(f"phi{n}", f"φ{n}", Kind.ANGLE, f"{owner}'s angle from {zero}", leg))
    return tuple(coordinates)
