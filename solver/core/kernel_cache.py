"""Where compiled kernels are kept, and when they are out of date."""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

from numba.core.caching import FunctionCache, InTreeCacheLocator
from numba.extending import is_jitted


class KernelLocator(InTreeCacheLocator):
    """A cache locator, as Numba's `CACHE_LOCATOR_CLASSES` setting takes them.

    Numba's own locators watch only a kernel's own file, and would go on running an old copy of a
    kernel that it calls from another. They also try to write beside the source first, which can
    hang on a read-only installation.
    """

    def __init__(self, function: Any, file: str, folder: Path):
        super().__init__(function, file)
        source = Path(file).absolute().parent
        self._folder = folder / f"{source.name}-{hashlib.sha256(bytes(source)).hexdigest()[:16]}"
        self._stamp = tuple(map(_digest, sorted(_source_files(function, set()))))

    @classmethod
    def from_function(cls, function: Any, file: str) -> Self | None:
        folder = cache_folder()
        return None if folder is None else cls(function, file, folder)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> tuple[str, ...]:
        return self._stamp


class KernelCache(FunctionCache):
    """On a full disk, a kernel is used without being kept."""

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            # The index is written first, and may now point at the code of an older kernel.
            with suppress(OSError):
                os.unlink(self._cache_file._index_path)


@cache
def cache_folder() -> Path | None:
    """`NUMBA_CACHE_DIR`, or the user's cache folder. None if neither can be written to."""
    with suppress(RuntimeError):  # An account may have no home folder.
        for folder in _candidates():
            # One plain attempt: `tempfile` retries a refusal on Windows almost without end.
            probe = folder / f"probe-{os.getpid()}"
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                probe.touch()
                probe.unlink()
                return folder
    return None


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield user_cache_folder(sys.platform) / "Spanwise" / "kernels"


def user_cache_folder(platform: str) -> Path:
    if platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


def _source_files(function: Any, found: set[str]) -> set[str]:
    """Import kernels by name, so that they are found here."""
    file = function.__globals__["__file__"]
    if file not in found:
        found.add(file)
        for value in list(function.__globals__.values()):
            if is_jitted(value):
                _source_files(value.py_func, found)
    return found


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()
