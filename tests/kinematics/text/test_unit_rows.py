"""Units are read wherever they stand, or refused by their line, and never passed over."""

import itertools

import numpy as np
import pytest

from kinematics import DesignError
from kinematics.basics.units import Kind, Units
from kinematics.text.tables import parse_table

KINDS = {"time": "time", "x": Kind.LENGTH, "y": Kind.LENGTH, "roll": Kind.ANGLE}
NAMES, UNITS = "time,x,y,roll\n", "ms,m,m,rad"
ROWS = "100,1,2,3\n200,4,5,6\n"
CONVERTED = [[0.1, 0.2], [1000, 4000], [2000, 5000], [3, 6]]
AS_WRITTEN = [[100, 200], [1, 4], [2, 5], np.radians([3, 6])]


def read(text, wanted=tuple([name] for name in KINDS)):
    sheet = parse_table(text, "t.csv", wanted=wanted)
    return [sheet.column(name, kind, Units("mm")) for name, kind in KINDS.items()]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_a_row_of_units_is_read_in_any_place_brackets_and_comment(delimiter):
    places = ["{u}{n}{r}", "{n}{u}{r}", "{u}Rig 2\n\n{n}{r}", "{n}{r}{u}"]
    brackets = ["{}", "({})", "[ {} ]", "{{{}}}", "<{}>", "【{}】", '"{}"']
    starts = ["", "#", "% ", "// ", "# Units: ", f"Unit{delimiter}", f"#{delimiter}"]
    for place, bracket, start in itertools.product(places, brackets, starts):
        units = start + delimiter.join(map(bracket.format, UNITS.split(","))) + "\n"
        text = place.format(u=units, n=NAMES.replace(",", delimiter), r=ROWS.replace(",", delimiter))
        np.testing.assert_allclose(read(text), CONVERTED, err_msg=text)


@pytest.mark.parametrize(
    "remark",
    [
        "# ms m m rad",
        "# [ms, m, m, rad]",
        "# [ms][m][m][rad]",
        "; ms; m; m; rad",
        "Milliseconds,Metres,Meters,Radians",
        "in ms,in m,in m,in rad",
        "Time [ms],Surge [m],Sway [m],Heel [rad]",
        "# units: ms, m, rad",
        "Units,ms,m,rad",
        "# Units are ms, m and rad.",
        "# time in ms, lengths in m, angles in radians",
        "# Run 7. Times are in milliseconds; all positions in metres and rotations in rad.",
        "# time=ms x=m y=m roll=rad",
        "# time [ms] x [m] y [m] roll [rad]",
        "# time in ms; x, y in m; roll in rad",
        "# Column 1: time (ms)\n# Column 2: x (m)\n# Column 3: y (m)\n# Column 4: roll (rad)",
        "Time unit,ms\nLength unit,m,,\nAngle unit: rad",
        "# time_unit = ms\n# length_unit = m\n# angle_unit = rad",
        "Time (ms),Position (m),,Orientation (rad)",
        "Horizontal Units,ms\nY_Unit_Label,m,m,rad",
        "# EU: ms,m,m,rad",
        "Dimension,ms,m,m,rad",
        "/* ms,m,m,rad */",
        "/ms,/m,/m,/rad",
        "мс,м,м,рад",
        "# time_ms x_m y/m roll/rad",
        '# {"time": "ms", "length": "m", "angle": "rad"}',
        "# Units in ms, m, rad",
        "Einheit;ms;m;m;rad",
    ],
)
def test_other_ways_to_give_units(remark):
    np.testing.assert_allclose(read(f"{remark}\n{NAMES}{ROWS}"), CONVERTED)


@pytest.mark.parametrize(
    "text",
    [
        f"time,x,y,roll,a,b,c,d,e\n#{UNITS},pH,ppm,lux,dB,RH\n100,1,2,3,0,0,0,0,0\n200,4,5,6,0,0,0,0,0",
        f"time,x,y,roll,note\n{UNITS}\n100,1,2,3,start\n200,4,5,6,",
        f"time,x,y,roll,note\nUnits,{UNITS}\n100,1,2,3,start\n200,4,5,6,",
        f"{NAMES}Clock,Surge,Sway,Heel\n{UNITS}\n,Smp,Smp,Avg\n{ROWS}",
        f"# columns: time x y roll\n# {UNITS}\n{ROWS}",
        f"# time, x, y, roll\n# ms, m, m, rad\n{ROWS.replace(',', ' ')}",
        f"time x y roll # ms m m rad\n{ROWS.replace(',', ' ')}",
        f"time,x,y,roll,# {UNITS}\n{ROWS}",
        f"[time],[x],[y],[roll]\n[ms],[m],[m],[rad]\n{ROWS}",
        f"time {{ms}},x <m>,y: m,roll (in rad)\n{ROWS}",
        f"time (ms),x,y,roll\n-,m,m,rad\n{ROWS}",
        f"{NAMES}{UNITS}\n100,1,2,3\n# {UNITS}\n200,4,5,6",
        "n time x y roll\n- [ms] [m] [m] [rad]\n1 100 1 2 3\n2 200 4 5 6",
        "| time | x | y | roll |\n|---|--:|:-:|---|\n| ms | m | m | rad |\n| 100 | 1 | 2 | 3 |\n| 200 | 4 | 5 | 6 |",
        f"Gain,1,1,1\n0.01,1000,4,2\n{UNITS}\n{NAMES}{ROWS}",
    ],
)
def test_layouts_of_loggers_and_spreadsheets(text):
    np.testing.assert_allclose(read(text), CONVERTED)


