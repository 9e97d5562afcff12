from collections import Counter

import pytest

import kinematics
from kinematics.machine.classes import PROPOSED, classes, find_class, words
from kinematics.model.mobility import counted_stages, mobility_verdict
from tests.support import published

THESIS = published("classes")


def test_the_rule_gives_the_published_tables():
    assert words() == THESIS["words"]
    assert [(each.label, each.word) for each in classes()] == list(THESIS["classes"].items())
    assert Counter(each.module for each in classes()) == {
        "spherical": 12,
        "tripod": 36,
        "planar": 27,
        "translational": 3,
    }


@pytest.mark.parametrize(
    ("filters", "labels"),
    [
        ({"module": "translational"}, "4.1.1 4.7.2 4.10.3"),
        ({"slides": 0}, "1.1.1 1.1.2 1.1.3"),
        ({"module": "spherical", "place": "middle", "slides": 1}, "2.1.2 2.5.2"),
        ({"proposed": True}, "3.4.2 4.2.1 4.2.2 4.10.1"),
        ({"match": "4.1"}, "4.1.1 4.1.2 4.1.3"),
        ({"match": " 4.10. "}, "4.10.1 4.10.2 4.10.3"),
        ({"match": "pprpr"}, "4.2.1 4.2.2 4.2.3"),
        ({"match": "pPRP"}, "4.2.2 4.9.3"),
        ({"module": "planar", "slides": 1}, ""),
    ],
)
def test_filters(filters, labels):
    assert [each.label for each in classes(**filters)] == labels.split()


def test_a_class_is_found_by_label_or_word_and_a_slip_gets_advice():
    assert find_class("4.2.2") == find_class("pPRPr")
    assert find_class("4.2.2").structure == "slide, planar module, pivot"
    with pytest.raises(ValueError, match="PPRpr, pPRPr, ppRPR"):
        find_class("pprpr")
    with pytest.raises(ValueError, match="Did you mean 'planar'"):
        classes(module="planer")


def test_proposed_machines_point_to_their_classes_and_presets():
    for machine in PROPOSED:
        assert THESIS["classes"].get(machine.label) == (machine.label and machine.word)
        assert len(kinematics.load(machine.preset).family.pose) == len(machine.word)


@pytest.mark.parametrize("case", THESIS["mobility"], ids=lambda case: case["what"])
def test_the_formulas_give_the_printed_mobilities(case):
    (stage,) = counted_stages(case["links"], case["pairs"], planar=case["planar"])
    assert stage.mobility == case["printed"]


@pytest.mark.parametrize(
    ("links", "pairs", "options", "verdict"),
    [
        (10, {"p5": 12}, {"planar": True, "serial": 2}, "5 freedoms."),
        (9, {"p5": 5, "p4": 1, "p3": 4}, {"idle": 2}, "5 freedoms."),
        (3, {"p5": 2, "p4": 1}, {"planar": True}, "1 freedom."),  # a cam and its follower
        (2, {"p3": 1, "p2": 1, "p1": 1}, {}, "No freedom"),  # a Kelvin coupling
        (4, {"p5": 4}, {"serial": 3}, "Overconstrained by 2"),  # Bennett's linkage
    ],
)
def test_verdicts(links, pairs, options, verdict):
    assert mobility_verdict(counted_stages(links, pairs, **options)).startswith(verdict)
