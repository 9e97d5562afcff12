"""Seeded mechanisms of many kinds, as the `[geometry]` of general designs.

`geometry(kind, seed)` draws one. Even seeds give the symmetric or special form of a kind that has one.
"""

import numpy as np
from scipy.spatial.transform import Rotation

X, Y, Z = np.eye(3)
KINDS = {}


def kind(build):
    KINDS[build.__name__.replace("_", "-")] = build
    return build


def geometry(name, seed, odd=False):
    """With `odd`, its dimensions are up to five times longer or shorter than usual."""
    drawing = Drawing(seed, odd)
    KINDS[name](drawing)
    return drawing.geometry


def moved(geometry, turn=None, shift=0.0, scale=1.0):
    """The same machine in other coordinates."""
    turn = np.eye(3) if turn is None else turn

    def entry(key, value):
        if isinstance(value, dict):
            return {name: entry(name, each) for name, each in value.items()}
        if key in ("at", "ends", "origin"):
            return scale * (value @ turn.T + shift)
        return turn @ value if key in ("axis", "axis2") else value

    return entry("geometry", {"origin": np.zeros(3)} | geometry)


def shuffled(geometry, random):
    """The same machine, with its joints and rods in any order and either way round, and axes of any length."""

    def rewritten(table):
        table = dict(table)
        if random.integers(2):
            table |= {key: table[key][::-1] for key in ("bodies", "ends") if key in table}
            if "axis2" in table:
                table["axis"], table["axis2"] = table["axis2"], table["axis"]
        return table | {
            key: table[key] * random.choice([-30, -1, 0.02, 1]) for key in ("axis", "axis2") if key in table
        }

    return geometry | {
        key: {str(name): rewritten(geometry[key][name]) for name in random.permutation(list(geometry[key]))}
        for key in ("joints", "rods")
    }


def unit(vector):
    return vector / np.linalg.norm(vector)


class Drawing:
    def __init__(self, seed, odd=False):
        self.odd = odd
        self.random, self.symmetric = np.random.default_rng(seed), seed % 2 == 0
        self.geometry = {"joints": {}, "rods": {}}

    def joint(self, type, first, second, at, axis=None, **more):
        joints = self.geometry["joints"]
        axes = {} if axis is None else {"axis": np.array(axis)}
        joints[f"j{len(joints) + 1}"] = {"type": type, "bodies": [first, second], "at": np.array(at), **axes, **more}

    def hinge(self, first, second, at, axis=Z, **more):
        self.joint("revolute", first, second, at, axis, **more)

    def slide(self, first, second, at, axis, **more):
        self.joint("prismatic", first, second, at, axis, **more)

    def ball(self, first, second, at):
        self.joint("spherical", first, second, at)

    def rod(self, first, second, start, end, **more):
        rods = self.geometry["rods"]
        rods[f"r{len(rods) + 1}"] = {"bodies": [first, second], "ends": np.array([start, end]), **more}

    def origin(self, point):
        self.geometry["origin"] = np.array(point, dtype=float)

    def between(self, low, high):
        return self.random.uniform(low, high) * self.stretch()

    def stretch(self):
        return 5 ** self.random.uniform(-1, 1) if self.odd else 1.0

    def point(self):
        return self.random.uniform(-1, 1, 3) * self.stretch()

    def flat(self):
        return self.point() * [1, 1, 0]

    def direction(self):
        return unit(self.random.normal(size=3))

    def off(self, spread=0.15):
        """How far a part is from its symmetric place."""
        return np.zeros(3) if self.symmetric else self.random.normal(size=3) * spread

    def legs(self, count=3):
        """Each leg's name, and its radial and tangential directions."""
        for k in range(count):
            turn = Rotation.from_rotvec(2 * np.pi * k / count * Z)
            yield str(k + 1), turn.apply(X), turn.apply(Y)

    def tripod(self):
        """Each leg's name, foot, head, and the normal of its plane."""
        radius, height = self.between(0.3, 0.7), self.between(0.7, 1.4)
        self.origin(height * Z)
        for n, out, side in self.legs():
            foot, head = out + self.off(), radius * out + height * Z + self.off()
            along = unit(head - foot)
            normal = side + self.off()
            yield n, foot, head, unit(normal - normal @ along * along)

    def hexapod(self):
        """Each leg's name, foot, head and radial direction."""
        radius, height, low, high = (self.between(*ends) for ends in ((0.4, 0.8), (0.7, 1.3), (0.1, 0.3), (0.7, 0.95)))
        self.origin(height * Z)
        for n, out, side in self.legs():
            for sign, letter in ((-1, "a"), (1, "b")):
                foot = np.cos(low) * out + sign * np.sin(low) * side + self.off(0.1)
                head = radius * (np.cos(high) * out + sign * np.sin(high) * side) + height * Z + self.off(0.1)
                yield n + letter, foot, head, out

    def pins(self, *pairs):
        """Planar hinges at random places, of which the first is driven."""
        for index, pair in enumerate(pairs):
            self.hinge(*pair.split(), self.flat(), drive=index == 0)
        self.origin(self.flat())


