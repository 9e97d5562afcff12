"""The exported C, compiled and held to the library."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import kinematics
from kinematics.analysis.travel import travel
from kinematics.exchange.c_code.text import identifier
from kinematics.machine.design import Design
from tests import c_headers as c
from tests.mechanisms import Drawing, Z, unit
from tests.support import ROOT, machine_of

pytestmark = pytest.mark.skipif(not (shutil.which("gcc") and shutil.which("g++")), reason="needs gcc and g++")

PRESETS = kinematics.presets()
FRAME = {"position": [30, -20, 50], "angles": [10, -15, 40]}


def edited(preset, **tables):
    changes = {(table, key): value for table, entries in tables.items() for key, value in entries.items()}
    return kinematics.Machine(kinematics.load(preset).design.edited(changes))


def jointed_hexapod():
    """Universal joint, slide and ball in each leg. The legs differ in which way round, and how square, they are."""
    d = Drawing(3)
    for k, (n, foot, head, _) in enumerate(d.hexapod()):
        along = unit(head - foot)
        outer = unit(np.cross(Z + [0.3, 0, 0], along) + 0.2 * along)
        inner, ranges = unit(np.cross(outer, along)) * (-1) ** k, {"range": [-9, 12], "range2": [-11, 8]}
        if k == 5:
            d.joint("universal", "base", "barrel" + n, foot, [1, 0, 0], axis2=np.array([0, 1, 0]))
        elif k % 3:
            d.joint("universal", "base", "barrel" + n, foot, outer, axis2=inner, **ranges)
        else:
            d.joint("universal", "barrel" + n, "base", foot, inner, axis2=outer, **ranges)
        d.slide("barrel" + n, "piston" + n, foot, along, drive=True)
        d.joint("spherical", "piston" + n, "platform", head, along, cone=20 + k)
    return machine_of("general", d.geometry)


def pendulum():
    """Its pose is the middle Euler angle, which goes all the way round."""
    hinge = {"type": "revolute", "bodies": ["base", "platform"], "at": [0, 0, 0], "axis": [0, 1, 0], "drive": True}
    return machine_of("general", {"origin": [50, 0, 0], "pose": ["pitch"], "joints": {"swing": hinge}})


def special_machines():
    tool = {"position": [5, 10, 30], "angles": [5, 10, -20], "pivot": [0, 8, 15]}
    framed = {"home": {"pose": None}, "frame": FRAME}
    return {
        "tooled": edited("stewart-6-6", tool=tool, convention={"rotation": "xzy"}, **framed),
        "framed-tripod": edited("tripod-3prrs", frame={"position": [3, 4, 5], "angles": [2, -3, 40]}),
        "coned": edited(
            "stewart-6-6", limits={"base_joint": [0, 36], "platform_joint": [0, 38], "pose": {"yaw": [-4, 6]}}
        ),
        "swung": edited("linkage-four-bar", limits={"swing": [-5, 8]}),
        "transmitting": edited("linkage-slider-crank", limits={"transmission": [75, 100]}),
        "elbowed": edited("slide-revolute", limits={"q": None, "tilt": None}),
        "overlong": edited("stewart-6-6", limits={"q": [100, 150]}),
        "jointed": jointed_hexapod(),
        "pendulum": pendulum(),
        "long-horn": kinematics.load(ROOT / "tests/data/cases/long-horn.toml"),
        "free-hexapod": c.without_limits("stewart-6-6"),
        "free-servos": c.without_limits("rotary-stewart"),
        "free-delta": c.without_limits("delta"),
        "free-spine": c.without_limits("spinal-telescopic"),
        **{kind: c.own_machine(kind, 3) for kind in ("rccc", "driven-knee")},
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("headers")


@pytest.fixture(scope="module")
def stems(folder):
    return c.exported({name: kinematics.load(name) for name in PRESETS} | special_machines(), folder)


@pytest.fixture(scope="module")
def controllers(stems, folder):
    return c.compiled(stems, folder)


def disagreements(controller, moves, spread, tolerance=1e-9):
    """Some of the moves must be made, or agreement would show nothing."""
    found = list(c.walk(controller, moves, spread))
    assert not all(error for _, error, _ in found)
    return [(stop, error, gap) for stop, error, gap in found if bool(stop) != bool(error) or not gap < tolerance]


# The tests that share the compiled library are few and long, so that few of pytest's workers compile it.


def test_it_moves_as_the_library_does(controllers, stems, folder, subtests):
    with subtests.test("as C++, in float"):
        includes = (f'#define {stem.upper()}_FLOAT\n#include "{stem}.h"\n' for stem in stems)
        (folder / "all.cpp").write_text("".join(includes))
        c.run_compiler("g++", "-std=c++11", *c.STRICT, "-c", "all.cpp", folder=folder)

    for name, controller in controllers.items():
        with subtests.test(name):
            assert controller.at_home().gap(controller.machine.home) == 0
            assert not disagreements(controller, 4, 0.03)
    for name in ("free-hexapod", "tooled", "jointed", "long-horn", "rotary-stewart", "slide-revolute", "four-cables"):
        with subtests.test(f"far, {name}"):
            assert not disagreements(controllers[name], 8, 0.1 if name in ("tooled", "jointed") else 0.3)

    with subtests.test("whole turns"):
        for name in ("linkage-jansen", "coupled-wheels", "pendulum", "bennett"):
            controller, home = controllers[name].at_home(), controllers[name].machine.home
            assert controller.forward(home.q + 8) == c.OK
            assert controller.gap(home.machine.follow(home, home.q + 8)) < 1e-9
            assert controller.inverse(home.pose) == c.OK
            assert controller.gap(home) < 1e-9

    with subtests.test("errors"):
        check_errors(controllers)
    with subtests.test("limits"):
        check_limits(controllers)


def check_errors(controllers):
    hexapod, home = controllers["free-hexapod"].at_home(), controllers["free-hexapod"].machine.home
    for bad in (np.nan, np.inf):
        assert hexapod.inverse(home.pose + [0, 0, 0, 0, 0, bad]) == hexapod.forward(home.q * bad) == c.NOT_FINITE
    assert hexapod.inverse(home.pose * [1, 1, -1, 1, 1, 1]) == c.SINGULAR  # through the base
    assert hexapod.inverse(home.pose + [0, 0, 0, 0, 0, 1.7]) == c.SINGULAR  # Fichter's, at a right angle
    assert hexapod.forward(home.q / 100) == c.SINGULAR
    assert hexapod.inverse(home.pose * 1e300) != c.OK
    assert controllers["linkage-four-bar"].at_home().forward([100]) == c.TOO_FAR
    for name in ("free-servos", "free-delta"):  # in closed form, and by Newton's method
        controller = controllers[name].at_home()
        assert controller.inverse(controller.pose * 3) == c.OUT_OF_REACH

    overlong = controllers["overlong"].at_home()  # its home is beyond its limits, so it may only come back
    assert [overlong.forward(overlong.q + change) for change in (1, -2, 1)] == [c.DRIVE_LIMIT, c.OK, c.DRIVE_LIMIT]

    # The far side of this move looks just like its start, with a leg's length negative. It must not leap there.
    spine = controllers["free-spine"].at_home()
    assert spine.inverse([393.906, 45.091, -67.475, -0.023, 0.623]) == c.OK
    assert spine.forward([591.591, 0.459, 0.805, 1.824, -357.514, 0]) == c.SINGULAR


def check_limits(controllers):
    """At every end of travel: of drives, cones, hinges, universal joints, families' own quantities and the pose."""
    seen = set()
    for name in ("coned", "swung", "transmitting", "elbowed", "jointed", "delta", "cardan-tripod", "tripod-3rrs"):
        controller, home = controllers[name], controllers[name].machine.home
        for index, ends in enumerate(travel(home).ends.values()):
            for end in (end for end in ends if end.kind != "none"):
                way = (end.value - home.pose[index]) * np.eye(len(home.pose))[index]
                inside, outside = (controller.at_home().inverse(home.pose + share * way) for share in (0.99, 1.0001))
                assert (inside, bool(outside)) == (c.OK, True), (name, end)
                seen.add((end.kind, outside))
    limits = {("limit", error) for error in (c.DRIVE_LIMIT, c.JOINT_LIMIT, c.POSE_LIMIT)}
    assert seen == {*limits, ("reach", c.OUT_OF_REACH), ("singularity", c.SINGULAR)}


