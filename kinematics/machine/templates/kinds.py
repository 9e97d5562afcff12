"""The usual kinds of machine, each from the dimensions by which people know it."""

import cmath
import math
from dataclasses import replace
from typing import Any

from kinematics.basics.units import Kind
from kinematics.machine.templates.chain import Chain
from kinematics.machine.templates.legs import from_legs
from kinematics.machine.templates.template import (
    STROKE,
    SWING,
    Dimension,
    Misfit,
    Outline,
    Sizes,
    Template,
    base_radius,
    driven,
    joint,
    platform_radius,
    rounded,
    spacing,
)

_CIRCLES = "base_radius", "base_spacing", "platform_radius", "platform_spacing"
_RADII = "base_radius", "platform_radius"
_HEADINGS = [-90, 90, 30, 210, 150, -30]  # the horns of a pair point away from each other
_DELTA_DROOP = math.radians(25)  # of the upper arms at home, which is about the middle of a picker's range


def _taken(sizes: Sizes, *keys: str) -> dict[str, float]:
    return {key: sizes[key] for key in keys}


def _hexapod_span(sizes: Sizes) -> complex:
    """From a leg's base joint to its platform joint, seen from above, as x + iy. The leg is the second."""
    foot = cmath.rect(sizes["base_radius"], math.radians(sizes["base_spacing"] / 2))
    head = cmath.rect(sizes["platform_radius"], math.radians(60 - sizes["platform_spacing"] / 2))
    return head - foot


def _level_at(length: float, gap: float) -> list[float]:
    return [0, 0, math.sqrt(length**2 - gap**2), 0, 0, 0]


def _telescopic_hexapod(sizes: Sizes) -> Outline:
    gap = abs(_hexapod_span(sizes))
    length = sizes.setdefault("leg_length", rounded(1.5 * max(sizes[key] for key in _RADII) + 0.3 * gap, 2))
    sizes.must_span("leg_length", gap, "between its two joints, seen from above", *_CIRCLES)
    sizes.must_hold_stroke("leg_length")
    tables = {"geometry": _taken(sizes, *_CIRCLES), "home": {"pose": _level_at(length, gap)}}
    return Outline("stewart", tables, {Kind.LENGTH: 0.4 * length})


def _servo_hexapod(sizes: Sizes) -> Outline:
    gap = abs(_hexapod_span(sizes) - 1j * sizes["horn"])
    sizes.must_span("rod", gap, "from a level horn's tip to its platform joint, seen from above", "horn", *_CIRCLES)
    geometry = _taken(sizes, *_CIRCLES, "horn", "rod") | {"heading": _HEADINGS}
    home = {"pose": _level_at(sizes["rod"], gap), "q": [0] * 6}
    return Outline("rotary-stewart", {"geometry": geometry, "home": home}, {Kind.ANGLE: 120})


def _delta(sizes: Sizes) -> Outline:
    inset, arm, forearm = sizes["base_radius"] - sizes["platform_radius"], sizes["proximal"], sizes["distal"]
    sizes.must_span("distal", inset, "by which the two radii differ", *_RADII)
    most_out = inset + 0.8 * (forearm - inset)  # of an elbow, beyond which the forearms would lie nearly flat
    droop = max(_DELTA_DROOP, math.acos(min((most_out - inset) / arm, 1)))
    droop = math.radians(math.ceil(round(math.degrees(droop), 6)))
    depth = arm * math.sin(droop) + math.sqrt(forearm**2 - (inset + arm * math.cos(droop)) ** 2)
    home = {"pose": [0, 0, -depth], "q": [math.degrees(droop)] * 3}
    return Outline("delta", {"geometry": _taken(sizes, *_RADII, "proximal", "distal"), "home": home}, {Kind.ANGLE: 110})


