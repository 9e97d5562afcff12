"""Which links a linkage has, how they are joined, and the Assur groups into which they fall."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from kinematics.basics.errors import Fault, listed
from kinematics.families.linkage.drives import Drive, given_drives, subkey, with_cylinders
from kinematics.families.linkage.spec import AnyDrive, Crank, DrivenSlider, Geometry, LinkageSpec, known

MOST_LINKS = 100


class Pair(NamedTuple):
    """A pin, named after its joint, or a slider."""

    name: str
    slides: bool


class Coupling(NamedTuple):
    """A pair with the two links that it joins. A slider's are its guide and its block."""

    first: str
    second: str
    pair: Pair


@dataclass(frozen=True)
class Dyad:
    """Two links that hang between two earlier ones. Pair k joins `chain[k]` to `chain[k + 1]`."""

    chain: tuple[str, str, str, str]
    pairs: tuple[Pair, Pair, Pair]

    @property
    def links(self) -> tuple[str, str]:
        return self.chain[1:3]

    @property
    def kind(self) -> str:
        """RRR, RRP, RPR, PRP or RPP, with R for a pin and P for a slider."""
        return "".join("RP"[pair.slides] for pair in self.pairs)

    @property
    def two_ways(self) -> bool:
        """Whether it has two assemblies."""
        return self.kind.count("P") < 2


class Group(NamedTuple):
    """Links that fall into no dyads: a higher Assur group, a redundant bar, or a loop that has a drive within it."""

    links: tuple[str, ...]
    kind: str


def slider_blocks(geometry: Geometry, ground: str, cranks: Collection[str]) -> dict[str, str]:
    """The link that slides in each: one of the slider's name, one that only hangs on its joint, or else a new one."""
    sliders, blocks = geometry.sliders, {}
    uses = Counter(joint for joints in geometry.links.values() for joint in joints)
    uses.update(slider.joint for slider in sliders.values())
    busy = {ground, *cranks, *sliders, *(slider.link for slider in sliders.values())}
    shared = {link: [joint for joint in joints if uses[joint] > 1] for link, joints in geometry.links.items()}
    for name, slider in sliders.items():
        joint = known(slider.joint, geometry.joints, f"geometry.sliders.{name}.joint", "joint")
        hanging = [link for link, joints in shared.items() if joints == [joint] and link not in busy]
        # Several sliders on one joint take its hanging links in turn.
        turn = [other for other, each in sliders.items() if each.joint == joint].index(name)
        blocks[name] = hanging[turn] if name not in geometry.links and turn < len(hanging) else name
    return blocks


