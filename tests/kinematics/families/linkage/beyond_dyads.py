"""Linkages that are no crank and dyads."""

from tests.kinematics.families.linkage.samples import FOUR_BAR, linkage, slider

TRIAD = {"ground": [*"AFG"], "crank": [*"AB"], "rod": [*"BC"], "plate": [*"CDE"], "left": [*"DF"], "right": [*"EG"]}
TRIAD_JOINTS = {"A": [0, 0], "B": [0, 0.5], "C": [3, 2], "D": [4, 1.5], "E": [4.5, 3], "F": [3.5, -1], "G": [7.5, 1]}
LOOP = {"ground": [*"AG"], "crank": [*"AB"], "near": [*"BCD"], "upper": [*"CE"], "lower": [*"DF"], "far": [*"GEF"]}
LOOP_JOINTS = {"A": [0, 0], "B": [0, 0.5], "C": [1, 3], "D": [2, 1], "E": [4, 3.5], "F": [3.5, 0.2], "G": [5, 1]}


def triad(**tables):
    return linkage(TRIAD_JOINTS, TRIAD, **tables)


def class_four(**tables):
    return linkage(LOOP_JOINTS, LOOP, **tables)


def five_bar(**tables):
    """Motors 100 apart, and four bars of 300."""
    joints = {"A": [0, 0], "B": [-130, 73100**0.5], "P": [50, 73100**0.5 + 240], "C": [230, 73100**0.5], "D": [100, 0]}
    links = {"ground": [*"AD"], "left": [*"AB"], "left_fore": [*"BP"], "right_fore": [*"PC"], "right": [*"CD"]}
    return linkage(joints, links, unit="mm", **{"drive": [{"link": "left"}, {"link": "right"}], **tables})


def boom(**tables):
    joints, links = {"O": [0, 0], "T": [0, 2], "G": [3, 0]}, {"ground": [*"OG"], "boom": [*"OT"]}
    return linkage(joints, links, **{"drive": {"cylinder": [*"GT"]}, **tables})


def engine(**tables):
    """A slider-crank that is driven by its piston."""
    joints, links = {"A": [0, 0], "B": [0, 3], "C": [4, 0]}, {"ground": ["A"], "rod": [*"BC"], "crank": [*"AB"]}
    return linkage(joints, links, {"ram": slider("C", "ground", [1, 0])}, **{"drive": {"slider": "ram"}, **tables})


def digger(**tables):
    """A boom and a stick, each on a cylinder."""
    joints = {"O": [0, 0], "G": [1, -0.6], "H": [1.6, 1.6], "K": [1.7, 2.3], "E": [4, 2.6], "S": [4.1, 3], "T": [5, 0]}
    links = {"ground": [*"OG"], "boom": [*"OEHK"], "stick": [*"EST"]}
    return linkage(joints, links, **{"drive": [{"cylinder": [*"GH"]}, {"cylinder": [*"KS"]}], **tables})


def fan(**tables):
    """An oscillating fan: the motor rides on the rocker, and turns the short coupler."""
    joints = {"A": [0, 0], "B": [1, 3], "C": [2, 3], "D": [4, 0]}
    return linkage(joints, FOUR_BAR, drive={"link": "coupler", "relative_to": "crank", "rpm": 30}, **tables)