def _linear_delta(sizes: Sizes) -> Outline:
    inset = sizes["base_radius"] - sizes["platform_radius"]
    sizes.must_span("rod_length", inset, "by which the two radii differ", *_RADII)
    sizes.setdefault("rod_spacing", rounded(1.2 * sizes["platform_radius"], 2))
    parameters = _taken(sizes, *_RADII, "rod_length", "rod_spacing") | {
        "rise": "sqrt(rod_length^2 - (base_radius - platform_radius)^2)",
        "height": "stroke / 2",
    }
    rods = {
        name: {
            "bodies": ["carriage", "platform"],
            "ends": [["base_radius", side, "height + rise"], ["platform_radius", side, "height"]],
        }
        for name, side in (("left", "rod_spacing / 2"), ("right", "-rod_spacing / 2"))
    }
    slide = joint("prismatic", "base", "carriage", at=["base_radius", 0, "height + rise"], axis=[0, 0, 1])
    tower = {"angles": [210, 330, 90], "joints": {"s": slide | driven(Kind.LENGTH)}, "rods": rods}
    geometry = {"origin": [0, 0, "height"], "pose": ["x", "y", "z"], "legs": {"tower": tower}}
    return Outline("general", {"parameters": parameters, "geometry": geometry}, {Kind.LENGTH: sizes["rod_length"]})


def _splay(inset: float, arm: float, reach: float) -> float:
    """How far an arm leans outwards, in whole degrees, for its forearm to come inwards by about `reach`."""
    most = 0.65  # the sine of about 40°
    return round(math.degrees(math.asin(max(-most, min((reach - inset) / arm, most)))))


def _tripod(sizes: Sizes) -> Outline:
    inset, crank, link = sizes["base_radius"] - sizes["platform_radius"], sizes["crank"], sizes["link"]
    splay = _splay(inset, crank, 0.5 * link)
    gap = inset + crank * math.sin(math.radians(splay))
    sizes.must_span("link", gap, "from a knee to its ball joint, seen from above", "crank", *_RADII)
    height = crank * math.cos(math.radians(splay)) + math.sqrt(link**2 - gap**2)
    geometry = {"a": 0, "b": 0, "c": 0, "f": crank, "g": link, "h": sizes["platform_radius"]}
    home = {"pose": [height, 0, 0], "q": [sizes["base_radius"]] * 3 + [-splay] * 3}
    travels = {Kind.LENGTH: 0.8 * min(sizes["base_radius"], link), Kind.ANGLE: 70}
    return Outline("tripod", {"geometry": geometry, "home": home}, travels)


def _triangle(radius: float) -> list[list[float]]:
    half_side = radius * math.sqrt(3) / 2
    return [[-half_side, -radius / 2], [half_side, -radius / 2], [0, radius]]


def _planar_3rrr(sizes: Sizes) -> Outline:
    gap = abs(sizes["base_radius"] - sizes["platform_radius"])
    sizes.must_meet("proximal", "distal", gap, *_RADII)
    geometry = {"base": _triangle(sizes["base_radius"]), "platform": _triangle(sizes["platform_radius"])}
    tables = {"geometry": geometry | _taken(sizes, "proximal", "distal"), "home": {"pose": [0, 0, 0]}}
    return Outline("planar-3rrr", tables, {Kind.ANGLE: 100})


