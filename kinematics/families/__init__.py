"""The families. A design's `family = "rotary-stewart"` means the class `FAMILY` of `rotary_stewart` here.

`_shared` is no family: it holds their base classes, and has a map of them.
"""

import importlib
import pkgutil

from kinematics.model.family import Family


def family_names() -> list[str]:
    modules = pkgutil.iter_modules(__path__)
    return sorted(module.name.replace("_", "-") for module in modules if not module.name.startswith("_"))


def family_class(name: str) -> type[Family]:
    family: type[Family] = importlib.import_module(f"{__name__}.{name.replace('-', '_')}").FAMILY
    return family
