"""A digest of all that numba reads when it compiles a function.

It follows the names that the function uses, through helpers in any file, down to the values of constants. It reads
the loaded objects and not their source, so it holds in a bundle too, and ignores comments and line numbers.
"""

import hashlib
import sys
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.datamodel.manager import DataModelManager
from numba.extending import is_jitted

LIBRARIES = ("llvmlite", "numba", "numpy", "scipy")  # known by their names and versions, and never looked into


def fingerprint(*values: object) -> bytes:
    """The same in every process, until something that these values depend on changes."""
    digest = _Digest()
    digest.add(values)
    digest.add_extensions()
    return digest.sha.digest()


class _Digest:
    def __init__(self) -> None:
        self.sha = hashlib.sha256()
        self._seen: dict[object, int] = {}  # in the order of meeting, which ends recursion
        self._modules: list[str] = []  # where the functions met so far were written

    def add(self, value: Any, names: tuple[str, ...] = ()) -> None:
        """`names` are those in the code that uses the value. Of a module, only these attributes count."""
        parts = self._parts(value, names)
        self.sha.update(f"{type(value).__name__}(".encode())
        if isinstance(parts, str):
            self.sha.update(f"{len(parts)}:{parts}".encode(errors="backslashreplace"))
        else:
            for part in parts:
                self.add(part, names)
        self.sha.update(b")")

    def add_extensions(self) -> None:
        """Add the whole of each module nearby that uses `numba.extending`, since no name leads to an overload."""
        checked: set[str] = set()
        for user in self._modules:  # the list grows meanwhile
            for name in sorted({user, *_imports(user)} - checked):
                checked.add(name)
                code = _module_code(name)
                if code and any(word.endswith("extending") for word in code.co_names):
                    self.add((code, _members(sys.modules[name], code.co_names)))

    def _parts(self, value: Any, names: tuple[str, ...]) -> str | Iterable[object]:
        """What a value is made of, or else a text that stands for it."""
        if isinstance(value, FunctionType | type | ModuleType):
            return self._definition(value, names)
        if isinstance(value, CodeType):
            arguments = value.co_argcount, value.co_kwonlyargcount, value.co_flags, value.co_varnames
            return value.co_code, value.co_exceptiontable, value.co_consts, value.co_names, value.co_freevars, arguments
        if isinstance(value, np.ndarray | np.generic):
            content = hashlib.sha256(value.tobytes()).digest()
            return str(value.dtype), value.shape, value.strides, content
        if isinstance(value, Enum):
            return value.name, value.value
        if isinstance(value, tuple | list):
            return type(value), *value
        if isinstance(value, dict):
            return value.items()
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        if isinstance(value, partial):
            return value.func, value.args, value.keywords
        if isinstance(value, numba.types.Type):
            return type(value), value.name, value.key  # the name leaves out the fields of a named tuple
        if is_jitted(value):
            return value.py_func, value.targetoptions, value.locals
        if hasattr(value, "__wrapped__"):  # an intrinsic
            return (value.__wrapped__,)
        if isinstance(value, DataModelManager):  # numba's own registry, which `register_model` is bound to
            return ()
        return repr(value)  # one that shows an address never matches, which errs on the safe side

    def _definition(self, value: FunctionType | type | ModuleType, names: tuple[str, ...]) -> str | Iterable[object]:
        is_module = isinstance(value, ModuleType)
        module = value.__name__ if is_module else value.__module__ or ""
        title = module if is_module else f"{module}.{value.__qualname__}"
        if _is_library(module):
            return title
        if isinstance(value, type) and issubclass(value, NullCache):
            return title  # a cache is no part of a kernel, and leads to the state of the files that a command has open
        key = (value, names) if is_module else value
        if key in self._seen:
            return f"#{self._seen[key]}"
        self._seen[key] = len(self._seen)
        if isinstance(value, ModuleType):
            return title, _members(value, names)
        if isinstance(value, type):
            members = dict(getattr(value, "__members__", {}))
            methods = {name: each for name, each in vars(value).items() if isinstance(each, FunctionType)}
            fields = getattr(value, "_fields", ()), getattr(value, "_field_defaults", {})
            return title, value.__bases__, fields, members, methods
        self._add_function(value)
        return title

    def _add_function(self, function: FunctionType) -> None:
        if function.__module__ not in self._modules:
            self._modules.append(function.__module__)
        names = tuple(sorted(set(_names(function.__code__))))
        used = {name: function.__globals__[name] for name in names if name in function.__globals__}
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        self.add((function.__code__, function.__defaults__, function.__kwdefaults__, enclosed, used), names)


def _is_library(module: str) -> bool:
    package = module.partition(".")[0]
    return package in LIBRARIES or package in sys.stdlib_module_names


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that some code names, with those of the functions inside it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _members(module: ModuleType, names: Iterable[str]) -> dict[str, object]:
    return {name: vars(module)[name] for name in names if name in vars(module)}


def _module_code(name: str) -> CodeType | None:
    """The top-level statements of a loaded module, unless it is a library's or its loader does not give them."""
    loader = getattr(sys.modules.get(name), "__loader__", None)
    get_code = getattr(loader, "get_code", None)
    return get_code(name) if get_code and not _is_library(name) else None


def _imports(name: str) -> list[str]:
    """The modules that a module imports, or imports from."""
    code = _module_code(name)
    if code is None:
        return []
    whole = [each.__name__ for each in vars(sys.modules[name]).values() if isinstance(each, ModuleType)]
    return whole + [word for word in code.co_names if word in sys.modules]
