"""Where a leg's foot, knee and head are, as expressions in a design's parameters. The leg is the one nearest to +x."""

import cmath
import math
from dataclasses import dataclass, field

from kinematics.basics.units import Kind
from kinematics.machine.templates.chain import Chain, Layout
from kinematics.machine.templates.template import Dimension, Sizes, base_radius, platform_radius, rounded, spacing

Vector = list[str | float]

_TALLNESS = 1.4  # a usual height, in radii
_CRANK_SHARE = 0.35  # of the upper link, for a crank that works a rod. That link is as long as from foot to head
_ARM_SHARE = 0.45  # the same where the knee is a hinge
_LINKS = "lower_link", "upper_link"
_HEIGHT = Dimension("height", "Height", "Of the platform's joints above the base's, at home")
_KNEE = (
    Dimension("lower_link", "Lower link", "From a leg's base joint to its knee"),
    Dimension("upper_link", "Upper link", "From a leg's knee to its platform joint"),
)
_TWIST = Dimension(
    "twist", "Twist", "From a base joint round to its platform joint, at home", 60, Kind.ANGLE, within=(-180, 180)
)
_LENGTH = Dimension("leg_length", "Leg length", "From a leg's lower joint to its platform joint, at home")


@dataclass
class LegPoints:
    """`links` are the directions from each centre to the next, and `lengths` the distances."""

    parameters: dict[str, str | float]
    foot: Vector
    head: Vector
    hinge: Vector
    origin: Vector  # of the platform
    centres: list[Vector] = field(default_factory=list)
    links: list[Vector] = field(default_factory=list)
    lengths: list[str] = field(default_factory=list)
    square: Vector = field(default_factory=list)  # to the hinges, and to the line from foot to head
    size: float = 0.0  # from foot to head
    shortest: float = 0.0  # of its links


def point_dimensions(chain: Chain) -> list[Dimension]:
    tilts = "S" in chain.letters  # a small platform would soon fold; a large one weakens a machine that only translates
    dimensions = [base_radius(200), platform_radius(140 if tilts else 100)]
    if chain.is_paired:
        dimensions = [base_radius(300), spacing("base", 20), platform_radius(150), spacing("platform", 20)]
    knee = _KNEE if len(chain.centres) == 3 else ()
    if chain.layout is Layout.PLANAR:
        return [*dimensions, _TWIST, *knee]
    is_straight = len(chain.centres) == 2 and chain.layout is Layout.UPRIGHT
    return [*dimensions, *knee, _LENGTH if is_straight else _HEIGHT]


def leg_points(chain: Chain, sizes: Sizes) -> LegPoints:
    """Fills in the automatic sizes. Raises `Misfit` if the links do not reach."""
    plan, across = _plan(chain, sizes)
    circles = list(sizes.keys() & {"base_radius", "platform_radius", "base_spacing", "platform_spacing", "twist"})
    foot_x, foot_y = ("foot_x", "foot_y") if chain.is_paired else ("base_radius", 0)
    head_x, head_y = ("head_x", "head_y") if "head_x" in plan else ("platform_radius", 0)
    side = "head_y - foot_y" if chain.is_paired else head_y
    plan["inset"] = f"{foot_x} - {head_x}"
    gap = "hypot(inset, head_y - foot_y)" if chain.is_paired else "inset"

    if chain.layout is Layout.PLANAR:
        span = abs(across)
        points = LegPoints(plan, [foot_x, 0, 0], [head_x, head_y, 0], [0, 0, 1], [0, 0, 0], size=span)
        line, square, length = _vector("-inset", side, 0), _vector("head_y", "inset", 0), "hypot(inset, head_y)"
    else:
        span = _fill_height(chain, sizes, across, circles)
        if "leg_length" in sizes:
            plan["height"] = f"sqrt(leg_length^2 - {gap}^2)"
        points = LegPoints(
            plan, [foot_x, foot_y, 0], [head_x, head_y, "height"], [0, -1, 0], [0, 0, "height"], size=span
        )
        line, square = _vector("-inset", side, "height"), _vector("height", 0, "inset")
        length = "leg_length" if "leg_length" in sizes else f"hypot({gap}, height)"
        if chain.layout is Layout.SIDEWAYS:
            points.hinge, square = square, [0, 1, 0]
    points.centres, points.shortest = [points.foot, points.head], span
    points.links, points.lengths, points.square = [line], [length], square
    if len(chain.centres) == 3:
        _add_knee(chain, sizes, points, across.imag if chain.is_paired else 0.0, circles)
    return points


def _vector(*entries: str | float) -> Vector:
    return list(entries)


