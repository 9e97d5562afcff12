"""The legs as quadrics in Study coordinates x = (g, e), where e is the rotation's quaternion and g = t·e.

A leg from a to b says |g + e·b − a·e|² = l²|e|², which is λ gᵀg + 2 gᵀKe + eᵀSe = 0 with K skew and S symmetric.
That makes a row of 17 coefficients: λ, then the upper triangles of K and of S. On Study's quadric gᵀe = 0, any
six independent rows have at most 40 isolated solutions, so any straight line between two systems is a homotopy.
"""

import numpy as np
from numpy.typing import NDArray

from kinematics.basics.arrays import Array, Points, Rotations, dot

Complex = NDArray[np.complex128]

PATHS = 40
_SKEW, _SYMMETRIC = np.triu_indices(4, 1), np.triu_indices(4)
_REPEATS = np.where(_SYMMETRIC[0] == _SYMMETRIC[1], 1.0, 2.0)

WEIGHTS = np.sqrt([4.0, *[4.0] * 6, *_REPEATS])
"""A row times these has its quadric's Frobenius norm, which does not change when either plate is turned."""


def _product_table() -> Array:
    """(p·q)ᵢ = table[i, j, k] pⱼ qₖ for quaternions with the scalar first."""
    table = np.zeros((4, 4, 4))
    table[:, 0, :] = table[:, :, 0] = np.eye(4)
    table[0, 1:, 1:] = -np.eye(3)
    table[1:, 1:, 1:] = np.cross(np.eye(3)[:, None], np.eye(3))
    return table


_PRODUCT = _product_table()
_LEFT, _RIGHT = _PRODUCT.transpose(1, 0, 2)[1:], _PRODUCT.transpose(2, 0, 1)[1:]  # a·e and e·b, for each axis
_TURN = np.einsum("aij,bik->jkab", _LEFT, _RIGHT).reshape(16, 9)  # R|e|², from the products eⱼeₖ
_SHIFT = _LEFT.reshape(3, 16).T  # t|e|², from the products gⱼeₖ
_K_OF_BASE, _K_OF_PLATFORM = _LEFT[:, *_SKEW], _RIGHT[:, *_SKEW]
_S_OF_BOTH = 2 * _TURN.reshape(4, 4, 9)[_SYMMETRIC].T


def leg_rows(base: Points, platform: Points, lengths: Array) -> Array:
    """The legs' coefficients, shape (..., 6, 17)."""
    outer = (base[..., :, None] * platform[..., None, :]).reshape(*base.shape[:-1], 9)
    constant = dot(base, base) + dot(platform, platform) - lengths**2
    rows = np.ones((*constant.shape, 17))
    rows[..., 1:7] = platform @ _K_OF_PLATFORM - base @ _K_OF_BASE
    rows[..., 7:] = constant[..., None] * (2 - _REPEATS) - outer @ _S_OF_BOTH
    return rows


def monomials(x: Complex) -> Complex:
    """What the 17 coefficients multiply at a point."""
    g, e = x[..., :4], x[..., 4:]
    mixed = g[..., _SKEW[0]] * e[..., _SKEW[1]] - g[..., _SKEW[1]] * e[..., _SKEW[0]]
    square = (g * g).sum(axis=-1, keepdims=True)
    return np.concatenate([square, 2 * mixed, _REPEATS * e[..., _SYMMETRIC[0]] * e[..., _SYMMETRIC[1]]], axis=-1)


def frame_of(x: Array) -> tuple[Points, Rotations]:
    """The frames of real points (..., 8)."""
    e = x[..., 4:]
    products = (x[..., None] * (e / (dot(e, e)[..., None] + 1e-100))[..., None, :]).reshape(-1, 2, 16)
    return (products[:, 0] @ _SHIFT).reshape(*x.shape[:-1], 3), (products[:, 1] @ _TURN).reshape(*x.shape[:-1], 3, 3)


def mirror(base_normal: Points, platform_normal: Points) -> Array:
    """The matrix (8, 8) that reflects a point, where both plates are planes through their origins."""
    turn = np.tensordot(base_normal, _LEFT, 1) @ np.tensordot(platform_normal, _RIGHT, 1)
    return np.kron(np.diag([-1.0, 1.0]), turn)
