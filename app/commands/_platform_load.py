"""The option `--load`. It is apart from `_options`, so that the commands without it do not import the statics."""

import argparse

import numpy as np

from app import arguments
from kinematics.analysis.velocity import LOAD
from kinematics.basics.arrays import Array


def add_load(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--load", metavar="LIST", help="fx,fy,fz in N and mx,my,mz in N·m, at the platform's origin")


def load_of(options: argparse.Namespace) -> Array:
    """`--load`, or zeros without it."""
    values = [0.0] * len(LOAD) if options.load is None else arguments.numbers(options.load, "--load")
    if len(values) != len(LOAD):
        raise ValueError(f"--load has {len(values)} values; it needs 6: {','.join(each.name for each in LOAD)}.")
    return np.array(values)
