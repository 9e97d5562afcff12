"""Kernels that also run as plain Python, so that a small call never waits for the compiler.

A `portable` function is interpreted until it has proved worth compiling, which a thread of its own then does. A large
batch waits for the compiled version instead, and so does every call from a thread that has said it `may_wait`.
numba is not even imported before that.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Arguments = ParamSpec("_Arguments")

_PATIENCE = 0.05  # seconds spent interpreting a function, after which it is compiled
_MOST_ROWS = 100  # that are interpreted in one call
_unregistered: list[tuple[Callable[..., Any], bool]] = []
_registering = threading.Lock()
_thread = threading.local()


def helper(function: _Function) -> _Function:
    """Mark a function that portable ones call. It cannot allocate."""
    _unregistered.append((function, False))
    return function


def inlined(function: _Function) -> _Function:
    """Mark a `helper` that is called in an inner loop, where a call would cost more than its arithmetic."""
    _unregistered.append((function, True))
    return function


def may_wait() -> None:
    """From now on, this thread waits for the compiler. The GUI thread must never call this."""
    _thread.may_wait = True


@contextmanager
def in_passing() -> Iterator[None]:
    """Meanwhile, this thread's small calls start no compiler, since no more are to follow."""
    _thread.in_passing = True
    try:
        yield
    finally:
        _thread.in_passing = False


class portable(Generic[_Arguments]):
    """A function of arrays that writes its results into the last of them, which has a row for each problem.

    Its arguments must have the same types in every call, so arrays must be writable and in C order.
    """

    def __init__(self, function: Callable[_Arguments, None]) -> None:
        self._function = function
        self._compiled: Any = None
        self._compiling = threading.Lock()
        self._interpreted_seconds = 0.0

    def __call__(self, *arguments: _Arguments.args, **named: _Arguments.kwargs) -> None:
        if self._compiled is None:
            results: Any = arguments[-1]
            if len(results) <= _MOST_ROWS and not getattr(_thread, "may_wait", False):
                self._interpret(arguments)
                return
            self._compile(arguments)
        self._compiled(*arguments)

    @property
    def is_compiled(self) -> bool:
        return self._compiled is not None

    def _interpret(self, arguments: tuple[object, ...]) -> None:
        function: Callable[..., None] = self._function
        began, before = time.thread_time(), self._interpreted_seconds
        with np.errstate(all="ignore"):  # compiled code gives infinities and NaN without a word
            function(*arguments)
        if getattr(_thread, "in_passing", False):
            return
        self._interpreted_seconds += time.thread_time() - began
        if before <= _PATIENCE < self._interpreted_seconds:
            threading.Thread(target=self._compile, args=(arguments,), name="Compiler").start()

    def _compile(self, arguments: tuple[object, ...]) -> None:
        with self._compiling:
            if self._compiled is None:
                import numba

                compiled = compiled_with_helpers(self._function)
                compiled.compile(tuple(map(numba.typeof, arguments)))
                self._compiled = compiled


def compiled_with_helpers(function: Callable[..., Any]) -> Any:
    """A kernel that may call the functions marked as `helper`."""
    from kinematics.solvers.compiled import kernel, register_helper

    with _registering:
        while _unregistered:
            register_helper(*_unregistered.pop())
    return kernel(function)