@pytest.mark.parametrize(
    "remark",
    [
        "# taken in lab in March",
        "# recorded in the second run, after five minutes",
        "# 6 degrees of freedom, sampled every 10 ms",
        "Sample interval (ms),10",
        "Sample interval,10,ms",
        "Stroke: 0.5 m\nResolution,1,um",
        "Unit under test,Hexapod A\nUnit,7",
        "Temperature unit: degC",
        "# speeds in m/s, load in N",
        "[Header]\nOperator,M\n[Data]",
        "Date,2024-03-01,10:00:00,PM",
        "UTC",
        "Min,1,2,3\nMax,4,5,6",
        "Offset (m),0,0,0",
        "# heights in mm",
        "# Logged in by A. N. Other",
    ],
)
@pytest.mark.parametrize("delimiter", [",", " "])
def test_what_is_not_about_the_columns_changes_nothing(remark, delimiter):
    np.testing.assert_allclose(read(f"{remark}\n{NAMES}{ROWS}".replace(",", delimiter)), AS_WRITTEN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"# ms m rad\n{NAMES}{ROWS}", "line 1 gives 3 units for 4 columns"),
        (f"{NAMES}ms,m\n{ROWS}", "line 2 gives 2 units for 4 columns"),
        (f"{NAMES}{UNITS},rad\n{ROWS}", "line 2 gives 5 units for 4 columns"),
        (f"{NAMES}{ROWS}# [ms] [m] [m]", "line 4 gives 3 units"),
        (f"# units: ms m m\n{NAMES}{ROWS}", "line 1"),
        (f"ms,counts,counts,counts\n{NAMES}{ROWS}", "line 1, column 'x' is in 'counts'"),
        (f"ms,ells,ells,points\n{NAMES}{ROWS}", "line 1, column 'x' is in 'ells'"),
        (f"# [jiffy] [ell] [ell] [point]\n{NAMES}{ROWS}", "line 1, column 'time' is in 'jiffy'"),
        (f"{NAMES}(s),(V),(V),(V)\n{ROWS}", "line 2, column 'x' is in 'v'"),
        (f"Vertical Units,V\n{NAMES}{ROWS}", "line 1 gives the unit 'v'"),
        (f"# SI units\n{NAMES}{ROWS}", "line 1 gives the unit 'si'"),
        (f"# milliseconds, metres and radians\n{NAMES}{ROWS}", "line 1"),
        (f"# Units: SI\n{NAMES}{ROWS}", "line 1 gives the unit 'si'"),
        (f"# Units: furlongs\n{NAMES}{ROWS}", "line 1 gives the unit 'furlongs'"),
        (f"# positions in counts\n{NAMES}{ROWS}", "line 1 gives the unit 'counts'"),
        (f"# encoder readings (um)\n{NAMES}{ROWS}", "line 1 gives the unit 'um'.*column 'x'"),
        (f"{NAMES}ms,m,,rad\n{ROWS}", "line 2 gives the unit 'm'.*column 'y'"),
        (f"time,x (cm),y,roll\n{UNITS}\n{ROWS}", "column 'x' is in 'cm' by line 1, but in 'm' by line 2"),
        (f"{NAMES}100,1,2,3\n# {UNITS}\n200,4,5,6", "line 3 gives the unit 'ms'"),
        (f"{NAMES}{UNITS}\n100,1,2,3\ns,m,m,rad\n200,4,5,6", "line 4 gives the unit 's'"),
        (f"{NAMES}{UNITS}\nn/a,lost,lost,lost\n{ROWS}", r"\(line 3\)"),
        (f"{NAMES}1709287200250,1,2,3\n1709287200260,4,5,6", "a date counted in ms"),
        (f"{NAMES}45352.41666667,1,2,3\n45352.41667824,4,5,6", "a date counted in days"),
    ],
)
def test_units_that_cannot_be_matched_are_refused_by_their_line(text, message):
    with pytest.raises(DesignError, match=message):
        read(text)


def test_the_header_is_found_among_settings_without_knowing_its_names():
    np.testing.assert_allclose(read(f"Gain,1,1,1\n{UNITS}\n{NAMES}{ROWS}", wanted=()), CONVERTED)