def _plan(chain: Chain, sizes: Sizes) -> tuple[dict[str, str | float], complex]:
    """The parameters that place the leg's ends as seen from above, and the way from foot to head as x + iy."""
    plan: dict[str, str | float] = {}
    foot = head = 0.0
    if chain.is_paired:
        between = 360 // chain.count  # from a pair of feet to a pair of heads
        foot, head = sizes["base_spacing"] / 2, between - sizes["platform_spacing"] / 2
        plan = _on_circle("foot", "base_radius", "base_spacing / 2")
        plan |= _on_circle("head", "platform_radius", f"{between} - platform_spacing / 2")
    elif chain.layout is Layout.PLANAR:
        head, plan = sizes["twist"], _on_circle("head", "platform_radius", "twist")
    start = cmath.rect(sizes["base_radius"], math.radians(foot))
    return plan, cmath.rect(sizes["platform_radius"], math.radians(head)) - start


def _on_circle(name: str, radius: str, angle: str) -> dict[str, str | float]:
    return {f"{name}_x": f"{radius} * cos({angle})", f"{name}_y": f"{radius} * sin({angle})"}


def _lower_share(chain: Chain) -> float:
    return _CRANK_SHARE if chain.letters[chain.centres[1][0]] in "US" else _ARM_SHARE


def _fill_height(chain: Chain, sizes: Sizes, across: complex, circles: list[str]) -> float:
    """Settles the height or the leg's length, whichever the chain has, and gives the distance from foot to head."""
    gap = abs(across)
    usual = _TALLNESS * max(sizes["base_radius"], sizes["platform_radius"])
    if chain.layout is Layout.SIDEWAYS and gap:
        usual = math.sqrt(2) * gap  # three rails are then square to each other
        if not sizes.keys() & _LINKS:
            sizes.setdefault("height", rounded(usual, 10))
    elif len(chain.centres) == 2 and chain.layout is Layout.UPRIGHT:
        length = sizes.setdefault("leg_length", rounded(math.hypot(usual, gap), 2))
        sizes.must_span("leg_length", gap, "between its two ends, seen from above", *circles)
        return length
    if "height" not in sizes and sizes.keys() & _LINKS:
        ratio = _lower_share(chain)
        lower = sizes.setdefault("lower_link", rounded(sizes.get("upper_link", 0) * ratio, 2))
        upper = sizes.setdefault("upper_link", rounded(lower / ratio, 2))
        sizes.must_meet(*_LINKS, max(gap, lower, upper), *circles)
        span = max(lower, upper, (gap + lower + upper) / 2)
        sizes["height"] = rounded(math.sqrt(span**2 - gap**2), 4)
    return math.hypot(gap, sizes.setdefault("height", rounded(usual, 2)))


def _add_knee(chain: Chain, sizes: Sizes, points: LegPoints, side: float, circles: list[str]) -> None:
    """It bends outwards, in the plane of the foot's hinge. The head is `side` away from that plane."""
    span = points.size
    shortfall = abs(span - sizes.get("upper_link", span))
    lower = sizes.setdefault(
        "lower_link", rounded(shortfall + _lower_share(chain) * min(span, sizes.get("upper_link", span)), 2)
    )
    upper = sizes.setdefault("upper_link", rounded(max(span, lower), 2))
    in_plane = math.sqrt(span**2 - side**2)
    sizes.must_meet(*_LINKS, span, "height", *circles)
    sizes.must_span("upper_link", math.hypot(side, in_plane - lower), "from the knee at its nearest", *circles)
    points.shortest = min(lower, upper)

    plan, (foot_x, foot_y, _) = points.parameters, points.foot
    rise = "head_y" if chain.layout is Layout.PLANAR else "height"
    off_plane = " + (head_y - foot_y)^2" * chain.is_paired
    plan["span"] = f"hypot(inset, {rise})"
    plan["bend"] = f"acos((lower_link^2 + span^2{off_plane} - upper_link^2) / (2 * lower_link * span))"
    if chain.layout is Layout.SIDEWAYS:
        plan["knee_x"] = "base_radius - lower_link * cos(bend) * inset / span"
        plan["knee_y"] = "lower_link * sin(bend)"
        plan["knee_z"] = "lower_link * cos(bend) * height / span"
        knee = _vector("knee_x", "knee_y", "knee_z")
    else:
        plan["lift"] = f"atan2({rise}, -inset) - bend"
        plan["knee_x"] = f"{foot_x} + lower_link * cos(lift)"
        up = "knee_y" if chain.layout is Layout.PLANAR else "knee_z"
        plan[up] = "lower_link * sin(lift)"
        knee = _vector("knee_x", up, 0) if chain.layout is Layout.PLANAR else _vector("knee_x", foot_y, up)
    points.centres.insert(1, knee)
    points.links = [_between(points.foot, knee), _between(knee, points.head)]
    points.lengths = list(_LINKS)


def _between(start: Vector, end: Vector) -> Vector:
    return [0 if a == b else b if a == 0 else f"{b} - {a}" for a, b in zip(start, end, strict=True)]
