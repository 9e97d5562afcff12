"""Every preset as STEP, glTF and DXF: the time to write each, and how far it is from the machine when read back."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import kinematics
from kinematics.model.shapes import Balls, Plate
from tests.cad_files import box_of, dxf_centres, glb_vertices, posed_solids, read_dxf, read_step
from tests.support import near_home


def middle(solid):
    if isinstance(solid, Plate):
        return solid.position + solid.rotation @ [*solid.corners.mean(axis=0), (solid.bottom + solid.top) / 2]
    return solid.centre[0] if isinstance(solid, Balls) else (solid.start[0] + solid.end[0]) / 2


def holds(part, point):
    from OCP.BRepClass3d import BRepClass3d_SolidClassifier
    from OCP.gp import gp_Pnt
    from OCP.TopAbs import TopAbs_OUT

    return any(BRepClass3d_SolidClassifier(each, gp_Pnt(*point), 1e-6).State() != TopAbs_OUT for each in part.solids)


def step_findings(c, path):
    _, parts = read_step(path)
    scale, posed = 1000 * c.machine.units.metres, posed_solids(c)
    stretched = {span.links[1] for span in c.machine.bodies.spans}
    gap = max(np.abs(parts[link].box / scale - box_of(posed[link])).max() for link in posed.keys() - stretched)
    invalid = [name for name, part in parts.items() if not part.valid]
    lost = [link for link, own in posed.items() if not all(holds(parts[link], scale * middle(each)) for each in own)]
    several = {name: len(part.solids) for name, part in parts.items() if len(part.solids) != 1}
    return f"box {gap / c.machine.family.size:.0e}, invalid {invalid}, lost {lost}, several solids {several}"


def glb_findings(c, path):
    found, metres = glb_vertices(path), c.machine.units.metres
    boxes = {link: np.array([each.min(axis=0), each.max(axis=0)]) / metres for link, each in found.items()}
    gap = max(np.abs(boxes[link] - box_of(solids)).max() for link, solids in posed_solids(c).items())
    return f"box {gap / c.machine.family.size:.0e}"


def dxf_findings(c, path):
    document = read_dxf(path)
    return f"{len(document.modelspace().query('LWPOLYLINE'))} outlines, {len(dxf_centres(document))} centres"


def main(names):
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            c = near_home(kinematics.load(name), 1)
            for suffix, findings in ((".step", step_findings), (".glb", glb_findings), (".dxf", dxf_findings)):
                path, began = Path(folder, name + suffix), time.process_time()
                notes = kinematics.export(c, path)
                spent, forced = time.process_time() - began, [note for note in notes if "unite" in note]
                size = path.stat().st_size / 1e6
                print(f"{path.name:28}{spent:6.2f} s{size:6.2f} MB  {findings(c, path)}", *forced, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or kinematics.presets())
