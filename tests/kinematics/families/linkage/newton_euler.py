"""A check on the dyad-by-dyad solution that knows nothing of groups: one linear system for all links at once.

It takes the links' positions, and finds their velocities, accelerations and reactions by Lagrange multipliers, in SI.
"""

from types import SimpleNamespace

import numpy as np


def turned(vector, angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) @ vector


def left(vector):
    return np.array([-vector[1], vector[0]])


def solve(found, step):
    spec, metres = found.machine.spec, found.machine.units.metres
    geometry = spec.geometry
    drawn = {name: metres * np.array(place) for name, place in geometry.joints.items()}
    now = {name: metres * joint.position[step] for name, joint in found.joints.items()}
    links = {**{name: (slider.joint,) for name, slider in geometry.sliders.items()}, **geometry.links}
    names, size = list(links), 3 * len(links)
    turn = {"ground": 0.0} | {name: link.angle[step] - link.angle[0] for name, link in found.links.items()}

    def rows(link, point):
        """From all links' rates, each taken at its first joint, to the velocity of one point."""
        matrix, at = np.zeros((2, size)), 3 * names.index(link)
        matrix[:, at : at + 2], matrix[:, at + 2] = np.eye(2), left(point - now[links[link][0]])
        return matrix

    def spin(link):
        return np.eye(size)[3 * names.index(link) + 2]

    def inward(link, point, rates):
        return (spin(link) @ rates) ** 2 * (now[links[link][0]] - point)

    def place(link, point):
        return now[links[link][0]] + turned(metres * np.array(point) - drawn[links[link][0]], turn[link])

    carriers = {joint: [link for link in links if joint in links[link]] for joint in drawn}
    pins = [(joint, on[0], other) for joint, on in carriers.items() for other in on[1:]]
    slides = [
        (name, s.link, now[s.joint], left(turned(s.direction / np.linalg.norm(s.direction), turn[s.link])))
        for name, s in geometry.sliders.items()
    ]
    jacobian = np.vstack(
        [
            *(rows(b, now[joint]) - rows(a, now[joint]) for joint, a, b in pins),
            *([normal @ (rows(b, at) - rows(g, at)), spin(b) - spin(g)] for b, g, at, normal in slides),
            rows("ground", now[links["ground"][0]]),
            spin("ground"),
            spin("crank"),
        ]
    )
    rates = np.linalg.solve(jacobian, np.eye(size)[-1] * found.links["crank"].velocity[step])
    wanted = [inward(a, now[joint], rates) - inward(b, now[joint], rates) for joint, a, b in pins]
    for block, guide, at, normal in slides:
        coriolis = 2 * (spin(guide) @ rates) * left((rows(block, at) - rows(guide, at)) @ rates)
        wanted.append([normal @ (coriolis + inward(guide, at, rates) - inward(block, at, rates)), 0])
    accelerations = np.linalg.solve(jacobian, np.concatenate([*wanted, [0, 0, 0, spec.drive.acceleration]]))

    def acceleration(link, point):
        return rows(link, point) @ accelerations + inward(link, point, rates)

    applied = np.zeros(size)
    for link, body in spec.mass.items():
        centre = place(link, body.centre)
        applied += body.mass * (np.array(spec.gravity or (0, -9.81)) - acceleration(link, centre)) @ rows(link, centre)
        applied -= body.inertia * (spin(link) @ accelerations) * spin(link)
    for load in spec.load:
        applied += load.force @ rows(load.link, place(load.link, load.at)) + load.torque * spin(load.link)
    forces = np.linalg.solve(jacobian.T, -applied)

    reactions = {(joint, link): np.zeros(2) for joint, on in carriers.items() for link in on}
    for (joint, a, b), force in zip(pins, forces[: 2 * len(pins)].reshape(-1, 2), strict=True):
        reactions[joint, a] -= force
        reactions[joint, b] += force
    held = forces[2 * len(pins) : -4].reshape(-1, 2)
    return SimpleNamespace(
        velocity=[rows(on[0], now[joint]) @ rates / metres for joint, on in carriers.items()],
        acceleration=[acceleration(on[0], now[joint]) / metres for joint, on in carriers.items()],
        reactions=list(reactions),
        forces=list(reactions.values()),
        guides=[[*(force * slide[3]), moment] for slide, (force, moment) in zip(slides, held, strict=True)],
        shaking_force=-forces[-4:-2],
        torque=forces[-1],
    )
