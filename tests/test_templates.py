"""New designs: each is clean, sound and at mid-stroke, and has the dimensions that were asked for."""

import math

import numpy as np
import pytest

from kinematics import Machine
from kinematics.basics.units import METRES, Kind
from kinematics.machine.design import Design
from kinematics.machine.templates.chain import Chain, read_notation, usual_drive
from kinematics.machine.templates.kinds import TEMPLATES
from kinematics.machine.templates.legs import from_legs
from kinematics.machine.templates.proposal import propose
from kinematics.machine.templates.template import Misfit

KINDS = [title for title, template in TEMPLATES.items() if not template.is_blank]
TILT, SHIFT, PLANE, ALL = "z roll pitch", "x y z", "x y yaw", "x y z roll pitch yaw"
MOTIONS = {
    TILT: "3-RPS 3-PRS 3-RRS 3-SPR 3-RSR 3-PPS 3-PSP",
    SHIFT: "3-UPU 3-PUU 3-RUU 3-URU 3-PRRR 3-CRR 3-RRC 3-PRC 3-RPC 3-CPU 3-RRPRR 3-RRRRR 3-PRRRR 3-PPP",
    PLANE: "3-RRR 3-RPR 3-PRR 3-RRP 3-PPR 3-PRP",
    ALL: "6-UPS 6-SPS 6-PUS 6-PSS 6-RUS 6-RSS 6-URS 6-RRPS 6-RRRS 6-PRRS",
}


def legs(text, driven=None, **sizes):
    count, letters = read_notation(text)
    return propose(
        from_legs(Chain(letters, usual_drive(letters) if driven is None else frozenset(driven), count)), sizes
    )


def assert_sound(proposal):
    home = Machine(Design.parse(proposal.design.toml(), "saved")).home
    lower, upper = home.machine.limits.drive_ranges.T
    np.testing.assert_allclose((home.q - lower) / (upper - lower), 0.5, atol=1e-5)
    assert home.within_limits
    assert (home.machine.limits.body_gap is None) == bool(home.interference)
    assert proposal.warning.startswith("Bodies overlap at home: ") if home.interference else not proposal.warning
    return home


def place(proposal, name):
    return proposal.home.machine.family.structure().connections[name]


@pytest.mark.parametrize("title", KINDS)
def test_each_kind_is_clean_and_sound_and_scales(title):
    small, large = propose(TEMPLATES[title], {}, "m"), propose(TEMPLATES[title], {}, "mm")
    assert "#" not in large.design.text
    assert not {"description", "platform_mass"} & set(large.design.values)
    in_m, in_mm = assert_sound(small), assert_sound(large)
    assert in_mm.machine.limits.body_gap == pytest.approx(1000 * in_m.machine.limits.body_gap)
    scales = [1000 if drive.kind is Kind.LENGTH else 1 for drive in in_m.machine.family.drives]
    np.testing.assert_allclose(np.ptp(in_m.machine.stroke, axis=1) * scales, np.ptp(in_mm.machine.stroke, axis=1))
    np.testing.assert_allclose(1000 * in_m.position, in_mm.position, atol=1e-6)


@pytest.mark.parametrize("unit", METRES)
def test_every_unit_is_written(unit):
    assert propose(TEMPLATES["Delta"], {}, unit).home.machine.units.length == unit


@pytest.mark.parametrize(
    ("chain", "motion"), [(chain, motion) for motion, chains in MOTIONS.items() for chain in chains.split()]
)
def test_a_usual_chain_moves_as_the_textbooks_say(chain, motion):
    home = assert_sound(legs(chain))
    machine = home.machine
    assert [each.name for each in machine.family.pose] == motion.split()
    moved = machine.follow(home, home.q + 0.2 * (machine.stroke[:, 1] - home.q) * np.linspace(-0.5, 1, len(home.q)))
    assert np.allclose(moved.rotation, np.eye(3), atol=1e-9) == (motion == SHIFT)


@pytest.mark.parametrize(("chain", "driven"), [("3-PRPS", (0, 2)), ("3-RRPS", (0, 2)), ("3-PPSR", (0, 1))])
def test_three_legs_with_two_drives_each_have_six_freedoms(chain, driven):
    assert len(assert_sound(legs(chain, driven)).pose) == 6


