"""Why a linkage's drives do not move it, in the keys of its design file."""

from itertools import combinations

import numpy as np

from kinematics.basics.errors import Fault, listed
from kinematics.families.linkage.assur_groups import LinkGraph
from kinematics.families.linkage.closure import Equations
from kinematics.families.linkage.model import Linkage
from kinematics.model.position.freedoms import null_space

_MOVES = 1e-6  # a link's share of a unit motion, above rounding
_EXACT = "A redundant bar lets it move only if its joints are exact, to 12 digits."


def check_count(linkage: Linkage) -> None:
    """Special dimensions can add to the mobility that is counted, but never take from it."""
    graph = linkage.graph
    if graph.mobility(graph.links) > len(graph.drives):
        held = "the crank does" if graph.crank else "the drive does" if len(graph.drives) == 1 else "the drives do"
        cause = f"{held} not fix {listed(_loose(linkage))}. Add a link, a joint or a drive, or remove a loose link."
        raise Fault("geometry.links", f"{_count(graph)}: {cause}")


def diagnosis(linkage: Linkage, fault: Fault) -> Fault:
    """In place of the general solver's `fault`, which is in the keys of a general design."""
    graph, loose = linkage.graph, _loose(linkage)
    mobility = graph.mobility(graph.links)
    if fault.key == "geometry.output":
        return Fault(fault.key, f"is {linkage.output!r}, which cannot move. Name another link, or a joint.")
    if jammed := _jammed(graph):
        cause = _count(graph) if mobility < len(graph.drives) else "are locked in one part and loose in another"
        if mobility >= len(graph.drives) or not loose:
            advice = f"Remove a link or a joint. {_EXACT * (not loose)}".strip()
            return Fault("geometry.links", f"{cause}: there are too many joints on {listed(jammed)}. {advice}")
    if loose and graph.slides_freely(loose):
        cause = f"leave {listed(loose)} free to slide: three sliders in a row fix nothing. Make one of them a pin."
        return Fault("geometry.links", cause)
    if loose and "singularity" in str(fault):
        cause = f"are drawn at a dead point, where {listed(loose)} can move with the drives held."
        return Fault("geometry.joints", f"{cause} Draw the linkage a little way off it.")
    if loose and "locked structure" not in str(fault):
        cause = f"leave {listed(loose)} free to move with the drives held, since a bar is redundant."
        return Fault("geometry.links", f"{cause} Add a drive, or move a joint.")
    for drive in graph.drives:
        if mobility >= 1 and not loose and _is_stuck(linkage, graph.drives.index(drive)):
            return Fault(drive.key, f"cannot move {drive.link}, which the other links lock. Remove a link or a joint.")
    links = listed(loose or [link for group in graph.groups for link in group.links] or linkage.moving)
    if mobility >= 1:
        return Fault("geometry.joints", f"hold {links} permanently at a dead point, so nothing can move. Move a joint.")
    cause = f"there are too many joints on {links}. Remove a link or a joint. {_EXACT}"
    return Fault("geometry.links", f"{_count(graph)}: {cause}")


def _count(graph: LinkGraph) -> str:
    parts = f"{len(graph.links)} links, {graph.pair_count(graph.links)} pairs"
    return f"have mobility {graph.mobility(graph.links)} ({parts}), not {len(graph.drives)}"


def _loose(linkage: Linkage) -> list[str]:
    """The links that can move as drawn, if only a little, with the drives held."""
    motions = null_space(Equations(linkage)(linkage.state_of(linkage.drawn), linkage.drawn_q).by_step)
    shares = np.abs(motions).max(axis=1, initial=0).reshape(-1, 3).max(axis=1)
    moves = dict(zip(linkage.moving, shares > _MOVES, strict=True))
    return [link for link in linkage.graph.links if moves.get(link)]


def _is_stuck(linkage: Linkage, drive: int) -> bool:
    by_step = Equations(linkage)(linkage.state_of(linkage.drawn), linkage.drawn_q).by_step
    pairs, drives = np.split(by_step, [-len(linkage.drawn_q)])
    return bool(np.abs(drives[drive] @ null_space(pairs)).max(initial=0) < _MOVES)


def _jammed(graph: LinkGraph) -> list[str]:
    """One or two links that have more pairs than they can take, among those that fall into no dyad."""
    for links in (*combinations(graph.unsolved, 1), *combinations(graph.unsolved, 2)):
        solved = [link for link in graph.order if link not in graph.unsolved]
        if graph.mobility([*solved, *links]) < min(graph.mobility(solved), 1) or graph.pair_count(links) > 1:
            return list(links)
    return []
