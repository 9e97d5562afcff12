"""A tolerance study as rows of text, for the window and the command line alike."""

import numpy as np

from kinematics.analysis.tolerance.study import Tolerances
from kinematics.basics.units import Units, figure
from kinematics.model.limits import scales

TOTALS = {
    "Worst": "Every source at the end of its tolerance that does most harm",
    "RSS": "The root sum of squares: three standard deviations, if each tolerance is",
    "Sampled": "The same from random builds, each solved exactly",
}


def totals(result: Tolerances, units: Units) -> list[list[str]]:
    """A row for each measure, with the columns of `TOTALS`."""
    values = np.stack([result.worst_case, result.rss, result.monte_carlo], axis=-1)
    plain = values / scales(result.measures, result.size)[:, None]
    values[plain < 1e-7 * np.nanmax(plain)] = 0  # the noise of the differences
    values /= units.scales(result.measures)[:, None]
    return [[figure(value, 3) if np.isfinite(value) else "–" for value in row] for row in values]


def remarks(result: Tolerances) -> list[str]:
    failed = len(result.samples) - len(result.assembled)
    if not failed:
        return []
    return [
        f"{failed} of {len(result.samples)} random builds are not valid designs or do not assemble, and are left out."
    ]
