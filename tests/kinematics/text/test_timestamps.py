from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from kinematics import DesignError
from kinematics.basics.units import Kind, Units
from kinematics.text.tables import parse_table


def times(cells, heading="time", delimiter=";"):
    text = "\n".join(f"{cell}{delimiter}7" for cell in cells)
    sheet = parse_table(f"{heading}{delimiter}x\n{text}", "t.csv", wanted=[["time"], ["x"]])
    assert sheet.column("x", Kind.LENGTH, Units("mm")).tolist() == [7] * len(cells)
    return sheet.column("time", "time", Units("mm"))


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "style",
    [
        "%Y-%m-%dT%H:%M:%S.%f%z",
        "%Y-%m-%d %H:%M:%S.%f",
        "%Y/%m/%d %H:%M:%S.%f UTC",
        "%Y%m%dT%H%M%S.%f%z",
        "%d.%m.%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%d/%m/%y %H:%M:%S.%f",
        "%d-%b-%Y %H:%M:%S.%f",
        "%H:%M:%S.%f",
        "%I:%M:%S.%f %p",
    ],
)
def test_stamps_give_the_time_elapsed_through_noon_midnight_and_a_leap_day(style, delimiter):
    elapsed = np.cumsum([0, *np.random.default_rng(0).integers(1, 4 * 3600 * 10**6, 30)])
    start = datetime(2024, 2, 28, 22, 59, 58, 250, tzinfo=UTC)
    moments = [start + timedelta(microseconds=int(step)) for step in elapsed]
    if "%z" in style:
        moments = [at.astimezone(timezone(timedelta(minutes=90 * (k % 5 - 2)))) for k, at in enumerate(moments)]
    found = times([at.strftime(style) for at in moments], delimiter=delimiter)
    np.testing.assert_allclose(found, elapsed / 1e6, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("heading", "cells", "step"),
    [
        ("time", ["2024-10-27T02:59:59+02:00", "2024-10-27T02:00:01+01:00"], 2),
        ("time (UTC)", ["2024-03-01T10:00:00.000000001Z", "2024-03-01T10:00:00.000000003Z"], 2e-9),
        ("time", ["2024-03-01", "2024-03-01 00:00:01.5"], 1.5),
        ("time", ["01/03/2024 23:59:59", "02/03/2024 00:00:01"], 2),
        ("time", ["Mar 1, 2024 10:00:00 CET", "Mar 1, 2024 10:00:01 CET"], 1),
        ("time", ["23:59:59,75", "0:00:00,25"], 0.5),
        ("time", ["10:00:00:250", "10:00:00:300"], 0.05),
        ("time", ["59:59.5", "00:00.5"], 1),
        ("time", ["23:00:00", "49:00:00"], 26 * 3600),
        ("time", ["-0:00:01.5", "0:00:01"], 2.5),
        ("time", ["0 days 23:59:59", "1 days 00:00:01"], 2),
        ("time [hh:mm]", ["10:00", "10:01"], 60),
        ("time (mm:ss)", ["10:00", "10:01"], 1),
        ("date;time", ["2024-03-01;10:00:00", "2024-03-03;10:00:01"], 2 * 86400 + 1),
    ],
)
def test_steps_between_stamps(heading, cells, step):
    np.testing.assert_allclose(times(cells, heading), [0, step], rtol=1e-12)


def test_days_are_read_when_named_and_seconds_since_midnight_are_not_taken_for_them():
    assert np.diff(times(["45352.5", "45352.50001"], "time (days)")) == pytest.approx(0.864)
    assert times(["45352.5", "45352.5001"]).tolist() == [45352.5, 45352.5001]


def test_a_clock_that_steps_back_a_little_has_not_passed_midnight():
    assert times(["10:00:01", "10:00:00"]).tolist() == [0, -1]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["10:00", "10:01"], "hours or in minutes"),
        (["10:00:00", "10:61:00"], r"row 2 \(line 3\), column 'time' holds '10:61:00'"),
        (["10:00:00", ""], "row 2 .* is empty"),
        (["10:00:00", "5"], "row 2 .* not a time"),
        (["2024-02-28 10:00:00", "2024-02-30 10:00:00"], "row 2 .* does not exist"),
        (["01/03/2024 10:00:00", "04/03/2024 10:00:00"], "either way round"),
        (["2024-03-01T10:00:00Z", "2024-03-01T11:00:01"], "row 2 .* an offset"),
        (["2024-03-31 01:59:59 CET", "2024-03-31 03:00:00 CEST"], "row 2 .* an offset"),
    ],
)
def test_stamps_that_are_faulty_or_ambiguous_are_refused(cells, message):
    with pytest.raises(DesignError, match=message):
        times(cells)
