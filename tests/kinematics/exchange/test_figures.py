"""Pictures, drawings and plots, measured on the page."""

from xml.etree import ElementTree

import numpy as np
import pytest

import kinematics
from kinematics.exchange.figures import shading
from kinematics.exchange.figures.annotations import Angle, Arrow, Circle, Label, Length
from kinematics.exchange.figures.joints import link_spans
from kinematics.exchange.figures.machine import machine_figure, machine_svg
from kinematics.exchange.figures.marks import Patch, Raster, Stroke, Text
from kinematics.exchange.figures.plots import Curve, Heat, plot
from kinematics.exchange.figures.views import View, axes_of
from kinematics.exchange.solid_meshes import solid_meshes
from kinematics.model.shapes import Balls, Finish

X, Y, Z = np.eye(3)


@pytest.fixture(scope="module")
def delta():
    return kinematics.load("delta")


@pytest.mark.parametrize("order", [1, -1])
def test_the_nearer_solid_hides_the_other_and_each_has_its_area(order):
    balls = [Balls(np.array([[0.0, y, 0]]), radius, Finish.LEG, [leg]) for y, radius, leg in ((0, 20, 0), (-40, 10, 1))]
    raster = shading.shaded(solid_meshes(balls[::order]), View(axes_of("front"), 2.0, np.zeros(2)))
    red, _, blue = np.moveaxis(raster.pixels.astype(int), -1, 0)
    polygon = 8 * np.sin(np.pi / 8) * (2 * shading.DENSITY) ** 2  # the area of a ball's 16 sides, for a radius of 1
    assert (red < 250).sum() + ((red >= 250) & (blue < 200)).sum() == pytest.approx(polygon * 20**2, rel=0.03)
    assert (red > blue + 20).sum() == pytest.approx(polygon * 10**2, rel=0.05)
    assert raster.points == pytest.approx(np.array([[-41, -41], [41, 41]]), abs=0.5)


def test_a_machine_is_drawn_by_itself_with_any_annotations(delta):
    c, origin = delta.home, np.zeros(3)
    marks = [Length(origin, c.position, "h < 1 & φ"), Label(c.position, "P"), Circle(origin, Z, 80, "Ø")]
    marks += [Angle(origin, X, -Z, "θ"), Arrow(c.position, X, "+x")]
    root = ElementTree.fromstring(machine_svg(c, "front", marks, (200, 160)))
    assert {each.text for each in root.findall("{*}text")} == {"h < 1 & φ", "P", "Ø", "θ", "+x", "x", "z"}
    with pytest.raises(ValueError, match="Front"):
        machine_svg(c, "Frnt")


def test_labels_of_one_place_do_not_cover_each_other(delta):
    labels = [Label(delta.home.position, f"joint {number}") for number in range(7)]
    figure = machine_figure(delta.home, "Top", labels, (200, 200))
    boxes = [
        (each.points.min(0), each.points.max(0))
        for each in figure.marks
        if isinstance(each, Patch) and len(each.points) == 4
    ]
    assert len(boxes) == 7
    assert not any((a[0] < b[1]).all() and (b[0] < a[1]).all() for k, a in enumerate(boxes) for b in boxes[:k])


def test_links_have_the_lengths_that_the_design_gives(delta):
    lengths = {(span.link, span.names[0]): span.length for span in link_spans(delta)}
    assert lengths["proximal1", "theta1"] == pytest.approx(120)
    assert lengths["distal2a", "distal2a_end1"] == pytest.approx(270)
    traced = {span.names: span.length for span in link_spans(kinematics.load("linkage-four-bar"))}
    assert (traced["A", "D"], traced["B", "P"]) == pytest.approx((144, np.hypot(64 - 24, 112 - 32)))


def test_a_long_curve_keeps_its_peak_at_the_height_that_the_ticks_give():
    y = np.zeros(100_001)
    y[[777, 50_000, 60_000]] = 8, np.nan, np.inf
    figure = plot("t", "f", [Curve(np.arange(len(y)) + 100.0, y)])
    ticks = {
        each.text: each.points[1] - 2.5 for each in figure.marks if isinstance(each, Text) and each.anchor == "end"
    }
    curve = figure.marks[-1]
    assert isinstance(curve, Stroke)
    assert len(curve.points) < 1300
    assert [np.nanmin(curve.points[:, 1]), np.nanmax(curve.points[:, 1])] == pytest.approx([ticks["8"], ticks["0"]])


def test_a_heat_map_has_x_to_the_right_and_y_upwards():
    figure = plot("x", "y", heat=Heat(np.array([0.0, 1]), np.array([0.0, 1]), np.array([[0, np.nan], [1, 0]]), "v"))
    pixels = next(each for each in figure.marks if isinstance(each, Raster)).pixels
    assert [pixels[5, 5].tolist(), pixels[-5, -5].tolist()] == [[255, 255, 255], [253, 231, 37]]
