"""Forward problems with exact rational data, each as a general design and as quadrics for msolve.

msolve is under the GPL, so it is only ever run as a separate program.
"""

import ast
import math
import re
import shutil
import subprocess
import sysconfig
import tempfile
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

PRIME = 1073741827


class Polynomial:
    """Its terms map a sorted tuple of variables to a rational coefficient."""

    def __init__(self, terms):
        self.terms = {powers: factor for powers, factor in terms.items() if factor}

    @classmethod
    def of(cls, value):
        return value if isinstance(value, cls) else cls({(): Fraction(value)})

    def __add__(self, other):
        total = Counter(self.terms)
        total.update(self.of(other).terms)
        return Polynomial(total)

    def __mul__(self, other):
        total = Counter()
        for powers, factor in self.terms.items():
            for more, other_factor in self.of(other).terms.items():
                total[tuple(sorted(powers + more))] += factor * other_factor
        return Polynomial(total)

    def __sub__(self, other):
        return self + other * -1

    def __rsub__(self, other):
        return self * -1 + other

    __radd__, __rmul__ = __add__, __mul__

    def text(self, prime):
        """With its denominators cleared."""
        common = math.lcm(*(factor.denominator for factor in self.terms.values()))
        whole = {powers: int(factor * common) for powers, factor in self.terms.items()}
        return "".join(
            "*".join([f"{factor % prime if prime else factor:+d}", *(f"{v}^{n}" for v, n in Counter(powers).items())])
            for powers, factor in whole.items()
        ).removeprefix("+")


def variables(names):
    return np.array([Polynomial({(name,): Fraction(1)}) for name in names.split()])


def run(equations, prime=0):
    """Seconds on one thread, and what msolve writes: real roots over the rationals, or else a parametrisation."""
    program = shutil.which("msolve") or Path(sysconfig.get_path("platlib")) / "sage_wheels/bin/msolve"
    names = sorted({name for equation in equations for powers in equation.terms for name in powers}, reverse=True)
    with tempfile.TemporaryDirectory() as folder:
        given, answer = Path(folder, "in.ms"), Path(folder, "out.ms")
        given.write_text(f"{','.join(names)}\n{prime}\n" + ",\n".join(each.text(prime) for each in equations) + "\n")
        began = time.perf_counter()
        subprocess.run([program, "-t", "1", "-f", given, "-o", answer], check=True, capture_output=True)
        return time.perf_counter() - began, answer.read_text().strip().removesuffix(":")


class Problem(NamedTuple):
    geometry: dict
    q: list
    equations: list
    nonzero: Polynomial | int = 1  # at every solution that is a pose

    def solved(self):
        """Seconds, less what it takes to start the program, and the number of real solutions."""
        start_up = min(run([variables("x")[0] - 1])[0] for _ in range(3))
        seconds, answer = run(self.equations)
        dimension, (_, roots) = ast.literal_eval(re.sub(r"-?\d+ / 2\^\d+", "0", answer))  # they are only counted
        assert dimension == 0
        return seconds - start_up, len(roots)

    def complex_count(self):
        """Of distinct solutions, which is the degree of the eliminating polynomial modulo a large prime."""
        dimension, found = ast.literal_eval(run([*self.equations, variables("w")[0] * self.nonzero - 1], PRIME)[1])
        assert dimension == 0
        return found[5][1][0][0]


def _exact(values):
    """To two decimals, as a designer would give them."""
    return np.array([Fraction(round(100 * value), 100) for value in values])


def _cross(a, b):
    return a[[1, 2, 0]] * b[[2, 0, 1]] - a[[2, 0, 1]] * b[[1, 2, 0]]


def _floats(*vectors):
    return (vector.astype(float) for vector in vectors)


