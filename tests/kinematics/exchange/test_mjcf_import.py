"""MJCF models as designs, held to MuJoCo's own kinematics."""

import json
import re
import sys

import mujoco
import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics import DesignError, import_mjcf
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.analysis.loads import loads_at
from kinematics.model.limits import angular
from tests import mjcf_models as models
from tests.mjcf_models import BLOB, Peer, ankle, delta, five_bar, four_bar, hexapod, parallelogram, wrist
from tests.support import ROOT

SITES = '<connect site1="c1" site2="c2"/>'
TETRAHEDRON = "v 0 0 0\nv .1 0 0\nv 0 .1 0\nv 0 0 .1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read_(text, output=None, encoding="utf-8"):
        (tmp_path / "model.xml").write_text(text, encoding=encoding)
        return import_mjcf("model.xml", output)

    return read_


def signature(machine):
    """Its joints' initials, and a dash for each rod."""
    structure = machine.family.structure()
    return "".join(sorted(joint.type.value[0].upper() for joint in structure.joints)) + "-" * len(structure.rods)


def drive_names(machine):
    return [drive.name for drive in machine.family.drives]


def assert_agrees(imported, peer, tolerance=1e-9, force_tolerance=1e-5):
    """In pose after a move of all the drives, and in the first one's force against gravity."""
    machine = imported.machine
    reach = np.where(angular(machine.family.drives), 0.15, 0.02)
    there = machine.follow(machine.home, machine.home.q + reach * np.random.default_rng(0).uniform(-1, 1, len(reach)))
    readings = dict(zip(drive_names(machine), there.q, strict=True))
    peer.move(readings)
    position, rotation = peer.frame(imported.output)
    assert there.position == pytest.approx(position, abs=tolerance)
    assert there.rotation == pytest.approx(rotation, abs=tolerance)
    expected = peer.holding_force(readings, drive_names(machine)[0])
    assert loads_at(there).drive_force[0] == pytest.approx(expected, rel=force_tolerance, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "held", "joints", "note"),
    [
        (four_bar(), [], "RRRR", "body coupler, where most loops meet"),
        (four_bar(SITES, pin="0.303"), [], "RRRR", "open by up to 3 mm"),
        (four_bar('<weld body1="pin" body2="rocker"/>'), [], "RRRR", ""),
        (four_bar('<weld site1="w1" site2="c2"/>'), [], "RRRR", ""),
        (five_bar(), [], "RRRRR", "site platform, by its name"),
        (five_bar(()), [], "RRRRR", "these are driven: left and right"),
        (five_bar(["right"]), [], "RRRRR", "these are driven: left"),
        (five_bar(["right"], 'stiffness="5"'), ["elbow1"], "RRRR", "rigid: elbow1"),
        (wrist(15), [], "R" * 9, ""),
        (ankle(), [], "RRU--", ""),
        (hexapod("universal"), [], "PPPPPPSSSSSSUUUUUU", ""),
        (hexapod("ball"), [], "------", "are cones"),
        (hexapod("tendon"), [], "------", ""),
        (delta("ball"), [1], "RRR------", "floating base"),
        (delta("hinges"), [1], "RRR------", "body effector"),
        (delta("nested"), [1], "RRR------", ""),
    ],
    ids=lambda value: "" if len(value) > 40 or isinstance(value, list) else value,
)
def test_a_model_moves_and_weighs_as_in_mujoco(read, text, held, joints, note):
    imported = read(text)
    assert signature(imported.machine) == joints
    assert note in " ".join(imported.notes)
    assert_agrees(imported, Peer(mujoco.MjModel.from_xml_string(text), held))


@pytest.mark.parametrize(
    ("text", "note"), [(wrist(5), "exact"), (four_bar(rocker_turn="0.01 0 0.01"), "planar")], ids="ab"
)
def test_an_over_constrained_model_with_rounded_numbers_still_moves(read, text, note):
    imported = read(text)
    assert note in imported.notes[-1]
    assert_agrees(imported, Peer(mujoco.MjModel.from_xml_string(text)), 2e-5, 1e-3)


def test_inertias_and_motors_give_mujocos_forces(read):
    link = '<inertial pos=".1 .02 .03" euler="10 20 30" mass="2" diaginertia=".01 .02 .025"/>'
    text = models.model(
        f"""<body><joint name="a" axis="0 1 0" armature=".3" damping=".5"/>{link}<body pos=".1 .1 0">{link}</body>
          <body pos=".3 0 0"><joint name="b" type="slide" axis="1 0 1" armature="4"/><joint name="c"/>
            {link}</body></body>""",
        actuators=models.servos(*"abc"),
    )
    machine, model = read(text).machine, mujoco.MjModel.from_xml_string(text)
    data = mujoco.MjData(model)
    data.qpos, data.qvel, data.qacc = [0.3, 0.05, -0.4], [1, -0.5, 2], [3, 2, -4]
    mujoco.mj_inverse(model, data)
    there = machine.follow(machine.home, data.qpos)
    forces = inverse_dynamics(machine, there.state, there.q, data.qvel, data.qacc).drive_forces
    assert forces == pytest.approx(data.qfrc_inverse, rel=1e-7)