def test_a_tripterons_carriages_each_move_it_along_one_of_three_square_axes():
    home = legs("3-PRRR").home
    shifts = np.array([home.machine.follow(home, home.q + 10 * step).position - home.position for step in np.eye(3)])
    np.testing.assert_allclose(shifts @ shifts.T, 100 * np.eye(3), atol=1e-5)


def test_six_telescopic_legs_are_the_stewart_family():
    sizes = {"base_radius": 500, "base_spacing": 12, "platform_radius": 310, "platform_spacing": 34, "leg_length": 640}
    pose = [20, -30, 560, 0.1, -0.05, 0.2]
    homes = [each.home for each in (propose(TEMPLATES["Telescopic hexapod"], sizes), legs("6-UPS", **sizes))]
    lengths = [np.sort(home.machine.follow_pose(home, pose).q) for home in homes]
    np.testing.assert_allclose(homes[1].q, 640)
    np.testing.assert_allclose(*lengths)


@pytest.mark.parametrize("chain", ["3-RRS", "6-RUS", "3-RRR", "3-CRR"])
@pytest.mark.parametrize("given", [{"lower_link": 130, "upper_link": 260}, {"lower_link": 400}, {"upper_link": 700}])
def test_links_have_the_lengths_that_were_typed(chain, given):
    proposal = legs(chain, **given)
    first = "foot1" if chain == "3-CRR" else "theta1"
    foot, knee, head = (place(proposal, name).at for name in (first, "knee1", "head1"))
    found = {"lower_link": math.dist(foot, knee), "upper_link": math.dist(knee, head)}
    assert {key: found[key] for key in given} == pytest.approx(given)


@pytest.mark.parametrize(
    ("chain", "driven", "summary", "warning"),
    [
        ("3-UPS", None, "6 freedoms and 3 drives.", "3 drives too few."),
        ("3-RPS", (), "3 freedoms and 0 drives.", "3 drives too few."),
        ("3-RS", None, "No freedoms.", "These legs lock the platform."),
        ("4-UPU", None, "3 freedoms (x, y and z) and 4 drives.", "1 drive too many"),
    ],
)
def test_too_many_and_too_few_drives_are_told(chain, driven, summary, warning):
    proposal = legs(chain, driven)
    assert proposal.summary.startswith(summary)
    assert proposal.warning.startswith(warning)


@pytest.mark.parametrize(
    ("title", "given", "words", "key"),
    [
        ("Servo hexapod", {"base_radius": 400}, "Rod (150 mm) is too short", "base_radius"),
        ("Servo hexapod", {"horn": -1}, "Horn (-1 mm) must be more than 0.", "horn"),
        ("Telescopic hexapod", {"base_spacing": 60, "platform_spacing": 60}, "singular", "base_spacing"),
        ("Telescopic hexapod", {"leg_length": 400, "stroke": 900}, "Stroke (900 mm)", "stroke"),
        ("Rail hexapod", {"rail_slope": 200}, "Rail slope (200°) must be from 0° to 180°.", "rail_slope"),
        ("Planar 3-RRR", {"distal": 5}, "are too short for the 140 mm", "distal"),
        ("Spherical wrist", {"proximal_arc": 30, "distal_arc": 30}, "cannot span", "distal_arc"),
    ],
)
def test_a_misfit_is_told_in_the_words_of_the_fields(title, given, words, key):
    with pytest.raises(Misfit) as caught:
        propose(TEMPLATES[title], given)
    assert words in str(caught.value)
    assert key in caught.value.keys


@pytest.mark.parametrize("text", ["", "R", "RXS", "RRRRRRR", "1-RPS", "99RPS"])
def test_what_is_no_chain_is_refused(text):
    with pytest.raises(Misfit, match="Chain"):
        read_notation(text)


@pytest.mark.parametrize("title", [*KINDS, "3-RRS", "6-RUS", "3-PRRR", "3-RRR"])
def test_any_dimensions_give_a_machine_at_mid_stroke_or_a_misfit(title):
    random = np.random.default_rng(1)
    template = TEMPLATES.get(title) or from_legs(Chain(title[2:], frozenset({0}), int(title[0])))
    usual = propose(template, {}).sizes
    for _ in range(5):
        given = {key: value * random.lognormal(0, 0.5) for key, value in usual.items() if random.random() < 0.6}
        try:
            home = propose(template, given).home
        except Misfit as misfit:
            assert misfit.keys  # noqa: PT017
        else:
            np.testing.assert_allclose(home.machine.stroke.mean(axis=1), home.q, atol=1e-4)
