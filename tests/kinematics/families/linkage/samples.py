"""Linkages for the tests."""

from functools import cache

import numpy as np

from kinematics.analysis.cycle import cycle
from tests.support import machine_of

KINDS = ("RRR", "RRP", "RPR", "PRP", "RPP")
FOUR_BAR = {"ground": ["A", "D"], "crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["C", "D"]}


def linkage(joints, links, sliders=None, unit="m", rpm=10, **tables):
    geometry = {"joints": joints, "links": links, **({"sliders": sliders} if sliders else {})}
    return machine_of("linkage", geometry, unit, **{"drive": {"link": "crank", "rpm": rpm}, **tables})


def four_bar(b=(0, 1), c=(3, 2), d=(3, 0), **tables):
    tables = {"mass": {link: {"mass": 2.0, "inertia": 0.1} for link in ("crank", "coupler", "rocker")}, **tables}
    return linkage({"A": [0, 0], "B": b, "C": c, "D": d}, FOUR_BAR, **tables)


def slider(joint, link, direction):
    return {"joint": joint, "link": link, "direction": direction}


@cache
def random_linkage(seed, kinds=None):
    """A crank and dyads hung on any earlier links, often at shared pins, with every kind of load.

    It is drawn well clear of dead points, and every dyad flexes as the crank turns.
    """
    random = np.random.default_rng(seed)
    while True:
        machine = _drawn_at_random(random, kinds)
        found = cycle(machine, 8)
        flexes = [np.ptp(angles) > 1e-6 for angles in found.transmission.T]
        yokes = [dyad.kind == "RPP" for dyad in machine.family.linkage.dyads]
        if np.logical_or(flexes, yokes).all() and np.sin(found.transmission[0]).min() > 0.1:
            return machine


def _drawn_at_random(random, kinds):
    joints, sliders = {"O": [1.0, -2.0], "A": [1.0, -2.0] + random.normal(0, 0.3, 2)}, {}
    links = {"ground": ["O"], "crank": ["O", "A"]}

    def point():
        joints[name := f"J{len(joints)}"] = random.uniform(-3, 3, 2)
        return name

    def pin_on(link, but=None):
        if random.random() < 0.5 and links[link][-1] != but:
            return links[link][-1]
        links[link].append(point())
        return links[link][-1]

    for number, kind in enumerate(kinds or random.choice(KINDS, random.integers(1, 5))):
        before, after = list(links)[-1], str(random.choice(list(links)[:-1]))
        first, second = f"first{number}", f"second{number}"
        start = pin_on(before) if kind[0] == "R" else None
        end = pin_on(after, start) if kind[2] == "R" else None
        middle = point() if kind[1] == "R" else None
        links[first] = [joint for joint in (start, middle) if joint]
        links[second] = [joint for joint in (end, middle) if joint] or [point()]
        guides = ((first, before), (first, second), (second, after))
        for letter, (block, guide) in zip(kind, guides, strict=True):
            if letter == "P":
                sliders[block] = slider(links[block][0], guide, random.normal(size=2))
    moving = list(links)[1:]
    return linkage(
        joints,
        links,
        sliders,
        unit=str(random.choice(["m", "in"])),
        drive={"link": "crank", "rpm": random.uniform(-90, 90), "acceleration": random.uniform(-9, 9)},
        gravity=random.normal(0, 9, 2),
        mass={
            n: {"mass": random.random(), "inertia": random.random(), "centre": random.normal(size=2)} for n in moving
        },
        load=[
            {"link": link, "at": random.normal(size=2), "force": random.normal(0, 20, 2), "torque": random.normal()}
            for link in random.choice(moving, 2).tolist()
        ],
    )


def stretch(found):
    """The greatest change over a cycle in the distance between two joints of a link, over the linkage's size."""
    geometry, worst = found.machine.spec.geometry, 0.0
    for joints in geometry.links.values():
        drawn = np.array([geometry.joints[joint] for joint in joints])[:, None]
        moved = np.array([found.joints[joint].position for joint in joints])
        before, after = (np.linalg.norm(points[:, None] - points, axis=-1) for points in (drawn, moved))
        worst = np.maximum(worst, np.abs(after - before).max())
    return worst / found.machine.family.size