def test_readings_ranges_limits_and_the_order_of_the_drives(read):
    design = read(four_bar()).machine.design.values
    crank = design["geometry"]["joints"]["A"]
    assert (crank["value"], crank["range"], design["limits"]) == (20, [-30, 70], {"force": 20})
    assert design["motors"] == {"inertia": 0.01, "viscous": 0.2, "coulomb": 0.05}
    rods = read(hexapod("ball")).machine.design.values["geometry"]["rods"]
    assert list(rods) == [f"leg{k}" for k in range(5, -1, -1)]
    assert (rods["leg0"]["cone"], rods["leg0"]["range"], rods["leg0"]["value"]) == (40, [-0.08, 0.08], 0)
    assert all(rod.cable for rod in read(hexapod("cable")).machine.family.structure().rods)


def test_a_singular_model_is_drawn_at_its_keyframe_or_a_little_away(read):
    assert read(parallelogram('<keyframe><key qpos="1 -1 1"/></keyframe>')).machine.home.q == pytest.approx([1])
    assert "singular at qpos0" in read(parallelogram()).notes[-1]


def test_a_freedom_that_is_left_in_a_ball_is_driven(read):
    assert drive_names(read(ankle('<joint name="pivot" type="ball"/>')).machine) == ["left", "right", "pivot_a"]
    five_legs = read(hexapod("tendon").replace('<motor tendon="leg0" ctrlrange="-90 90"/>', "")).machine
    assert len(five_legs.home.q) == len(five_legs.home.pose) == 6


def test_what_is_left_out_is_listed(read):
    extras = f"""<body name="target" mocap="true"/><body name="cube"><freejoint/>{BLOB}</body>
      <body><joint name="fan"/>{BLOB}</body></worldbody>"""
    equalities = """<weld name="drag" body1="target" body2="lower1"/><joint joint1="left" joint2="right"/>
      <weld name="off" body1="lower1" active="false"/></equality>"""
    actuators = '<motor name="blower" joint="fan"/><motor name="thruster" site="platform"/></actuator>'
    text = five_bar(spring='stiffness="1" damping="1"').replace("</worldbody>", extras)
    imported = read(text.replace("</equality>", equalities).replace("</actuator>", actuators))
    assert drive_names(imported.machine) == ["left", "right"]
    for word in ("cube", "fan", "drag", "left to right", "off", "blower", "thruster", "elbow1", "damping", "6 geoms"):
        assert word in " ".join(imported.left_out)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_includes_defaults_and_assets_that_are_there_missing_or_damaged(read, tmp_path, encoding):
    (tmp_path / "parts/meshes").mkdir(parents=True)
    (tmp_path / "parts/defaults.xml").write_text('<mujoco><default><joint range="-50 50"/></default></mujoco>')
    (tmp_path / "parts/all.xml").write_text("""<mujoco><include file="defaults.xml"/><compiler meshdir="parts/meshes"/>
      <asset><mesh file="tip.obj"/><mesh file="gone.stl"/><texture name="t" type="2d" file="gone.png"/>
      <material name="m" texture="t"/><hfield name="h" file="gone.png" size="1 1 1 1"/></asset></mujoco>""")
    bodies = """<geom type="hfield" hfield="h"/><body name="bras é"><joint/><geom type="mesh" mesh="gone" mass="2"/>
      <body name="tip" pos="1 0 0"><joint/><geom type="mesh" mesh="tip" material="m"/></body></body>"""
    text = models.model(bodies, head='<!-- a -- b <include file="no.xml"/> --><include file="parts/all.xml"/>')
    (tmp_path / "parts/meshes/tip.obj").write_text(TETRAHEDRON)
    design = read(text, encoding=encoding).machine.design.values
    assert {name: each["mass"] for name, each in design["mass"].items()} == pytest.approx({"bras é": 2, "tip": 1 / 6})
    assert design["geometry"]["joints"]["tip_joint"]["range"] == [-50, 50]
    (tmp_path / "parts/meshes/tip.obj").write_text("a pointer to a large file")
    assert "bras é and tip: their meshes are missing or damaged" in read(text).left_out[-1]