@kind
def four_bar(d):
    d.pins("base crank", "crank platform", "platform rocker", "rocker base")


@kind
def slider_crank(d):
    d.pins("base crank", "crank platform", "platform block")
    d.slide("base", "block", d.flat(), d.flat())


@kind
def five_bar(d):
    reach, height = d.between(0.6, 1), d.between(1, 1.5)
    pen = height * Y + d.off() * [1, 1, 0]
    for sign, arm, forearm in ((-1, "left", "platform"), (1, "right", "forearm")):
        d.hinge("base", arm, sign * 0.3 * X, drive=True)
        d.hinge(arm, forearm, sign * reach * X + 0.5 * Y + d.off() * [1, 1, 0])
    d.hinge("platform", "forearm", pen)
    d.origin(pen)


@kind
def triad(d):
    d.pins("base crank", "crank a", "a platform", "base b", "b platform", "base c", "c platform")


@kind
def class_four_group(d):
    d.pins("base crank", "crank t", "t a", "a platform", "t b", "b platform", "platform base")


@kind
def double_butterfly(d):
    d.pins("base t", "u platform", "base a", "a u", "base b", "b platform", "t c", "c u", "t e", "e platform")


@kind
def chain_of_dyads(d):
    pairs = ["base a0", "a0 a1", "a1 b1", "b1 base", "a1 a2", "a2 b2", "b2 b1", "a2 platform", "platform b3", "b3 base"]
    d.pins(*pairs)


def _planar_module(d):
    radius, twist = d.between(0.2, 0.5), d.between(0.3, 1)
    for n, out, side in d.legs():
        head = radius * (np.cos(twist) * out + np.sin(twist) * side)
        yield n, out + d.off() * [1, 1, 0], head + d.off(0.08) * [1, 1, 0], side


@kind
def planar_3rrr(d):
    for n, foot, head, side in _planar_module(d):
        d.hinge("base", "crank" + n, foot, drive=True)
        d.hinge("crank" + n, "link" + n, (foot + head) / 2 + 0.5 * side)
        d.hinge("link" + n, "platform", head)


@kind
def planar_3rpr(d):
    for n, foot, head, _ in _planar_module(d):
        d.hinge("base", "barrel" + n, foot)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.hinge("piston" + n, "platform", head)


@kind
def spherical_four_bar(d):
    for first, second in (("base", "crank"), ("crank", "platform"), ("platform", "rocker"), ("rocker", "base")):
        axis = d.direction()
        d.hinge(first, second, axis * d.between(0.5, 1), axis, drive=second == "crank")


@kind
def spherical_3rrr(d):
    axes = [d.direction() for _ in range(3)]
    for n, out, side in d.legs():
        low, middle, high = (unit(np.array([out, side, Z]).T @ axis + d.off()) for axis in axes)
        d.hinge("base", "crank" + n, low, low, drive=True)
        d.hinge("crank" + n, "link" + n, 0.9 * middle, middle)
        d.hinge("link" + n, "platform", 0.8 * high, high)


@kind
def rssr(d):
    d.hinge("base", "crank", d.point(), d.direction(), drive=True)
    d.hinge("base", "platform", d.point(), d.direction())
    d.rod("crank", "platform", d.point(), d.point())
    d.origin(d.point())


