"""A linkage as it is drawn, finished or not: read from a design, and written back as changes to it."""

from __future__ import annotations

import cmath
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from kinematics.basics.errors import DesignError, Fault
from kinematics.basics.units import without_point
from kinematics.families.linkage.assur_groups import ground_among, links_with_blocks, slider_blocks
from kinematics.families.linkage.drives import cylinder_links
from kinematics.families.linkage.dyads import AS_DRAWN, Placement
from kinematics.families.linkage.redrawing import carried_point, written
from kinematics.families.linkage.spec import (
    AnyDrive,
    Crank,
    Cylinder,
    DrivenSlider,
    Geometry,
    Load,
    Mass,
    Slider,
    drive_of_its_kind,
)
from kinematics.model.family import Changes

T = TypeVar("T", bound=BaseModel)
Shapes = Mapping[str, Mapping[str, complex]]
"""The places of each link's joints."""

_ROUNDING = 1e-11  # of the size: a point that moves less stays as it is written
_NAMING_LINKS = ("geometry", "links"), ("geometry", "sliders"), ("geometry", "output"), ("drive",)


class Piece(NamedTuple):
    """What can be selected in a sketch. A mass goes by its link's name, and a drive or a load by its index."""

    kind: Literal["joint", "link", "drive", "mass", "load"]
    name: str

    @property
    def title(self) -> str:
        if self.kind in ("drive", "load"):
            return f"{self.kind} {int(self.name) + 1}"
        return f"mass of {self.name}" if self.kind == "mass" else f"{self.kind} {self.name}"