def _five_bar(sizes: Sizes) -> Outline:
    splay = _splay(sizes["spacing"] / 2, sizes["upper_arm"], 0.7 * sizes["forearm"])
    gap = sizes["spacing"] / 2 + sizes["upper_arm"] * math.sin(math.radians(splay))
    sizes.must_span("forearm", gap, "from an elbow to the centre line", "spacing", "upper_arm")
    parameters = _taken(sizes, "spacing", "upper_arm", "forearm") | {
        "splay": splay,
        "elbow_x": "spacing / 2 + upper_arm * sin(splay)",
        "elbow_y": "upper_arm * cos(splay)",
        "tip_y": "elbow_y + sqrt(forearm^2 - elbow_x^2)",
    }

    def pin(first: str, second: str, x: str | float, y: str | float) -> dict[str, Any]:
        return joint("revolute", first, second, at=[x, y, 0], axis=[0, 0, 1])

    joints = {
        "left": pin("base", "left_arm", "-spacing / 2", 0) | driven(Kind.ANGLE, "90 + splay"),
        "right": pin("base", "right_arm", "spacing / 2", 0) | driven(Kind.ANGLE, "90 - splay"),
        "left_elbow": pin("left_arm", "left_forearm", "-elbow_x", "elbow_y"),
        "right_elbow": pin("right_arm", "right_forearm", "elbow_x", "elbow_y"),
        "tip": pin("left_forearm", "right_forearm", 0, "tip_y"),
    }
    geometry = {"output": "left_forearm", "origin": [0, "tip_y", 0], "pose": ["x", "y"], "joints": joints}
    return Outline("general", {"parameters": parameters, "geometry": geometry}, {Kind.ANGLE: 100})


def _spherical_wrist(sizes: Sizes) -> Outline:
    angles = "base_angle", "platform_angle", "platform_twist"
    base, platform, twist = (math.radians(sizes[key]) for key in angles)
    cosine = math.sin(base) * math.sin(platform) * math.cos(twist) - math.cos(base) * math.cos(platform)
    apart = math.degrees(math.acos(max(-1, min(cosine, 1))))
    proximal, distal = sizes["proximal_arc"], sizes["distal_arc"]
    if not abs(proximal - distal) < apart < min(proximal + distal, 360 - proximal - distal):
        arcs = f"{sizes.quoted('proximal_arc')} and {sizes.quoted('distal_arc')}"
        message = f"{arcs} cannot span the {apart:.4g}° from a motor's axis to its platform axis."
        raise Misfit(message, "proximal_arc", "distal_arc", *angles)
    geometry = _taken(sizes, "radius", "proximal_arc", "distal_arc", *angles)
    return Outline("spherical-3rrr", {"geometry": geometry, "home": {"pose": [0, 0, 0]}}, {Kind.ANGLE: 100})


def _angle(key: str, label: str, meaning: str, default: float, least: float = 1, most: float = 179) -> Dimension:
    return Dimension(key, label, meaning, default, Kind.ANGLE, within=(least, most))


def _rail_hexapod() -> Template:
    template = from_legs(Chain("PSS", frozenset({0}), 6))
    sloping = (replace(each, default=45) if each.key == "rail_slope" else each for each in template.dimensions)
    meaning = "Carriages on six rails move a platform through rods of fixed length."
    return replace(template, title="Rail hexapod", meaning=meaning, picture="rail-hexapod", dimensions=tuple(sloping))


FIRST_CHAIN = Chain("RPS", frozenset({1}), 3)
FROM_LEGS = "From legs"
"""The title of the kind whose template is made afresh for each chain."""

