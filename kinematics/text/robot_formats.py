"""Telling the files of other robot and CAD programs from a design, so as to say what can be opened."""

import re
from pathlib import Path

from kinematics.basics.errors import DesignError

MJCF = "MJCF"
MJCF_SUFFIXES = ".xml", ".mjcf"
_HEAD = 2**16  # the bytes within which a file shows what it is
_OPENED = "Strutwork opens its own designs (.toml) and snapshots (.strut), and imports MuJoCo's MJCF models (.xml)."
_SUFFIXES = {
    "URDF": ".urdf",
    "xacro": ".xacro",
    "SRDF": ".srdf",
    "SDF": ".sdf .world",
    "USD": ".usd .usda .usdc .usdz",
    "STEP": ".step .stp",
    "IGES": ".iges .igs",
    "COLLADA": ".dae .zae",
    "glTF": ".gltf .glb",
    "Webots": ".wbt .proto",
    "CoppeliaSim": ".ttt .ttm",
    "Simulink": ".slx .mdl",
    "OpenSim": ".osim",
    "compiled or packed MuJoCo": ".mjb .mjz",
    "mesh": ".stl .obj .ply .3mf .fbx .wrl",
    "CAD": ".dxf .dwg .sldasm .sldprt .iam .ipt .f3d .f3z .fcstd .x_t .catproduct",
}
_ROOTS = {"mujoco": MJCF, "mujocoinclude": MJCF, "robot": "URDF", "sdf": "SDF", "collada": "COLLADA"}
_MARKS = {"ISO-10303-21": "STEP", "#usda": "USD", "PXR-USDC": "USD", "#VRML_SIM": "Webots"}


def robot_format(path: Path) -> str | None:
    """The format's name, by the file's contents or else its suffix. None for what may be a design or a snapshot."""
    head = _head(path)
    by_suffix = next((name for name, known in _SUFFIXES.items() if path.suffix.lower() in known.split()), None)
    if not head.startswith("<"):
        return next((name for mark, name in _MARKS.items() if head.startswith(mark)), by_suffix if head else None)
    root = re.search(r"<([^\s?!/<>]+)", without_comments(head))
    if root and "xmlns:xacro" in head:
        return "xacro"
    return _ROOTS.get(root[1].lower(), by_suffix or "XML") if root else by_suffix


def is_mjcf(path: Path) -> bool:
    """True also for a file that only its name makes one, so that the reader of models says what is wrong with it."""
    found = robot_format(path)
    return found == MJCF or (found is None and path.suffix.lower() in MJCF_SUFFIXES)


def refuse_robot_format(path: Path, accepted: str | None = None) -> None:
    found = robot_format(path)
    if found in (None, accepted):
        return
    if found == MJCF:
        command = f"strutwork convert {path} --out FILE.toml"
        raise DesignError(f"{path}: this is an MJCF model. Make a design of it first, by File > Open or `{command}`.")
    advice = " It holds no closed loops: save it as MJCF with MuJoCo, and add them." * (found in ("URDF", "xacro"))
    kind = "XML files other than MJCF" if found == "XML" else f"{found} files"
    raise DesignError(f"{path}: {kind} cannot be opened. {_OPENED}{advice}")


def without_comments(xml: str) -> str:
    """The lines keep their numbers."""
    return re.sub(r"<!--.*?(?:-->|\Z)", lambda comment: "\n" * comment[0].count("\n"), xml, flags=re.DOTALL)


def _head(path: Path) -> str:
    """Its ASCII, in whatever encoding. A pipe is left unread, and what cannot be read is for its reader to report."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return file.read(_HEAD).replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    except OSError:
        return ""