@dataclass(frozen=True)
class Sketch:
    """Places are the design file's own. Each slider's block is among `links`, under the slider's name."""

    ground: str
    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    sliders: Mapping[str, Slider]
    drives: tuple[AnyDrive, ...]
    masses: Mapping[str, Mass]
    loads: tuple[Load, ...]
    output: str | None

    @classmethod
    def read(cls, values: Mapping[str, Any]) -> Sketch:
        """Any table may be missing. Raises `DesignError` if one is malformed, or names what is not there."""
        try:
            sketch = cls._parsed(_in_lower_case(values))
        except (ValidationError, Fault, TypeError, AttributeError):
            raise DesignError("A value of the design is not of its kind.") from None
        if sketch._without_loose_ends() != sketch:
            raise DesignError("The design names a joint or a link that it does not have.")
        return sketch

    @classmethod
    def _parsed(cls, tables: Mapping[str, Any]) -> Sketch:
        geometry = Geometry.model_validate({"joints": {}, "links": {}} | _in_lower_case(tables.get("geometry", {})))
        given = tables.get("drive") or []
        drives = [drive_of_its_kind(table) for table in (given if isinstance(given, list) else [given])]
        ground = ground_among(geometry.links) or "ground"
        blocks = slider_blocks(geometry, ground, [drive.link for drive in drives if isinstance(drive, Crank)])
        links = links_with_blocks(geometry, blocks)
        output = geometry.output
        if not output and len(drives) == 1 and (len(links) > len(geometry.links) or "platform_mass" in tables):
            output = next(reversed(geometry.links), None)  # or a link that is listed later would take its place
        return cls(
            ground,
            {name: complex(*place) for name, place in geometry.joints.items()},
            links if ground in links else {ground: (), **links},
            {blocks[name]: slider for name, slider in geometry.sliders.items()},
            tuple(_renamed_slider(drive, blocks) for drive in drives),
            {link: Mass.model_validate(table) for link, table in tables.get("mass", {}).items()},
            tuple(Load.model_validate(table) for table in tables.get("load", ())),
            output,
        )

    def changes_from(self, old: Sketch) -> Changes:
        """What to change in the design that `old` was read from."""
        before, after = old._tables(), self._tables()
        keys = [key for key in after if after[key] != before[key]]
        if (self.joining(), self.sliders) != (old.joining(), old.sliders) or (
            len(self.drives) > 1 and ("drive",) in keys
        ):
            keys += _NAMING_LINKS  # the design may leave blocks unlisted or call them otherwise, which these do not
        return {key: after[key] or None for key in after if key in keys}

    def _tables(self) -> Changes:
        drives = [_table(drive) for drive in self.drives]
        return {
            ("geometry", "output"): self.output,
            ("geometry", "joints"): {name: _plain([at.real, at.imag]) for name, at in self.joints.items()},
            ("geometry", "links"): {link: list(joints) for link, joints in self.links.items()},
            ("geometry", "sliders"): {name: _table(slider) for name, slider in self.sliders.items()},
            ("drive",): drives[0] if len(drives) == 1 else drives,
            ("mass",): {link: _table(mass) for link, mass in self.masses.items()},
            ("load",): [_table(load) for load in self.loads],
        }

    # What it has

    @cached_property
    def cylinders(self) -> dict[int, dict[str, str]]:
        """By the index of its drive, each one's barrel and piston with the joint that each is pinned at."""
        return {
            index: dict(zip(cylinder_links(index + 1, len(self.drives), {*self.links}), drive.cylinder, strict=True))
            for index, drive in enumerate(self.drives)
            if isinstance(drive, Cylinder)
        }

    @cached_property
    def bodies(self) -> dict[str, tuple[str, ...]]:
        """The links, and those of the cylinders."""
        return {**self.links, **{link: (joint,) for ends in self.cylinders.values() for link, joint in ends.items()}}

    @cached_property
    def shapes(self) -> Shapes:
        return {link: {joint: self.joints[joint] for joint in joints} for link, joints in self.bodies.items()}

    @property
    def moving(self) -> list[str]:
        return [link for link in self.bodies if link != self.ground]

    @cached_property
    def size(self) -> float:
        """The greatest distance between two joints, or 1 if there is none."""
        places = list(self.joints.values())
        return max((abs(one - other) for one in places for other in places), default=0.0) or 1.0

    @property
    def pieces(self) -> list[Piece]:
        return [
            *(Piece("joint", joint) for joint in self.joints),
            *(Piece("link", link) for link, joints in self.links.items() if joints),
            *(Piece("drive", str(index)) for index in range(len(self.drives))),
            *(Piece("mass", link) for link in self.masses),
            *(Piece("load", str(index)) for index in range(len(self.loads))),
        ]

    def carriers(self, joint: str) -> list[str]:
        return [link for link, joints in self.bodies.items() if joint in joints]

    def pins_between(self, one: str, other: str) -> list[str]:
        return [joint for joint in self.bodies[one] if joint in self.bodies[other]]

    def middle(self, link: str) -> complex:
        """The mean of its joints."""
        places = self.shapes[link].values()
        return sum(places) / max(len(places), 1)

    def centre_of_mass(self, link: str) -> complex:
        centre = self.masses[link].centre
        return complex(*centre) if centre else self.middle(link)

    def load_point(self, load: Load) -> complex:
        return complex(*load.at) if load.at else self.middle(load.link)

    def guide_direction(self, slider: str) -> complex:
        """Of length 1."""
        return cmath.rect(1, cmath.phase(complex(*self.sliders[slider].direction)))

    def joining(self) -> object:
        """What is joined to what, and driven how. It is equal for sketches that differ only in numbers."""
        guides = {name: (slider.joint, slider.link) for name, slider in self.sliders.items()}
        return self.links, guides, self.driven()

    def driven(self) -> list[dict[str, Any]]:
        """The drives without their speeds."""
        return [drive.model_dump(exclude={"rpm", "acceleration"}) for drive in self.drives]

    # Other sketches

    def changed(self, **fields: Any) -> Sketch:
        """With other fields, and without whatever then hangs on nothing. A cylinder keeps its masses and loads."""
        new = replace(self, **fields)
        new = replace(new, drives=replace(new, masses={}, loads=())._without_loose_ends().drives)
        kept = len(new.drives) == len(self.drives)
        names: dict[str, str] = {}
        for index, ends in self.cylinders.items():
            now = index if kept else next((n for n, d in enumerate(new.drives) if d == self.drives[index]), -1)
            names |= zip(ends, new.cylinders.get(now, ("", "")), strict=True)
        masses = {names.get(link, link): mass for link, mass in new.masses.items()}
        loads = tuple(updated(load, link=names.get(load.link, load.link)) for load in new.loads)
        return replace(new, masses=masses, loads=loads)._without_loose_ends()

    def _without_loose_ends(self) -> Sketch:
        links = {link: tuple(j for j in joints if j in self.joints) for link, joints in self.links.items()}
        links = {link: joints for link, joints in links.items() if joints or link == self.ground}
        sliders = {n: s for n, s in self.sliders.items() if s.joint in links.get(n, ()) and s.link in links}

        def is_attached(drive: AnyDrive) -> bool:
            if isinstance(drive, Cylinder):
                return all(joint in self.joints for joint in drive.cylinder)
            if isinstance(drive, DrivenSlider):
                return drive.slider in sliders
            return drive.link in bodies and (drive.relative_to or self.ground) in bodies

        bodies = replace(self, links=links).bodies
        return replace(
            self,
            links=links,
            sliders=sliders,
            drives=tuple(filter(is_attached, self.drives)),
            masses={link: mass for link, mass in self.masses.items() if link in bodies},
            loads=tuple(load for load in self.loads if load.link in bodies),
            output=self.output if self.output in bodies or self.output in self.joints else None,
        )

    def redrawn(self, placed: Placement, shapes: Shapes | None = None) -> Sketch:
        """With links moved to those frames, and in those shapes. Guides, masses and loads go with their links."""
        new = {**self.shapes, **(shapes or {})}

        def moved(link: str, before: complex, on_link: complex) -> complex:
            now = complex(placed.get(link, AS_DRAWN).at(on_link))
            return complex(*written(now, self.size)) if abs(now - before) > _ROUNDING * self.size else before

        def carried(link: str, point: tuple[float, ...] | None) -> tuple[float, ...] | None:
            if point is None or not new[link]:
                return point
            before = complex(*point)
            return pair(moved(link, before, carried_point(before, self.shapes[link], new[link], self.size)))

        joints, sliders = dict(self.joints), dict(self.sliders)
        for joint, before in self.joints.items():
            if carriers := sorted(self.carriers(joint), key=lambda link: link != self.ground):
                joints[joint] = moved(carriers[0], before, new[carriers[0]][joint])
        for name, slider in self.sliders.items():
            if abs((turn := complex(placed.get(slider.link, AS_DRAWN).turn)) - 1) > _ROUNDING:
                sliders[name] = updated(slider, direction=tuple(written(turn * self.guide_direction(name))))
        return replace(
            self,
            joints=joints,
            sliders=sliders,
            masses={link: updated(mass, centre=carried(link, mass.centre)) for link, mass in self.masses.items()},
            loads=tuple(updated(load, at=carried(load.link, load.at)) for load in self.loads),
        )


def pair(place: complex) -> tuple[float, float]:
    return place.real, place.imag


def updated(table: T, **values: Any) -> T:
    return table.model_copy(update=values)


def _in_lower_case(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in table.items()}


def _renamed_slider(drive: AnyDrive, names: Mapping[str, str]) -> AnyDrive:
    return updated(drive, slider=names.get(drive.slider, drive.slider)) if isinstance(drive, DrivenSlider) else drive


def _table(table: BaseModel) -> dict[str, Any]:
    return {key: _plain(value) for key, value in table.model_dump(exclude_defaults=True).items()}


def _plain(value: Any) -> Any:
    """As a person would write it: lists, and whole numbers without a point."""
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return without_point(value) if isinstance(value, float) else value
