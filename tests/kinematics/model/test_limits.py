import numpy as np

import kinematics
from kinematics.basics.units import figure


def test_rate_and_force_limits_are_apart_and_in_the_librarys_units():
    machine = kinematics.load("tripod-3prrs").edited(
        {("limits", "rate"): [5, 5, 5, 90, 90, 180], ("limits", "force"): [2] * 6}
    )
    assert machine.limits.rate.tolist() == [5, 5, 5, np.pi / 2, np.pi / 2, np.pi]
    assert machine.limits.force.tolist() == [2] * 6


def test_figures_keep_their_digits_when_rounding_carries():
    assert [figure(value) for value in (9.9999999, 0.012344, 72441.0, 0.0)] == ["10.00", "0.01234", "72\u202f440", "0"]
