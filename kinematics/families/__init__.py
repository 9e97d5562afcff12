"""The families. A design's `family = "rotary-stewart"` means the class `FAMILY` of `rotary_stewart` here.

`_shared` is no family: it holds their base classes, and has a map of them.
"""

import importlib
import pkgutil

from kinematics.model.family import Family
from kinematics.model.sections import Common
from kinematics.model.structure import FIXED_FRAME
from kinematics.model.work_frame import in_work_frame


def family_names() -> list[str]:
    modules = pkgutil.iter_modules(__path__)
    return sorted(module.name.replace("_", "-") for module in modules if not module.name.startswith("_"))


def family_class(name: str) -> type[Family]:
    family: type[Family] = importlib.import_module(f"{__name__}.{name.replace('-', '_')}").FAMILY
    return family


def build_family(spec: Common) -> Family:
    """The design's family, with its poses in the work frame."""
    family = family_class(spec.family)(spec)
    work = spec.frame.placed(family.angle_order)
    solves_in_frame = family.work is not FIXED_FRAME  # as one does that is solved from its structure
    if work is FIXED_FRAME or solves_in_frame or family.pose == family.drives:
        return family
    return in_work_frame(family, work)
