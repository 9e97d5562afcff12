"""Which links a linkage has, how they are joined, and the Assur groups into which they fall."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from kinematics.basics.errors import Fault, listed, suggestion
from kinematics.families.linkage.spec import Geometry

MOST_LINKS = 100


class Pair(NamedTuple):
    """A pin, named after its joint, or a slider."""

    name: str
    slides: bool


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


def known(name: str, names: Collection[str], key: str, thing: str) -> str:
    """The name, if it is one of `names`; otherwise a `Fault` of that key."""
    if name not in names:
        raise Fault(key, f"names {name!r}, which is not a {thing}. {suggestion(name, names)}")
    return name


class Structure:
    """Raises `Fault` unless the links make a crank and dyads.

    `links` gives each link's joints, and has the sliders' blocks too. `sliders` gives each slider's guide link and
    block. `dyads` are in an order in which they can be solved.
    """

    def __init__(self, geometry: Geometry, crank: str) -> None:
        self.links = dict(geometry.links)
        if len(self.links) + len(geometry.sliders) > MOST_LINKS:
            raise Fault("geometry", f"has more than the limit of {MOST_LINKS} links and sliders.")
        self.ground = "ground" if "ground" in self.links else next((n for n in self.links if n.lower() == "ground"), "")
        if not self.ground:
            raise Fault("geometry.links", 'has no link named "ground". Give that name to the fixed link.')
        self.sliders = {
            name: (slider.link, self._block(name, geometry, crank)) for name, slider in geometry.sliders.items()
        }
        self._check_names(geometry)
        self.crank = known(crank, self.links, "drive.link", "link")
        self.carriers = {joint: [n for n, joints in self.links.items() if joint in joints] for joint in geometry.joints}
        self.pivot = self._pivot()
        self.order = [self.ground, self.crank]
        self.dyads: list[Dyad] = []
        while dyad := self._next_dyad():
            self.dyads.append(dyad)
            self.order += dyad.links
        if len(self.order) < len(self.links) or self._mobility(self.links) != 1:
            raise Fault("geometry.links", self._complaint())

    @property
    def pins(self) -> list[str]:
        """The joints that several links share. The others are traced points."""
        return [joint for joint, links in self.carriers.items() if len(links) > 1]

    def pair_count(self, links: Collection[str]) -> int:
        """The pairs among those links. A pin through k links counts as k − 1."""
        uses = Counter(joint for link in links for joint in self.links[link])
        return uses.total() - len(uses) + sum(a in links and b in links for a, b in self.sliders.values())

    def owner(self, joint: str) -> str:
        """The earliest link that carries a joint."""
        return next(link for link in self.order if joint in self.links[link])

    def group_of(self, link: str) -> int:
        """0 for the ground and the crank, and then 1, 2, … for the dyads."""
        return self.order.index(link) // 2

    def _block(self, name: str, geometry: Geometry, crank: str) -> str:
        """The link that slides: one of the slider's name, one that only hangs on its joint, or else a new one."""
        joint = known(geometry.sliders[name].joint, geometry.joints, f"geometry.sliders.{name}.joint", "joint")
        if name not in self.links:
            # Several sliders on one joint take its hanging links in turn.
            turn = [other for other, slider in geometry.sliders.items() if slider.joint == joint].index(name)
            if turn < len(hanging := self._hanging_on(joint, geometry, crank)):
                return hanging[turn]
        self.links[name] = tuple(dict.fromkeys((*self.links.get(name, ()), joint)))
        return name

    def _hanging_on(self, joint: str, geometry: Geometry, crank: str) -> list[str]:
        """The links that are joined to the rest at that joint alone, and have no other role."""
        sliders = geometry.sliders
        uses = Counter(each for joints in geometry.links.values() for each in joints)
        uses.update(slider.joint for slider in sliders.values())
        busy = {self.ground, crank, *sliders, *(slider.link for slider in sliders.values())}
        shared = {link: [each for each in joints if uses[each] > 1] for link, joints in geometry.links.items()}
        return [link for link, joints in shared.items() if joints == [joint] and link not in busy]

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

    def _pivot(self) -> str:
        """The joint about which the crank turns."""
        holds = self._holds(self.crank, [self.ground])
        if self.crank == self.ground or len(holds) != 1 or holds[0][1].slides:
            need = f"it must be pinned to {self.ground} at exactly one joint"
            raise Fault("drive.link", f"is {self.crank!r}, which cannot be the crank: {need}.")
        return holds[0][1].name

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
        held_once = {link: found[0] for link, found in holds.items() if len(found) == 1}
        for links in combinations(held_once, 2):
            first, second = sorted(links, key=lambda link: held_once[link][1].slides)
            (before, start), (after, end) = held_once[first], held_once[second]
            between = [pair for _, pair in self._holds(first, [second])]
            if len(between) == 1 and start != end and not (start.slides and between[0].slides):
                return Dyad((before, first, second, after), (start, between[0], end))
        return None

    def _mobility(self, links: Collection[str]) -> int:
        return 3 * (len(links) - 1) - 2 * self.pair_count(links)

    def _complaint(self) -> str:
        """Why the links do not fall into a crank and dyads."""
        left, mobility = [link for link in self.links if link not in self.order], self._mobility(self.links)
        count = f"have mobility {mobility} ({len(self.links)} links, {self.pair_count(self.links)} pairs), not 1"
        if mobility > 1:
            return f"{count}: the crank does not fix {listed(left)}. Add a link or a joint, or remove a loose link."
        if jammed := self._jammed(left) or (left if mobility < 1 else []):
            cause = count if mobility < 1 else "are locked in one part and loose in another"
            return f"{cause}: there are too many joints on {listed(jammed)}. Remove a link or a joint."
        group = self._without_last_dyads(left)
        if len(group) < 4:
            return f"leave {listed(group)} free to slide: three sliders in a row fix nothing. Make one of them a pin."
        return (
            f"need a higher Assur group: {listed(group)} do not fall into dyads. "
            "Only a crank and dyads can be solved; driving another link may give that."
        )

    def _jammed(self, left: list[str]) -> list[str]:
        """One or two links that have more pairs than they can take."""
        for links in (*combinations(left, 1), *combinations(left, 2)):
            if self._mobility([*self.order, *links]) < 1 or self.pair_count(links) > 1:
                return list(links)
        return []

    def _without_last_dyads(self, left: list[str]) -> list[str]:
        """The links that remain when the dyads that merely hang on them are taken off."""
        for links in combinations(left, 2) if len(left) > 4 else ():
            rest = [link for link in left if link not in links]
            if self.pair_count(links) == 1 and self._mobility([*self.order, *rest]) == 1:
                return self._without_last_dyads(rest)
        return left
