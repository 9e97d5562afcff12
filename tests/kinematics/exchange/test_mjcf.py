"""MJCF out, read and simulated by MuJoCo."""

import sys
from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics import Blocked
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.model.link_shapes import furthest
from kinematics.model.link_shapes import moved as placed
from tests import mechanisms
from tests.simulated import AWKWARD, HEAVY_LEGS, MOTORS, Simulated, holding_forces, moved, simulator, variant
from tests.support import machine_of

WITHIN = 1e-3


def assert_follows(machine, share=0.3):
    rig, end = Simulated(machine), moved(machine, share)
    assert rig.miss(machine.home) < 1e-9
    assert rig.miss(end) > 5 * WITHIN
    assert rig.step_to(machine.home.q, 0.25).miss(machine.home) < WITHIN / 10
    assert rig.step_to(end.q).miss(end) < WITHIN
    assert np.abs(rig.data.actuator_velocity / rig.si / np.abs(end.q - machine.home.q).max()).max() < 1e-2
    return rig


def joint(kind, first, second, at, axis=(0, 0, 1), **more):
    return {"type": kind, "bodies": [first, second], "at": at, "axis": axis, **more}


@pytest.mark.parametrize("name", kinematics.presets())
def test_every_preset_rests_at_home_and_follows_a_step(name):
    machine = kinematics.load(name)
    model = assert_follows(machine).model
    assert [model.actuator(k).name for k in range(model.nu)] == [drive.name for drive in machine.family.drives]


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_machines_follow(name):
    assert_follows(AWKWARD[name]())


@pytest.mark.parametrize("kind", ["rccc", "cardan-shaft", "sarrus"])
def test_loops_that_no_preset_has_follow(kind):
    assert_follows(machine_of("general", mechanisms.geometry(kind, 1), "m", platform_mass={"mass": 3}))


def test_a_slide_that_is_read_from_another_body_follows():
    joints = {
        "table": joint("prismatic", "base", "table", [0, 0, 0], [1, 0, 0], drive=True),
        "belt": joint("prismatic", "table", "platform", [0, 0, 90], [1, 1, 0], drive=True, relative_to="base"),
    }
    assert_follows(machine_of("general", {"joints": joints}))


def test_the_forces_are_those_of_our_own_dynamics():
    machine = simulator(mass=HEAVY_LEGS, motors=MOTORS)
    rig = Simulated(machine).step_to(moved(machine, 0.3).q, 0.2)
    model, data = rig.model, rig.data
    dofs = model.jnt_dofadr[model.actuator_trnid[:, 0]]
    now = machine.follow(machine.home, machine.home.q + data.actuator_length / rig.si)
    ours = inverse_dynamics(machine, now.state, now.q, data.qvel[dofs] / rig.si, data.qacc[dofs] / rig.si).drive_forces
    assert np.abs(ours - holding_forces(now)).max() > 500
    inertial = np.zeros(model.nv)
    mujoco.mj_mulM(model, data, inertial, data.qacc)
    theirs = inertial + data.qfrc_bias - data.qfrc_passive - data.qfrc_constraint
    assert theirs[dofs] == pytest.approx(ours, abs=0.01 * np.abs(ours).max())
    assert "Links with no mass" not in rig.notes
    assert model.body_mass.sum() == pytest.approx(150 + 6 * 90)


@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("ankle", {"limits__ankle": [-10, 12], "limits__ankle_2": [-8, 9], "home__pose": [4, -3]}),
        ("3-rps", {"geometry__legs__leg__joints__head__cone": 6, "geometry__legs__leg__joints__head__axis": [0, 0, 1]}),
        ("rail-hexapod", {"geometry__legs__leg__rods__rod__cone2": 12, "platform_mass": None}),
    ],
)
def test_a_passive_limit_is_met_where_ours_is(preset, changes):
    machine = variant(preset, **changes)
    rig, home, drives = Simulated(machine), machine.home, len(machine.home.q)
    far = home.q + 0.45 * np.ptp(machine.stroke, axis=1) * (-1.0) ** np.arange(drives)
    with pytest.raises(Blocked) as stop:
        machine.follow(home, far, stop_at_limits=True)
    met = stop.value.reached
    assert met.slack.argmin() >= drives
    for share, limited in ((0.98, False), (1.02, True)):
        rig.step_to(home.q + share * (met.q - home.q), 1.2)
        assert (rig.data.nl > 0) == limited


