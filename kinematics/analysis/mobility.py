"""How many freedoms a machine has: by counting its links and joints, and by the rank of its constraints."""

from dataclasses import dataclass

import numpy as np

from kinematics.analysis.singularity.margins import Margins, singular_values
from kinematics.basics.arrays import Array
from kinematics.basics.errors import plural
from kinematics.basics.margin_grades import AT
from kinematics.machine.machine import Configuration
from kinematics.model.limits import scales
from kinematics.model.structure import Chain


@dataclass(frozen=True)
class Mobility:
    """All but the first are true at one configuration, and change at a singularity."""

    formula: int | None  # Grübler's count, less idle spins; None if the family does not count its links
    mechanism: int  # independent motions with every drive free
    platform: int  # those of them that move the platform
    rotations: int  # the independent directions about which it turns
    locked: int  # motions that remain with every drive locked

    @property
    def summary(self) -> str:
        counts = ((self.platform - self.rotations, "translation"), (self.rotations, "rotation"))
        kinds = " and ".join(plural(*count) for count in counts if count[0])
        text = f"The platform has {plural(self.platform, 'freedom')}{f': {kinds}' if kinds else ''}."
        if inner := self.mechanism - self.platform:
            text += f" The mechanism has {inner} more that leave{'s' * (inner == 1)} the platform still."
        if self.locked:
            text += f" It keeps {self.locked} with every drive locked."
        return text


def formula_text(chain: Chain) -> str:
    """Such as "6·(14 − 1) − 5·6 − 3·12 − 6 idle = 6"."""
    terms = [f"{chain.space - freedoms}·{count}" for freedoms, count in enumerate(chain.joints, 1) if count]
    idle = [f"{chain.idle} idle"] if chain.idle else []
    return " − ".join([f"{chain.space}·({chain.links} − 1)", *terms, *idle]) + f" = {chain.mobility}"


def _rank(matrix: Array, tolerance: float = AT) -> int:
    return int((singular_values(matrix) > tolerance).sum())


def mobility(c: Configuration, /) -> Mobility:
    family, margins = c.machine.family, Margins.at(c)
    _, by_step, by_drive = c.closure
    constraints = np.hstack([by_step, by_drive * scales(family.drives, family.size)])
    steps, greatest = by_step.shape[-1], singular_values(by_step)[0]
    motions = np.linalg.svd(constraints)[2][_rank(constraints, AT * greatest) :, :steps].T
    twists = margins.twists @ motions
    basis = np.linalg.svd(twists)[0][:, : _rank(twists, AT / 10)]
    return Mobility(
        formula=sum(chain.mobility for chain in family.topology) if family.topology else None,
        mechanism=motions.shape[1],
        platform=basis.shape[1],
        rotations=_rank(basis[3:]) if basis.size else 0,
        locked=steps - _rank(by_step, AT * greatest),
    )