@kind
def rccc(d):
    d.hinge("base", "crank", d.point(), d.direction(), drive=True)
    for pair in (("crank", "platform"), ("platform", "rocker"), ("rocker", "base")):
        d.joint("cylindrical", *pair, d.point(), d.direction())


@kind
def loop_7r(d):
    bodies = ["base", "a", "b", "platform", "c", "e", "f", "base"]
    for k in range(7):
        d.hinge(*bodies[k : k + 2], d.point(), d.direction(), drive=k == 0)


@kind
def bennett(d):
    """Its hinges are the corners of a skew isogram, each square to the two sides that meet there."""
    a, b = d.point(), d.point()
    corners = [a, b, a * [-1, -1, 1], b * [-1, -1, 1]]
    bodies = ["base", "crank", "platform", "rocker", "base"]
    for k, corner in enumerate(corners):
        axis = np.cross(corner - corners[k - 1], corners[(k + 1) % 4] - corner)
        d.hinge(*bodies[k : k + 2], corner, axis, drive=k == 0)


@kind
def sarrus(d):
    height, knee = d.between(0.8, 1.4), d.between(0.2, 0.6)
    d.origin(height * Z)
    for n, out, side in list(d.legs(4))[:2]:
        d.hinge("base", "lower" + n, 0.5 * out + d.off(), side, drive=n == "1")
        d.hinge("lower" + n, "upper" + n, (0.5 + knee) * out + height / 2 * Z + d.off(0.05), side)
        d.hinge("upper" + n, "platform", 0.5 * out + height * Z + d.off(), side)


@kind
def tripteron(d):
    reach = d.between(0.4, 0.8)
    for n, axis, across, third in (("1", X, Y, Z), ("2", Y, Z, X), ("3", Z, X, Y)):
        d.slide("base", "carriage" + n, across + third, axis, drive=True)
        d.hinge("carriage" + n, "arm" + n, across + third + d.off(), axis)
        d.hinge("arm" + n, "forearm" + n, reach * across - 0.1 * third + d.off(0.05), axis)
        d.hinge("forearm" + n, "platform", 0.1 * across + d.off(0.05), axis)


@kind
def tripod_rps(d):
    for n, foot, head, normal in d.tripod():
        d.hinge("base", "barrel" + n, foot, normal)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.ball("piston" + n, "platform", head)


@kind
def tripod_spr(d):
    for n, foot, head, normal in d.tripod():
        d.ball("base", "barrel" + n, foot)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.hinge("piston" + n, "platform", head, normal)


@kind
def tripod_prs(d):
    for n, foot, head, normal in d.tripod():
        d.slide("base", "carriage" + n, foot, Z + d.off(), drive=True)
        d.hinge("carriage" + n, "link" + n, foot, normal)
        d.ball("link" + n, "platform", head)


@kind
def tripod_upu(d):
    """The symmetric one is Tsai's, which only translates."""
    for n, foot, head, normal in d.tripod():
        inner = unit(np.cross(head - foot, normal))
        upper = normal if d.symmetric else np.cross(inner, d.direction())
        d.joint("universal", "base", "barrel" + n, foot, normal, axis2=inner)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.joint("universal", "piston" + n, "platform", head, inner, axis2=upper)


@kind
def tricept(d):
    for _, foot, head, _ in d.tripod():
        d.rod("base", "platform", foot, head, drive=True)
    d.joint("universal", "base", "tube", 0 * Z, X, axis2=Y)
    d.slide("tube", "platform", 0 * Z, Z)


@kind
def exechon(d):
    """Two UPR legs in one plane, and an SPR leg."""
    radius, height = d.between(0.3, 0.6), d.between(0.9, 1.4)
    d.origin(height * Z)
    for n, sign in (("1", -1), ("2", 1)):
        foot, head = sign * X + d.off() * X, sign * radius * X + height * Z + d.off() * [1, 0, 1]
        d.joint("universal", "base", "barrel" + n, foot, X, axis2=Y)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.hinge("piston" + n, "platform", head, Y)
    foot, head = Y + d.off(), radius * Y + height * Z + d.off()
    d.ball("base", "barrel3", foot)
    d.slide("barrel3", "piston3", foot, head - foot, drive=True)
    d.hinge("piston3", "platform", head, X)