def test_float_and_cplusplus_in_two_files(tmp_path):
    machines = {name: kinematics.load(name) for name in ("rotary-stewart", "corner-rig")}
    for controller in c.compiled(c.exported(machines, tmp_path), tmp_path, np.float32, "-O2").values():
        assert not disagreements(controller, 10, 0.02, 1e-5)

    includes = "#define M_CORNER_RIG_FLOAT\n" + '#include "m_rotary_stewart.h"\n#include "m_corner_rig.h"\n' * 2
    (tmp_path / "a.cpp").write_text(
        f"{includes}int lift(m_corner_rig_state *s) {{ float pose[] = {{s->pose[0] + 1, 0, 0}};"
        "return m_corner_rig_inverse(s, pose, 0); }\n"
    )
    (tmp_path / "b.cpp").write_text(
        f"{includes}int lift(m_corner_rig_state *s);\n"
        "int main() { m_corner_rig_state s; m_corner_rig_home(&s); const float before = s.q[3];"
        "return lift(&s) || s.q[3] <= before || m_corner_rig_forward(&s, m_corner_rig_home_q, s.pose); }\n"
    )
    c.run_compiler("g++", "-std=c++11", *c.STRICT, "a.cpp", "b.cpp", "-o", "both", folder=tmp_path)
    assert subprocess.run([tmp_path / "both"]).returncode == 0


