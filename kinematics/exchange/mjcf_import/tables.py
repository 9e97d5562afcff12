"""A finished graph as the values of a general design."""

from dataclasses import replace
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.basics.units import without_point
from kinematics.exchange.mjcf_import.graph import ROUNDING, Graph, mass_properties
from kinematics.families.general.writing import geometry_table
from kinematics.model.links import links
from kinematics.model.structure import BASE, JointType, Structure, is_type

_DIGITS = 9  # of masses and motors, which no loop depends on
_LEAD = 0.01  # m: a design gives a slide's rotor by its screw, of which a model says nothing
_STEEP = np.sin(np.radians(45))  # a middle Euler angle beyond this is too near gimbal lock for a home


def design_values(graph: Graph, name: str, gravity: Points) -> dict[str, Any]:
    structure = graph.structure()
    least_size = graph.size if structure.size < ROUNDING * graph.size else 0.0  # its joints are all at one point
    structure = replace(structure, order=_rotation_order(structure), least_size=least_size)
    forces = [_rounded(graph.traits[drive.name].force or np.inf) for drive in structure.drives]
    tables = {
        "geometry": geometry_table(structure, np.pi / 180),
        "limits": np.isfinite(forces).any() and {"force": _one_or_each(forces)},
        "mass": _mass_tables(graph, structure),
        "motors": _motor_table(graph, structure),
    }
    heading = {"format": 1, "family": "general", "name": name, "length_unit": "m", "gravity": _rounded(gravity)}
    return heading | {key: table for key, table in tables.items() if table}


def _rotation_order(structure: Structure) -> str:
    """The usual one, unless the output frame is drawn near its gimbal lock."""
    sines = {
        order: abs(structure.frame.rotation["xyz".index(order[0]), "xyz".index(order[2])]) for order in ("zyx", "zxy")
    }
    return "zyx" if sines["zyx"] < _STEEP else "zxy"


def _mass_tables(graph: Graph, structure: Structure) -> dict[str, Any]:
    tables = {}
    for name, link in links(structure).items():
        moments = (
            graph.moments[name] if link.rod is None else graph.rod_moments[structure.rods[link.rod].name][link.end]
        )
        if name != BASE and moments[3, 3] > 0:
            mass, centre, inertia = mass_properties(moments)
            rows = _rounded(inertia)
            diagonal = not np.triu(rows, 1).any()
            tables[name] = {
                "mass": _rounded(mass),
                "centre": _rounded(centre, graph.size),
                "inertia": [rows[k][k] for k in range(3)] if diagonal else rows,
            }
    return tables


def _motor_table(graph: Graph, structure: Structure) -> dict[str, Any]:
    traits = [graph.traits[drive.name] for drive in structure.drives]
    armature = np.array([each.armature for each in traits])
    screws = np.array([not is_type(drive, JointType.REVOLUTE) for drive in structure.drives], dtype=bool) & (
        armature > 0
    )
    if screws.any():
        graph.notes.add(f"A slide's armature is written as a rotor on a screw, with a lead of {1000 * _LEAD:g} mm.")
    columns = {
        "inertia": armature * np.where(screws, (_LEAD / (2 * np.pi)) ** 2, 1.0),
        "lead": _LEAD * screws,
        "viscous": np.array([each.damping for each in traits]),
        "coulomb": np.array([each.friction for each in traits]),
    }
    return {
        key: _one_or_each([_rounded(max(v, 0.0)) for v in values]) for key, values in columns.items() if values.any()
    }


def _one_or_each(values: list[float]) -> float | list[float]:
    return values[0] if len(set(values)) == 1 else values


def _rounded(values: Array | float, whole: float = 0.0) -> Any:
    """To so many digits of the largest of them, or of `whole`."""
    if not np.isfinite(values).all():
        return float(values)
    whole = whole or float(np.abs(values).max()) or 1.0
    if np.ndim(values):
        return [_rounded(value, whole) for value in np.asarray(values)]
    return without_point(round(float(values), _DIGITS - 1 - int(np.floor(np.log10(whole)))) + 0.0)
