"""A general design's numbers: their values, kinds and names."""

import pytest

import kinematics
from kinematics.analysis.dimensions import changes_to, dimension, dimensions
from kinematics.basics.units import Kind
from kinematics.families.general.kinds import Use, parameter_kinds

L, A = Kind.LENGTH, Kind.ANGLE


@pytest.mark.parametrize(
    ("uses", "kinds"),
    [
        ([(["r * cos(a)"], L)], {"r": L, "a": A}),
        ([(["-r / 2 + 20"], L), (["90 - 2 * a"], A)], {"r": L, "a": A}),
        ([(["k * r"], L)], {"r": L, "k": None}),
        ([(["r * k"], L), (["k"], L)], {"r": None, "k": L}),
        ([(["sqrt(r^2 - (k * s)²)"], L), (["s"], L)], {"r": L, "s": L, "k": None}),
        ([(["atan2(r, s)"], A), (["hypot(s, 3)"], L)], {"r": L, "s": L}),
        ([(["asin(k)"], A), (["360 / n"], None)], {"k": None, "n": None}),
        ([(["r - s", "h"], None), (["r"], L)], {"r": L, "s": L, "h": L}),
        ([(["s", "sqrt(3) * r"], None), (["s"], L)], {"r": L, "s": L}),
        ([(["r * cos(360 / n)"], L)], {"r": L, "n": None}),
        ([(["200 * k", "s * 25.4", "3 * r"], L), (["360 / n"], A)], {"k": None, "s": None, "r": L, "n": None}),
        ([], {"unused": None}),
    ],
)
def test_a_parameter_has_the_kind_of_its_uses(uses, kinds):
    values = {name: 0.5 if name == "k" else 30.0 for name in kinds}
    assert parameter_kinds(values, [Use(*use) for use in uses]) == kinds


def test_a_reading_has_the_kind_of_its_joint():
    leg = ("geometry", "legs", "leg", "joints")
    machine = kinematics.load("3-rps").edited({(*leg, "foot", "range"): ["-swing", 30], ("parameters", "swing"): 40})
    found = {parameter.key: parameter for parameter in machine.parameters}
    assert (found[*leg, "foot", "range"].kind, found[*leg, "l", "range"].kind) == (A, L)
    assert (found[*leg, "foot", "range"].value, found[*leg, "foot", "range"].written) == ([-40, 30], ["-swing", 30])
    assert dimension(machine, "swing").kind is A


def test_a_dimension_changes_without_the_expressions_beside_it():
    machine = kinematics.load("3-rps")
    assert list(dimensions(machine))[:3] == ["base_radius", "platform_radius", "height"]
    assert "origin.z" not in dimensions(machine)
    changes = changes_to(machine, {dimension(machine, "origin.x"): 5, dimension(machine, "height"): 300})
    assert changes == {("geometry", "origin"): [5, 0, "height"], ("parameters", "height"): 300}