def test_an_attached_model_is_read_without_its_meshes(read, tmp_path):
    arm = f'<body name="arm"><joint name="j"/>{BLOB}<geom type="mesh" mesh="gone"/></body>'
    (tmp_path / "arm.xml").write_text(models.model(arm, head='<asset><mesh file="gone.stl"/></asset>'))
    head = '<asset><model name="arm" file="arm.xml"/></asset>'
    imported = read(models.model('<body><attach model="arm" body="arm" prefix="my_"/></body>', head=head))
    assert drive_names(imported.machine) == ["my_j"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (four_bar()[:400], "MuJoCo cannot read"),
        (four_bar().replace('body2="rocker"', 'body2="roker"'), "roker"),
        (four_bar().replace('pos="0.35 0 0"', 'pos="nan 0 0"'), "not finite|MuJoCo cannot read"),
        (four_bar(SITES, pin="3"), "connect1 cannot be closed"),
        (four_bar('<weld body1="coupler" body2="rocker"/>'), "locked structure"),
        (models.model(f"<body>{BLOB}</body>"), "no joints"),
        ('<mujoco><include file="model.xml"/></mujoco>', "includes itself"),
        ('<mujoco><include file="lost.xml"/></mujoco>', "'lost.xml', and there is no such file"),
        (models.model('<replicate count="999">' * 3 + BLOB + "</replicate>" * 3), "more than the limit"),
        (models.model("<body>" * 5000 + "</body>" * 5000), "MuJoCo cannot read"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_model_gets_a_message_and_mujoco_stays_silent(read, tmp_path, capfd, text, cause):
    with pytest.raises(DesignError, match=rf"^model\.xml: .*({cause})"):
        read(text)
    assert capfd.readouterr() == ("", "")
    assert [path.name for path in tmp_path.iterdir()] == ["model.xml"]


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("arm.urdf", '<?xml version="1.0"?><!-- <mujoco> --><robot name="a"><mujoco/></robot>', "URDF"),
        ("arm.xml", '<robot xmlns:xacro="x"/>', "xacro"),
        ("arm.xml", '<sdf version="1.9"/>', "SDF"),
        ("arm.usda", "#usda 1.0", "USD"),
        ("arm.txt", "ISO-10303-21;", "STEP"),
    ],
)
def test_another_format_gets_a_message_that_says_what_can_be_opened(tmp_path, capsys, name, text, kind):
    (path := tmp_path / name).write_text(text)
    assert main(["convert", str(path), "--out", str(tmp_path / "out.toml")]) == main(["fk", str(path)]) == 2
    assert len(re.findall(rf"{kind} files cannot be opened.*\.toml.*MJCF", capsys.readouterr().err)) == 2


def test_the_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rig.xml").write_text(four_bar())
    words = ["convert", "rig.xml", "--out", "rig.toml", "--output"]
    assert main([*words, "rocker", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["output"], answer["joints"], len(answer["left_out"])) == ("rocker", 4, 1)
    assert kinematics.load("rig.toml").home.position == pytest.approx([0.35, 0, 0])
    assert main([*words, "roker"]) == main(["fk", "rig.xml"]) == 2
    monkeypatch.setitem(sys.modules, "mujoco", None)
    assert main([*words, "rocker"]) == 2
    assert re.search(
        r"(?s)mean 'rocker'.*strutwork convert rig\.xml.*pip install .*\[mujoco\]", capsys.readouterr().err
    )


@pytest.mark.parametrize("name", ["delta", "bennett", "four-cables", "slide-revolute", "portal", "3-upu"])
def test_an_export_is_read_back(tmp_path, name):
    machine = kinematics.load(name)
    kinematics.export(machine, tmp_path / "model.xml")
    imported = import_mjcf(tmp_path / "model.xml").machine
    assert (signature(imported), drive_names(imported)) == (signature(machine), drive_names(machine))
    assert max(models.round_trip(machine, imported)) < 1e-8


def public_model(name):
    """With MuJoCo's model of it, less the geoms. It is not ours to ship, so the test is skipped without it."""
    path = ROOT.parent / "shared/public/mjcf" / f"{name}.xml"
    if not path.exists():
        pytest.skip(f"{path.name} is not here")
    return path, mujoco.MjModel.from_xml_string(re.sub(r"<(geom|mesh) [^>]*>", "", path.read_text(encoding="utf-8")))


def test_a_public_rotary_hexapod():
    path, model = public_model("reachy_mini")
    imported = import_mjcf(path, "head")
    assert (signature(imported.machine), import_mjcf(path).output) == ("RRRRRRR------", "xl_330")
    assert len(imported.machine.forward(imported.machine.home.q)) > 1
    assert_agrees(imported, Peer(model, ["left_antenna", "right_antenna"]), 1e-8)


def test_one_leg_of_a_public_walker():
    path, model = public_model("cassie_closed_chain")
    imported = import_mjcf(path, "left-foot")
    assert drive_names(imported.machine) == [f"left-{n}" for n in ("hip-roll", "hip-yaw", "hip-pitch", "knee", "foot")]
    assert imported.machine.home.within_limits
    right = [joint for joint in range(model.njnt) if model.joint(joint).name.startswith("right")]
    peer = Peer(model, [0, "left-shin", "left-heel-spring", *right])
    for name, angle in (("left-foot-crank", -0.8), ("left-plantar-rod", 0.8), ("left-foot", -0.9)):
        peer.data.joint(name).qpos = angle  # the assembly that the ranges allow, which qpos0 is not
    assert_agrees(imported, peer, 1e-8)