def links_with_blocks(geometry: Geometry, blocks: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    """The links as listed, and then the blocks that are not. Each block carries its slider's joint."""
    links = dict(geometry.links)
    for name, slider in geometry.sliders.items():
        if blocks[name] == name:
            links[name] = tuple(dict.fromkeys((*links.get(name, ()), slider.joint)))
    return links


def ground_among(links: Collection[str]) -> str:
    """The fixed link's name as it is spelt, or "" if there is none."""
    return "ground" if "ground" in links else next((link for link in links if link.lower() == "ground"), "")


class LinkGraph:
    """`links` gives each link's joints, and has the sliders' blocks and the cylinders' barrels and pistons too.

    `sliders` gives each slider's guide link and block. `groups` are in an order in which they can be solved.
    """

    def __init__(self, spec: LinkageSpec) -> None:
        geometry, pistons = with_cylinders(spec)
        self.geometry, self.links = geometry, dict(geometry.links)
        if len(self.links) + len(geometry.sliders) > MOST_LINKS:
            raise Fault("geometry", f"has more than the limit of {MOST_LINKS} links and sliders.")
        self.ground = ground_among(self.links)
        if not self.ground:
            raise Fault("geometry.links", 'has no link named "ground". Give that name to the fixed link.')
        given = given_drives(spec)
        cranks = [drive.link for drive in given.values() if isinstance(drive, Crank)]
        blocks = slider_blocks(geometry, self.ground, cranks)
        self.sliders = {name: (slider.link, blocks[name]) for name, slider in geometry.sliders.items()}
        self.links = links_with_blocks(geometry, blocks)
        self._check_names(geometry)
        self.carriers = {joint: [n for n, joints in self.links.items() if joint in joints] for joint in geometry.joints}
        self.drives: list[Drive] = []
        for key, drive in given.items():
            self._add_drive(self._drive(key, drive, pistons))
        first = self.drives[0]
        self.crank = first.link if len(self.drives) == 1 and not first.slides else ""  # if it is the only drive
        on_ground = self.crank and first.reference == self.ground
        self.pivot = first.pair if on_ground else self.links[self.ground][0]

        self.order = [self.ground]
        self.groups: list[Dyad | Group] = []
        self._add_dyads()
        self.unsolved = [link for link in self.links if link not in self.order]  # by the drives and dyads alone
        self.closed_form = bool(on_ground) and not self.unsolved and self.mobility(self.links) == 1
        while left := [link for link in self.links if link not in self.order]:
            self._add_group(self._swung_by_cylinder(left) or self._without_last_dyads(left))
            self._add_dyads()
        self.dyads = [group for group in self.groups if isinstance(group, Dyad)]
        coloured = [*(drive.links for drive in self.drives), *(group.links for group in self.groups)]
        self._colours = {link: number for number, links in reversed(list(enumerate(coloured))) for link in links}

    @property
    def pins(self) -> list[str]:
        """The joints that several links share. The others are traced points."""
        return [joint for joint, links in self.carriers.items() if len(links) > 1]

    @property
    def written(self) -> list[str]:
        """The links that the design can add to, in `order`: all but the cylinders'."""
        cylinders = {link for drive in self.drives if drive.cylinder for link in drive.links}
        return [link for link in self.order if link not in cylinders]

    def pair_count(self, links: Collection[str]) -> int:
        """The pairs among those links. A pin through k links counts as k − 1."""
        uses = Counter(joint for link in links for joint in self.links[link])
        return uses.total() - len(uses) + sum(a in links and b in links for a, b in self.sliders.values())

    def owner(self, joint: str) -> str:
        """The earliest link that carries a joint."""
        return next(link for link in self.order if joint in self.links[link])

    def group_of(self, link: str) -> int:
        """The drives are counted first, from 0, and then the groups. The ground goes with the first."""
        return self._colours.get(link, 0)

    @cached_property
    def couplings(self) -> list[Coupling]:
        """The pins, and then the sliders. A pin joins each later link to the earliest, unless a drive joins them."""
        couplings = []
        for pin in self.pins:
            first, *others = links = sorted(self.carriers[pin], key=self.order.index)
            joined = {link: {link} for link in links}
            driven = [
                (drive.reference, drive.link) for drive in self.drives if (drive.pair, drive.slides) == (pin, False)
            ]
            for one, other in (*driven, *((first, link) for link in others)):
                if other not in joined[one]:
                    couplings.append(Coupling(one, other, Pair(pin, False)))
                    both = joined[one] | joined[other]
                    joined |= dict.fromkeys(both, both)
        return couplings + [Coupling(*links, Pair(name, True)) for name, links in self.sliders.items()]

    @cached_property
    def depths(self) -> dict[str, int]:
        """How many pairs lie between each link and the ground. One that hangs on nothing has 0."""
        depths, depth = {self.ground: 0}, 0
        while next_links := [link for link in self.links if link not in depths and self._holds(link, depths)]:
            depth += 1
            depths |= dict.fromkeys(next_links, depth)
        return dict.fromkeys(self.links, 0) | depths

    def joint_of(self, pair: Pair) -> str:
        return self.geometry.sliders[pair.name].joint if pair.slides else pair.name

    def mobility(self, links: Collection[str]) -> int:
        return 3 * (len(links) - 1) - 2 * self.pair_count(links)

    def slides_freely(self, links: Collection[str]) -> bool:
        """Whether they are two links with three sliders among them and to the rest."""
        return len(links) == 2 and sum(not {*ends}.isdisjoint(links) for ends in self.sliders.values()) > 2

    def hangs_on(self, group: Dyad | Group) -> set[str]:
        """The earlier links that carry a group."""
        earlier = self.order[: min(map(self.order.index, group.links))]
        return {other for link in group.links for other, _ in self._holds(link, earlier)}

    def _check_names(self, geometry: Geometry) -> None:
        for link, joints in self.links.items():
            key = f"geometry.links.{link}"
            for joint in joints:
                known(joint, geometry.joints, key, "joint")
            if not joints or len(set(joints)) < len(joints):
                raise Fault(key, "must name at least one joint, and each only once.")
        for name, (guide, block) in self.sliders.items():
            key, joint = f"geometry.sliders.{name}", geometry.sliders[name].joint
            if known(guide, self.links, f"{key}.link", "link") == block:
                raise Fault(key, "has the name of the link that guides it. Give the slider a name of its own.")
            if joint in self.links[guide]:
                raise Fault(key, f"cannot slide, because {guide} is also pinned to {joint}. Take {joint} off {guide}.")
        carried = {joint for joints in self.links.values() for joint in joints}
        if loose := [joint for joint in geometry.joints if joint not in carried]:
            raise Fault(f"geometry.joints.{loose[0]}", "is on no link. Add it to one, or remove it.")

    def _drive(self, key: str, given: AnyDrive, pistons: dict[str, str]) -> Drive:
        if isinstance(given, Crank):
            return self._crank(key, given)
        if isinstance(given, DrivenSlider):
            if not self.sliders:
                raise Fault(
                    subkey(key, "slider"), f"is {given.slider!r}, but there is none. Add it under geometry.sliders."
                )
            name = known(given.slider, self.sliders, subkey(key, "slider"), "slider")
            return Drive(key, *self.sliders[name][::-1], name, slides=True)
        return Drive(key, *self.sliders[pistons[key]][::-1], pistons[key], slides=True, cylinder=True)

    def _crank(self, key: str, given: Crank) -> Drive:
        """A link that only slides on the other is driven along its guide."""
        link = known(given.link, self.links, subkey(key, "link"), "link")
        reference = known(given.relative_to or self.ground, self.links, subkey(key, "relative_to"), "link")
        holds = self._holds(link, [reference])
        if link == reference or len(holds) != 1:
            need = f"it must be pinned to {reference} at exactly one joint"
            neighbours = [other for other in self.links if other != link and len(self._holds(link, [other])) == 1]
            if not holds and neighbours:
                need += f". If its motor is on {listed(neighbours).replace(' and ', ' or ')}, give that as relative_to"
            raise Fault(subkey(key, "link"), f"is {link!r}, which cannot be the crank: {need}.")
        name, slides = holds[0][1]
        return Drive(key, *self.sliders[name][::-1], name, True) if slides else Drive(key, link, reference, name, False)

    def _add_drive(self, drive: Drive) -> None:
        """Refuses one that the earlier drives of its pair already fix."""
        joined = {drive.reference}
        same = [
            {each.link, each.reference}
            for each in self.drives
            if (each.pair, each.slides) == (drive.pair, drive.slides)
        ]
        for links in same * len(same):
            joined |= links if joined & links else set()
        if drive.link in joined:
            raise Fault(
                drive.key, f"drives {drive.link} at {drive.pair} a second time. Remove it, or name another link."
            )
        self.drives.append(drive)

    def _add_dyads(self) -> None:
        """And the links that a drive moves against one that is already in `order`."""
        while True:
            ends = ({drive.link, drive.reference} - {*self.order} for drive in self.drives if not drive.cylinder)
            if driven := next((new for new in ends if len(new) == 1), None):
                self.order += driven
            elif dyad := self._next_dyad():
                self.groups.append(dyad)
                self.order += dyad.links
            else:
                return

    def _swung_by_cylinder(self, left: list[str]) -> list[str]:
        """A link and a cylinder that together hang on the links already in `order`, if there are any."""
        for drive in (drive for drive in self.drives if drive.cylinder and drive.link in left):
            for link in (link for link in left if link not in drive.links):
                if self.mobility([*self.order, link, *drive.links]) == self.mobility(self.order) + 1:
                    return [link, *drive.links]
        return []

    def _add_group(self, links: list[str]) -> None:
        """Those of its links that no drive moves are a group. The nearest to the ground come first."""
        driven = {link for drive in self.drives for link in drive.links}
        own = tuple(link for link in links if link not in driven)
        excess = self.mobility(self.order) - self.mobility([*self.order, *links])
        if own:
            self.groups.append(Group(own, "redundant" if excess > 0 else self._class_of(own, links)))
        while left := [link for link in links if link not in self.order]:
            self.order += [link for link in left if self._holds(link, self.order)] or left

    def _class_of(self, own: tuple[str, ...], links: list[str]) -> str:
        """A group of four is a triad if one link joins the other three, and otherwise has a loop of all four."""
        if len(own) != 4 or len(links) != 4:
            return "driven" if len(own) < len(links) else "higher"
        central = any(len(self._holds(link, [other for other in own if other != link])) == 3 for link in own)
        return "triad" if central else "class IV"

    def _holds(self, link: str, others: Collection[str]) -> list[tuple[str, Pair]]:
        """The pairs between a link and some others, each with the earliest of those that it joins."""
        pins = ((next((n for n in others if joint in self.links[n]), None), joint) for joint in self.links[link])
        holds = [(other, Pair(joint, False)) for other, joint in pins if other is not None]
        for name, ends in self.sliders.items():
            holds += [(other, Pair(name, True)) for own, other in (ends, ends[::-1]) if own == link and other in others]
        return holds

    def _next_dyad(self) -> Dyad | None:
        """Two links that each have one pair with the links already in `order`, and one with each other."""
        holds = {link: self._holds(link, self.order) for link in self.links if link not in self.order}
        driven = [{drive.link, drive.reference} for drive in self.drives]
        held_once = {link: found[0] for link, found in holds.items() if len(found) == 1}
        for links in combinations(held_once, 2):
            first, second = sorted(links, key=lambda link: held_once[link][1].slides)
            (before, start), (after, end) = held_once[first], held_once[second]
            between = [pair for _, pair in self._holds(first, [second])]
            hinged = len(between) == 1 and {first, second} not in driven
            if hinged and start != end and not (start.slides and between[0].slides):
                return Dyad((before, first, second, after), (start, between[0], end))
        return None

    def _without_last_dyads(self, left: list[str]) -> list[str]:
        """The links that remain when the dyads that merely hang on them are taken off."""
        driven = {link for drive in self.drives for link in (drive.link, drive.reference)}
        for links in combinations([link for link in left if link not in driven], 2) if len(left) > 2 else ():
            rest = [link for link in left if link not in links]
            if self.pair_count(links) == 1 and self.mobility([*self.order, *rest]) == self.mobility(
                [*self.order, *left]
            ):
                return self._without_last_dyads(rest)
        return left
