"""MuJoCo's own reader and compiler, kept silent, on a model without the assets that a mechanism does not need."""

import os
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import mujoco
import numpy as np

from kinematics.basics.errors import DesignError, plural
from kinematics.exchange.mjcf_import.files import Files
from kinematics.exchange.mjcf_import.wording import some

Model: TypeAlias = Any  # mujoco.MjModel
Data: TypeAlias = Any  # mujoco.MjData

NO_MASS = 1e-12  # kg, given to a body that has none, since MuJoCo would refuse it
_NO_INERTIA = 2e-15  # kg·m², likewise
_SPECK = 1e-4  # m: the radius of the ball that takes a mesh's place
_ARENA = 2**25  # bytes for MuJoCo's working memory, whatever the file asks for
_MOST_BODIES = 1000
_FAILURES = ValueError, RuntimeError, MemoryError, mujoco.FatalError, mujoco.UnexpectedError
_ONE_READER = threading.Lock()  # MuJoCo has one handler of warnings for the whole process


class Compiled(NamedTuple):
    model: Model
    left_out: list[str]


@contextmanager
def silenced(path: Path) -> Iterator[None]:
    """MuJoCo's errors become a `DesignError`. Without a handler it would print its warnings, and write a log file."""
    with _ONE_READER, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        handler = mujoco.get_mju_user_warning()
        mujoco.set_mju_user_warning(lambda _: None)
        try:
            yield
        except DesignError:
            raise
        except _FAILURES as error:
            cause = re.sub(r"^(XML )?Error: ", "", "; ".join(filter(None, map(str.strip, str(error).splitlines()))))
            cause = "".join(filter(str.isprintable, cause.replace(".;", ";")))[:400].rstrip(".")
            raise DesignError(f"{path}: MuJoCo cannot read this model: {cause}.") from None
        finally:
            mujoco.set_mju_user_warning(handler)


def compiled(path: Path) -> Compiled:
    files = Files(path)
    with silenced(path):
        try:
            return _compiled(files, with_meshes=True)
        except DesignError:
            raise
        except _FAILURES:  # a mesh may be damaged
            return _compiled(files, with_meshes=False)


def name_of(model: Model, kind: str, index: int) -> str:
    """Of a "body", "joint", "site" and so on; empty if it has none."""
    name = mujoco.mj_id2name(model, getattr(mujoco.mjtObj, f"mjOBJ_{kind.upper()}"), index) or ""
    return "".join(filter(str.isprintable, name)).strip()


def label_of(model: Model, kind: str, index: int) -> str:
    return name_of(model, kind, index) or f"{kind}{index + (kind != 'body')}"  # the world is body 0


def _compiled(files: Files, *, with_meshes: bool) -> Compiled:
    spec = mujoco.MjSpec.from_string(files.main, include=files.included)
    if len(spec.bodies) > _MOST_BODIES:
        raise DesignError(f"{files.path}: has {len(spec.bodies)} bodies; the limit is {_MOST_BODIES}.")
    unread = {
        "geom": spec.geoms,
        "mesh": spec.meshes,
        "texture": spec.textures,
        "flex": spec.flexes,
        "sensor": spec.sensors,
        "camera": spec.cameras,
    }
    counts = [plural(len(things), kind) for kind, things in unread.items() if things]
    left_out = [f"{some(counts)}. Links are drawn from their joints, and make no contacts."] if counts else []
    if unweighed := _replace_meshes(spec, files.folders if with_meshes else []):
        cause = "their meshes are missing or damaged. A mass that a geom states counts as a point"
        left_out.append(f"The mass or inertia of {some(unweighed)}: {cause}.")
    _drop_scenery(spec)
    spec.memory, spec.nconmax, spec.njmax, spec.nstack, spec.nuserdata = _ARENA, -1, -1, -1, 0
    spec.nkey = len(spec.keys)
    for kind in ("body", "jnt", "geom", "site", "cam", "tendon", "actuator", "sensor"):
        setattr(spec, f"nuser_{kind}", -1)  # only as much user data as is given
    spec.strippath = False
    for compiler in (spec.compiler, *(body.compiler for body in spec.bodies)):
        compiler.fusestatic = compiler.discardvisual = False  # so that every body keeps its name
        compiler.boundmass = max(compiler.boundmass, NO_MASS)
        compiler.boundinertia = max(compiler.boundinertia, _NO_INERTIA)
        compiler.LRopt.mode = mujoco.mjtLRMode.mjLRMODE_NONE  # or it would simulate each muscle
    return Compiled(spec.compile(), left_out)


def _replace_meshes(spec: Any, folders: list[Path]) -> list[str]:
    """Keep only the meshes that are there and give a body its mass. Returns the bodies that lose mass by it."""
    usable = {_mesh_name(mesh) for mesh in spec.meshes if folders and _locate(mesh, folders)}
    needed, unweighed = set(), []
    for geom in spec.geoms:
        if not (geom.meshname or geom.hfieldname):
            continue
        weighs = _gives_mass(geom)
        if weighs and geom.meshname in usable:
            needed.add(geom.meshname)
            continue
        if weighs:
            unweighed.append(geom.parent.name or "a body with no name")
        geom.type, geom.size, geom.density = mujoco.mjtGeom.mjGEOM_SPHERE, [_SPECK, 0, 0], 0.0
        geom.meshname = geom.hfieldname = ""
        geom.fromto = np.full(6, np.nan)
    for mesh in [mesh for mesh in spec.meshes if _mesh_name(mesh) not in needed]:
        spec.delete(mesh)
    return list(dict.fromkeys(unweighed))


def _mesh_name(mesh: Any) -> str:
    return str(mesh.name or Path(mesh.file).stem)


def _locate(mesh: Any, folders: list[Path]) -> bool:
    """Whether it can be had. Its file is then named in full."""
    if not mesh.file:
        return len(mesh.uservert) > 0
    for folder in folders:
        for path in (folder / mesh.compiler.meshdir / mesh.file, folder / mesh.file):
            if os.path.isfile(path):  # noqa: PTH113 (it never raises)
                mesh.name, mesh.file = _mesh_name(mesh), str(path)
                return True
    return False


def _gives_mass(geom: Any) -> bool:
    body, sources = geom.parent, mujoco.mjtInertiaFromGeom
    source, (first, last) = body.compiler.inertiafromgeom, body.compiler.inertiagrouprange
    from_geoms = source == sources.mjINERTIAFROMGEOM_TRUE or (
        source == sources.mjINERTIAFROMGEOM_AUTO and not body.explicitinertial
    )
    has_mass = geom.density > 0 if np.isnan(geom.mass) else geom.mass > 0
    return bool(from_geoms and has_mass and first <= geom.group <= last and body.name != "world")


def _drop_scenery(spec: Any) -> None:
    for material in spec.materials:
        material.textures = [""] * len(material.textures)
    for light in spec.lights:
        light.texture = ""
    for each in (*spec.geoms, *spec.sites, *spec.tendons):
        each.material = ""  # which may be in a file that is not included
    of_flexes = (each for each in spec.equalities if each.type.name.startswith("mjEQ_FLEX"))
    scenery = spec.sensors, spec.tuples, spec.pairs, spec.skins, of_flexes, spec.flexes, spec.hfields, spec.textures
    for each in [each for things in scenery for each in things]:
        spec.delete(each)