def test_the_inverse_holds_the_drives_that_were_held(tmp_path):
    start = replace(kinematics.load("tripod-3prrs").home, held=(3, 1, 5))
    assert "The inverse holds theta1, s2 and theta3." in kinematics.export(start, tmp_path / "m_held.h")[-1]
    tripod, pose = c.compiled({"m_held": start.machine}, tmp_path)["held"].at_home(), start.pose + [2, 0.02, 0.01]
    assert tripod.inverse(pose) == c.OK
    assert tripod.gap(start.machine.follow_pose(start, pose)) < 1e-12


def test_users_text_stays_in_its_comment_and_the_notes_say_what_is_not_checked(tmp_path):
    text = kinematics.load("ankle").design.toml().replace("Two-motor ankle", r"*/ oops /* ??/\n\\ rig_x \u202e")
    machine = kinematics.Machine(Design.parse(text + "\n[limits]\nbody_gap = 0\nrate = 100\n", "odd.toml"))
    notes = kinematics.export(machine, tmp_path / "3 légs.H")
    assert notes == (
        "The names start with machine_3_legs, since C does not allow '3 légs'.",
        "The code does not check collisions and limits.body_gap; the limits of rates, accelerations and forces.",
    )
    c.run_compiler("gcc", "-std=c99", *c.STRICT, "-fsyntax-only", "-x", "c", "3 légs.H", folder=tmp_path)
    header = (tmp_path / "3 légs.H").read_text(encoding="utf-8")
    assert "rig_x" in header
    assert re.findall(r"#include.*", header) == ["#include <math.h>"]

    hexapod = edited("stewart-6-6", limits={"clearance": [1, 500]})
    assert kinematics.export(hexapod, tmp_path / "rig.h") == ("The code does not check collisions; limits.clearance.",)


@pytest.mark.parametrize(
    ("stem", "name"), [("MyRig", "MyRig"), ("my rig (2)", "my_rig_2"), ("__a--b_", "a_b"), ("机器", "machine")]
)
def test_odd_stems_become_identifiers(stem, name):
    assert identifier(stem) == name
