"""Newton's method with damping, for many starts at once."""

from collections.abc import Callable

import numpy as np

from kinematics.basics.arrays import Array, Indices, norm, solved

_EXACT, _NEARLY_EXACT, _HOPELESS = 1e-14, 1e-11, 1e100
_LONGEST_STEP = 0.5


def descended(
    linearised: Callable[[Array, Indices], tuple[Array, Array]],
    advanced: Callable[[Array, Array], Array],
    starts: Array,
    iterations: int,
) -> tuple[Array, Array]:
    """Each start (n, values) drawn onto some equations, and the length of the error that is left.

    `linearised` gives the errors and the Jacobians of some of the points, whose indices it is told. Steps are damped
    by the error itself (Levenberg–Marquardt), so they also converge at a singularity.
    """
    points = starts.copy()
    errors = np.full(len(points), np.inf)
    active = np.arange(len(points))
    for remaining in range(iterations, -1, -1):
        error, jacobian = linearised(points[active], active)
        before, errors[active] = errors[active], norm(error)
        stalled = (errors[active] < _NEARLY_EXACT) & (errors[active] > before / 2)
        going = (errors[active] > _EXACT) & ~stalled & (errors[active] < _HOPELESS)
        if not (remaining and going.any()):
            break
        active, error, jacobian = active[going], error[going], jacobian[going]
        damping = (0.1 * errors[active] ** 2 + 1e-15)[:, None, None] * np.eye(jacobian.shape[-1])
        step = -solved(jacobian.mT @ jacobian + damping, jacobian.mT @ error[..., None])[..., 0]
        step /= np.maximum(1, norm(step) / _LONGEST_STEP)[:, None]
        points[active] = advanced(points[active], step)
    return points, errors