class Study:
    """A displacement from the drawing as Study's parameters on an affine patch, in which each leg gives quadrics."""

    def __init__(self):
        e = variables("e1 e2 e3")
        self.e, self.g = np.array([1 - e @ [2, -3, 5], *e]), variables("g0 g1 g2 g3")
        self.norm, self.quadric = self.e @ self.e, self.e @ self.g

    @staticmethod
    def _product(p, q):
        return np.array([p[0] * q[0] - p[1:] @ q[1:], *(q[1:] * p[:1] + p[1:] * q[:1] + _cross(p[1:], q[1:]))])

    def _gap(self, foot, head):
        """The vector from a point of the base to one of the platform, times e."""
        return self.g + self._product(self.e, np.array([0, *head])) - self._product(np.array([0, *foot]), self.e)

    def sphere(self, foot, head, squared_length):
        gap = self._gap(foot, head)
        return gap @ gap - self.norm * squared_length

    def plane(self, foot, head, normal):
        return self._gap(foot, head) @ self._product(np.array([0, *normal]), self.e)

    def lines_meet(self, foot, lower, head, upper):
        """The line through `foot` along `lower` meets the platform's line through `head` along `upper`."""
        turned = self._product(self._product(np.array([0, *lower]), self.e), np.array([0, *upper]))
        return self._gap(foot, head) @ turned


def _stretched(drawing, foot, head):
    """A leg's length near the drawn one, and how much longer that is."""
    drawn = math.dist(foot, head)
    (length,) = _exact([drawn + drawing.between(-0.1, 0.1)])
    return length, float(length) - drawn


def tripod(drawing):
    """A 3-RPS, in two coordinates of each ball within its leg's plane."""
    q, equations, balls = [], [], []
    for n, foot, head, normal in drawing.tripod():
        foot, head, across = _exact(foot), _exact(head), _exact(np.cross(normal, head - foot))
        length, stretch = _stretched(drawing, foot, head)
        leg = variables(f"u{n} v{n}") @ np.array([head - foot, across])
        q.append(stretch)
        equations.append(leg @ leg - length**2)
        balls.append((foot + leg, head))
        foot, head, across = _floats(foot, head, across)
        drawing.hinge("base", "barrel" + n, foot, np.cross(head - foot, across))
        drawing.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        drawing.ball("piston" + n, "platform", head)
    sides = np.array(balls) - np.roll(balls, 1, axis=0)
    return Problem(drawing.geometry, q, equations + [side @ side - drawn @ drawn for side, drawn in sides])


def hexapod(drawing, arms=0):
    """Six telescopic rods. An arm, which keeps a ball joint on a circle, takes the place of two."""
    study, q, equations = Study(), [], []
    legs = [(_exact(foot), _exact(head), _exact(out)) for _, foot, head, out in drawing.hexapod()]
    for n, (foot, head, out) in enumerate(legs[: 2 * arms : 2]):
        axis = _cross(head - foot, out)
        equations += [study.sphere(foot, head, (head - foot) @ (head - foot)), study.plane(foot, head, axis)]
        drawing.hinge("base", f"arm{n}", *_floats(foot, axis))
        drawing.ball(f"arm{n}", "platform", *_floats(head))
    for foot, head, _ in legs[2 * arms :]:
        length, _ = _stretched(drawing, foot, head)
        q.append(float(length))
        equations.append(study.sphere(foot, head, length**2))
        drawing.rod("base", "platform", *_floats(foot, head), drive=True)
    return Problem(drawing.geometry, q, [*equations, study.quadric], study.norm)


def upu(drawing, tsai=False):
    """Each leg has a length, and keeps its two outer axes in one plane.

    Tsai's has equilateral plates, with those axes tangent to their circles. Square to (1, 1, 1) they are rational.
    """
    study, q, equations = Study(), [], []
    for k, (n, foot, head, normal) in enumerate(drawing.tripod()):
        if tsai:
            out, lower = np.roll(_exact([0.7, -0.7, 0]), k), np.roll(_exact([1, 1, -2]), k)
            foot, head, upper = out, out * Fraction(2, 5) + _exact(drawing.geometry["origin"])[2] / 2, lower
        else:
            foot, head, lower = _exact(foot), _exact(head), _exact(normal)
            upper = lower + (head - foot) * Fraction(k + 1, 5)
        length, stretch = _stretched(drawing, foot, head)
        q.append(stretch)
        equations += [study.sphere(foot, head, length**2), study.lines_meet(foot, lower, head, upper)]
        foot, head, lower, upper = _floats(foot, head, lower, upper)
        inner = np.cross(head - foot, lower)
        drawing.joint("universal", "base", "barrel" + n, foot, lower, axis2=inner)
        drawing.slide("barrel" + n, "piston" + n, foot, head - foot, drive=True)
        drawing.joint("universal", "piston" + n, "platform", head, inner, axis2=upper)
    return Problem(drawing.geometry, q, [*equations, study.quadric], study.norm)
