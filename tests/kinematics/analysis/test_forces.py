import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.analysis.dynamics.direct import Plant
from kinematics.analysis.forces import drive_forces, to_si, twist_to_si
from kinematics.analysis.jacobians import Jacobians
from kinematics.model.sections import PlatformMass
from tests.support import near_home, published

STILL = np.zeros(6)
PAYLOAD = PlatformMass(mass=3.0, centre=(0.02, -0.01, 0.03), inertia=[[4, 1, 0], [1, 5, -1], [0, -1, 6]])
MACHINES = [name for name in kinematics.presets() if not name.startswith("linkage-")]


def twists_of(c, rate, acceleration):
    """The platform's twist and its rate, in SI units, for a motion of the pose coordinates."""
    plant = Plant(c)
    moving = plant.moving(c.pose[None] / plant.scales, np.array([rate]) / plant.scales)
    changes = moving.y_by_x @ moving.rate[0], moving.y_coasting + moving.y_by_x @ (acceleration / plant.scales)
    frames = [each[0, :12].reshape(4, 3) for each in changes]
    return np.array([[*frame[0], *np.cross(c.rotation.T, frame[1:]).sum(axis=0) / 2] for frame in frames])


def forces_for(c, rate, acceleration, **options):
    return drive_forces(c.machine, c.state, c.q, *twists_of(c, rate, acceleration) / twist_to_si(c.machine), **options)


def test_the_cardan_tripod_gives_the_derived_forces():
    case = published("dynamics")["B-inverse-dynamics"]
    given = case["inputs"]
    (c,) = kinematics.load("cardan-tripod").inverse(given["pose"])
    forces = forces_for(c, given["pose_rate"], given["pose_acc"])
    assert forces == pytest.approx(case["computed"]["forces"], abs=case["abs_tolerance"])


def test_stewart_forces_give_the_same_acceleration_in_mujoco():
    """There the platform is a free body, the payload another welded to it, and each leg a tendon with a motor."""
    mujoco = pytest.importorskip("mujoco")
    own = {"mass": 2.0, "inertia": [0.005, 0.007, 0.01], "centre": [5, -8, 10]}
    machine = kinematics.load("stewart-6-6").edited({("platform_mass",): own, ("gravity",): [1, -2, -9]})
    payload = PlatformMass(mass=3.0, centre=(20, -10, 60), inertia=np.multiply(PAYLOAD.inertia, 1e-3).tolist())

    def sites(name, points):
        return "".join(f'<site name="{name}{i}" pos="{x} {y} {z}"/>' for i, (x, y, z) in enumerate(points / 1000))

    legs = range(6)
    model = mujoco.MjModel.from_xml_string(f"""
        <mujoco><option gravity="1 -2 -9"/>
          <worldbody>{sites("base", machine.family.base)}
            <body name="platform"><freejoint/>{sites("top", machine.family.joints)}
              <inertial mass="2" pos="0.005 -0.008 0.01" diaginertia="0.005 0.007 0.01"/>
              <body><inertial mass="3" pos="0.02 -0.01 0.06" fullinertia="0.004 0.005 0.006 0.001 0 -0.001"/></body>
            </body>
          </worldbody>
          <tendon>{"".join(f'<spatial name="t{i}"><site site="base{i}"/><site site="top{i}"/></spatial>' for i in legs)}
          </tendon>
          <actuator>{"".join(f'<motor tendon="t{i}"/>' for i in legs)}</actuator>
        </mujoco>""")
    data, random = mujoco.MjData(model), np.random.default_rng(0)
    for seed in range(10):
        c, (twist, twist_rate, load) = near_home(machine, seed, 0.2), random.normal(size=(3, 6)) * [[4], [20], [5]]
        to_mm = 1 / twist_to_si(machine)
        data.ctrl = drive_forces(machine, c.state, c.q, twist * to_mm, twist_rate * to_mm, payload=payload, load=load)
        data.qpos = [*c.position / 1000, *Rotation.from_matrix(c.rotation).as_quat(scalar_first=True)]
        data.qvel = [*twist[:3], *twist[3:] @ c.rotation]
        data.qfrc_applied = [*load[:3], *load[3:] @ c.rotation]
        mujoco.mj_forward(model, data)
        assert data.ten_length * 1000 == pytest.approx(c.q)
        assert [*data.qacc[:3], *c.rotation @ data.qacc[3:]] == pytest.approx(twist_rate, abs=1e-4)


