"""Small dense linear systems."""

from kinematics.solvers.loops.kernels.tables import Numbers
from kinematics.solvers.loops.kernels.vectors import Number, reciprocal, squared_size
from kinematics.solvers.portable import helper


@helper
def eliminate(system: Numbers, size: int, width: int) -> Number:
    """Gaussian elimination with partial pivoting of the first `size` rows, which returns the determinant.

    The right-hand sides, from column `size` to before `width`, become the solutions. The diagonal keeps the pivots.
    """
    determinant = system[0, 0] * 0 + 1
    for k in range(size):
        best, greatest = k, squared_size(system[k, k])
        for row in range(k + 1, size):
            if squared_size(system[row, k]) > greatest:
                best, greatest = row, squared_size(system[row, k])
        if best != k:
            determinant = -determinant
            for column in range(k, width):
                system[k, column], system[best, column] = system[best, column], system[k, column]
        determinant *= system[k, k]
        inverse = reciprocal(system[k, k])
        for column in range(k + 1, width):
            system[k, column] *= inverse
        for row in range(k + 1, size):
            factor = system[row, k]
            if factor != 0:
                for column in range(k + 1, width):
                    system[row, column] -= factor * system[k, column]
    for column in range(size, width):
        for k in range(size - 1, 0, -1):
            for row in range(k):
                system[row, column] -= system[row, k] * system[k, column]
    return determinant
