"""Volumes and areas in the units that people quote them in: 8.59 L, not 8 589 000 mm³."""

from kinematics.basics.units import figure

# Each unit in cubic or square metres, smallest first.
_VOLUMES = {"µm³": 1e-18, "mm³": 1e-9, "cm³": 1e-6, "L": 1e-3, "m³": 1.0}
_AREAS = {"µm²": 1e-12, "mm²": 1e-6, "cm²": 1e-4, "m²": 1.0}
_LEAST = 0.9995  # rounds to 1.00
_LEAST_AFTER_MICRONS = 1e-3  # they are so far below the next unit that it must take over sooner


def readable_unit(size: float, unit: str) -> tuple[float, str]:
    """What to divide a size in `unit` by to keep it short, and the unit that it then has.

    Inches, and units with an angle in them, stay as they are.
    """
    ladder = _VOLUMES if unit in _VOLUMES else _AREAS
    if unit not in ladder or not size > 0:
        return 1.0, unit
    chosen, *larger = ladder
    for name in larger:
        least = _LEAST_AFTER_MICRONS if chosen.startswith("µm") else _LEAST
        if size * ladder[unit] >= least * ladder[name]:
            chosen = name
    return ladder[chosen] / ladder[unit], chosen


def volume_text(size: float, unit: str) -> str:
    scale, name = readable_unit(size, unit)
    return f"{figure(size / scale, 3)} {name}"
