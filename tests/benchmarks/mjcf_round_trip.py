"""Every preset, exported to MJCF and read back: its pose and holding forces after a move, beside the preset's own."""

import tempfile
import time
from pathlib import Path

import kinematics
from tests.mjcf_models import round_trip


def main():
    print("| Preset | Import, s | Pose error, in sizes | Force error, of the largest |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in kinematics.presets():
            machine, path = kinematics.load(name), Path(folder) / f"{name}.xml"
            kinematics.export(machine, path)
            began = time.process_time()
            imported = kinematics.import_mjcf(path).machine
            seconds = time.process_time() - began
            pose, force = round_trip(machine, imported)
            print(f"| {name} | {seconds:.2f} | {pose:.0e} | {force:.0e} |", flush=True)


if __name__ == "__main__":
    main()