@pytest.mark.parametrize("name", MACHINES)
def test_the_drives_power_is_the_rate_of_the_energy_and_direct_dynamics_undoes_inverse(name):
    machine = kinematics.load(name)
    c, random = near_home(machine, 1), np.random.default_rng(1)
    load = random.normal(size=6)
    plant = Plant(c, PAYLOAD, load)
    rate, acceleration = random.normal(size=(2, len(c.pose)))
    forces = forces_for(c, rate * plant.scales, acceleration * plant.scales, payload=PAYLOAD, load=load)

    times = np.array([[-1e-4], [0], [1e-4]])
    moving = plant.moving(
        c.pose / plant.scales + rate * times + acceleration * times**2 / 2, rate + acceleration * times
    )
    energy = plant.energy(moving)
    strokes = (moving.reached.q[2] - moving.reached.q[0]) * to_si(machine, machine.family.drives)
    power = np.append(forces * strokes / 2e-4, load @ twists_of(c, rate * plant.scales, 0 * rate)[0])
    assert power.sum() == pytest.approx((energy[2] - energy[0]) / 2e-4, abs=1e-5 * np.abs(power).sum())
    assert plant.acceleration(moving, forces)[1] == pytest.approx(acceleration, abs=1e-4)


@pytest.mark.parametrize("name", ["slide-telescopic", "slide-revolute", "tripod-3prrs"])
def test_redundant_drives_share_by_least_norm_and_held_ones_bear_their_part(name):
    machine = kinematics.load(name).edited({("platform_mass",): None})
    c, load = near_home(machine, 2), np.array([3, -4, 5, 0.2, 0.1, -0.3])
    by_drive = twist_to_si(machine)[:, None] * Jacobians.at(c).twist_by_drive / to_si(machine, machine.family.drives)
    assert drive_forces(machine, c.state, c.q, STILL, STILL, load=load) == pytest.approx(-load @ by_drive)


def test_forces_do_not_depend_on_the_length_unit():
    lengths = {"base_radius": 0.15, "platform_radius": 0.1}
    changes = {("geometry", key): value for key, value in lengths.items()} | {("length_unit",): "m", ("limits",): None}
    changes |= {("home", "pose"): [0, 0, 0.2, 0, 0, 0], ("platform_mass", "centre"): [0, 0, 0.01]}
    millimetres, motion = kinematics.load("stewart-6-6"), np.arange(1.0, 7.0)
    in_mm = motion / twist_to_si(millimetres)
    small, large = millimetres.home, millimetres.edited(changes).home
    forces = drive_forces(large.machine, large.state, large.q, motion, motion)
    assert drive_forces(millimetres, small.state, small.q, in_mm, in_mm) == pytest.approx(forces, rel=1e-9)


def test_a_singular_row_is_nan_and_spares_the_rest():
    machine = kinematics.load("stewart-6-6")
    poses = np.array([[0, 0, 200, 0, 0, 0], [0, 0, 200, 0, 0, np.pi / 2], [0, 0, 0, 0, 0, 0]])
    state, q, _ = machine.reach(poses, machine.home.inverse_hints)
    forces = drive_forces(machine, state, q, STILL, STILL)
    assert forces[0] == pytest.approx(2 * 9.81 / 6 * q[0] / 200)
    assert np.isnan(forces[1:]).all()


def test_a_planar_machine_falls_along_y():
    assert (kinematics.load("planar-3rpr").edited({("gravity",): None})).bodies.gravity == pytest.approx([0, 0, -9.81])
    assert (kinematics.load("linkage-watt").edited({("gravity",): None})).bodies.gravity == pytest.approx([0, -9.81, 0])
