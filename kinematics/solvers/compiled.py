"""Decorators for numba kernels.

Kernels are serial and release the GIL, so that several workers can run them at once. numba's own thread pool
is avoided because its fallback layer aborts the process when two threads enter it.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from kinematics.solvers.cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep it on disk until it, a helper or a constant changes."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    compiled._cache = KernelCache(compiled, recipe=(inner, register_helper))
    return cast(_Function, compiled)


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels call. It cannot allocate, and so counts no references."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    compiled = numba.njit(error_model="numpy", **options)(function)
    # Left alone, numba compiles a function afresh for each constant that it is called with.
    if template := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda types, named: template(tuple(map(numba.types.unliteral, types)), named)
    return cast(_Function, compiled)


def register_helper(function: Callable[..., Any], inline: bool) -> None:
    """Let kernels call a plain function as if it were `inner`, and fuse its multiplications and additions."""
    register_jitable(error_model="numpy", fastmath={"contract"}, forceinline=inline, _nrt=False)(function)
