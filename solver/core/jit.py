"""The one way kernels are compiled: serial, free of the GIL, and cached on disk."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config, njit

from solver.core.kernel_cache import KernelCache, KernelLocator, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything but the assumption that no NaN or infinity occurs: divergence must stay detectable.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_LOCATOR = f"{KernelLocator.__module__}.{KernelLocator.__name__}"
_DECORATING = threading.Lock()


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
    compiled: Any = njit(nogil=True, error_model="numpy", **options)(function)
    if cache_folder() is None:
        return cast(Function, compiled)
    # The setting is read as the cache is made. It is put back for a script's own kernels.
    with _DECORATING:
        usual = config.CACHE_LOCATOR_CLASSES  # type: ignore[attr-defined]
        config.CACHE_LOCATOR_CLASSES = _LOCATOR  # type: ignore[attr-defined]
        try:
            compiled._cache = KernelCache(function)
        finally:
            config.CACHE_LOCATOR_CLASSES = usual  # type: ignore[attr-defined]
    return cast(Function, compiled)
