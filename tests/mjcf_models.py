"""MJCF models in the styles that people write, and MuJoCo's own answers for them."""

import mujoco
import numpy as np
from scipy.optimize import least_squares

from kinematics.analysis.loads import loads_at
from kinematics.basics.arrays import wrapped
from kinematics.model.limits import angular
from tests.support import near_home

BLOB = '<geom size="0.02" mass="0.3"/>'
SPECK = '<inertial pos="0 0 0" mass="1e-6" diaginertia="1e-12 1e-12 1e-12"/>'


def words(values, digits=15):
    return " ".join(f"{value:.{digits}g}" for value in np.ravel(values))


def bar(end, mass=0.1):
    return f'<geom type="capsule" size="0.004" fromto="0 0 0 {words(end)}" mass="{mass}"/>'


def model(bodies, equality="", actuators="", head="", tendons=""):
    sections = {"worldbody": bodies, "tendon": tendons, "equality": equality, "actuator": actuators}
    return f"<mujoco>{head}{''.join(f'<{tag}>{text}</{tag}>' for tag, text in sections.items())}</mujoco>"


def servos(*joints):
    return "".join(f'<position joint="{joint}" kp="50"/>' for joint in joints)


def round_z(degrees, radius, height=0.0):
    return np.array([radius * np.cos(np.radians(degrees)), radius * np.sin(np.radians(degrees)), height])


def four_bar(closure='<connect body1="coupler" body2="rocker" anchor="0.3 0 0.1"/>', rocker_turn="0 0 0", pin="0.3"):
    """In the xz plane."""
    bodies = f"""
      <body name="crank"><joint name="A" axis="0 1 0" ref="20" range="-30 70" armature="0.01" damping="0.2"
          frictionloss="0.05"/>{bar([0, 0, 0.1])}
        <body name="coupler" pos="0 0 0.1"><joint name="B" axis="0 1 0"/>{bar([0.3, 0, 0.1], 0.4)}
          <site name="c1" pos="{pin} 0 0.1"/><body name="weight" pos="0.1 0.02 0.1">{BLOB}</body>
          <body name="pin" pos="0.3 0 0.1">{'<joint name="C" axis="0 1 0"/>' * ("weld" in closure)}{BLOB}
            <site name="w1"/></body></body></body>
      <body name="rocker" pos="0.35 0 0"><joint name="D" axis="0 -1 0"/>{bar([-0.05, 0, 0.2])}
        <site name="c2" pos="-0.05 0 0.2"/></body>"""
    bodies = bodies.replace('pos="0.35 0 0"', f'pos="0.35 0 0" euler="{rocker_turn}"')
    return model(bodies, closure, '<motor joint="A" gear="10" ctrlrange="-2 2"/>')


