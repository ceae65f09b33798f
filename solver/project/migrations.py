"""Format versions of the project file, and the steps from each to the next.

A new field with a default needs no step, but does need a new version, so that an older release says
"newer" and not "damaged". Keep a saved sample of every version under tests/project/samples.
"""

from collections.abc import Callable
from typing import Any

from solver.core.errors import InputError

Content = dict[str, Any]

# Step i turns version i + 1 into version i + 2. Format 2 only adds `provenance`.
STEPS: tuple[Callable[[Content], Content], ...] = (lambda content: content,)
FORMAT_VERSION = len(STEPS) + 1


def migrate(content: Content) -> Content:
    """The content of a file of any earlier version, in today's form."""
    version = content["version"]
    if type(version) is not int or version < 1:
        raise ValueError(f"the format version is {version!r}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"was saved by a newer Spanwise (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Update Spanwise to open it."
        )
    for step in STEPS[version - 1 :]:
        content = step(content)
    return content
