"""Every preset's report, without results: the processor's time for each format, and the PDF's pages when read back."""

import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

import kinematics


def main(names):
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            machine, cells = kinematics.load(name), []
            for suffix in (".html", ".pdf"):
                path, began = Path(folder, name + suffix), time.process_time()
                notes = kinematics.export(machine, path)
                cells += [f"{suffix} {time.process_time() - began:4.2f} s {path.stat().st_size // 1000:4} kB", *notes]
            print(f"{name:22}", *cells, f"{len(PdfReader(path).pages)} pages", sep="  ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or kinematics.presets())