_TEMPLATES = (
    Template(
        "Telescopic hexapod",
        "A Stewart platform on six telescopic legs.",
        "stewart-6-6",
        (
            base_radius(300),
            spacing("base", 20),
            platform_radius(200),
            spacing("platform", 20),
            Dimension("leg_length", "Leg length", "Between a leg's two joints, at mid-stroke"),
            STROKE,
        ),
        _telescopic_hexapod,
    ),
    Template(
        "Servo hexapod",
        "A Stewart platform on six servos, each with a horn and a rod. At home the horns are level.",
        "rotary-stewart",
        (
            base_radius(100, "each servo's shaft"),
            spacing("base", 30),
            platform_radius(75),
            spacing("platform", 16),
            Dimension("horn", "Horn", "From a servo's shaft to the ball joint on its horn", 25),
            Dimension("rod", "Rod", "Between the two ball joints of a rod", 150),
            SWING,
        ),
        _servo_hexapod,
    ),
    _rail_hexapod(),
    Template(
        "Delta",
        "Three cranks and parallelograms move a level platform in x, y and z.",
        "delta",
        (
            replace(base_radius(100, "each crank's axis"), may_be_zero=True),
            replace(platform_radius(40, "each pair of ball joints"), may_be_zero=True),
            Dimension("proximal", "Upper arm", "From a crank's axis to its elbow", 150),
            Dimension("distal", "Forearm", "The length of a parallelogram's rods", 350),
            SWING,
        ),
        _delta,
    ),
    Template(
        "Linear Delta",
        "Carriages on three towers move a level platform through pairs of rods.",
        "linear-delta",
        (
            base_radius(150, "the ball joints of each carriage"),
            platform_radius(35, "each pair of ball joints"),
            Dimension("rod_length", "Rod length", "Between the two ball joints of a rod", 250),
            Dimension("rod_spacing", "Rod spacing", "Between the two rods of a pair"),
            STROKE,
        ),
        _linear_delta,
    ),
    Template(
        "Tripod",
        "Three legs of slider, crank and ball joint lift and tilt a platform. For a 3-RPS or 3-RRS, use From legs.",
        "tripod-3prrs",
        (
            base_radius(130, "each slider, at mid-stroke"),
            platform_radius(110),
            Dimension("crank", "Crank", "From the crank's axis to the knee", 100),
            Dimension("link", "Upper link", "From the knee to the ball joint", 170),
            STROKE,
            SWING,
        ),
        _tripod,
    ),
    Template(
        "Planar 3-RRR",
        "Three cranks slide and turn a platform in its plane.",
        "planar-3rrr",
        (
            base_radius(200),
            platform_radius(60),
            Dimension("proximal", "Proximal link", "From a base joint to its elbow", 120),
            Dimension("distal", "Distal link", "From an elbow to its platform joint", 110),
            SWING,
        ),
        _planar_3rrr,
    ),
    Template(
        "Five-bar",
        "Two motors move a point in a plane, each through an upper arm and a forearm.",
        "five-bar",
        (
            Dimension(
                "spacing", "Motor spacing", "Between the motors' axes; 0 makes them coaxial", 100, may_be_zero=True
            ),
            Dimension("upper_arm", "Upper arm", "From a motor's axis to its elbow", 200),
            Dimension("forearm", "Forearm", "From an elbow to the tip", 300),
            SWING,
        ),
        _five_bar,
    ),
    Template(
        "Spherical wrist",
        "Three motors turn a platform about the point where all the axes meet.",
        "spherical-3rrr",
        (
            Dimension("radius", "Radius", "From the centre to the driven links", 100),
            _angle("base_angle", "Base angle", "Of the motors from straight below; 0 makes them coaxial", 55, 0),
            _angle("proximal_arc", "Proximal arc", "From a leg's driven axis to its middle axis", 80),
            _angle("distal_arc", "Distal arc", "From a leg's middle axis to its platform axis", 80),
            _angle("platform_angle", "Platform angle", "Of the platform's joint axes from its z axis", 55),
            _angle("platform_twist", "Platform twist", "From a motor round to its platform axis", -45, -180, 180),
            SWING,
        ),
        _spherical_wrist,
    ),
    replace(from_legs(FIRST_CHAIN), title=FROM_LEGS),
    Template(
        "Planar linkage",
        "An empty grid, on which to sketch joints, links, sliders and ground.",
        "linkage-watt",
        (),
        lambda _: Outline("linkage", {"geometry": {"joints": {}, "links": {"ground": []}}}),
        "sketch",
        is_blank=True,
    ),
    Template(
        "Bodies and joints",
        "An empty design, in which to build any mechanism joint by joint.",
        "ankle",
        (),
        lambda _: Outline("general", {"geometry": {"joints": {}}}),
        "builder",
        is_blank=True,
    ),
)
TEMPLATES = {template.title: template for template in _TEMPLATES}