@kind
def ankle(d):
    horn, height = d.between(0.2, 0.4), d.between(0.8, 1.2)
    d.joint("universal", "base", "platform", 0 * Z, Y, axis2=X)
    for n, sign in (("1", -1), ("2", 1)):
        shaft = height * Z + sign * 0.2 * Y + d.off()
        d.hinge("base", "horn" + n, shaft, Y + d.off(), drive=True)
        d.rod("horn" + n, "platform", shaft - horn * X, sign * 0.2 * Y - 0.3 * X + d.off(0.05))


@kind
def wrist(d):
    d.ball("base", "platform", Z)
    for _, foot, head, normal in d.tripod():
        d.rod("base", "platform", foot + 0.6 * normal, head, drive=True)


@kind
def four_corner_rig(d):
    """It heaves, rolls and pitches on a post, and has one actuator more than it needs."""
    width, height = d.between(0.4, 0.8), d.between(0.6, 1)
    d.origin(height * Z)
    d.slide("base", "post", 0 * Z, Z)
    d.joint("universal", "post", "platform", height * Z, Y, axis2=X)
    for corner in ([1, 1, 0], [1, -1, 0], [-1, -1, 0], [-1, 1, 0]):
        foot = np.array(corner) * [1, width, 0]
        d.rod("base", "platform", foot + d.off(), foot + height * Z + d.off(), drive=True)


@kind
def cables(d):
    knot = 0.3 * d.point()
    d.origin(knot)
    for anchor in (*(out + d.off() - 0.3 * Z for _, out, _ in d.legs()), 1.5 * Z):
        d.rod("base", "platform", anchor, knot, drive=True)


@kind
def delta(d):
    arm, drop, radius = d.between(0.3, 0.6), d.between(0.9, 1.4), d.between(0.1, 0.2)
    d.origin(-drop * Z)
    for n, out, side in d.legs():
        elbow, wrist = (0.4 + arm) * out + d.off(0.05), radius * out - drop * Z + d.off(0.03)
        d.hinge("base", "arm" + n, 0.4 * out, side, drive=True)
        for shift in (-0.1 * side, 0.1 * side):
            d.rod("arm" + n, "platform", elbow + shift, wrist + shift)


@kind
def hexapod_ups(d):
    for n, foot, head, out in d.hexapod():
        d.joint("universal", "base", "barrel" + n, foot, np.cross(Z, out), axis2=out)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.ball("piston" + n, "platform", head)


@kind
def hexapod_pus(d):
    for n, foot, head, out in d.hexapod():
        d.slide("base", "carriage" + n, foot, Z - 0.3 * out + d.off(), drive=True)
        d.rod("carriage" + n, "platform", foot, head)


@kind
def four_rods_and_an_arm(d):
    """Forty or so modes, and no quick solver: a platform on a hinged ball joint and four rods."""
    (_, foot, head, out), *others = d.hexapod()
    d.hinge("base", "arm", foot, np.cross(Z, out))
    d.ball("arm", "platform", head)
    for _, foot, head, _ in others[1:]:
        d.rod("base", "platform", foot, head, drive=True)


@kind
def hybrid(d):
    """A tripod on a slide, with a wrist on its platform."""
    d.slide("base", "table", 0 * Z, X, drive=True)
    for n, foot, head, normal in d.tripod():
        d.hinge("table", "barrel" + n, foot, normal)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.ball("piston" + n, "deck", head)
    d.hinge("deck", "platform", 1.6 * Z + d.off(), Z + d.off(), drive=True)
    d.origin(2 * Z + 0.3 * Y)


@kind
def stephenson(d):
    """Driven from a link of its five-bar loop, so that the rest is one group."""
    d.pins("base crank", "crank t", "t a", "t platform", "a u", "platform u", "u base")


@kind
def driven_knee(d):
    """A four-bar whose drive is between two moving links."""
    d.pins("crank platform", "base crank", "platform rocker", "rocker base")


@kind
def boom(d):
    """Two cylinders raise a boom and its stick."""
    d.origin(d.flat())
    for n, carrier, carried in (("1", "base", "boom"), ("2", "boom", "platform")):
        foot, head = d.flat(), d.flat()
        d.hinge(carrier, carried, d.flat())
        d.hinge(carrier, "barrel" + n, foot)
        d.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        d.hinge("piston" + n, carried, head)


