"""Naming a missing Qt system library, which Qt's own message does not. Imports no Qt."""

import ctypes
import os
import sys

_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_ON_X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def missing_libraries(*, window: bool) -> dict[str, str]:
    """Each library that will not load, with its Debian package."""
    if sys.platform != "linux":
        return {}
    on_x11 = window and _platform().startswith("xcb")
    wanted = _ALWAYS | (_ON_X11 if on_x11 else {})
    return {library: package for library, package in wanted.items() if not _loads(library)}


def require_qt(*, window: bool = False) -> None:
    """Exit with the remedy if Qt cannot start here."""
    if missing := missing_libraries(window=window):
        sys.exit(
            f"error: Qt needs {', '.join(missing)}. On Debian or Ubuntu, install with:\n"
            f"  sudo apt-get install {' '.join(missing.values())} fonts-dejavu-core"
        )
    if window and sys.platform == "linux" and not _platform():
        sys.exit("error: there is no display for the window. `spanwise --help` lists the verbs.")


def _platform() -> str:
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    return "xcb" if os.environ.get("DISPLAY") else ""


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