def test_limits_that_would_stop_the_machine_are_left_out_and_named():
    assert (Simulated(simulator(limits__force=1500)).model.actuator_forcerange == [-1500, 1500]).all()
    weak = assert_follows(simulator(limits__force=300, limits__pose={"x": [-500, 500]}))
    assert "The force limit of l1, 300 N, is left out" in weak.notes
    assert "The limits on x are left out" in weak.notes


def test_a_cable_only_pulls():
    machine = kinematics.load("four-cables")
    rig = Simulated(machine).step_to(machine.home.q + np.array([300, 300, 300, 0]))
    assert rig.miss(machine.home) < WITHIN
    assert rig.data.actuator_force == pytest.approx([0, 0, 0, -2 * 9.81], rel=0.01)


def test_the_geoms_are_the_drawn_solids():
    machine = variant("ankle", home__pose=[10, -15])
    rig, bodies = Simulated(machine), machine.bodies
    frames, model = bodies.link_displacements(machine.home.state, machine.home.q), rig.model
    ways = np.array([[0.6, 0, 0.8], [0, -1, 0], [-0.48, 0.64, -0.6]])
    for link, solids in bodies.shapes.items():
        for geom, solid in enumerate(solids, model.body(link).geomadr[0]):
            own, size = ways @ rig.data.geom_xmat[geom].reshape(3, 3), model.geom_size[geom]
            first, count = model.mesh_vertadr[model.geom_dataid[geom]], model.mesh_vertnum[model.geom_dataid[geom]]
            reach = {
                "mjGEOM_SPHERE": size[0],
                "mjGEOM_BOX": np.abs(own) @ size,
                "mjGEOM_CYLINDER": size[0] * np.hypot(*own.T[:2]) + size[1] * np.abs(own[:, 2]),
                "mjGEOM_MESH": (own @ model.mesh_vert[first : first + count].T).max(axis=1),
            }[mujoco.mjtGeom(model.geom_type[geom]).name]
            wanted = furthest([placed(solid, frames[link])], ways)
            assert 1000 * (ways @ rig.data.geom_xpos[geom] + reach) == pytest.approx(wanted, abs=0.3)


def test_odd_names_stay_text():
    name, odd = '<a href="x"> & --> ü\x01', "x --> <y/> & 'z'"
    joints = {
        "platform": joint("revolute", "base", "world", [0, 0, 0], drive=True),
        "b_2": joint("revolute", "world", odd, [30, 0, 0], range=[-170, 170]),
        "b": joint("revolute", odd, "world_", [60, 80, 0], range=[-170, 170]),
        odd: joint("revolute", "base", "world_", [90, 0, 0], range=[-170, 170]),
    }
    rig = assert_follows(machine_of("general", {"joints": joints, "output": odd}, name=name), 0.1)
    assert ElementTree.fromstring(rig.text).get("model") == name.replace("\x01", "_")
    assert rig.model.body(odd).id == rig.model.site("platform").bodyid


def test_the_command_writes_the_notes_into_the_file(tmp_path, capsys):
    assert main(["export", "delta", "--out", str(out := tmp_path / "delta.xml")]) == 0
    assert "Links with no mass are given" in capsys.readouterr().out
    assert "Links with no mass are given" in out.read_text(encoding="utf-8").partition("-->")[0]
    assert mujoco.MjModel.from_xml_path(str(out)).nu == 3


def test_writing_needs_no_mujoco(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mujoco", None)
    for module in [name for name in sys.modules if name.startswith("kinematics.exchange.mjcf.")]:
        monkeypatch.delitem(sys.modules, module)
    monkeypatch.delitem(sys.modules, "kinematics.exchange.mjcf")
    assert kinematics.export(kinematics.load("delta"), tmp_path / "delta.xml")
