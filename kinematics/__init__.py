"""The kinematics of parallel mechanisms.

>>> import kinematics
>>> machine = kinematics.load("tripod-3prrs")
>>> modes = machine.forward(machine.home.q)
>>> len(modes), modes.status
(8, 'complete')

Only what docs/library.md lists is public. Everything else may change.
"""

from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.exchange.export import export
from kinematics.exchange.mjcf_import import import_mjcf
from kinematics.machine.batch import Batch
from kinematics.machine.design import presets
from kinematics.machine.machine import Blocked, Configuration, Machine, Modes, load

__all__ = [
    "Batch",
    "Blocked",
    "Configuration",
    "DesignError",
    "Machine",
    "Modes",
    "NoAnswer",
    "export",
    "import_mjcf",
    "load",
    "presets",
]
