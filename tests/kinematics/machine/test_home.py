import numpy as np
import pytest

import kinematics
from kinematics.basics.arrays import wrapped
from tests.support import near_home


# Two presets have a home that is not their family's usual one.
@pytest.mark.parametrize("preset", sorted(set(kinematics.presets()) - {"circular-guide", "stewart-dietmaier"}))
def test_drives_alone_pick_the_usual_assembly(preset):
    c = near_home(kinematics.load(preset), 3, 0.02)
    written = c.q / c.machine.units.scales(c.machine.family.drives)
    home = c.machine.edited({("home",): {"q": written.tolist()}}).home
    assert home.position == pytest.approx(c.position, abs=1e-6 * c.machine.family.size)
    assert home.rotation == pytest.approx(c.rotation, abs=1e-6)


def test_a_hexapod_with_a_tiny_stroke_is_at_home_in_the_middle_of_it():
    machine = kinematics.load("stewart-6-6").edited({("home",): None, ("limits", "q"): [222.2, 222.22]})
    assert machine.home.q == pytest.approx([222.21] * 6)


def test_a_home_out_of_reach_names_the_leg():
    with pytest.raises(kinematics.DesignError, match=r"home\.pose is out of reach: leg \d"):
        kinematics.load("tripod-3prrs").edited({("home", "pose"): [900, 0, 0]})


def test_an_angle_just_above_minus_pi_stays_in_range():
    angles = wrapped(np.array([np.nextafter(-np.pi, 0), -np.pi, np.pi, 3 * np.pi]))
    assert ((angles > -np.pi) & (angles <= np.pi)).all()
