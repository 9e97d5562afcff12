import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinematics import DesignError
from kinematics.basics.units import Kind, Units
from kinematics.machine.parameters import Parameter
from kinematics.machine.pasting import pasted_into, pasted_numbers

POINTS = Parameter(("geometry", "base"), "Base", "", [[9, 9, 9], [9, 9, 9]], Kind.LENGTH)


def pasted(text, corner=(0, 0)):
    return pasted_into(POINTS, text, corner, Units("mm"))


@pytest.mark.parametrize(
    "text",
    [
        "Leg 1\t1500\t2.5\t-3\nLeg 2\t4\t5\t6",
        "1 500\t2,5\t-3\n4\t5\t6",
        "No.;Z (cm);Y;X [m]\n1;-0,3;2,5;1,5\n2;0,6;5;0,004",
        "1,1500,2.5,-3\n2,4,5,6",
        "Joints of the lower plate\n1500 2.5\t-3\n4 5\t6",
        "base = [[1500, 2.5, -3],\n  [4,5,6]]\n",
        "１５００\t２．５\t－３\n4\t5\t6",
        "B = [1.5e3 2.5 -3; 4 5 6];",
        *(
            f"{above}\n150\t0.25\t-0.3\n0.4\t0.5\t0.6"
            for above in [
                "cm\tcm\tcm",
                "cm\tcm\tcm\nx\ty\tz",
                "x\ty\tz\n# [cm] [cm] [cm]",
                "[cm]",
                "Base joints (cm)\nx\ty\tz",
                "All dimensions in centimetres",
                "x\ty\tz\t(cm)",
                "Scale\t1\t1\nUnits: cm\nx\ty\tz",
            ]
        ),
        "base_cm = [[150, 0.25, -0.3], [0.4, 0.5, 0.6]]",
        "# Units in cm\nbase = [[150, 0.25, -0.3],  # leg 1\n [0.4, 0.5, 0.6]]",
        "Joint x y z\ncm cm cm\nB1 150 0.25 -0.3\nB2 0.4 0.5 0.6",
        "Joint (cm),x,y,z\nB1,150,0.25,-0.3\nB2,0.4,0.5,0.6",
        "Joint,x,y,z\nUnit,cm,mm,m\nB1,150,2.5,-0.003\nB2,0.4,5,0.006",
        "x,y,z,unit\n150,0.25,-0.3,cm\n0.4,0.5,0.6,cm",
        "# x y z\n# (cm) (cm) (cm)\n150 0.25 -0.3 # first\n0.4 0.5 0.6",
        "150 0.25 -0.3 # cm\n0.4 0.5 0.6 # cm",
    ],
)
def test_spellings_of_one_list_of_joints(text):
    assert pasted(text, (1, 1)) == [[1500, 2.5, -3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("y\tx\n1\t2\n3\t4", [[2, 1, 9], [4, 3, 9]]),
        ("x,z\n1,2\n3,4", [[1, 9, 2], [3, 9, 4]]),
        ("Z (cm)\n1,5\n2,5", [[9, 9, 15], [9, 9, 25]]),
        ("1,5\n2", [[9, 1.5, 9], [9, 2, 9]]),
        ("1,05\n2,5", [[9, 1.05, 9], [9, 2.5, 9]]),
        ("1, 5\n2, 5", [[9, 1, 5], [9, 2, 5]]),
    ],
)
def test_some_columns_go_to_their_axes_or_else_to_the_current_cell(text, values):
    assert pasted(text, (0, 1)) == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,5", "one column with decimal commas, or two columns"),
        ("y,x,height\n1,2,3", "named y, x, height. Name them x, y, z"),
        ("x y z [m]\n1 2 3", "line 1 gives the unit 'm'.*column 'x'"),
        ("B1,1,2,3\nTotal,1,2,3", "line 2. is labelled 'Total'"),
        ("1 cm\t2 cm\t3 cm\n4\t5\t6", "holds '1 cm'"),
        ("x y z\ncm cm\n1 2 3", "line 2 gives 2 units for 3 columns"),
        ("x,y,z,unit\n1,2,3,cm\n1,2,3,m", "'cm' by line 2, but in 'm' by line 3"),
        ("1 2 3\n4 5 6\n7 8 9", "3 rows of 3 numbers, which do not fit"),
    ],
)
def test_what_is_ambiguous_or_does_not_fit_is_refused(text, message):
    with pytest.raises(DesignError, match=message):
        pasted(text)


def test_limits_keep_their_headings_and_are_not_taken_in_another_unit_of_angle():
    assert pasted_numbers("min\tmax\n1\t2", (), None, Units("mm")).tolist() == [[1, 2]]
    with pytest.raises(DesignError, match="line 1 gives 'rad', but this table takes deg"):
        pasted_numbers("# angles in rad\n1\t2", (), None, Units("mm"))


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*'xyz1205.,;\t "\n\n#%-e[]', "1,2\n", "1\t2\n", "9e307"]), max_size=14).map("".join))
def test_any_text_gives_a_table_of_the_same_shape_or_a_message(text):
    try:
        outcome = np.shape(pasted(text)) == (2, 3)
    except DesignError as error:
        outcome = str(error).startswith("The pasted text")
    assert outcome
