"""The one way kernels are compiled: serial, free of the GIL, and cached on disk."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.dispatcher import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything but the assumption that no NaN or infinity occurs: divergence must stay detectable.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}


def kernel(function: Function) -> Function:
    """Compile with strict IEEE arithmetic."""
    return _compile(function)


def fast_kernel(function: Function) -> Function:
    """Compile with reordered arithmetic, which lets loops use vector lanes."""
    return _compile(function, fastmath=_FAST_MATH)


def inline_kernel(function: Function) -> Function:
    """A small `fast_kernel` that is always merged into its callers."""
    return _compile(function, fastmath=_FAST_MATH, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    compiled: Any = njit(nogil=True, cache=True, error_model="numpy", **options)(function)
    if isinstance(compiled, Dispatcher):
        # Numba watches only a kernel's own file, and would go on running an old copy of a kernel
        # that it calls from another. Import kernels by name, so that they are found here.
        sources = sorted(_source_files(function, set()))
        cast(Any, compiled)._cache._cache_file._source_stamp = tuple(map(_digest, sources))
    return cast(Function, compiled)


def _source_files(function: Any, found: set[str]) -> set[str]:
    file = function.__globals__["__file__"]
    if file not in found:
        found.add(file)
        for value in list(function.__globals__.values()):
            if isinstance(value, Dispatcher):
                _source_files(value.py_func, found)
    return found


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()
