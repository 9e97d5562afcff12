"""Compiled kernels on disk. The cache only ever saves time: whatever is wrong with it, the kernel is compiled.

It takes the place of numba's own, which notices edits to a kernel's own file alone, and raises on a damaged file or a
full disk. Each kernel has one file for each signature and toolchain. The file starts with a checksum of the kernel's
fingerprint and of the rest, so a stale file and a damaged one fail the same test before anything in them is run.
"""

import hashlib
import logging
import pickle
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

from kinematics.solvers.fingerprint import LIBRARIES, fingerprint
from kinematics.text.disk import replacing

_LOG = logging.getLogger(__name__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Those of numba's settings that change the code it makes.
_SETTINGS = (
    "BOUNDSCHECK",
    "DEBUGINFO_DEFAULT",
    "DEBUG_JIT",
    "DEBUG_NRT",
    "DISABLE_INTEL_SVML",
    "ENABLE_AVX",
    "EXTEND_VARIABLE_LIFETIMES",
    "LLVM_REFPRUNE_FLAGS",
    "LLVM_REFPRUNE_PASS",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
)


class KernelCache(NullCache):  # type: ignore[misc]
    """The cache of one numba dispatcher. `recipe` is whatever else decides how that is compiled."""

    def __init__(self, dispatcher: Any, recipe: object) -> None:
        self._dispatcher = dispatcher
        self._recipe = recipe

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        try:
            key = self._key(signature)
            for path in self._paths(signature):
                if payload := _read(path, key):
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        except Exception:
            _LOG.debug("%s was not loaded from the cache.", self._dispatcher, exc_info=True)
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        if compiled.lifted or compiled.library.has_dynamic_globals:  # it holds addresses in this process
            return
        try:
            key = self._key(signature)
            payload = dumps(compiled._reduce())
            for path in self._paths(signature):
                if _write(path, key, payload):
                    return
        except Exception:
            _LOG.debug("%s was not saved in the cache.", self._dispatcher, exc_info=True)

    def _key(self, signature: object) -> bytes:
        return fingerprint(self._dispatcher, self._recipe, signature, self._toolchain())

    def _toolchain(self) -> tuple[object, ...]:
        versions = [import_module(library).__version__ for library in LIBRARIES]
        settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
        processor = self._dispatcher.targetctx.codegen().magic_tuple()
        return sys.version, sys.flags.optimize, versions, settings, processor

    def _paths(self, signature: object) -> list[Path]:
        """The name does not depend on the kernel's code, so that a new version takes the place of the old."""
        function = self._dispatcher.py_func
        source = Path(function.__globals__["__file__"])
        variant = _tag((function.__qualname__, signature, self._toolchain()))
        return [folder / f"{source.stem}.{function.__name__}.{variant}.kernel" for folder in _folders(source.parent)]


def _folders(package: Path) -> list[Path]:
    """Where the kernels of a package may be kept, in order of preference."""
    own = f"{package.name}-{_tag(package)}"  # in a shared folder, each install has its own
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, own)]
    beside = [] if getattr(sys, "frozen", False) else [package / "__pycache__"]  # a bundle is left as it was signed
    users = Path(user_cache_dir("strutwork", appauthor=False), own)
    return [*beside, users] if users.is_absolute() else beside  # without a home, it starts with "~"


def _tag(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]


def _checksum(key: bytes, payload: bytes) -> bytes:
    return hashlib.sha256(key + payload).digest()


def _read(path: Path, key: bytes) -> bytes | None:
    with suppress(OSError):
        stored = path.read_bytes()
        payload = stored[_CHECKSUM_BYTES:]
        if stored[:_CHECKSUM_BYTES] == _checksum(key, payload):
            return payload
    return None


def _write(path: Path, key: bytes, payload: bytes) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(_checksum(key, payload) + payload)
    except OSError:
        return False
    return True
