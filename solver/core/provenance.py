"""Where the values of a project came from."""

from typing import Literal

from pydantic import Field

from solver.core.model import Model

OriginKind = Literal["file", "typed", "measured", "default", "guessed"]


class Origin(Model):
    """Where one value came from.

    `file` and `place` (a cell, or a line and a column) locate a value that was read. A `default` or
    `guessed` value is an assumption: `note` says in a sentence what was assumed, and `sets_load`
    that the test load depends on it.
    """

    kind: OriginKind
    file: str = ""
    place: str = ""
    note: str = ""
    sets_load: bool = False
    confirmed: bool = False

    @property
    def is_assumed(self) -> bool:
        return self.kind in ("default", "guessed")


Origins = dict[str, Origin]
"""By the value's dotted path in the project, such as `targets.flap.cycles`.

What is no field of its own follows the path after a colon, as in `targets.flap:direction`.
"""


class Provenance(Model):
    origins: Origins = Field(default_factory=dict)