def hexapod(style):
    """Its legs are "universal" or "ball" at the foot, or are "tendon"s or "cable"s. The platform is a free body."""
    legs = sites = equality = actuators = tendons = ""
    for k in range(6):
        side = 1 if k % 2 else -1
        foot, top = round_z(120 * (k // 2) + 15 * side, 0.3), round_z(120 * (k // 2) + 45 * side, 0.2, 0.35)
        sites += f'<site name="top{k}" pos="{words(top - [0, 0, 0.35])}"/>'
        if style in ("tendon", "cable"):
            legs += f'<site name="foot{k}" pos="{words(foot)}"/>'
            tendons += f'<spatial name="leg{k}"><site site="foot{k}"/><site site="top{k}"/></spatial>'
            actuators += f'<motor tendon="leg{k}" ctrlrange="-90 {90 * (style == "tendon")}"/>'
            continue
        length = np.linalg.norm(top - foot)
        swivel = (
            '<joint type="ball" range="0 40"/>' if style == "ball" else '<joint axis="1 0 0"/><joint axis="0 1 0"/>'
        )
        legs += f"""<body name="barrel{k}" pos="{words(foot)}" zaxis="{words(top - foot)}">{swivel}{bar([0, 0, 0.2])}
          <body name="piston{k}" pos="0 0 {length}"><joint name="leg{k}" type="slide" range="-0.08 0.08" armature="2"/>
            {bar([0, 0, -0.2])}</body></body>"""
        equality += f'<connect body1="piston{k}" body2="platform" anchor="0 0 0"/>'
        actuators = servos(f"leg{k}") + actuators  # the last leg's first
    platform = f'<body name="platform" pos="0 0 0.35"><freejoint/><geom type="box" size=".1 .08 .01"/>{sites}</body>'
    return model(legs + platform, equality, actuators, tendons=tendons)


def delta(style):
    """Each rod hangs on a "ball", three "hinges", or three hinges in "nested" bodies. The base floats."""
    arms = sites = equality = ""
    for k in range(3):
        rods = ""
        for side in (-1, 1):
            name, end = f"rod{k}{'ab'[side > 0]}", np.array([-0.2, 0, -0.3])
            hinges = [f'<joint name="{name}_{axis}" axis="{words(np.eye(3)[n])}"/>' for n, axis in enumerate("xyz")]
            rest = f'{bar(end, 0.03)}<site name="{name}" pos="{words(end)}"/>'
            inside = {
                "ball": f'<joint type="ball"/>{rest}',
                "hinges": "".join(hinges) + rest,
                "nested": f"{hinges[0]}{SPECK}<body>{hinges[1]}{SPECK}<body>{hinges[2]}{rest}</body></body>",
            }
            rods += f'<body name="{name}" pos="0.15 {0.03 * side} 0">{inside[style]}</body>'
            sites += (
                f'<site name="{name}_seat" pos="{words(round_z(120 * k, 0.05) + round_z(120 * k + 90, 0.03 * side))}"/>'
            )
            equality += f'<connect site1="{name}" site2="{name}_seat"/>'
        place = f'pos="{words(round_z(120 * k, 0.1))}" euler="0 0 {120 * k}"'
        arms += f'<body name="arm{k}" {place}><joint name="hip{k}" axis="0 1 0"/>{bar([0.15, 0, 0])}{rods}</body>'
    effector = f'<body name="effector" pos="0 0 -0.3"><freejoint/>{BLOB}{sites}</body>'
    return model(
        f'{effector}<body name="base"><freejoint/>{BLOB}{arms}</body>', equality, servos("hip0", "hip1", "hip2")
    )


def wrist(digits):
    """A spherical 3-RRR, whose loops are closed by two points on an axis. It moves only if all its axes meet."""

    def hinge(name, direction):
        return f'<joint name="{name}" pos="{words(direction, digits)}" axis="{words(direction / 7, digits)}"/>'

    legs = equality = ""
    for k in range(3):
        hip, knee, top = (
            round_z(120 * k + 7, 0.08, -0.06),
            round_z(120 * k + 67, 0.1),
            round_z(120 * k + 97, 0.06, 0.08),
        )
        platform = f'<body name="platform">{hinge("top", top)}<geom size="0.02" pos="0.01 0 0.05"/></body>' * (k == 0)
        distal = f'<body name="distal{k}">{hinge(f"knee{k}", knee)}{bar(top)}{platform}</body>'
        legs += f'<body name="proximal{k}">{hinge(f"hip{k}", hip)}{bar(knee)}{distal}</body>'
        for reach in (0.7, 1.3) if k else ():
            equality += f'<connect body1="distal{k}" body2="platform" anchor="{words(reach * top, digits)}"/>'
    return model(legs, equality, servos("hip0", "hip1", "hip2"))


def five_bar(actuated=("left", "right"), spring=""):
    """In the xy plane."""
    bodies = f"""
      <body name="upper1" pos="-0.05 0 0"><joint name="left"/>{bar([-0.1, 0.1, 0])}
        <body name="lower1" pos="-0.1 0.1 0"><joint name="elbow1" {spring}/>{bar([0.15, 0.15, 0])}
          <site name="platform" pos="0.15 0.15 0"/></body></body>
      <body name="upper2" pos="0.05 0 0"><joint name="right"/>{bar([0.1, 0.1, 0])}
        <body name="lower2" pos="0.1 0.1 0"><joint name="elbow2"/>{bar([-0.15, 0.15, 0])}</body></body>"""
    closure = '<connect body1="lower1" body2="lower2" anchor="0.15 0.15 0"/>'
    return model(bodies, closure, servos(*actuated), '<option gravity="0 -3 0"/>')


def parallelogram(head=""):
    """Drawn flat, where two of its motions cross."""
    bodies = f"""
      <body name="crank"><joint name="A"/>{bar([0.1, 0, 0])}
        <body name="coupler" pos="0.1 0 0"><joint name="B"/>{bar([0.3, 0, 0])}</body></body>
      <body name="rocker" pos="0.3 0 0"><joint name="D"/>{bar([0.1, 0, 0])}</body>"""
    return model(bodies, '<connect body1="coupler" body2="rocker" anchor="0.3 0 0"/>', servos("A"), head)


def ankle(pivot='<joint axis="0 1 0"/><joint axis="1 0 0"/>'):
    """Its rods are tendons of fixed length."""
    horns = seats = tendons = ""
    for name, y, z in (("left", 0.04, 0.2), ("right", -0.04, 0.14)):
        horns += f"""<body pos="0 {y} {z}"><joint name="{name}" axis="0 1 0"/>{bar([-0.06, 0, 0])}
          <site name="{name}_top" pos="-0.06 0 0"/></body>"""
        seats += f'<site name="{name}_seat" pos="-0.06 {y} 0"/>'
        tendons += f'<spatial name="{name}_rod"><site site="{name}_top"/><site site="{name}_seat"/></spatial>'
    bodies = f'{horns}<body name="foot">{pivot}{bar([0.1, 0, 0])}{seats}</body>'
    equality = '<tendon tendon1="left_rod"/><tendon tendon1="right_rod"/>'
    return model(bodies, equality, servos("left", "right"), tendons=tendons)


class Peer:
    """MuJoCo's own constraint residuals, solved by scipy. Joints that are `held` stay at qpos0, as free bases do."""

    def __init__(self, model, held=()):
        self.model, self.data = model, mujoco.MjData(model)
        model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONTACT.value
        self._held = [model.joint(name).id if isinstance(name, str) else name for name in held]

    def move(self, readings, steps=3):
        """`readings` are of joints or tendons, by name."""
        model, data = self.model, self.data
        free = ~np.isin(model.dof_jntid, self._held)
        start = self._readings(readings)
        for share in np.linspace(0, 1, steps + 1)[1:]:
            origin, target = data.qpos.copy(), start + share * (np.array(list(readings.values())) - start)

            def residuals(step, origin=origin, target=target):
                data.qpos[:], velocity = origin, np.zeros(model.nv)
                velocity[free] = step
                mujoco.mj_integratePos(model, data.qpos, velocity, 1)
                gaps = self._readings(readings) - target
                return np.concatenate([gaps, data.efc_pos[: data.ne], 1e-6 * step])

            found = least_squares(residuals, np.zeros(free.sum()), method="lm", xtol=1e-12, ftol=1e-12, gtol=1e-15)
            self.gap = np.abs(residuals(found.x)[: -free.sum()]).max()

    def _readings(self, names):
        mujoco.mj_fwdPosition(self.model, self.data)
        is_joint = [mujoco.mj_name2id(self.model, mujoco.mjtObj.mjOBJ_JOINT, name) >= 0 for name in names]
        data, pairs = self.data, zip(names, is_joint, strict=True)
        return np.array(
            [data.joint(n).qpos[0] if joint else data.ten_length[self.model.tendon(n).id] for n, joint in pairs]
        )

    def frame(self, name):
        is_site = mujoco.mj_name2id(self.model, mujoco.mjtObj.mjOBJ_SITE, name) >= 0
        thing = self.data.site(name) if is_site else self.data.body(name)
        return thing.xpos, thing.xmat.reshape(3, 3)

    def holding_force(self, readings, name, step=1e-4):
        """Of one drive against gravity, by virtual work."""
        energies = []
        for change in (-step, step):
            self.move(readings | {name: readings[name] + change}, 1)
            energies.append(-self.model.body_mass @ self.data.xipos @ self.model.opt.gravity)
        return (energies[1] - energies[0]) / (2 * step)


def round_trip(machine, imported):
    """How far the two differ after the same move: in pose, in sizes, and in the forces that hold a load."""
    metres, size = machine.units.metres, machine.family.size
    there = near_home(machine, 0, 0.02)
    change = machine.limits.wrap(there.q) - machine.home.q
    change = np.where(angular(machine.family.drives), wrapped(change), change)
    there = machine.follow(machine.home, machine.home.q + change)
    here = imported.follow(imported.home, change * np.where(angular(machine.family.drives), 1, metres))
    apart = np.abs(here.position / metres - there.position).max() / size
    load = [3, -2, -5, 0.2, 0.1, -0.3]
    ours, theirs = (loads_at(each, load, weight=False).drive_force for each in (there, here))
    return max(apart, np.abs(here.rotation - there.rotation).max()), np.abs(ours - theirs).max() / np.abs(ours).max()