@kind
def planar_3prr(d):
    for n, foot, head, side in _planar_module(d):
        d.slide("base", "carriage" + n, foot, side, drive=True)
        d.hinge("carriage" + n, "link" + n, foot)
        d.hinge("link" + n, "platform", head)


@kind
def cardan_shaft(d):
    bent = unit(X + d.between(0.2, 0.8) * Y)
    pin = unit(np.cross(X, d.direction()))
    d.hinge("base", "shaft", -X, X, drive=True)
    d.joint("universal", "shaft", "platform", 0 * X, pin, axis2=np.cross(bent, pin))
    d.hinge("base", "platform", bent, bent)


@kind
def loop_rrprrrr(d):
    bodies = ["base", "a", "b", "platform", "c", "e", "f", "base"]
    for k in range(7):
        (d.slide if k == 2 else d.hinge)(*bodies[k : k + 2], d.point(), d.direction(), drive=k == 0)


@kind
def suspension(d):
    """A wheel carrier on five links, raised by a strut."""
    for k in range(6):
        d.rod("base", "platform", d.point() - Y, 0.4 * d.point() + Y, drive=k == 5)
    d.origin(Y)


@kind
def tripod_rrs(d):
    for n, foot, head, normal in d.tripod():
        d.hinge("base", "crank" + n, foot, normal, drive=True)
        d.hinge("crank" + n, "link" + n, (foot + head) / 2 + 0.4 * np.cross(normal, head - foot), normal)
        d.ball("link" + n, "platform", head)


def scissor_lift(stages):
    """Two bars for each stage, and three more bodies. It has a mode for each way that each stage can fold."""
    d = Drawing(0)
    d.slide("base", "foot", X, X, drive=True)
    below = "base", "foot"
    for k in range(stages):
        rising, falling, floor = f"rising{k}", f"falling{k}", 0.6 * k * Y
        d.hinge(below[0], rising, floor)
        d.hinge(below[1], falling, floor + X)
        d.hinge(rising, falling, floor + 0.5 * X + 0.3 * Y)
        below = falling, rising
    top = 0.6 * stages * Y
    d.hinge(below[0], "platform", top)
    d.hinge(below[1], "shoe", top + X)
    d.slide("platform", "shoe", top + X, X)
    d.origin(top)
    return d.geometry


def walker(legs):
    """One crank drives many dyads, each of which folds either way."""
    d = Drawing(1)
    d.hinge("base", "crank", 0 * X, drive=True)
    for n, out, side in d.legs(legs):
        thigh = "platform" if n == "1" else "thigh" + n
        d.hinge("crank", thigh, 0.1 * X)
        d.hinge(thigh, "rocker" + n, out + 0.8 * side)
        d.hinge("rocker" + n, "base", 1.5 * out)
    return d.geometry


def tower(storeys):
    """Hexapods on top of each other."""
    d, below = Drawing(1), "base"
    for k in range(storeys):
        above = "platform" if k == storeys - 1 else f"deck{k}"
        for _, foot, head, _ in d.hexapod():
            d.rod(below, above, foot + k * Z, head + k * Z, drive=True)
        below = above
    d.origin(storeys * Z)
    return d.geometry


def ring(ternaries):
    """One rigid group whose solutions are too many to list: a chain of links, each tied to the base by a bar."""
    d = Drawing(1)
    links = ["platform", *(f"link{k}" for k in range(1, ternaries))]
    places = [k * X + 0.3 * d.flat() for k in range(ternaries + 1)]
    d.hinge("base", "crank", -X - Y, drive=True)
    for k, (before, after) in enumerate(zip(["first", *links], [*links, "last"], strict=True)):
        d.hinge(before, after, places[k])
    d.hinge("crank", "first", -X + 0.4 * Y)
    d.hinge("last", "base", places[-1] + X - 0.5 * Y)
    for k, link in enumerate(links):
        d.hinge(link, f"bar{k}", places[k] + 0.5 * X - 0.5 * Y)
        d.hinge(f"bar{k}", "base", places[k] - 1.5 * Y + 0.6 * d.flat())
    return d.geometry
